"""Each strategy flying the simulator, through control and the link."""

import math
import random

import pytest
from pytest import approx

from ardusoar_py.bench.papers.lane import START_ALT, lane
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.events import Kind
from ardusoar_py.settings.strategies import STRATEGY_PARAMETERS
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft

STRATEGIES = ["aloft", "spline", "allen", "andersson"]


def said(flight, kind):
    return [event for event in flight.events if event.kind is kind]


@pytest.mark.parametrize("script", [True, False])
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_it_centres_a_drifting_thermal_met_off_centre(strategy, script):
    wind = (2.0, 0.0)
    thermal = Updraft(300, -25, 3, 80, drift=wind)
    flight = lane(strategy, "sitl", Sky(Weather(wind, turbulence=0.1), 1, [thermal]), script=script)
    glider = flight.simulator.glider
    flight.fly(110)
    before = glider.alt
    flight.fly(30)
    assert (glider.alt - before) / 30 > 1.3  # The best circle would give 1.8.
    assert len(said(flight, Kind.ENTER)) == 1 and not said(flight, Kind.WARNING)
    assert flight.simulator.motor_s == 0


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_it_leaves_a_thermal_that_dies(strategy):
    flight = lane(strategy, "sbxc", Sky(placed=[Updraft(400, 0, 2.5, 90, born=-100, life=190)]))
    assert flight.fly(150, until=lambda: said(flight, Kind.EXIT))
    assert said(flight, Kind.EXIT)[0].data["reason"] == "weak lift"
    assert flight.simulator.time > 70


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_motor_is_not_a_thermal(strategy):
    flight = lane(strategy, "sitl", Sky())
    flight.simulator.glider.alt = 70
    flight.fly(90)
    assert flight.simulator.motor_s > 20 and not said(flight, Kind.ENTER) and not said(flight, Kind.WARNING)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_no_setting_in_its_range_breaks_it(strategy, seed):
    draw = random.Random(seed)
    values = {each.name: draw.choice([each.low, each.default, each.high]) for each in STRATEGY_PARAMETERS}
    flight = lane(strategy, "radian", Sky(placed=[Updraft(230, 10, 4, 70)]), values | {"ASOAR_SINK_A": 0})
    flight.fly(45)
    assert not said(flight, Kind.WARNING)
    assert strategy == "aloft" or said(flight, Kind.ENTER)  # A steep speed ring may rightly fly on.


def test_aloft_finds_lift_under_power_once_it_knows_the_propeller():
    # The simulator's power goes with the cube of RPM, and this propeller gives the same at 12 m/s.
    thrust = 3.0 * 5 * G / (12 * 1.225 * 150**2 * 0.3**4)
    propeller = {"ASOAR_PROP_DIAM": 0.3, "ASOAR_ALF_KG": 5, "ASOAR_PROP_CT25": thrust, "ASOAR_PROP_CT50": thrust}
    entered = []
    for values, strength in ((propeller, 3), (propeller, 0), ({}, 3)):
        flight = lane("aloft", "sbxc", Sky(placed=[Updraft(450, 0, strength, 70)]), values)
        flight.simulator.glider.alt = 55
        flight.fly(42, until=lambda flight=flight: said(flight, Kind.ENTER))
        entered.append(bool(said(flight, Kind.ENTER)))
        # Only a circle may end this motor run so far below the cutoff.
        assert flight.simulator.glider.alt < flight.simulator.firmware.saved["SOAR_ALT_CUTOFF"] - 20
        assert (flight.simulator.glider.throttle > 0.5) != entered[-1]
    assert entered == [True, False, False]


@pytest.mark.parametrize("side", [-1, 1])
def test_aloft_keeps_to_one_direction_and_its_radius_for_the_height(side):
    flight, orbits = lane("aloft", "radian", Sky(placed=[Updraft(350, 25 * side, 3, 70)])), []
    flight.companion.on_step.append(lambda snapshot: snapshot.orbit and orbits.append(snapshot.orbit))
    flight.fly(75)
    assert len({orbit.clockwise for orbit in orbits}) == 1
    assert orbits[-1].radius == approx(20 + 20 * (flight.simulator.glider.alt - 175) / 1125, abs=0.6)
    assert math.dist(orbits[-1].centre, (350, 25 * side)) < 12


def test_the_speed_ring_passes_up_weak_lift_when_high():
    for alt, stops in ((START_ALT, True), (1200, False)):
        flight = lane("aloft", "sbxc", Sky(placed=[Updraft(500, 0, 2, 80)]))
        flight.simulator.glider.alt = alt
        assert flight.fly(55, until=lambda flight=flight: said(flight, Kind.ENTER)) == stops


@pytest.mark.parametrize("script", [True, False])
def test_speed_to_fly_reaches_the_aircraft_or_the_user_is_told(script):
    flight = lane("aloft", "sbxc", Sky(Weather(sink=1.5)), script=script)
    saved = dict(flight.simulator.firmware.saved)
    flight.fly(50)
    told = any("Speed to fly needs the script" in event.text for event in flight.events)
    glider, ring = flight.simulator.glider, 0.12
    best = max(
        (tenths / 10 for tenths in range(100, 240)), key=lambda v: v / (glider.airframe.polar.sink(v) + 1.5 + ring)
    )
    assert glider.airspeed == approx(best if script else 12, abs=0.5)
    assert told != script
    assert flight.simulator.firmware.saved == saved
