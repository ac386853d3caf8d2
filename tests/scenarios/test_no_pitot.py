"""Soaring by an airspeed that is only the ground speed less the wind."""

import math
import random

import numpy as np
import pytest
from scenarios.strategies import Dawdling, flying

from ardusoar_py.companion import Options
from ardusoar_py.control.wing import Wing
from ardusoar_py.estimation.airspeed_doubt import AirspeedDoubt, lifts_error
from ardusoar_py.estimation.wing_airspeed import WingAirspeed
from ardusoar_py.model.air import Wind
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.model.sample import AirspeedSource, Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY, NO_PITOT, circuit
from ardusoar_py.sim.simulator import Simulator

WIND = (3.0, -2.0)


def doubt_after(legs, believed=WIND, gust=0.2):
    """Each leg is its seconds, and its rate of turn."""
    draw, meter, heading, time = random.Random(0), AirspeedDoubt(), 0.0, 0.0
    for seconds, turn in legs:
        for _ in range(5 * seconds):
            time, heading = time + 0.2, heading + 0.2 * turn
            north, east = (
                10 * part(heading) + draw.gauss(w, gust) for part, w in zip((math.cos, math.sin), WIND, strict=True)
            )
            sample = Sample(
                time, 0, 0, 100, north, east, 0, 10, 10, math.atan(turn), 0, heading + 0.04, wind=Wind(*believed)
            )
            doubt = meter.update(sample)
    return doubt


def test_a_straight_line_shows_no_wind_a_turn_does_and_that_fades():
    assert doubt_after([(120, 0)]) > 3
    assert doubt_after([(40, 0), (5, 0.3), (20, 0)]) < 1.5
    assert (
        doubt_after([(40, 0.3)]) < 0.7 < doubt_after([(40, 0.3), (300, 0)]) < 1.5 < doubt_after([(40, 0.3), (1500, 0)])
    )


def test_gusts_and_an_autopilot_that_has_the_wind_wrong_add_to_the_doubt():
    assert doubt_after([(200, 0.3)], gust=1.2) == pytest.approx(1.3, abs=0.25)
    assert doubt_after([(200, 0.3)], believed=(0, 0)) == pytest.approx(math.hypot(*WIND) / 2**0.5, rel=0.1)


def test_a_climb_in_lift_is_no_airspeed():
    assert lifts_error(Sample(0, 0, 0, 100, 8, 0, 6, 10, 10)) == pytest.approx(2)


def test_the_nose_shows_how_far_out_the_airspeed_is_however_the_autopilot_is_mounted():
    polar, wing, time, felt = AIRFRAMES["radian"].polar, WingAirspeed(), 0.0, []
    for error in (1.0, -1.0, 0.5, -0.5) * 3:
        true = 9 - error
        pitch = 0.06 + polar.k / true**2 / 5.5 - polar.sink(true) / true
        for _ in range(450):
            time += 0.2
            figure = wing.update(Sample(time, 0, 0, 100, 9, 0, 1.5, 9, 9, pitch=pitch), polar, 0.8)
        felt.append((figure, error))
    assert all(figure.value == pytest.approx(error, abs=0.25) and figure.doubt < 0.6 for figure, error in felt[4:])
    assert felt[0][0].doubt > 0.8
    assert wing.update(Sample(time + 0.2, 0, 0, 100, 9, 0, 1.5, 9, 9, roll=0.5), polar, 0.8) is None


@pytest.mark.parametrize(("doubt", "motor_ran", "stalls"), [(0.9, True, 0), (0.9, False, 1), (0.0, True, 1)])
def test_an_estimate_that_sags_as_the_motor_stops_is_no_stall(doubt, motor_ran, stalls):
    wing = Wing(Settings({"AIRSPEED_MIN": 8}), lambda event: None)
    for step in range(40):
        early = step < 25
        airspeed, pitch, throttle = (9, 0.25, motor_ran) if early else (6.3, -0.2, 0)
        sample = Sample(step / 5, 0, 0, 200, 9, 0, 0, airspeed, airspeed, 0, pitch, 0, throttle, airspeed_doubt=doubt)
        wing.watch(sample, soaring=True)
    assert wing.stalls == stalls


def glide(parameters, route=((250, 0), (250, 9000))):
    sky = Sky(Weather((1.0, 1.0)), placed=[Updraft(250, 500, 3.0, 80), Updraft(120, 0, 3.0, 40)])
    simulator = Simulator(AIRFRAMES["radian"], sky, DAY | parameters, circuit(route), script=None)
    simulator.firmware.switch = Switch.MIDDLE
    simulator.start_aloft((0, 0), 250)
    return Flight(simulator, Options())


def circling(flight):
    return flight.companion.snapshot.state is State.CIRCLING


@pytest.mark.parametrize("fitted", [0, 1], ids=["none", "one that is not used"])
def test_it_stands_by_until_a_turn_and_then_climbs(fitted):
    flight = glide(NO_PITOT | {"ARSPD_TYPE": fitted, "SIM_ARSPD_FAIL": 3})
    flight.fly(18)
    assert flight.companion.snapshot.reason == "wind not known"
    assert flight.fly(120, lambda: circling(flight))
    alt = flight.simulator.glider.alt
    flight.fly(60)
    assert flight.simulator.glider.alt > alt + 40 and not flight.simulator.glider.stalls
    assert flight.companion.snapshot.sample.airspeed_source is AirspeedSource.ESTIMATE


def test_the_margin_is_wider_by_the_doubt(monkeypatch):
    monkeypatch.setattr("ardusoar_py.control.wing.ROUGH", 0)  # Strong lift has a margin of its own.
    flights = [glide(parameters) for parameters in ({}, NO_PITOT)]
    for flight in flights:
        flight.fly(150)
    sensed, estimated = (flight.companion.core.now for flight in flights)
    assert sensed.sample.airspeed_doubt == 0 and estimated.sample.airspeed_doubt > 0.2
    assert estimated.slowest >= 7 + estimated.sample.airspeed_doubt > sensed.slowest


def test_with_neither_a_sensor_nor_the_parameter_it_refuses_and_names_both():
    flight = glide(NO_PITOT | {"TECS_SYNAIRSPEED": 0})
    assert not flight.fly(120, lambda: flight.simulator.firmware.mode == Mode.GUIDED)
    briefs = [event.brief for event in flight.events if "ARSPD_USE" in event.brief]
    assert briefs and all("TECS_SYNAIRSPEED" in brief and len(f"Soar: {brief}") <= 50 for brief in briefs)


@pytest.mark.parametrize("turned_off", [False, True])
def test_a_sensor_that_fails_in_flight_still_ends_the_soaring(turned_off):
    flight = glide({"TECS_SYNAIRSPEED": 1})
    assert flight.fly(120, lambda: circling(flight))
    if turned_off:  # The firmware does this with a sensor that it doubts.
        flight.simulator.set_parameter("ARSPD_USE", 0)
    else:
        flight.simulator.sensors.airspeed_failed = True
    flight.fly(3)
    assert not flight.fly(150, lambda: flight.simulator.firmware.mode != Mode.AUTO)
    assert "airspeed sensor" in next(event for event in flight.events if event.kind is Kind.EXIT).data["reason"]


def test_it_climbs_on_either_autopilot(guided_rig):
    rig = guided_rig.launch(NO_PITOT, grounded=True)
    rig.take_off()
    if rig.embedded:  # It starts aloft, so it has not had the turns of a take-off.
        rig.station.set_mode(Mode.LOITER)
        rig.fly(25)
        rig.station.set_mode(Mode.AUTO)
    fixes = rig.circle(60).fly(30)
    assert fixes[-1].alt > fixes[0].alt + 8 and np.max([fix.throttle for fix in fixes]) == 0


@pytest.mark.parametrize("ending", ["the cutoff", "a stop"])
def test_a_motor_run_is_flown_faster_and_the_missions_airspeed_comes_back(ending):
    flight = glide(NO_PITOT | {"SOAR_VSPEED": 9, "SOAR_ALT_MIN": 200, "SOAR_ALT_CUTOFF": 260})
    firmware, glider = flight.simulator.firmware, flight.simulator.glider
    assert flight.fly(300, lambda: glider.throttle > 0.5)
    flight.fly(4)
    assert firmware.speed == pytest.approx(1.35 * firmware.parameters["AIRSPEED_MIN"]) and flight.companion.busy
    if ending == "a stop":
        flight.companion.pause = "stopping"
    else:
        assert flight.fly(60, lambda: not glider.throttle)
    flight.fly(3)
    assert firmware.speed == 0 and not flight.companion.busy


def test_when_the_autopilots_wind_goes_wrong_it_stops_circling_and_keeps_the_speed_up():
    sky = Sky(Weather((1.0, 1.0)), placed=[Updraft(250, 500, 3.0, 80)])
    simulator = Simulator(AIRFRAMES["radian"], sky, DAY | NO_PITOT, circuit(((250, 0), (250, 9000))))
    simulator.start_aloft((0, 0), 250)
    flight = Flight(simulator, Options())
    assert flight.fly(150, lambda: circling(flight))
    for step in range(250):
        simulator.sensors.belief.wind = (1.0, 1.0 - min(4.0, step / 10))
        flight.step()
    values = simulator.firmware.parameters
    assert simulator.firmware.mode == Mode.AUTO and values["SOAR_CRSE_ARSPD"] > values["AIRSPEED_MIN"] + 3
    assert simulator.glider.airspeed > values["AIRSPEED_MIN"]


@pytest.mark.parametrize(("parameters", "is_slower"), [({}, True), (NO_PITOT, False)], ids=["pitot", "none"])
def test_only_with_a_pitot_is_a_line_flown_slower_than_the_autopilot_would(parameters, is_slower):
    values = DAY | parameters | {"AIRSPEED_CRUISE": 12}
    simulator = Simulator(AIRFRAMES["radian"], Sky(Weather((1.0, 1.0))), values, circuit(((250, 0), (250, 9000))))
    simulator.start_aloft((0, 0), 250)
    flight = Flight(simulator, flying(Dawdling))
    flight.fly(60)
    asked = simulator.firmware.parameters["SOAR_CRSE_ARSPD"]
    assert asked < 9 if is_slower else asked == 12
