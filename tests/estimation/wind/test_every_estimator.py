import math
import random
from dataclasses import replace

import numpy as np
import pytest
from estimation.wind.circling import NAMES, WIND, circling, estimator, gusty, last

from ardusoar_py.model.air import Wind
from ardusoar_py.settings.winds import WIND_PARAMETERS

TWO_CIRCLES_S = 2 * math.tau / 0.3
FEW = {"ASOAR_SHR_COUNT": 50}
every = pytest.mark.parametrize("name", NAMES)


@every
@pytest.mark.parametrize("step", [0.2, 1.0])
def test_two_circles_find_the_wind_despite_a_wrong_pitot_and_compass(name, step):
    wind = last(estimator(name, **FEW), circling(TWO_CIRCLES_S, step=step, pitot=0.93, compass=0.1))
    assert math.dist(wind.vector, WIND) < 0.2
    assert wind.source.startswith(name)
    assert wind.sigma < 0.6


@every
def test_a_headwind_stronger_than_the_airspeed(name):
    wind = last(estimator(name, **FEW), circling(TWO_CIRCLES_S, lambda *_: (-15.0, 0.0)))
    assert math.dist(wind.vector, (-15, 0)) < 0.3


@every
@pytest.mark.parametrize("turn", [0.3, 0.0])
def test_sigma_is_honest_in_gusts(name, turn):
    squares = []
    for seed in range(10):
        faults = np.random.default_rng([seed, 1]).normal(0, [0.04, 0.04, 0.3])
        samples = circling(60, gusty(seed, step=0.5), step=0.5, turn=turn, pitot=1 + faults[0], compass=faults[1])
        wind = last(estimator(name, **FEW, SOAR_POLAR_K=25.6 * math.exp(faults[2])), samples)
        squares.append((math.dist(wind.vector, WIND) / wind.sigma) ** 2 / 2)
    assert 0.1 < np.mean(squares) < 2


@every
def test_a_change_of_wind_is_followed(name):
    samples = circling(400, lambda time, _: WIND if time < 100 else (0.0, -4.0), step=1.0)
    assert math.dist(last(estimator(name, **FEW), samples).vector, (0, -4)) < 0.3


@every
def test_one_wild_sample_does_little(name):
    samples = list(circling(TWO_CIRCLES_S))
    samples[-3] = replace(samples[-3], true_airspeed=140.0, accel=(150.0, -150.0, -20.0))
    assert math.dist(last(estimator(name, **FEW), samples).vector, WIND) < 0.3


@every
def test_a_long_gap_widens_sigma(name):
    one, samples = estimator(name, **FEW), list(circling(TWO_CIRCLES_S))
    before = last(one, samples)
    assert one.update(replace(samples[-1], time=3600.0, airspeed=0.0)).sigma > 2 * before.sigma


@every
def test_with_nothing_to_go_on_it_gives_the_autopilots_wind(name):
    theirs = Wind(1.0, 2.0, "autopilot", 1.0)
    assert last(estimator(name, **FEW), circling(2), airspeed=0.0, accel=None, wind=theirs) == theirs


@every
def test_a_replay_gives_the_same_wind(name):
    assert last(estimator(name), circling(15, gusty(1))) == last(estimator(name), circling(15, gusty(1)))


@every
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("error")
def test_any_telemetry_and_settings_give_a_number(name, seed):
    draw, time = random.Random(seed), 0.0
    one = estimator(name, **{p.name: draw.choice([p.low, p.default, min(p.high, 100)]) for p in WIND_PARAMETERS})
    for sample in circling(30):
        time += draw.choice([0.0, 0.2, 0.2, 0.2, 0.2, 1.0, 500.0])
        field = draw.choice(["v_north", "climb", "alt", "true_airspeed", "roll", "pitch", "heading", "throttle"])
        sample = replace(sample, time=time, **{field: draw.choice([0.0, 0.5, -0.5, 1.57, 50.0])})
        wind = one.update(replace(sample, accel=draw.choice([sample.accel, None, (0.0, 0.0, 0.0), (9.0, 9.0, -30.0)])))
        assert math.isfinite(wind.speed)
        assert 0 < wind.sigma < math.inf


def test_settings_fit_a_parameter_file():
    assert all(p.name.startswith("ASOAR_") and len(p.name) <= 16 and not p.problem(p.default) for p in WIND_PARAMETERS)
