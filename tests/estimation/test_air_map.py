"""The map of lift and sink, against air whose truth is known."""

import cmath
import math
import random

import numpy as np
import pytest
from pytest import approx

from ardusoar_py.estimation.air_map import MEMORY_S, POINTS, AirMap, Texture
from ardusoar_py.estimation.updraft import Reading
from ardusoar_py.model.air import Thermal
from ardusoar_py.sim.air.convection import ConvectiveSky

USUAL = (Texture(110.0, 0.8, 0.035), 0.95)


def mapped(places, lift_at, wind=None, trust=1.0):
    """The map after a reading at each place, 0.8 s apart, and the time of the last."""
    air = AirMap(*USUAL)
    for step, place in enumerate(places):
        time = 0.8 * step
        if air.add(Reading(time, place.real, place.imag, lift_at(place, time), trust=trust)) and wind and step > 8:
            air.learn(wind, circling=True, usually_carried=USUAL[1])
    return air, time


def bell(core, strength=3.0, radius=60.0, drift=0j):
    return lambda place, time: strength * math.exp(-((abs(place - core - drift * time) / radius) ** 2))


NORTHWARDS = np.arange(-400, 1, 7.5) + 0j


def test_it_knows_the_lift_and_sink_that_it_has_flown_through_and_doubts_the_rest():
    air, time = mapped(NORTHWARDS, lambda place, _: 1.5 * math.cos(place.real / 60))
    lift, doubt = air.picture(time, 0j).lift_and_doubt(np.array([-10, -188, 1500j]), 0.0)
    assert lift == approx([1.5, -1.5, 0], abs=0.25)
    assert doubt[0] < doubt[1] < 0.4 and doubt[2] == approx(1, abs=0.01)


def test_a_straight_pass_leaves_both_sides_open():
    air, time = mapped(NORTHWARDS, bell(-40 + 45j))
    left, right, behind = air.picture(time, 0j).lift(np.array([-40 - 45j, -40 + 45j, -250]), 20.0)
    assert left == approx(right) and left > 1 > 3 * behind


def test_a_circles_lift_is_the_mean_of_the_map_round_it():
    air, time = mapped(NORTHWARDS, bell(-60))
    picture, ring = (
        air.picture(time, 0j),
        -50 + 20j + 35 * np.exp(1j * np.linspace(0, math.tau, 90, endpoint=False)),
    )
    assert picture.lift(-50 + 20j, 35.0)[0] == approx(picture.lift(ring, 0.0).mean())


def test_what_it_knows_drifts_with_the_air_and_fades():
    air, time = mapped(NORTHWARDS, bell(-60))
    across = np.arange(-100, 400, 5)
    soon, late = (air.picture(time + wait, 3j).lift(-60 + 1j * across, 0.0) for wait in (0, 60))
    assert across[late.argmax()] - across[soon.argmax()] == approx(180, abs=10)
    assert late.max() < 0.85 * soon.max()


def test_a_doubtful_reading_counts_for_less():
    sure, unsure = (mapped(NORTHWARDS, bell(-60), trust=trust)[0].picture(43, 0j) for trust in (1, 0.005))
    assert unsure.lift(-60 + 0j, 0.0) < 0.5 * sure.lift(-60 + 0j, 0.0)


@pytest.mark.parametrize("seed", range(6))
def test_circling_shows_whether_the_lift_drifts_or_stands(seed):
    draw, wind, carried = random.Random(seed), 3j, seed % 2
    core, start = bell(0, radius=45, drift=wind * carried), cmath.rect(12, draw.uniform(0, math.tau))
    places = [start + wind * carried * 0.8 * step + cmath.rect(22, 0.35 * step) for step in range(60)]
    air, _ = mapped(places, lambda place, time: core(place, time) + draw.gauss(0, 0.08), wind)
    assert air.carried == approx(carried, abs=0.25)


def test_a_report_from_another_aircraft_feeds_the_same_map_and_our_own_readings_outweigh_it():
    air, time = mapped(NORTHWARDS, lambda *_: 0.0)
    picture = air.picture(time, 0j, [Thermal(0, 600, 3, 80, time), Thermal(-30, 0, 3, 80, time)])
    far, flown = picture.lift(np.array([600j, -30]), 0.0)
    assert far > 2.3 and flown < 0.5


def test_its_doubt_is_honest_in_convective_air():
    """The error of its guess 100 m ahead, over the doubt that it gives, has a spread near 1."""
    errors = []
    for seed in range(40):
        sky, places = ConvectiveSky.of_the_day(seed % 8, (0, 0)), NORTHWARDS + 500j * seed

        def lift_at(place, time, sky=sky):
            return sky.air(time, place.real, place.imag, 200)[2] / (0.66 * sky.day.vigour)

        air, time = mapped(places, lift_at)
        lift, doubt = air.picture(time + 10, 0j).lift_and_doubt(places[-1:] + 100, 0.0)
        errors.append((lift_at(places[-1] + 100, time + 10) - lift[0]) / doubt[0])
    assert np.std(errors) == approx(1, abs=0.35)


@pytest.mark.parametrize("seed", range(5))
def test_it_stays_small_and_finite_whatever_the_readings(seed):
    draw, air, time = random.Random(seed), AirMap(*USUAL), 0.0
    for _ in range(300):
        time += draw.choice((0.8,) * 60 + (2 * MEMORY_S,))
        place = [draw.choice((0, 1, 1e4)) * draw.random() for _ in range(2)]
        if air.add(Reading(time, *place, draw.gauss(0, 10.0**seed / 100), trust=draw.uniform(1e-3, 1))):
            air.learn(cmath.rect(draw.uniform(0, 20), draw.random()), draw.random() < 0.5, USUAL[1])
            assert np.isfinite(air.picture(time, 2j).lift_and_doubt(np.array([0j, 50]), 20.0)).all()
        assert len(air) <= POINTS and 0 <= air.carried < 1.2
