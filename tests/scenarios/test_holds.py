"""Soaring from a hold in AUTO."""

import math

import pytest
from scenarios.strategies import THERMAL, Centred, Stubborn, flying

from ardusoar_py.companion import Options
from ardusoar_py.model.events import State
from ardusoar_py.model.mission import LAND, LOITER_TIME, LOITER_TO_ALT, LOITER_TURNS, LOITER_UNLIMITED, WAYPOINT, Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.plan import HOME, circuit, over_the_field

BESIDE = (THERMAL[0] + 20, THERMAL[1] + 20)
ONWARD = Item(WAYPOINT, *HOME.to_global(900, 0), 300)


def holding(rig, command, amount=0, then=(ONWARD,), values=None, **more):
    hold = Item(command, *HOME.to_global(*BESIDE), 300, amount, param3=40)
    return rig.launch({"WP_LOITER_RAD": 40} | (values or {}), mission=[*circuit()[:2], hold, *then], item=2, **more)


def arrival(rig):
    return next(fix.time for fix in rig.station.track if math.dist(fix[1:3], BESIDE) < 70)


@pytest.mark.parametrize("restart", [0, 1])
@pytest.mark.parametrize(("command", "amount", "seconds"), [(LOITER_TIME, 70, 70), (LOITER_TURNS, 3, 80)])
def test_a_timed_hold_ends_on_time(either_rig, command, amount, seconds, restart):
    rig = holding(either_rig, command, amount, values={"MIS_RESTART": restart}).circle()
    rig.wait(lambda: rig.station.item == 3, 120)
    assert rig.station.time - arrival(rig) == pytest.approx(seconds, abs=7)
    assert (rig.exits(), rig.station.mode) == (["the hold is over"], Mode.AUTO)


def test_a_timed_hold_that_ends_the_mission_ends_it_on_time(either_rig):
    rig = holding(either_rig, LOITER_TIME, 40, then=()).circle()
    rig.wait(lambda: rig.station.mode == Mode.RTL, 60)
    assert rig.station.time - arrival(rig) == pytest.approx(40, abs=5)


def test_a_timed_hold_before_the_landing_is_soared_only_as_high_as_it_can_lose(embedded_rig):
    hold, runway = Item(LOITER_TIME, *HOME.to_global(*BESIDE), 60, 400), Item(LAND, *HOME.to_global(500, 0))
    rig = embedded_rig.launch(mission=[*circuit()[:2], hold, runway], item=2).circle()
    rig.wait(rig.exits, 300)
    assert rig.exits() == ["landing ahead"] and 130 < rig.fix.alt < 260


@pytest.mark.parametrize(
    ("hold", "ours"),
    [
        (Item(LOITER_TO_ALT, *HOME.to_global(*BESIDE), 50), {}),
        (Item(LOITER_UNLIMITED, alt=300), {}),
        (Item(LOITER_UNLIMITED, *HOME.to_global(*BESIDE), 300), {"ASOAR_MODES": 1}),
    ],
    ids=["to a height", "no position", "left out"],
)
def test_some_holds_are_never_left(embedded_rig, hold, ours):
    rig = embedded_rig.launch(mission=[*circuit()[:2], hold], item=2, options=flying(Stubborn, parameters=ours))
    assert rig.mode not in rig.modes(60) and rig.state is State.STANDBY


def test_a_timed_hold_whose_start_we_missed_is_left_alone(embedded_rig):
    rig = holding(embedded_rig, LOITER_TIME, 200, serve=False)
    rig.fly(50)
    rig.computer = rig.add_computer(flying(Centred))
    assert rig.mode not in rig.modes(40)


@pytest.mark.parametrize(("limits", "farthest"), [({}, 400), ({"SOAR_MAX_RADIUS": 550}, 550)])
def test_buzzard_roams_the_whole_field_and_no_more(embedded_rig, limits, farthest):
    where = {"sky": ConvectiveSky.of_the_day(5), "aloft": 200, "item": 2, "route": ((0, 0), (100, 0))}
    rig = embedded_rig.launch(limits, mission=over_the_field(300), options=Options(), **where)
    assert farthest - 220 < max(math.hypot(fix.north, fix.east) for fix in rig.fly(420)) < farthest
    assert any("within 400 m" in text for *_, text in rig.station.texts) == (not limits)


def test_no_circle_begins_until_a_restarted_mission_has_told_its_item(embedded_rig):
    rig = embedded_rig.launch({"MIS_RESTART": 1}, options=flying(Stubborn), serve=False)
    rig.station.set_mode(Mode.FBWA)
    rig.computer = rig.add_computer(flying(Stubborn))
    rig.fly(15)
    rig.station.set_mode(Mode.AUTO)
    assert rig.mode not in rig.modes(1.4)
    assert rig.mode in rig.modes(10)
