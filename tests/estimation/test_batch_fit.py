"""The trail, and ALOFT's fits to it."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares
from scipy.signal import filtfilt

from ardusoar_py.estimation.thermal import batch
from ardusoar_py.estimation.thermal.regression import best_centre, free_bell, log_linear, normal_equations
from ardusoar_py.estimation.thermal.trail import Trail, smooth
from ardusoar_py.guidance.aloft import good_lift, lies_to_the_right

TRUTH = np.array([30.0, -40.0, 3.0, 70.0])
_ANGLES = np.linspace(0, 3 * math.pi, 120)
PLACES = np.vstack(
    (np.linspace((-150, 0), (0, 0), 100), np.column_stack((30 * np.sin(_ANGLES), 30 * np.cos(_ANGLES) - 30)))
)
LIFTS = 3 * np.exp(-np.square(PLACES - TRUTH[:2]).sum(axis=1) / 70**2)
NOISE = np.random.default_rng(0).normal(0, 0.15, (10, len(LIFTS)))


def differences(state):
    steps = 1e-5 * np.eye(4)
    return np.array([free_bell(state + h, PLACES)[0] - free_bell(state - h, PLACES)[0] for h in steps]).T / 2e-5


@pytest.mark.parametrize("seed", range(5))
def test_both_jacobians_match_finite_differences(seed):
    state = TRUTH * np.random.default_rng(seed).uniform(0.5, 1.5, 4)
    expected, jacobian = free_bell(state, PLACES)
    assert jacobian == approx(differences(state), abs=1e-7)

    squares = np.square(PLACES - state[:2]).sum(axis=1)
    bell = np.exp(-squares / state[3] ** 2)
    rows = np.array([bell, bell * squares, LIFTS])
    (w, r), e = differences(state)[:, 2:].T, LIFTS - expected
    wanted = (w @ w, w @ r, r @ r, w @ e, r @ e, e @ e)
    assert normal_equations((rows @ rows.T).ravel().tolist(), *state[2:]) == approx(wanted, rel=1e-6)


def test_the_log_linear_seed_is_exact_without_noise():
    squares = np.square(PLACES - TRUTH[:2]).sum(axis=1)[None]
    assert np.ravel(log_linear(squares, LIFTS)) == approx([3, 70])
    assert log_linear(squares, 4 - LIFTS)[1] == approx(np.sqrt(squares).mean())  # A bowl has no radius.


def test_the_regression_reaches_the_least_squares_optimum():
    noisy = LIFTS + np.random.default_rng(0).normal(0, 0.4, len(LIFTS))
    best = least_squares(lambda x: free_bell(np.r_[TRUTH[:2], x], PLACES)[0] - noisy, [2, 50])
    fit = best_centre(np.array([(0, 60), TRUTH[:2], (-70, 0)]), PLACES, noisy)
    assert fit[:4] == approx((30, -40, *best.x), rel=1e-3)
    assert fit.r_squared == approx(1 - 2 * best.cost / (noisy.var() * len(noisy)), abs=1e-4)


@pytest.mark.parametrize(("all_four", "within"), [(False, batch.STEPS[-1]), (True, 4)])
def test_the_core_is_found(all_four, within):
    fits = [batch.identify(PLACES, LIFTS + noise, all_four) for noise in NOISE]
    assert np.mean([math.dist(fit[:2], TRUTH[:2]) for fit in fits]) < within
    assert min(fit.r_squared for fit in fits) > 0.85


def test_a_core_too_far_away_gives_way_to_the_centroid():
    places = np.linspace((0, 0), (800, 0), 200)
    lifts = 3 * np.exp(-np.square(places[:, 0] - 100) / 50**2)
    assert batch.identify(places, lifts)[:2] == approx(tuple(batch.centroid(places, lifts)))


def test_sink_does_not_attract_the_centroid():
    assert batch.centroid(np.array([(0.0, 0), (10, 0), (90, 90)]), np.array([1.0, 2, -5])) == approx([8, 0], abs=1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("all_four", [False, True])
def test_any_readings_give_a_finite_fit(all_four):
    draw = np.random.default_rng(3)
    for _ in range(150):
        count = draw.choice([1, 2, 9, 225])
        places = draw.normal(0, draw.choice([0, 0.01, 5]), (count, 2)).cumsum(axis=0) + draw.choice([0, 1e5])
        lifts = draw.normal(draw.choice([-4, 0, 3]), draw.choice([0, 0.3, 20]), count)
        fit = batch.identify(places, lifts, all_four)
        assert np.isfinite(fit).all() and fit.radius > 0 and fit.r_squared <= 1
        assert fit.r_squared < good_lift.CONFIDENT or lifts.std() > 1e-6  # Level air has no core.


def test_smoothing_is_filtfilt():
    readings = np.random.default_rng(0).normal(size=100)
    assert smooth(readings, 5) == approx(filtfilt(np.ones(5) / 5, 1, readings, padtype="even"))


def trail_of(lift, seconds=60, wind=(0, 0)):
    trail = Trail()
    for step in range(5 * seconds + 1):
        trail.add(step / 5, (wind[0] * step / 5, wind[1] * step / 5), lift(step / 5), wind)
    return trail


def test_the_trail_keeps_45_s_and_moves_downwind():
    trail = trail_of(lambda time: 1, wind=(3, -1))  # It drifts like a balloon, so every reading was in the same air.
    assert trail.seconds == approx(45)
    assert trail.places() == approx(np.tile((180, -60), (226, 1)))


def test_good_lift_engages_on_5_or_10_s_and_lets_go_on_20_and_45():
    assert good_lift.strong(trail_of(lambda time: 1.1 * (time >= 55)), 1)
    assert good_lift.strong(trail_of(lambda time: 3 * (50 < time < 55)), 1)
    assert not good_lift.strong(trail_of(lambda time: 1.1 * (time > 57)), 1)
    assert not good_lift.faded(trail_of(lambda time: 0.51), 1, 60)
    assert good_lift.faded(trail_of(lambda time: 0.49), 1, 60)
    lull = trail_of(lambda time: 2 * (time < 39))
    assert not good_lift.faded(lull, 1, latched_s=60) and good_lift.faded(lull, 1, latched_s=20)


@pytest.mark.parametrize("heading", np.arange(8) * math.pi / 4)
@pytest.mark.parametrize("side", [-1, 1])
def test_the_turn_is_towards_the_core(heading, side):
    places = np.outer(np.arange(9.0), (math.cos(heading), math.sin(heading)))
    core = places[-1] + (40 * math.cos(heading + side), 40 * math.sin(heading + side))
    assert lies_to_the_right(places, core) == (side > 0)
