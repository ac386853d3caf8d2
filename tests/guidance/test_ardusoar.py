"""The strategy alone, on made-up readings. tests/sim/test_soaring.py flies the limits."""

import math

import pytest
from pytest import approx

from ardusoar_py.guidance.ardusoar import ArduSoar
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Lift, Wind
from ardusoar_py.model.orders import Leave, Orbit
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings


def strategy(**values):
    return ArduSoar(Settings({"AIRSPEED_CRUISE": 9, "WP_LOITER_RAD": 20, **values}))


def situation(time, netto, place=(0.0, 0.0), span=0.2, wind=(0, 0), gliding_s=100.0):
    sample = Sample(time, *place, 100, 0, 9, 0, 9, 9, heading=math.pi / 2)
    return Situation(sample, Lift(time, *place, 100, netto, 0, 0, span), Wind(*wind), None, netto, gliding_s, None)


def trigger(chosen, netto=2.0, span=0.2, **more):
    """When it first asks to circle, and where."""
    for step in range(1, round(60 / span)):
        now = situation(step * span, netto, span=span, **more)
        chosen.observe(now)
        if isinstance(orbit := chosen.cruise(now), Orbit):
            return now.sample.time, orbit
    return None, None


def circle(chosen, netto, seconds=60, wind=(0, 0)):
    """When it first asks to leave. `netto` takes the angle round a circle that moves with the air."""
    chosen.begin(situation(0, netto(0), wind=wind), Orbit(0, 0, 20))
    for step in range(1, seconds * 5 + 1):
        time, angle = step / 5, step * 0.09
        place = (20 * math.cos(angle) + wind[0] * time, 20 * math.sin(angle) + wind[1] * time)
        if isinstance(chosen.circle(situation(time, netto(angle), place, wind=wind)), Leave):
            return time
    return None


@pytest.mark.parametrize("span", [0.05, 0.2, 0.5])
@pytest.mark.parametrize("vspeed", [0.7, 1.5])
def test_the_trigger_is_the_papers_filter_at_any_rate(vspeed, span):
    steps = math.log(1 - vspeed / 2) / math.log(1 - 0.03)
    assert trigger(strategy(SOAR_VSPEED=vspeed), span=span)[0] == approx(steps / 5, abs=span)


def test_weak_lift_the_motor_and_a_fresh_glide_do_not_trigger():
    assert trigger(strategy(), netto=0.69)[0] is None
    assert trigger(strategy(SOAR_MIN_CRSE_S=0), netto=5, gliding_s=0)[0] is None
    assert trigger(strategy(SOAR_MIN_CRSE_S=30), gliding_s=29)[0] is None


@pytest.mark.parametrize("ahead", [-10, 5, 40])
def test_the_first_guess_is_ahead(ahead):
    assert trigger(strategy(SOAR_DIST_AHEAD=ahead))[1].centre == approx((0, ahead))


@pytest.mark.parametrize(
    ("values", "radius", "clockwise", "airspeed"),
    [
        ({}, 20, True, 9),
        ({"WP_LOITER_RAD": -35}, 35, False, 9),
        ({"SOAR_THML_BANK": 15}, 30.8, True, 9),
        ({"SOAR_THML_ARSPD": 12}, 25.4, True, 12),
    ],
)
def test_the_orbit(values, radius, clockwise, airspeed):
    orbit = trigger(strategy(**values))[1]
    assert (orbit.radius, orbit.clockwise, orbit.airspeed) == (approx(radius, abs=0.1), clockwise, airspeed)


@pytest.mark.parametrize("least", [10, 40])
def test_dead_air_is_tried_for_the_least_time(least):
    assert circle(strategy(SOAR_MIN_THML_S=least), lambda _: 0.0) == approx(least, abs=0.3)


@pytest.mark.parametrize(
    "values", [{"SOAR_VSPEED": 1.2}, {"SOAR_POLAR_CD0": 0.05}, {"SOAR_POLAR_B": 0.2}, {"SOAR_POLAR_K": 14}]
)
def test_it_leaves_when_lift_less_sink_is_under_the_threshold(values):
    assert circle(strategy(), lambda _: 1.8) is None  # It sinks at 0.87 m/s, so it climbs at 0.93.
    assert circle(strategy(**values), lambda _: 1.8) == approx(20, abs=0.3)


def estimate(netto, seconds, wind=(0, 0), **values):
    chosen = strategy(SOAR_MIN_THML_S=999, **values)
    circle(chosen, netto, seconds, wind)
    return chosen.thermal


def test_q1_lets_the_strength_follow():
    def growing(angle):
        return 2 if angle < 27 else 4

    assert estimate(growing, 70, SOAR_Q1=0.1).lift_at(20) == approx(4, rel=0.1)
    assert estimate(growing, 70, SOAR_Q1=0).lift_at(20) < 2.6


def test_q2_lets_the_centre_follow():
    def shifting(angle):
        return 2 + (0 if angle < 27 else 0.5 * math.cos(angle))

    assert estimate(shifting, 75, SOAR_Q2=2).north > 1.5 * estimate(shifting, 75, SOAR_Q2=0).north > 0


def test_r_slows_belief():
    def lopsided(angle):
        return 2 + 0.5 * math.cos(angle)

    assert estimate(lopsided, 14, SOAR_R=0.2).north > 2 * estimate(lopsided, 14, SOAR_R=5).north > 0


def test_the_estimate_drifts_with_the_wind():
    calm, windy = estimate(lambda _: 2, 30), estimate(lambda _: 2, 30, wind=(3, -1))
    assert (windy.north - calm.north, windy.east - calm.east) == approx((90, -30))
