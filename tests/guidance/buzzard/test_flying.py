"""Buzzard on the embedded simulator, and once on real ArduPlane."""

import math
import random

import numpy as np
import pytest

from ardusoar_py.bench.soar import embedded, real
from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.companion import Options
from ardusoar_py.files.changes import is_for_vehicle
from ardusoar_py.guidance.buzzard import Buzzard, turns
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sitl.process import find_arduplane

LIMITS = {"SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 250, "SOAR_ALT_MAX": 900}


def glide(*thermals, alt=250.0, wind=(0.0, 0.0), route=((9000, 0),), strategy="buzzard", **parameters):
    sky = Sky(Weather(wind), placed=thermals)
    ours = {name: parameters.pop(name) for name in list(parameters) if not is_for_vehicle(name)}
    simulator = Simulator(AIRFRAMES["sitl"], sky, LIMITS | parameters, circuit(route, 400))
    simulator.firmware.switch = Switch.MIDDLE
    simulator.start_aloft((0, 0), alt)
    return Flight(simulator, Options(strategy, parameters=ours))


def entries(flight):
    return [event for event in flight.events if event.kind is Kind.ENTER]


def settled(flight, settle_s=110):
    """The climb, and the radius asked for, over a minute once there has been time to centre."""
    flight.fly(settle_s)
    alt, radii = flight.simulator.glider.alt, []
    flight.fly(60, lambda: radii.append(flight.companion.snapshot.orbit.radius))
    return (flight.simulator.glider.alt - alt) / 60, np.mean(radii)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_grazing_pass_ends_in_the_core_whichever_side_it_is(side):
    climb, _ = settled(glide(Updraft(800, side * 30, 4.0, 30)), 160)  # The long glide proves the air smooth.
    assert climb > 1.5  # The lift is 4 exp(-(16/30)^2) and the sink is 1.3, which leaves 1.7.


def test_the_circle_is_tight_in_a_narrow_core_and_wide_in_a_broad_one():
    _, narrow = settled(glide(Updraft(350, 10, 4.0, 30)))
    _, broad = settled(glide(Updraft(350, 10, 2.5, 130)))
    assert narrow < 14 and broad > 1.6 * narrow


def test_a_strategy_that_keeps_one_radius_would_fail_that(monkeypatch):
    monkeypatch.setattr(turns, "_WIDTHS", (1.0,) * len(turns._WIDTHS))
    _, narrow = settled(glide(Updraft(350, 10, 4.0, 30)))
    _, broad = settled(glide(Updraft(350, 10, 2.5, 130)))
    assert broad < 1.6 * narrow


@pytest.mark.parametrize("motion", [{"drift": (-3.0, 0.0)}, {"lean": (-1.0, 0.0), "base": 220}])
def test_it_stays_with_a_thermal_that_drifts_or_leans(motion):
    start = 330 if "drift" in motion else 230
    climb, _ = settled(glide(Updraft(start, 15, 3.0, 45, **motion), wind=(-3.0, 0.0)))
    assert climb > 0.95


def test_it_holds_its_height_in_a_narrow_core_that_stands_in_a_wind():
    climb, _ = settled(glide(Updraft(230, 5, 2.0, 30, lean=(-1.5, 0.0), base=215), wind=(-3.0, 0.0)), 80)
    assert climb > -0.115  # A fixed centre loses 0.13 m/s or more, wherever it is put.


@pytest.mark.parametrize(("headwind", "airspeed"), [(0, 8.3), (-3, 8.3), (7, 10.0)])
def test_in_dead_air_it_glides_slowly_unless_the_wind_is_against_that(headwind, airspeed):
    flight = glide(wind=(-headwind, 0.0), ASOAR_HURRY=0)
    flight.fly(40)
    assert flight.simulator.glider.airspeed == pytest.approx(airspeed, abs=0.3)


def test_in_a_hurry_it_glides_at_maccreadys_speed_for_the_bar():
    flight = glide(ASOAR_HURRY=1)
    flight.fly(40)
    polar = AIRFRAMES["sitl"].polar
    best = min(np.linspace(9, 15, 61), key=lambda speed: (polar.sink(speed) + Buzzard.idle + Buzzard.race) / speed)
    assert flight.simulator.glider.airspeed == pytest.approx(best, abs=0.3)


@pytest.mark.parametrize(("alt", "vspeed", "stays"), [(150, 0.55, True), (860, 0.55, False), (150, 2.0, False)])
def test_weak_lift_is_kept_when_low_unless_it_is_below_soar_vspeed(alt, vspeed, stays):
    flight = glide(Updraft(350, 0, 1.25, 120), alt=alt, SOAR_VSPEED=vspeed)
    flight.fly(170)
    assert (flight.companion.snapshot.state is State.CIRCLING) == stays
    assert len(entries(flight)) <= 1


def test_a_thermal_met_under_power_stops_the_motor():
    flight = glide(Updraft(800, 10, 3.0, 80), alt=60, SOAR_ALT_CUTOFF=380)
    assert flight.fly(100, lambda: flight.simulator.firmware.mode == Mode.LOITER)
    motor_s, alt = flight.simulator.motor_s, flight.simulator.glider.alt
    flight.fly(60)
    assert entries(flight)[0].text.endswith("under power")
    assert 30 < motor_s == flight.simulator.motor_s
    assert flight.simulator.glider.alt - alt > 50 and alt < 370


@pytest.mark.parametrize("error", [0.7, 1.0, 1.3])
def test_still_air_is_never_circled_through_turns_and_motor_runs(error):
    polar = {"SOAR_POLAR_CD0": 0.05 * error, "SOAR_POLAR_B": 0.045 * error}
    flight = glide(route=((500, 0), (0, 100)), alt=120, SOAR_ALT_CUTOFF=120, **polar)
    flight.fly(400)
    assert flight.simulator.motor_s > 40
    assert not entries(flight)


def test_a_wrong_polar_is_learned_and_the_right_figures_offered():
    flight = glide(alt=600, SOAR_POLAR_CD0=0.035, SOAR_POLAR_B=0.0315)
    flight.fly(400)
    (warning,) = [event for event in flight.events if event.kind is Kind.WARNING]
    assert warning.data["sink_scale"] == pytest.approx(1.047 / 0.7, abs=0.08)


@pytest.mark.parametrize("there", [True, False])
def test_it_goes_to_a_thermal_that_it_is_told_of_and_circles_only_if_it_feels_it(there):
    flight = glide(*([Updraft(300, 330, 3.0, 80)] if there else []), alt=200)
    flight.fly(10)
    place = flight.companion.report.place.frame.to_local(*flight.simulator.firmware.frame.to_global(300, 300))
    flight.companion.core.strategy.hint(Thermal(*place, 3.0, 80, flight.companion.snapshot.time), 200)
    glider, easts = flight.simulator.glider, []
    flight.fly(150, lambda: easts.append(glider.east))
    assert len(entries(flight)) == there and max(easts) > 200
    assert (math.dist((glider.north, glider.east), (300, 330)) < 50 and glider.alt > 230) == there


def test_it_outclimbs_the_firmware_and_ardusoar_on_the_same_thermals():
    def gain(contestant):
        return np.mean(
            [embedded.fly(Trial("encounter", contestant, seed, 2.5))["gain m"] for seed in range(2000, 2010)]
        )

    assert gain("buzzard") > max(gain("firmware"), gain("ardusoar")) + 30


@pytest.mark.sitl
@pytest.mark.skipif(find_arduplane() is None, reason="there is no `arduplane` on PATH")
@pytest.mark.parametrize("script", [True, False])
def test_it_climbs_real_arduplane_under_our_sky_as_it_climbs_the_simulator(script):
    # SITL's sensors have none of the flaws that ours can be given, so neither flight may have them.
    trial = Trial("encounter", "buzzard", 1000, 4, script=script, ideal_sensors=True)
    simulated, flown = embedded.fly(trial), real.fly(trial)
    assert simulated["gain m"] > 200
    assert flown["gain m"] == pytest.approx(simulated["gain m"], rel=0.25)
    assert flown["motor s/h"] < 8  # That is half a second of this flight.


class Choppy(Sky):
    """Up and down at random, with no thermal in it."""

    def air(self, time, north, east, alt):
        return 0.0, 0.0, random.Random(int(time / 0.4)).gauss(0, 0.8)


def test_chop_is_not_taken_for_lift():
    flight = glide(alt=600, SOAR_VSPEED=0.5)
    flight.simulator.sky = Choppy()
    flight.fly(450)
    assert not entries(flight)
