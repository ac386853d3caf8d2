"""Random set-ups and mishaps, with the service and without."""

import pytest

from ardusoar_py.companion import Options
from ardusoar_py.control import hazards, restored
from ardusoar_py.sim.soak.differential import Case, compare
from ardusoar_py.sim.soak.referee import Broken

OPTIONS = Options()


@pytest.mark.parametrize("first", range(0, 60, 10))
def test_the_autopilot_does_the_same_with_us_as_without(first):
    assert sum(compare(Case.drawn(seed), OPTIONS) for seed in range(first, first + 10)) >= 3


@pytest.mark.parametrize("first", [0, 8])
def test_it_does_the_same_from_the_ground_and_with_no_pitot(first):
    assert sum(compare(Case.of_a_first_flight(seed), OPTIONS) for seed in range(first, first + 8)) >= 2


def test_a_stranded_orbit_is_caught(monkeypatch):
    case = Case({"FS_SHORT_ACTN": 1}, False, "radio", 30, 32, False)
    assert compare(case, OPTIONS)
    monkeypatch.setattr(restored.Restoration, "step", lambda *_: False)
    with pytest.raises(Broken, match="in GUIDED, where the autopilot alone is in AUTO"):
        compare(case, OPTIONS)


def test_a_failsafe_that_does_not_fire_is_caught(monkeypatch):
    case = Case({"FS_GCS_ENABL": 3, "FS_LONG_ACTN": 1}, False, "station", 30, 45, False)
    assert compare(case, OPTIONS)
    monkeypatch.setattr(hazards, "TO_AUTO", 1)
    with pytest.raises(Broken, match="where the autopilot alone is in RTL"):
        compare(case, OPTIONS)
