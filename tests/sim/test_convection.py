"""The convective sky against what sailplanes and paragliders have measured."""

import math

import numpy as np
import pytest
from pytest import approx

from ardusoar_py.sim.air.convection import ConvectiveSky, Day

STEP, SPEED = 20.0, 25.0  # These are the fixes of a sailplane.


@pytest.fixture(scope="module")
def glides():
    """Lift along 10 km on each of 24 days."""

    def glide(seed):
        sky, alt = ConvectiveSky.of_the_day(seed), 250 + 10 * seed
        places = STEP * np.arange(500)
        return [sky.air(far / SPEED, far * math.cos(seed), far * math.sin(seed), alt)[2] for far in places]

    return np.array([glide(seed) for seed in range(24)])


def test_nearly_all_of_the_air_rises_or_sinks_as_real_air_does(glides):
    assert glides.std() == approx(1.35, rel=0.2) and abs(glides.mean()) < 0.1
    assert [np.mean(glides > 1), np.mean(glides < -1), np.mean(abs(glides) < 0.3)] == approx(
        [0.19, 0.22, 0.2], abs=0.06
    )


def test_lift_comes_in_patches_of_real_length(glides):
    smooth = (glides[:, :-2] + glides[:, 1:-1] + glides[:, 2:]) / 3 > 1
    assert np.mean(smooth[:, 1:] & ~smooth[:, :-1]) * 1000 / STEP == approx(1.26, rel=0.3)
    alike = [np.corrcoef(glides[:, :-gap].ravel(), glides[:, gap:].ravel())[0, 1] for gap in (5, 15, 50)]
    assert alike[0] == approx(0.65, abs=0.08) and alike[1:] == approx([0.35, 0.16], abs=0.2)


def test_a_circle_in_lift_is_rough_and_differs_from_the_last():
    changes, roughness = [], []
    for seed in range(12):
        sky = ConvectiveSky(Day(), seed)
        angles, centre, turns = np.arange(20) * math.tau / 20, np.zeros(2), []  # A turn takes 20 s.
        ring = 35 * np.array([np.cos(angles), np.sin(angles)]).T
        centre[0] = max(range(0, 2000, 40), key=lambda north: sky.air(0, north, 0, 300)[2])
        for began in range(0, 140, 20):
            turns.append([sky.air(began + t, *(centre + ring[t]), 300 + 1.2 * (began + t))[2] for t in range(20)])
            centre += 0.1 * np.dot(turns[-1], ring)  # A pilot shifts towards the better side.
        turns = np.array(turns[1:])
        changes += list(np.diff(turns.mean(axis=1)))
        roughness += list(turns.std(axis=1))
    assert (np.std(changes), np.median(roughness)) == approx((0.42, 0.42), rel=0.4)


def test_a_seed_is_one_sky_whatever_the_path_through_it():
    places = np.random.default_rng(0).uniform([0, -3000, -3000, -5], [3600, 3000, 3000, 1500], (12, 4)).tolist()
    one, again, other = (ConvectiveSky.of_the_day(seed) for seed in (1, 1, 2))
    airs = [one.air(*place) for place in places]
    assert airs == [again.air(*place) for place in places[::-1]][::-1] != [other.air(*place) for place in places]


def test_the_air_has_no_seams():
    sky = ConvectiveSky.of_the_day(3)
    air = np.array([sky.air(step / 20, step * 0.4 - 600, -step * 0.3, step / 8) for step in range(4000)])
    assert abs(np.diff(air[100:], axis=0)).max() < 0.25


def test_days_differ_in_strength_and_wind_grows_with_height():
    days = [Day.drawn(seed) for seed in range(50)]
    assert max(day.vigour for day in days) > 1.8 * min(day.vigour for day in days)
    assert all(4 <= math.hypot(*Day.drawn(seed, (4, 6)).wind) <= 6 for seed in range(20))
    sky = ConvectiveSky.of_the_day(0)
    assert math.hypot(*sky.wind(50)) < math.hypot(*sky.wind(200)) < math.hypot(*sky.wind(500))


def test_some_ground_gives_stronger_air_all_day():
    sky = ConvectiveSky(Day(wind=(4, 1)), 0)
    lift = np.array([[sky.air(time, 0, east, 120)[2] for east in range(0, 3000, 100)] for time in range(0, 12000, 100)])
    morning, afternoon = lift[:60].std(axis=0), lift[60:].std(axis=0)
    assert np.corrcoef(morning, afternoon)[0, 1] > 0.4
