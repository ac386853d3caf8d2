"""ALOFT's polar, variometer and speeds, against closed forms."""

import math
import random
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from ardusoar_py.errors import UserError
from ardusoar_py.estimation.energy_rate import EnergyRate, load_factor, motor_climb
from ardusoar_py.estimation.quadratic_polar import QuadraticPolar, quadratic_polar
from ardusoar_py.guidance.aloft import speeds
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Wind
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.strategies import STRATEGY_PARAMETERS
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES

SBXC = QuadraticPolar(-0.0176, 0.3782, -2.4993)  # This is the paper's equation 37.
GIVEN = {"ASOAR_SINK_A": SBXC.a, "ASOAR_SINK_B": SBXC.b, "ASOAR_SINK_C": SBXC.c}
PROPELLER = {"ASOAR_PROP_DIAM": 0.4, "ASOAR_ALF_KG": 5}
LEVEL = Sample(0, 0, 0, 300, 12, 0, 0, 12, 12)


def test_settings_fit_a_parameter_file():
    for parameter in STRATEGY_PARAMETERS:
        assert parameter.name.startswith("ASOAR_") and len(parameter.name) <= 16
        assert parameter.problem(parameter.default) is None


@pytest.mark.parametrize("speed", [10, 11, 12, 14, 16, 18])
def test_the_simulated_sbxc_sinks_like_the_measured_one(speed):
    assert AIRFRAMES["sbxc"].polar.sink(speed) == approx(SBXC.sink(speed), rel=0.12)


@pytest.mark.parametrize("name", AIRFRAMES)
@pytest.mark.parametrize("bank", [0, 0.4, 0.7])
def test_the_fitted_polar_agrees_with_arduplanes_in_turns(name, bank):
    settings = Settings(AIRFRAMES[name].parameters)
    speed = 1.1 * settings["AIRSPEED_CRUISE"]
    assert quadratic_polar(settings).sink(speed, 1 / math.cos(bank)) == approx(settings.polar.sink(speed, bank), 0.03)


def test_ballast_keeps_the_glide_ratio_at_a_higher_speed():
    heavy = quadratic_polar(Settings({**GIVEN, "ASOAR_SINK_KG": 5, "ASOAR_ALF_KG": 7.2}))
    assert heavy.sink(1.2 * 13) == approx(1.2 * SBXC.sink(13))


@pytest.mark.parametrize("wrong", [{"ASOAR_SINK_B": -0.3}, {"ASOAR_SINK_C": 0}])
def test_a_polar_that_climbs_is_refused(wrong):
    with pytest.raises(UserError, match="ASOAR_SINK_A"):
        quadratic_polar(Settings(GIVEN | wrong))


def test_the_speed_to_fly_is_the_fastest_across_country():
    draw, tried = random.Random(1), np.arange(SBXC.min_sink_speed, 40, 0.005)
    for _ in range(30):
        netto, ring, headwind = draw.uniform(-3, 0.4), draw.uniform(0, 4), draw.uniform(-6, 6)
        made_good = (tried - headwind) / (ring - netto + SBXC.sink(tried))
        assert SBXC.speed_to_fly(netto, ring, headwind) == approx(tried[made_good.argmax()], abs=0.01)
    assert SBXC.speed_to_fly(5, 0) == SBXC.min_sink_speed


def test_load_comes_from_the_accelerometer_or_else_the_bank():
    assert load_factor(replace(LEVEL, accel=(0, 0, -1.5 * G))) == approx(1.5)
    assert load_factor(replace(LEVEL, roll=math.pi / 3)) == approx(2)


def test_thrust_follows_the_propellers_table():
    running = replace(LEVEL, throttle=0.5, rpm=3600.0)  # The advance ratio is 0.5.
    thrust = 1.225 * 60**2 * 0.4**4 * 0.08
    assert motor_climb(running, Settings(PROPELLER)) == approx(12 * thrust / (5 * G))
    rising = replace(running, climb=1.5 + 12 * thrust / (5 * G) - SBXC.sink(12))
    assert EnergyRate(Settings(PROPELLER)).update(rising, 0.2, SBXC, gliding=False) == approx(1.5)


@pytest.mark.parametrize(("values", "rpm"), [({}, 3600.0), (PROPELLER, None), (PROPELLER, 0.0)])
def test_unknown_thrust_is_never_read_as_lift(values, rpm):
    climbing = replace(LEVEL, climb=4, throttle=0.8, rpm=rpm)
    assert EnergyRate(Settings(values)).update(climbing, 0.2, SBXC, gliding=False) is None


def test_trading_height_for_speed_is_not_lift():
    vario = EnergyRate(Settings())
    for step in range(50):
        speed = 11 + 0.1 * step
        diving = replace(LEVEL, airspeed=speed, true_airspeed=speed, climb=-SBXC.sink(speed) - speed * 0.5 / G)
        netto = vario.update(diving, 0.2, SBXC, gliding=True)
    assert netto == approx(0, abs=0.02)


def test_the_ring_and_the_radius_grow_with_height():
    heights, settings = (0, 175, 600, 950, 1300, 1600), Settings()
    assert [speeds.speed_ring(alt, settings) for alt in heights] == approx([0, 0, 0.7, 1.6, 2.5, 8.5])
    assert [speeds.orbit_radius(alt, settings) for alt in (0, 737.5, 2000)] == approx([20, 30, 40])


def test_the_airspeed_state_machine():
    settings = Settings(AIRFRAMES["sbxc"].parameters)

    def speed(alt, netto=0.0, wind=0.0):
        room = SimpleNamespace(floor=100, ceiling=700)
        now = Situation(replace(LEVEL, alt=alt), None, Wind(wind), room, netto, 9, None)
        return speeds.cruising(now, netto, SBXC, settings)

    assert speed(90, netto=-3) == speeds.circling(SBXC, settings) == approx(1.1 * 10.74, abs=0.01)
    assert speed(600, netto=-1, wind=-4) == approx(SBXC.speed_to_fly(-1, 0.7, headwind=4))
    assert speed(600, netto=4) < speed(710, netto=4) < speed(920, netto=4) == approx(0.9 * 24)
