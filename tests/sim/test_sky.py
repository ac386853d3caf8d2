import math

import numpy as np
import pytest
from pytest import approx

from ardusoar_py.sim.air.sky import Sky, Weather, sitl_sky
from ardusoar_py.sim.air.thermals import Updraft, gedeon
from ardusoar_py.sim.air.turbulence import Turbulence

PLACES = np.random.default_rng(0).uniform([0, -3000, -3000, 100], [3600, 3000, 3000, 500], (1500, 4)).tolist()


def test_a_seed_is_one_sky_whatever_the_path_through_it():
    one, again, other = Sky.of_the_day(1), Sky.of_the_day(1), Sky.of_the_day(2)
    airs = [one.air(*place) for place in PLACES[:30]]
    assert airs == [again.air(*place) for place in PLACES[29::-1]][::-1]
    assert airs != [other.air(*place) for place in PLACES[:30]]


def test_thermals_cover_a_little_of_the_sky_with_sink_between():
    sky = Sky.of_the_day(1)
    up = np.array([sky.air(*place)[2] for place in PLACES])
    assert 0.02 < np.mean(up > 1) < 0.15 and np.median(up) < 0
    assert abs(up.mean()) < 0.2 and 2 < up.max() < 8


def test_thermals_are_as_dense_as_asked():
    sky = Sky(Weather(wind=(3, 1), density=6), seed=1)
    count = sum(
        thermal.born < time < thermal.born + thermal.life and math.dist(thermal.centre(time, alt), place) < 150
        for time, *place, alt in PLACES
        for thermal in sky.near(time, *place, alt)
    )
    assert count / len(PLACES) / (math.pi * 0.15**2) == approx(6, rel=0.15)


def test_lift_has_no_seams():
    sky = Sky(Weather(wind=(4, 0), density=9, leaning=0.5), seed=3)
    up = np.array([sky.air(step / 9, step * 0.8, step * 0.6, 150 + step / 30)[2] for step in range(8000)])
    assert up.max() > 1.5 and abs(np.diff(up)).max() < 0.2


def test_wind_grows_with_height():
    sky = Sky(Weather(wind=(4, 0), shear=1 / 7))
    assert (sky.wind(200)[0], sky.wind(400)[0]) == approx((4, 4 * 2 ** (1 / 7)))


def test_turbulence_has_its_strength_and_a_real_length():
    air = Turbulence(1, 0.5)
    here, near, far = (np.array([air.gust(t, n + gap, e, alt) for t, n, e, alt in PLACES]) for gap in (0, 2, 2000))
    assert here.std(axis=0) == approx(0.5, rel=0.1)
    assert np.corrcoef(here[:, 2], near[:, 2])[0, 1] > 0.95
    assert abs(np.corrcoef(here[:, 2], far[:, 2])[0, 1]) < 0.5


def test_a_thermal_grows_drifts_and_dies():
    thermal = Updraft(0, 0, 3, 50, drift=(2, 0), born=100, life=600)
    lifts = [thermal.lift(time, 2 * (time - 100), 0, 100) for time in (50, 160, 400, 600, 750)]
    assert lifts == approx([0, 1.5, 3, 1.5, 0])


def test_the_ring_of_sink_returns_what_the_core_lifts():
    assert sum(gedeon(r, 0) * r * 0.01 for r in np.arange(0.005, 6, 0.01)) == approx(0, abs=1e-4)


@pytest.mark.parametrize(("scenario", "strength", "radius"), [(1, 2, 80), (2, 4, 30), (3, 2, 30)])
def test_sitls_thermals_lean_and_do_not_drift(scenario, strength, radius):
    sky, north = sitl_sky(scenario, 3, 180), -180 + 3 * (300 - 100) / strength
    assert sky.air(0, north, -260, 300) == approx((3, 0, strength))
    assert sky.air(999, north, -260 + radius, 300)[2] == approx(strength / math.e)
