"""A wing that can stall is kept flying, whatever the strategy asks for."""

import math
from dataclasses import replace

import pytest
from scenarios.strategies import Eager, Hovering, Searching, flying
from scenarios.test_real_aircraft import heard

from ardusoar_py.control import states, wing
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Orbit
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft

STILL_AIR = {"SIM_THML_SCENARI": 0}
MOTOR_RUN = STILL_AIR | {"SOAR_ALT_MIN": 60, "SOAR_ALT_CUTOFF": 200}


def climb_under_power(rig):
    rig.launch(MOTOR_RUN, airframe="radian", aloft=59, options=flying(Eager))
    rig.wait(lambda: rig.state is State.CIRCLING, 90)
    entry = rig.fix.alt
    rig.fly(8)
    return entry, rig.simulator.glider.stalls


def test_a_circle_waits_for_the_nose_to_come_down(embedded_rig):
    entry, stalls = climb_under_power(embedded_rig)
    assert stalls == 0
    assert entry == pytest.approx(105 if embedded_rig.script else 200, abs=12)


def test_without_that_wait_the_wing_would_stall(embedded_rig, monkeypatch):
    monkeypatch.setattr(wing, "NOSE_HIGH", math.pi)
    assert climb_under_power(embedded_rig)[1] == 1


def test_a_slow_wing_keeps_its_motor(embedded_rig, monkeypatch):
    monkeypatch.setattr(wing.Wing, "slow", True)
    rig = embedded_rig.launch(MOTOR_RUN, airframe="radian", aloft=59, options=flying(Eager))
    rig.wait(lambda: rig.fix.alt > 130, 60)
    assert rig.fix.throttle > 0.5


def test_the_script_ends_a_motor_run_and_gives_the_cutoff_back(script_rig):
    rig = script_rig.launch(MOTOR_RUN, aloft=59, options=flying(Eager))
    rig.wait(lambda: rig.state is State.CIRCLING, 120)
    assert rig.fix.alt < 150
    assert rig.station.get_parameter("SOAR_ALT_CUTOFF") == 200


def slowest_level_airspeed(rig):
    """What the airspeed of the circle comes to, once the load of its bank is taken out."""
    orbit = rig.computer.snapshot.orbit
    return orbit.airspeed / math.hypot(1, orbit.airspeed**2 / (9.81 * orbit.radius)) ** 0.5


@pytest.mark.parametrize(("stall", "slowest"), [(0, 8), (6, 8), (8, 9.6)])
def test_a_circle_is_flown_a_fifth_above_the_stall(embedded_rig, stall, slowest):
    rig = embedded_rig.launch({"AIRSPEED_STALL": stall}, options=flying(Hovering)).circle(9)
    assert slowest_level_airspeed(rig) == pytest.approx(slowest, abs=0.35)


def test_gusts_widen_the_margin(embedded_rig):
    sky = Sky(Weather((0, 0), turbulence=1.0), 0, [Updraft(-100, -150, 3, 400)])
    rig = embedded_rig.launch({"SOAR_ALT_MAX": 900}, sky=sky, options=flying(Hovering)).circle()
    rig.fly(60)
    rig.wait(lambda: rig.state is State.CIRCLING, 60)
    assert 8.25 < slowest_level_airspeed(rig) < 11


def stall_in_a_circle(rig):
    """The wing proves to stall far sooner than its owner thought."""
    sky = Sky(Weather((0, 0)), 0, [Updraft(-100, -150, 2, 2000)])
    rig.launch({"SOAR_ALT_MAX": 900}, airframe="radian", sky=sky, aloft=200, options=flying(Hovering)).circle(10)
    before = slowest_level_airspeed(rig)
    glider = rig.simulator.glider
    sound = glider.airframe
    glider.airframe = replace(sound, stall=7.8)
    rig.wait(lambda: glider.stalled, 10)
    glider.airframe = sound
    return before


def test_a_stall_is_levelled_handed_back_told_and_followed_by_more_speed(embedded_rig):
    rig = embedded_rig
    before = stall_in_a_circle(rig)
    rig.wait(lambda: rig.state is State.LEAVING, 2.5)
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 7)
    assert abs(rig.station.track[-2].roll) < math.radians(25)
    rig.wait(rig.exits, 1)
    assert rig.exits() == ["stall"]
    assert heard(rig, "Stall!") == [1 if rig.script else 191]
    rig.circle(10)
    assert slowest_level_airspeed(rig) > 1.07 * before
    assert rig.simulator.glider.stalls == 1


def test_a_pilots_own_slow_flight_is_not_called_a_stall(embedded_rig):
    rig = embedded_rig.launch(STILL_AIR, aloft=200)
    rig.fly(10)
    rig.station.set_mode(Mode.FBWA)
    rig.fly(1)
    rig.set(SIM_ARSPD_FAIL=3)
    rig.fly(3)
    assert heard(rig, "Stall") == []


def test_a_search_in_sink_ends_before_it_has_cost_30_m_more_than_still_air(embedded_rig):
    rig = embedded_rig.launch(STILL_AIR, sky=Sky(Weather((0, 0)), 0, []), aloft=300, options=flying(Searching))
    rig.wait(lambda: rig.state is State.SEARCHING, 30)
    still = rig.fly(25)[-50:]
    sink = (still[0].alt - still[-1].alt) / (still[-1].time - still[0].time)
    rig.simulator.sky = Sky(Weather((0, 0)), 0, [Updraft(*rig.fix[1:3], -3, 5000)])
    start = rig.fix
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 15)
    assert 15 < start.alt - rig.fix.alt - sink * (rig.fix.time - start.time) < 30
    assert rig.modes(15) == [Mode.AUTO]


def test_a_trigger_with_no_row_hands_back_and_is_told(embedded_rig, monkeypatch):
    rig = embedded_rig.launch().circle()
    monkeypatch.setitem(states.TRANSITIONS, states.Trigger.STEER, states.Row((), None, (Orbit,)))
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 2)
    assert rig.modes(20) == [Mode.AUTO]
    assert rig.exits() == ["control fault"]
    assert sum("Control fault: STEER" in text for text in rig.said(Kind.WARNING)) == 1
