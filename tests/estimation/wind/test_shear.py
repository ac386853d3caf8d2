import math
from dataclasses import replace

import numpy as np
import pytest
from estimation.wind.circling import WIND, circling, estimator, gusty, last, slopes

from ardusoar_py.bench.papers.shear import FALL, ShearTrial, fly
from ardusoar_py.bench.papers.shear_loiter import find_loop
from ardusoar_py.estimation.wind.bayes import correct, normalised, survivors
from ardusoar_py.estimation.wind.profile import at_height
from ardusoar_py.estimation.wind.shear_paper import (
    DISTURBANCE_VARIANCES,
    MEASURED,
    READING_VARIANCES,
    PaperEkf,
    PointMass,
)
from ardusoar_py.model.atmosphere import G


def up_and_down(time):
    return 20 + 280 * (1 - abs(time / 60 - 1))


def power_law(exponent):
    return lambda time, alt: np.array(WIND) * (alt / 100) ** exponent


@pytest.mark.parametrize("count", [0, 1000])
@pytest.mark.parametrize("exponent", [0.0, 0.14, 0.5])
def test_it_learns_the_profile(count, exponent):
    shear = estimator("shear", ASOAR_SHR_COUNT=count)
    wind = last(shear, circling(120, power_law(exponent), up_and_down, step=1.0, pitot=0.95))
    assert shear.exponent[0] == pytest.approx(exponent, abs=0.04)
    assert f"exponent {shear.exponent[0]:.2f}" in wind.source
    assert math.dist(shear.at(250).vector, power_law(exponent)(0, 250)) < 0.3


def test_a_pitot_that_lags_the_take_off_does_not_pass_for_shear():
    shear = estimator("shear")
    for sample in circling(120, power_law(0.5), lambda time: min(3 * time, 240 - 1.5 * time), step=1.0, turn=0.02):
        shear.update(replace(sample, true_airspeed=sample.true_airspeed - max(0, 6 - sample.time)))
    assert shear.exponent[0] == pytest.approx(0.5, abs=0.1)


def test_one_height_says_nothing_of_the_exponent():
    shear = estimator("shear")
    last(shear, circling(60, step=1.0))
    assert shear.exponent[1] > 0.2
    assert shear.at(20).sigma > 3 * shear.at(200).sigma


def test_the_exponents_sigma_is_honest():
    scores = []
    for seed in range(10):
        exponent, gusts = np.random.default_rng(seed).normal(0.2, 0.2), gusty(seed, step=2.0)
        shear, law = estimator("shear", ASOAR_SHR_COUNT=300), power_law(exponent)
        last(shear, circling(120, lambda *at, a=law, b=gusts: a(*at) + b(*at) - WIND, up_and_down, step=2.0))
        scores.append(((shear.exponent[0] - exponent) / shear.exponent[1]) ** 2)
    assert 0.2 < np.mean(scores) < 2.3


@pytest.mark.parametrize("alt", [1.0, 40.0, 700.0])
def test_profile_jacobian(alt):
    state = np.array([3, -4, 0.05, 0.02, 0.1, 0.3])
    assert at_height(state, alt)[1] == pytest.approx(slopes(lambda x: at_height(x, alt)[0], state), abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_point_mass_jacobians(seed):
    random, model = np.random.default_rng(seed), PointMass()
    state = random.uniform([15, -3, -1, 2, -99, -99, -0.5], [70, 3, 1, 200, 99, 99, 1.5])
    state[3] = state[3] if seed else -5.0
    control = random.uniform([0, -1.3], [1.5, 1.3])
    by_state, by_control = model.jacobians(state, control)
    assert by_state == pytest.approx(slopes(lambda x: model.rates(x, control), state), abs=1e-5)
    assert by_control == pytest.approx(slopes(lambda u: model.rates(state, u), control), abs=1e-5)


def test_without_drag_or_wind_energy_is_kept():
    state = np.array([30, 1, 0.4, 50, 0, 0, 1.0])
    rates = PointMass(induced=0, cd0=0, reference_wind=0).rates(state, np.array([0.8, 0.6]))
    assert state[0] * rates[0] + G * rates[3] == pytest.approx(0, abs=1e-9)


def test_many_filters_at_once_match_the_textbook():
    random = np.random.default_rng(0)
    root, rows, misses = random.normal(size=(3, 3)), random.normal(size=(3, 4)), random.normal(size=4)
    prior = root @ root.T
    states, covariances = np.zeros((3, 4)), np.repeat(prior[..., None], 4, axis=2)
    correct(states, covariances, rows, misses, 0.5)
    for index, row in enumerate(rows.T):
        posterior = np.linalg.inv(np.linalg.inv(prior) + np.outer(row, row) / 0.5)
        assert covariances[..., index] == pytest.approx(posterior)
        assert states[:, index] == pytest.approx(posterior @ row * misses[index] / 0.5)


def test_resampling_follows_the_weights_and_drops_the_dead():
    weights = normalised(np.array([math.nan, math.log(3) - 900, -math.inf, -900]))
    assert survivors(weights, np.random.default_rng(0)).tolist() == [1, 1, 1, 3]


@pytest.fixture(scope="module")
def loop():
    return find_loop()


def test_the_loop_needs_the_wind_of_table_1(loop):
    assert loop.least_wind == pytest.approx(0.637, rel=0.01)


@pytest.mark.parametrize("fall", [0.0, FALL])
def test_the_papers_filters_find_the_exponent(loop, fall):
    """A filter loses it on the odd run, and rounding in the last digit decides which."""
    errors = np.array([fly(ShearTrial(loop, seed, fall, (0, 1000))) for seed in range(5)])
    assert np.median(errors[:, :, 100:].mean(axis=2), axis=0).max() < 0.12


def test_the_papers_ekf_is_consistent_once_it_has_the_exponent(loop):
    """With the exponent walking as the filter supposes, the mean NEES of seven states is 7."""
    scores, model = [], PointMass()
    for seed in range(10):
        random, truth = np.random.default_rng(seed), loop.states[50]
        ekf = PaperEkf(model, truth, np.zeros(7))
        for step in range(50, 90):
            control = loop.steer(step, truth)
            truth = truth + 0.1 * (model.rates(truth, control) + random.normal(0, np.sqrt(DISTURBANCE_VARIANCES)))
            error = ekf.step(control, random.normal(truth[MEASURED], np.sqrt(READING_VARIANCES)), 0.1) - truth
            scores.append(error @ np.linalg.solve(ekf.covariance, error))
    assert 5 < np.mean(scores) < 10
