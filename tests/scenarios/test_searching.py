"""A search leaves the mission as a circle does, and gives way to the same people and limits."""

import pytest
from scenarios.rig import MODE_PULSES
from scenarios.strategies import Homing, Searching, flying
from scenarios.test_faults import tamper
from scenarios.test_limits import LIMITS
from scenarios.test_takeovers import expect_left_alone

from ardusoar_py.model.events import State
from ardusoar_py.model.modes import Mode

STILL_AIR = {"SIM_THML_SCENARI": 0}


def search(rig, parameters=STILL_AIR, **more):
    rig.launch(parameters, options=flying(Searching), **more)
    rig.wait(lambda: rig.state is State.SEARCHING and rig.station.mode == rig.mode, 120)
    return rig


def test_search_is_a_straight_glide_that_ends_at_the_floor(rig):
    search(rig).fly(12)
    glide = rig.fly(15)
    assert {(fix.mode, fix.throttle) for fix in glide} == {(rig.mode, 0)}
    south, east = glide[0].north - glide[-1].north, glide[-1].east - glide[0].east
    assert south > 120 and abs(east) < 0.25 * south
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 90)
    assert rig.fix.alt > 45
    rig.expect_mission(within=1)
    assert rig.exits() == []


def test_search_that_meets_lift_circles_without_going_back_to_auto(rig):
    rig.launch(route=((0, -60), (0, -900), (400, -900)), options=flying(Homing), aloft=110)
    rig.wait(lambda: rig.state is State.SEARCHING, 120)
    rig.wait(lambda: rig.state is State.CIRCLING, 120)
    assert {fix.mode for fix in [*rig.station.track[-15:], *rig.fly(5)]} == {rig.mode}


def test_pilots_mode_switch_ends_a_search(rig):
    search(rig).station.move_switch(8, MODE_PULSES[Mode.FBWA])
    expect_left_alone(rig, Mode.FBWA, 5)
    assert "Let go: taken over by FBWA" in rig.said()


def test_pilot_who_chooses_auto_is_not_turned_aside_again(rig):
    search(rig).station.set_mode(Mode.AUTO)
    rig.fly(1)
    assert {fix.mode for fix in rig.fly(25)} == {Mode.AUTO}


def test_link_cut_in_a_search_leaves_it_near_where_it_was(rig):
    search(rig).fly(8)
    rig.computer.down.cut = rig.computer.up.cut = True
    cut = rig.fly(30)
    assert rig.station.mode == (Mode.AUTO if rig.script else Mode.GUIDED)
    assert max(cut[0].north - fix.north for fix in cut if fix.mode == rig.mode) < 180


def test_mission_gets_half_the_time_however_much_is_wanted(either_rig):
    fixes = search(either_rig, STILL_AIR | {"SOAR_ALT_CUTOFF": 280}, aloft=280).fly(175)
    away = [fix.time for fix in fixes if fix.mode != Mode.AUTO]
    assert away[-1] - fixes[0].time == pytest.approx(90, abs=3)


@pytest.mark.parametrize("name", LIMITS)
def test_search_stays_inside(either_rig, name):
    parameters, fence, clearance = LIMITS[name]
    if name == "SOAR_MAX_DRIFT":  # A limit of 80 m leaves no room to begin.
        parameters, clearance = {name: 230}, lambda place, inside=clearance: inside(place) + 130
    # SITL must glide while it is inside.
    parameters = STILL_AIR | parameters | {"SOAR_ALT_MIN": 20, "SOAR_ALT_CUTOFF": 75}
    rig = search(either_rig, parameters, fence=fence, aloft=200, route=((250, -60), (-630, -760), (0, -760)))
    assert min(clearance(fix[1:3]) for fix in rig.fly(80) if fix.mode == rig.mode) > 20
    assert rig.said().count("Turning aside to search for lift") < 10


def test_the_throttle_that_an_orbit_wants_is_not_taken_for_the_motor(embedded_rig):
    """On entering LOITER, ArduPlane shows a burst of throttle that the script does not let through."""
    rig = embedded_rig.launch(STILL_AIR, options=flying(Searching), aloft=150)
    tamper(rig, lambda m: m.get_type() == "VFR_HUD" and rig.state is State.SEARCHING and setattr(m, "throttle", 30))
    assert rig.modes(20) == [Mode.AUTO, rig.mode]
