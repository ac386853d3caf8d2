"""Which legs are left alone, and how high the aircraft may be ahead of an approach."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ardusoar_py.control.interrupted import Leg, survey
from ardusoar_py.model import mission as m
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.mission import Item, Progress
from ardusoar_py.settings.layers import Settings

FRAME = Frame(47, 8)
SETTINGS = Settings({"SOAR_ALT_CUTOFF": 200})


def at(north, alt, command=m.WAYPOINT):
    return Item(command, *FRAME.to_global(north, 0), alt)


HIGH, LAND = at(3000, 300), at(0, 0, m.LAND)
DOWN = [at(1200, 120), at(600, 60), LAND]


def barred(items, **progress):
    """A letter for each item: . soared, L the approach, x any other, and - for one that is not flown to."""
    items = [at(0, 0), *items]
    whys = [survey(items, Progress(index, **progress), SETTINGS)[0] for index in range(1, len(items))]
    marks = ({None: ".", "landing": "L"}.get(why, "x") for why in whys)
    return "".join(
        mark if item.command <= m.LAST_NAVIGATION else "-" for mark, item in zip(marks, items[1:], strict=True)
    )


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ([Item(m.TAKEOFF, alt=30), HIGH, at(0, 300, m.LOITER_TO_ALT), at(0, 300, m.LOITER_UNLIMITED)], "x.x."),
        ([HIGH, HIGH, *DOWN], "..LLL"),
        ([HIGH, HIGH, LAND], ".LL"),
        ([HIGH, at(2000, 100), at(1500, 100), at(600, 60), LAND], ".LLLL"),
        ([HIGH, at(2000, 100), HIGH, *DOWN], "...LLL"),
        ([HIGH, Item(m.LAND_START), HIGH, HIGH, LAND], ".-LLL"),
        ([HIGH, HIGH, Item(m.JUMP, param1=1, param2=-1), *DOWN], "..-LLL"),
        ([HIGH, at(2000, 150), Item(m.JUMP, param1=5, param2=-1), HIGH, Item(m.CHANGE_SPEED), *DOWN], ".L-L-LLL"),
        (
            [HIGH, at(2000, 150), Item(m.JUMP_TO_TAG, param1=7, param2=-1), HIGH, Item(m.TAG, param1=7), *DOWN],
            ".L-L-LLL",
        ),
        ([Item(m.REWIND, param1=100), HIGH, HIGH], "-xx"),
    ],
)
def test_the_legs_that_lead_down_to_a_landing_are_its_approach(items, expected):
    assert barred(items) == expected


def test_only_the_last_lap_is_the_approach():
    laps = [HIGH, at(2000, 150), Item(m.JUMP, param1=1, param2=3), *DOWN]
    assert barred(laps, from_start=True) == "..-LLL"
    assert barred(laps, jumps=((3, 2),)) == "..-LLL"
    assert barred(laps, jumps=((3, 3),)) == ".L-LLL"
    assert barred(laps) == ".L-LLL"  # We joined in flight, so this lap may be the last.


def test_the_highest_that_we_may_be_is_a_glide_from_the_worst_gate():
    why, gates = survey([at(0, 0), HIGH, HIGH, *DOWN], Progress(2), SETTINGS)
    leg = Leg(waypoint=(3000, 0), barred=why, gates=gates)
    assert leg.highest((3500, 0), slope=0.05) == pytest.approx(0.05 * 3500, abs=0.5)  # The runway sets this limit.
    # The first waypoint of the descent sets this limit.
    assert leg.highest((3500, 0), slope=0.2) == pytest.approx(120 + 0.2 * 2300, abs=0.5)


def test_a_loiter_to_altitude_loses_any_height():
    _, gates = survey([at(0, 0), HIGH, HIGH, at(1200, 120, m.LOITER_TO_ALT), *DOWN], Progress(1), SETTINGS)
    assert Leg(gates=gates).highest((0, 0), 0.05) == math.inf


COMMANDS = (m.WAYPOINT, m.WAYPOINT, m.LAND, m.JUMP, m.JUMP_TO_TAG, m.TAG, m.LAND_START, m.RETURN_TO_LAUNCH)
ITEMS = st.builds(
    Item,
    st.sampled_from(COMMANDS),
    st.floats(47, 47.1),
    st.just(8),
    st.floats(0, 400),
    st.integers(-1, 12),
    st.integers(-1, 3),
)


@settings(derandomize=True, deadline=None)
@given(st.lists(ITEMS, max_size=10), st.integers(0, 11), st.integers(0, 11), st.booleans())
def test_in_any_mission_only_a_waypoint_that_no_landing_follows_is_soared_to(items, current, previous, from_start):
    why, gates = survey(items, Progress(current, previous, from_start=from_start), SETTINGS)
    assert all(gate.distance >= 0 for gate in gates)
    if why is None:
        assert items[current].command == m.WAYPOINT
        assert [item.command for item in items[current + 1 : current + 2]] != [m.LAND]
