"""A strategy's tunables, and their file."""

import json
import pickle
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ardusoar_py import Tunable, UserError
from ardusoar_py.guidance import find_strategy
from ardusoar_py.guidance.tunables import tunables_of

GLIDES = "bench.toys:Glides"
VERSION_1 = Path(__file__).with_name("tunables_version1.json")


def test_a_tunable_is_a_number_that_keeps_its_range():
    copy = pickle.loads(pickle.dumps(Tunable(2, 1, 3, "m")))
    assert (copy * 2, copy.low, copy.high, copy.unit) == (4, 1, 3, "m")
    with pytest.raises(ValueError, match="inside it"):
        Tunable(4, 1, 3)


def test_later_values_win_and_the_strategy_itself_is_not_changed():
    assert find_strategy(f"{GLIDES}@{VERSION_1}").airspeed == 9.5
    assert find_strategy(f"{GLIDES}@{VERSION_1}@AIRSPEED=10").airspeed == 10
    assert find_strategy(GLIDES).airspeed == 15


def test_buzzard_has_at_most_30_and_ships_what_training_wrote():
    kind = find_strategy("buzzard")
    shipped = json.loads((Path(__file__).parents[2] / "ardusoar_py/guidance/buzzard/tuned.json").read_text())
    assert tunables_of(kind) == shipped["values"] and len(shipped["values"]) <= 30
    assert shipped["generations"] > 0


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (('"version": 1', '"version": 2'), "Upgrade ardusoar"),
        (("9.5", '"9.5"'), "with no quotes"),
        (("9.5", "9,5"), "this is not JSON"),
        (("9.5", "NaN"), "between 8 and 17"),
        (("airspeed", "speed"), "no tunable 'speed'"),
        (("ardusoar-tunables", "other"), "not a file of tunables"),
    ],
)
def test_a_bad_file_is_named_with_its_cure(change, says, tmp_path):
    (path := tmp_path / "mine.json").write_text(VERSION_1.read_text().replace(*change))
    with pytest.raises(UserError, match=f"mine.json.*{says}"):
        find_strategy(f"{GLIDES}@{path}")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.text("airspeed=@.-e19n ", max_size=16))
def test_any_suffix_gives_a_value_in_range_or_a_clear_error(suffix):
    try:
        assert 8 <= find_strategy(f"{GLIDES}@airspeed={suffix}").airspeed <= 17
    except UserError as error:
        assert str(error).endswith((".", "?"))
