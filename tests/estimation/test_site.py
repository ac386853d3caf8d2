"""The ground all round, and the lift that stays put."""

import math
import random

import numpy as np
import pytest
from hills import Shaped, knoll, scarp, sky_over

from ardusoar_py.estimation.site import Site
from ardusoar_py.estimation.site.spots import Spot, Spots, Visit
from ardusoar_py.model.report import Place
from ardusoar_py.model.sample import Sample
from ardusoar_py.sim.land import below_a_ridge, find_land
from ardusoar_py.sim.plan import HOME

WIND = -5 + 0j  # It blows from the north.


def sample(time=0.0, north=0.0, east=0.0, alt=100.0):
    lat, lon = HOME.to_global(north, east)
    return Sample(time, north, east, alt, 0, 0, 0, 9, 9, lat=lat, lon=lon, amsl=500 + alt)


def place_on(land, error=0.0):
    return Place(HOME, home=(0.0, 0.0), terrain=(land.terrain(HOME, 500 + error),))


def site_on(land, error=0.0, wind=WIND):
    site = Site()
    site.follow(sample(), place_on(land, error), wind, 1.0)
    return site


@pytest.mark.parametrize(("wind", "share"), [(-5, 1), (5, -1), (5j, 0), (-3 + 4j, 0.6)])
def test_the_wind_follows_a_plane(wind, share):
    site = site_on(Shaped(lambda north, east: -0.2 * north), wind=complex(wind))
    at_ground, high = site.standing.lift(np.zeros(2, complex), np.array([20.0, 200.0]))
    assert (at_ground, high) == pytest.approx((share / 1.1, share / 2), abs=0.02)


def test_the_guess_is_near_potential_flow_over_real_ground():
    land = find_land(1, below_a_ridge)
    places = np.random.default_rng(1).uniform(-1200, 1200, (300, 2)) @ [1, 1j]
    alts = land.over(places) + 80
    sky = sky_over(lambda north, east: land.over(np.asarray(north + 1j * east)), (5.0, 0.0))
    flow = np.array([sky.air(0, at.real, at.imag, alt)[2] for at, alt in zip(places, alts, strict=True)])
    guess = site_on(land, wind=5 + 0j).standing.lift(places, alts)
    assert np.std(guess - flow) < 0.25 < np.std(flow)
    assert 0.8 < np.polyfit(guess, flow, 1)[0] < 1.3


@pytest.mark.parametrize(("error", "raised"), [(0, 0), (-20, 0), (20, 20), (200, 30)])
def test_a_home_that_disagrees_with_the_terrain_never_lowers_a_hill(error, raised):
    assert site_on(Shaped(scarp), error).ground.heights.at(-1500) == pytest.approx(180 + raised, abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_the_coarse_grid_is_allowed_for(seed):
    land = find_land(seed, below_a_ridge)
    places = np.random.default_rng(seed).uniform(-2000, 2000, (5000, 2)) @ [1, 1j]
    ground = site_on(land).ground
    assert (
        (land.over(places) - ground.known_tops.over(places)).max()
        < 6
        < (land.over(places) - ground.heights.over(places)).max()
    )


def test_ground_that_is_not_known_is_feared():
    ground = site_on(Shaped(lambda north, east: np.where(north < -550, np.nan, 0.0))).ground
    assert [round(ground.feared_tops.at(north)) for north in (-400, -1500)] == [0, 150]
    assert ground.known_tops.at(-1500) == 0


def test_level_ground_has_no_standing_lift():
    assert site_on(Shaped(lambda north, east: knoll(north, east, height=8))).standing is None


def test_readings_correct_the_guess():
    site, place = Site(), place_on(Shaped(scarp))
    site.follow(sample(0, -600, 0, 170), place, WIND, 1.0)
    assert site.lift_here > 1.2
    for second in range(1, 400):
        site.follow(sample(second, -600, 0, 170), place, WIND, 1.0)
        site.feel(sample(second, -600, 0, 170), 0.5, 1.0)
    assert site.lift_here == pytest.approx(0.5, abs=0.15)


def visit(time, lift, wind=WIND, east=0.0, straight=True):
    return Visit(time, *HOME.to_global(0, east), 700 - time / 100, wind, lift, 15.0, straight)


def test_lift_that_is_always_there_is_proved_and_is_dropped_when_it_goes():
    spots = Spots()
    for time in range(0, 600, 100):
        spots.add(visit(time, 1.1))
    [spot] = spots.standing
    assert (spot.lift, spot.lowest, spot.wind) == pytest.approx((1.1, 695, WIND))
    tomorrow = Spots()
    tomorrow.recall([Spot.from_plain(spot.as_plain())])
    for time in range(0, 1500, 100):
        tomorrow.add(visit(time, -0.1, -WIND))
    assert len(tomorrow.standing) == 1  # Another wind says nothing of it.
    for time in range(1500, 2200, 100):
        tomorrow.add(visit(time, -0.1))
    assert tomorrow.standing == []


def test_thermals_that_come_and_go_are_seldom_taken_for_it():
    draw, spots = random.Random(1), Spots()
    for lap in range(12):
        for square in range(200):
            # Convective air has narrow, strong lift, and wide, weak sink.
            spots.add(visit(300 * lap + square, draw.gammavariate(4, 0.45) - 1.8, east=150 * square))
    assert len(spots.standing) < 200 / 40


def test_circles_count_only_if_they_hold_their_place():
    drifting, held = Spots(), Spots()
    for count in range(12):
        drifting.add(visit(400 * count, 2.0, straight=False))
        held.add(visit(45 * count, 2.0, straight=False))
    assert (len(drifting.standing), len(held.standing)) == (0, 1)


def test_a_remembered_spot_counts_only_in_its_own_wind():
    def lift(wind):
        site = Site()
        site.spots.recall([Spot(*HOME.to_global(0, 0), 600, 580, WIND, 1.0)])
        site.follow(sample(), Place(HOME), wind, 1.0)
        return site.lift_here

    assert [lift(wind) for wind in (WIND, 0.6 * WIND, 1j * WIND, 0.3 * WIND)] == pytest.approx(
        [0.91, 0.55, 0, 0], abs=0.02
    )
    assert math.isfinite(lift(0j))
