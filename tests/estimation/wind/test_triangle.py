import math

import numpy as np
import pytest
from estimation.wind.circling import AIRSPEED, WIND, circling, estimator, last, slopes

from ardusoar_py.estimation.wind.triangle import pitot_reading


@pytest.mark.parametrize("seed", range(5))
def test_gradient(seed):
    state = np.random.default_rng(seed).normal(0, 3, 3)
    expected = slopes(lambda x: pitot_reading(x, (9.0, -7.0))[0], state)
    assert pitot_reading(state, (9.0, -7.0))[1] == pytest.approx(expected, abs=1e-6)


def test_it_finds_what_the_pitot_lacks():
    triangle = estimator("triangle")
    last(triangle, circling(60, pitot=0.9))
    assert triangle.bias == pytest.approx(0.1 * AIRSPEED, abs=0.05)


def test_a_steep_climb_is_no_tailwind():
    wind = last(estimator("triangle"), circling(20, turn=0.0, pitot=1 / math.cos(0.4)), pitch=0.4)
    assert wind.vector == pytest.approx(WIND, abs=0.01)


def test_covariance_is_consistent_in_the_papers_own_world():
    """Wind and bias walk by Q at 4 Hz, and the pitot has white noise R: the mean NEES of three states is 3."""
    scores = []
    for seed in range(20):
        random, triangle = np.random.default_rng(seed), estimator("triangle")
        truth = np.array([random.normal(0, 0.5**0.5), *WIND])
        for sample in circling(60, lambda *_, truth=truth: truth[1:], step=0.25):
            last(triangle, [sample], true_airspeed=AIRSPEED - truth[0] + random.normal(0, 0.5**0.5))
            error = triangle.state - truth
            scores.append(error @ np.linalg.solve(triangle.covariance, error))
            truth += random.normal(0, np.sqrt([0.0001, 0.001, 0.001]))
    assert 2.2 < np.mean(scores) < 3.8
