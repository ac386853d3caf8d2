import math

import numpy as np
import pytest
from pytest import approx

from ardusoar_py.estimation.thermal.ekf import ThermalEkf, predict_lift
from ardusoar_py.model.air import Lift, Thermal


def circle(ekf, truth, random, noise, steps, radius=lambda step: 25.0, q=(0.0, 0.0)):
    """Round the estimate at 9 m/s, through the true thermal."""
    angle = 0.0
    for step in range(1, steps):
        time, angle = step / 5, angle + 1.8 / radius(step)
        centre = ekf.thermal.centre_at(time)
        place = (centre[0] + radius(step) * math.cos(angle), centre[1] + radius(step) * math.sin(angle))
        netto = truth.lift_at(math.dist(place, truth.centre_at(time))) + random.normal(0, noise)
        ekf.update(Lift(time, *place, 100, netto, 0, 0, 0.2), truth.drift, *q, noise**2)


def test_the_jacobian_matches_finite_differences():
    random = np.random.default_rng(1)
    for _ in range(100):
        state, place = random.uniform([0.5, 20, -80, -80], [5, 150, 80, 80]), random.uniform(-80, 80, 2)
        slopes = [predict_lift(state + h, *place)[0] - predict_lift(state - h, *place)[0] for h in np.eye(4) * 1e-5]
        assert predict_lift(state, *place)[1] == approx(np.array(slopes) / 2e-5, abs=1e-7)


def test_it_finds_a_core_that_drifts_with_the_wind():
    truth = Thermal(35, -25, 2.5, 60, drift=(3, 1))
    ekf = ThermalEkf(Thermal(0, 0, 2, 80), (0.25, 400, 900, 900), 20)
    circle(ekf, truth, np.random.default_rng(2), 0.2, 400, q=(1e-5, 0.05))
    assert math.dist(ekf.thermal.centre_at(80), truth.centre_at(80)) < 4
    assert ekf.thermal.lift_at(25) == approx(truth.lift_at(25), abs=0.15)


@pytest.mark.parametrize(("sigmas", "most"), [((0.1, 2, 2, 2), 5.0), ((0.3, 6, 6, 6), 8.0)])
def test_its_errors_are_about_as_large_as_it_says(sigmas, most):
    """Mean NEES. The 99% band for 60 runs is 3.12 to 5.0; from a wide guess, linearising makes it overconfident."""
    random, sigmas, scores = np.random.default_rng(3), np.array(sigmas), []
    for _ in range(60):
        state = random.normal([2.5, 60, 0, 0], sigmas)
        ekf = ThermalEkf(Thermal(0, 0, 2.5, 60), sigmas**2, 20)
        truth = Thermal(*state[2:], *state[:2], drift=(2, 0))
        circle(ekf, truth, random, 0.3, 151, radius=lambda step: 35 + 15 * math.sin(step / 20))
        error = ekf.state - [*state[:2], *truth.centre_at(30)]
        scores.append(error @ np.linalg.solve(ekf.covariance, error))
    assert 3.12 < np.mean(scores) < most


def test_nonsense_readings_leave_it_sound():
    random = np.random.default_rng(4)
    ekf = ThermalEkf(Thermal(0, 0, 2, 80), (0.25, 400, 900, 900), 20)
    for step in range(1, 1000):
        lift = Lift(step / 5, *random.uniform(-100, 100, 2), 100, random.uniform(-15, 15), 0, 0, 0.2)
        ekf.update(lift, (0, 0), 1e-4, 1.0, 0.01)
        assert ekf.thermal.radius >= 20 and np.linalg.eigvalsh(ekf.covariance).min() > 0
    assert ekf.covariance == approx(ekf.covariance.T)
