"""Each piece of advice is given on a flight with its fault, and on no sound one."""

import math
from pathlib import Path

import pytest
from logs.logbook import POLAR, Leg, fly, saved, tlog

from ardusoar_py.analysis.advice import advise
from ardusoar_py.analysis.climbs import find_climbs, spells_of
from ardusoar_py.analysis.flight import Flight
from ardusoar_py.analysis.glides import find_glides
from ardusoar_py.analysis.replay import replay
from ardusoar_py.analysis.track import TrackBuilder
from ardusoar_py.companion import Options
from ardusoar_py.estimation.vario import measure_lift
from ardusoar_py.logs.telemetry import TelemetryLog
from ardusoar_py.model.events import Kind
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim import flight as simulated
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.simulator import Simulator

SET_POLAR = {"SOAR_POLAR_CD0": POLAR.cd0, "SOAR_POLAR_B": POLAR.b, "SOAR_POLAR_K": POLAR.k}
NOTHING = "Nothing in this flight calls for a change."
CLIMB = Leg(65, lift=2, circle_s=20, mode=Mode.THERMAL)


def day(seed, minutes=10, values=None):
    """The demo's aircraft and sky, without the time that a recording takes."""
    sky, values = ConvectiveSky.of_the_day(seed), DAY | (values or {})
    simulator = Simulator(AIRFRAMES["sitl"], sky, values, circuit(alt=250), seed=seed, flaws=Flaws.real(seed))
    flown, track, samples = simulated.Flight(simulator, Options()), TrackBuilder(), []
    companion = flown.companion

    def step(now):
        if now.sample and (not samples or now.sample.time > samples[-1].time):
            samples.append(now.sample)
            gliding = len(samples) > 10 and not any(sample.motor_on for sample in samples[-10:])
            netto = measure_lift(*samples[-2:], companion.settings.polar).netto if gliding else math.nan
            track.add(now.sample, netto, now.wind, now.mode)

    companion.on_step.append(step)
    simulator.launch()
    flown.fly(60 * minutes)
    flight = Flight(TelemetryLog(Path(), companion.settings, print), "buzzard", "", track.build(), flown.events)
    flight.climbs = find_climbs(flight.track, spells_of(flown.events, Kind.ENTER, Kind.EXIT, simulator.time))
    return flight


def said(flight):
    return " ".join(advise(flight, find_glides(flight), None))


def logged(tmp_path, legs, parameters=SET_POLAR, **more):
    return replay(saved(tmp_path, tlog(fly(legs, step=0.5), parameters=parameters, **more)), "ardusoar")


@pytest.mark.parametrize("seed", range(20))
def test_a_sound_flight_in_lively_air_gets_no_advice(seed):
    assert said(day(seed, minutes=8)) == NOTHING


@pytest.mark.parametrize(("drag", "word"), [(0.02, "faster"), (0.06, "slower")])
def test_a_wrong_polar(tmp_path, drag, word):
    assert said(logged(tmp_path, [Leg(90)])) == NOTHING
    assert f"m/s {word} than its polar" in said(logged(tmp_path, [Leg(90)], SET_POLAR | {"SOAR_POLAR_CD0": drag}))


def test_a_polar_that_is_far_out_shows_even_in_lively_air():
    assert "slower than its polar" in said(
        day(2, values={"SOAR_POLAR_CD0": 0.16, "SOAR_POLAR_B": 0.14, "SOAR_VSPEED": 9})
    )


@pytest.mark.parametrize(("lift", "advised"), [(0, True), (0.6, False)])
def test_circling_in_no_lift_is_not_circling_in_weak_lift(tmp_path, lift, advised):
    tries = [CLIMB._replace(seconds=20, lift=lift), Leg(10)] * 3
    assert ("3 of 3 tries at a thermal found no lift" in said(logged(tmp_path, tries))) == advised


@pytest.mark.parametrize(("swing", "centred", "advised"), [(0.1, True, False), (0.35, False, False), (1, False, True)])
def test_lift_on_the_rim_is_not_centred(tmp_path, swing, centred, advised):
    flight = logged(tmp_path, [CLIMB._replace(swing=swing), Leg(10)] * 3)
    assert [climb.centred for climb in flight.climbs] == [centred] * 3
    assert ("In 3 of 3 climbs the lift was stronger on one side" in said(flight)) == advised
    core = flight.climbs[0].core  # best when heading north, which in a turn to the right is the west side
    assert core / abs(core) == pytest.approx(-1j, abs=0.15)


@pytest.mark.parametrize("times", [1, 3])
@pytest.mark.parametrize(
    ("reason", "cure"),
    [
        ("SOAR_ALT_MAX", "Raise SOAR_ALT_MAX"),
        ("SOAR_MAX_DRIFT", "Raise SOAR_MAX_DRIFT"),
        ("SOAR_MAX_RADIUS", "further upwind"),
        ("SOAR_ALT_MIN", "Raise SOAR_ALT_CUTOFF"),
    ],
)
def test_a_limit_that_ends_most_climbs(tmp_path, reason, cure, times):
    texts = [(65 + 75 * n, f"Soaring: Reached {reason}, restoring AUTO") for n in range(times)]
    assert (cure in said(logged(tmp_path, [CLIMB, Leg(10)] * 3, texts=texts))) == (times == 3)


@pytest.mark.parametrize(("airspeed", "advised"), [(4.5, True), (10, False)])
def test_a_wind_of_over_half_the_airspeed(tmp_path, airspeed, advised):
    assert ("over half the airspeed" in said(logged(tmp_path, [Leg(40, airspeed)]))) == advised
