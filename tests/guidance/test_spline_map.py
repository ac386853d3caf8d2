"""The map, the contours on it, and the law that follows them."""

import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline

from ardusoar_py.bench.papers.kinematic import sbxc_settings
from ardusoar_py.estimation.thermal.spline_map import SIDE, SplineMap, basis
from ardusoar_py.guidance.spline.contour import Performance, best_contour
from ardusoar_py.guidance.spline.park import follow
from ardusoar_py.guidance.turning import TurnPlan, osculating
from ardusoar_py.model.geo import offset
from ardusoar_py.model.polar import bank_for
from ardusoar_py.model.sample import Sample
from ardusoar_py.sim.air.thermals import draw_multi_core, four_cell, gaussian
from ardusoar_py.sim.autopilot.steering import follow_circle

SETTINGS = sbxc_settings()
SBXC = Performance.of(SETTINGS, 0)


def bell(north, east, stretch=1.0):
    return 3 * np.exp(-(((north - 20) / stretch) ** 2 + (east + 10) ** 2) / 70**2)


def mapped(field, noise=0.5, count=600, reach=48):
    draw, lift_map = np.random.default_rng(0), SplineMap((0, 0), 25)
    for north, east in draw.uniform(-reach, reach, (count, 2)):
        lift_map.update((north, east), field(north, east) + draw.normal(0, noise), 0.25, 0.0)
    return lift_map


def test_the_basis_is_the_cubic_b_spline():
    places = np.linspace(-6.5, 6.49, 50)
    assert basis(places) == approx(BSpline.design_matrix(places, np.arange(SIDE + 4) - 9.5, 3).toarray())


def test_the_observation_is_the_jacobian_of_the_map():
    lift_map, place = mapped(bell, count=20), (np.array(13.0), np.array(-31.0))
    before, slopes = lift_map.lift(*place), []
    for index in range(SIDE * SIDE):
        lift_map.coefficients[index] += 1e-3
        slopes.append((lift_map.lift(*place) - before) / 1e-3)
        lift_map.coefficients[index] -= 1e-3
    assert lift_map.observation((13, -31)) == approx(np.array(slopes), abs=1e-9)


def test_the_filter_is_batch_least_squares():
    draw, lift_map = np.random.default_rng(1), SplineMap((0, 0), 25)
    prior, places, lifts = lift_map.covariance.copy(), draw.uniform(-45, 45, (40, 2)), draw.normal(size=40)
    for place, lift in zip(places, lifts, strict=True):
        lift_map.update(tuple(place), lift, 0.25, 0.0)
    rows = np.array([lift_map.observation(tuple(place)) for place in places])
    gain = prior @ rows.T @ np.linalg.inv(rows @ prior @ rows.T + 0.25 * np.eye(40))
    assert np.allclose(lift_map.coefficients, gain @ lifts)
    assert np.allclose(lift_map.covariance, prior - gain @ rows @ prior)


def test_the_map_survives_scrolling():
    lift_map, line = mapped(bell), np.linspace(-40, 40, 9)
    before = lift_map.lift(line, -line)
    assert before == approx(bell(line, -line), abs=0.2)
    assert math.dist(lift_map.peak(), (20, -10)) < 10
    for place in [(90, 0), (90, 0), (50, -90), (50, -90)]:
        lift_map.update(place, 0.0, 1e12, 0.0)
    assert tuple(lift_map.middle) == (50, -50)
    assert lift_map.lift(line, -line) == approx(before, abs=1e-6)


def test_the_covariance_stays_sound_on_a_long_wander():
    draw, lift_map, place, heading = random.Random(2), SplineMap((0, 0), 25), (0, 0), 0.0
    for step in range(1500):
        heading += draw.gauss(0, 0.2)
        place = offset(place, heading, 2000 if step == 700 else 3)
        lift_map.update(place, draw.gauss(1, 0.5), 0.25, 0.2)
    assert np.allclose(lift_map.covariance, lift_map.covariance.T)
    assert np.linalg.eigvalsh(lift_map.covariance).min() > 0
    assert lift_map.lift(*np.array(place)) == approx(1, abs=0.5)


def test_in_a_bell_the_best_contour_is_the_best_circle():
    best = max(
        bell(20 + radius, -10) - SETTINGS.polar.sink(speed, bank)
        for radius in np.arange(10, 60, 0.25)
        for speed in np.arange(9.5, 14, 0.05)
        if (bank := bank_for(speed, radius)) <= math.radians(40) and speed >= 9.5 / math.sqrt(math.cos(bank))
    )
    contour = best_contour(bell, (20, -10), SBXC)
    assert contour.climb == approx(best, abs=0.04)
    assert contour.centre == approx((20, -10)) and np.ptp(contour.radii) < 0.01
    assert contour.bell_radius == approx(70, rel=0.03)


def test_in_a_long_thermal_the_contour_is_long_and_level():
    contour = best_contour(lambda north, east: bell(north, east, 1.5), (24, -8), SBXC)
    assert contour.centre == approx((20, -10), abs=0.5)
    assert contour.radius_at(0) / contour.radius_at(-math.pi / 2) == approx(1.5, abs=0.06)
    for way in range(7):
        assert bell(*offset(contour.centre, way, contour.radius_at(way)), 1.5) == approx(contour.level, abs=0.03)


@pytest.mark.parametrize("field", [lambda north, east: 0 * north, lambda north, east: north / 100])
def test_with_no_closed_contour_it_circles(field):
    contour = best_contour(field, (0, 0), SBXC)
    assert math.isfinite(contour.climb) and np.ptp(contour.radii) < 0.01 and contour.radii[0] >= SBXC.radii.min()


@pytest.mark.parametrize("turn", [1, -1])
def test_on_a_circle_parks_law_asks_for_that_circle(turn):
    contour = best_contour(bell, (20, -10), SBXC)
    radius = contour.radius_at(1)
    state = (contour, offset(contour.centre, 1, radius), offset((0, 0), 1 + turn * math.pi / 2, 11), turn > 0)
    steady = follow(*state, ahead=math.radians(15), tightest=10)
    assert steady == approx(turn * 11**2 / radius, rel=1e-3)
    assert turn * follow(*state, ahead=math.radians(15), tightest=10, dither=3) < turn * steady


@pytest.mark.parametrize("acceleration", [-5, -3, -0.5, 0.5, 2, 5])
@pytest.mark.parametrize("ground_speed", [9, 12, 16])
def test_the_osculating_circle_makes_the_autopilot_turn_as_asked(acceleration, ground_speed):
    sample = Sample(0, 5, 7, 100, *offset((0, 0), 2, ground_speed), 0, 12, 12)
    orbit = osculating(TurnPlan(acceleration, 12), sample, SETTINGS)
    flown = follow_circle(sample, orbit.centre, orbit.radius, 1 if orbit.clockwise else -1, SETTINGS["NAVL1_PERIOD"])
    assert flown == approx(acceleration, abs=0.25)
    assert orbit.radius <= 60


def test_the_four_cell_thermal_has_four_equal_cells():
    assert [four_cell(x / 9, 0) for x in (-6, -2, 2, 6)] == approx([1] * 4, abs=0.005)
    assert max(four_cell(0, 0), four_cell(0, 4 / 9)) < 0.9 and four_cell(1.15, 0) < 0


def test_multi_core_thermals_follow_table_1():
    drawn = [draw_multi_core(random.Random(seed)) for seed in range(600)]
    assert np.mean([thermal.strength for thermal in drawn]) == approx(2, abs=0.12)
    assert {len(thermal.shape.cores) for thermal in drawn} == set(range(6))
    assert np.mean([core.share * one.strength for one in drawn for core in one.shape.cores]) == approx(0.5, abs=0.03)
    shape = next(one.shape for one in drawn if len(one.shape.cores) == 1 and one.shape.cores[0].radius)
    x, y, share, radius = shape.cores[0]
    assert shape(x + 2 * radius / 3, y) - gaussian(x + 2 * radius / 3, y) == approx(share / 2)
