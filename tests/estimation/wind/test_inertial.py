import math
from dataclasses import replace

import numpy as np
import pytest
from estimation.wind.circling import WIND, circling, estimator, last, slopes
from scipy.spatial.transform import Rotation

from ardusoar_py.bench.papers import inertial as experiment
from ardusoar_py.bench.pool import Pool
from ardusoar_py.estimation.wind.forces import WingForces, lever_force, to_body
from ardusoar_py.model.air import Wind
from ardusoar_py.model.atmosphere import G
from ardusoar_py.settings.layers import Settings


@pytest.mark.parametrize("seed", range(5))
def test_force_jacobian(seed):
    wing, air = WingForces.of(Settings()), np.random.default_rng(seed).normal([12, 0, 0], 2)
    assert wing.force(air, 1.1)[1] == pytest.approx(slopes(lambda v: wing.force(v, 1.1)[0], air), abs=1e-6)


def test_at_cruise_the_wing_carries_the_weight_and_sinks_as_the_polar_says():
    settings = Settings()
    force = WingForces.of(settings).force(np.array([12 * 1.2, 0, 0]), thin_air=1.2)[0]
    assert force == pytest.approx([-G * settings.polar.sink(12) / 12, 0, -G])


def test_rotation():
    assert to_body(0.3, -0.2, 2.0) == pytest.approx(Rotation.from_euler("ZYX", [2.0, -0.2, 0.3]).as_matrix().T)


def test_a_sensor_in_the_nose_of_a_yawing_aircraft():
    felt = lever_force(np.array([0.5, 0, 0]), np.array([0, 0, 2.0]), np.array([0, 0, 3.0]))
    assert felt == pytest.approx([-0.5 * 2**2, 0.5 * 3, 0])


@pytest.mark.parametrize("told", [True, False])
def test_the_lever_arm_is_taken_out(told):
    inertial = estimator("inertial", ASOAR_INR_ARM_Y=2.0 * told)
    samples = list(circling(10))
    forward, right, down = samples[0].accel
    last(inertial, samples, rates=(0.0, 0.0, 0.5), accel=(forward, right - 2.0 * 0.5**2, down))
    assert (math.dist(inertial.integrator.wind[:2], WIND) < 0.01) == told


def test_the_integrator_sees_lift_too():
    inertial = estimator("inertial")
    wind = last(inertial, circling(30, lambda *_: (*WIND, -3.0)))
    assert inertial.integrator.wind == pytest.approx([*WIND, -3.0], abs=0.01)
    assert math.dist(wind.vector, WIND) < 0.2


def test_it_never_reads_the_pitot():
    blocked = last(estimator("inertial"), circling(20), airspeed=0.0, true_airspeed=0.0)
    assert blocked == last(estimator("inertial"), circling(20))


def test_a_wrong_wing_is_found_out_by_turning():
    wind = last(estimator("inertial", ASOAR_INR_CL0=0.3, ASOAR_INR_CLA=4, ASOAR_INR_CYB=-0.3), circling(42))
    assert math.dist(wind.vector, WIND) < 0.2


@pytest.mark.parametrize(("turn", "source"), [(0.3, "inertial"), (0.0, "none")])
def test_under_power_it_needs_a_turn(turn, source):
    samples = list(circling(42, turn=turn))
    wind = last(estimator("inertial"), samples, throttle=0.8, accel=(4.0, *samples[0].accel[1:]))
    assert wind.source == source
    assert math.dist(wind.vector, WIND) < max(0.3, wind.sigma * (turn == 0) * 1.1)


def test_it_hands_over_when_the_accelerometer_stops():
    inertial, theirs = estimator("inertial"), Wind(1.0, 2.0, "autopilot", 1.0)
    winds = [inertial.update(replace(s, wind=theirs, accel=s.accel if s.time < 20 else None)) for s in circling(45)]
    assert (winds[100].source, winds[-1]) == ("inertial", theirs)


def test_rate_limit_and_clip():
    _, errors = experiment.follow(lambda _: np.array([13.0, 0, 0]), 20, 0.2)
    assert np.abs(np.diff(errors, axis=0)).max() == pytest.approx(1.2 * 0.2)
    assert errors[-1, 0] == pytest.approx(10.3 - 13)


def test_the_patents_claims():
    *decays, recovery, error, wound_up = experiment.run(Pool(1), quick=True)
    assert [figure.ours for figure in decays] == pytest.approx([figure.published for figure in decays], rel=0.02)
    assert recovery.ours == pytest.approx((10.3 - 8 - 0.5) / 1.2, abs=0.2)
    assert wound_up.ours > 20 * error.ours
