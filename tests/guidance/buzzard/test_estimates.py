"""The variometer, the sink check and the cloud of guesses, against air whose truth is known."""

import math
import random

import numpy as np
import pytest

from ardusoar_py.estimation.sink_check import SinkCheck
from ardusoar_py.estimation.thermal.cloud import Cloud
from ardusoar_py.estimation.updraft import Reading, UpdraftMeter
from ardusoar_py.estimation.vario import measure_lift
from ardusoar_py.model.air import Lift
from ardusoar_py.model.polar import Polar
from ardusoar_py.model.sample import Sample
from ardusoar_py.sim.aircraft.airframe import Airframe
from ardusoar_py.sim.aircraft.glider import Glider

POLAR = Polar(0.05, 0.045, 71.1)


def read(seconds, air, throttle=lambda time: 0.0, airspeed=lambda time: 9.0):
    """The meter's readings and the airspeed variometer's, on a straight flight north."""
    glider, meter, before, readings, nettos = Glider(Airframe(POLAR, {}), 0.0), UpdraftMeter(), None, [], []
    glider.alt = 400.0
    glider.launch(9.0)
    for step in range(seconds * 5):
        time = step / 5
        glider.step(0.2, air(time), 0.0, airspeed(time), throttle(time))
        motion = (glider.v_north, glider.v_east, glider.climb, glider.airspeed, glider.true_airspeed)
        sample = Sample(time, glider.north, glider.east, glider.alt, *motion, 0.0, glider.pitch, 0.0, glider.throttle)
        if before:
            lift = measure_lift(before, sample, POLAR)
            nettos.append(lift.netto)
            readings += filter(None, [meter.update(sample, lift, 1.0)])
        before = sample
    return readings, nettos


def test_a_horizontal_gust_is_not_lift():
    readings, nettos = read(60, lambda time: (0.8 * math.sin(time), 0.0, 0.0))
    assert max(nettos[20:]) > 0.5
    assert max(abs(reading.lift) for reading in readings[5:]) < 0.1


def test_a_change_of_airspeed_is_not_lift():
    readings, _ = read(60, lambda time: (0.0, 0.0, 0.0), airspeed=lambda time: 14.0 if 10 < time < 30 else 9.0)
    assert max(abs(reading.lift) for reading in readings[5:]) < 0.15


def test_lift_is_seen_under_power_once_the_motor_is_learned():
    readings, _ = read(100, lambda time: (0.0, 0.0, 2.0 * (80 < time < 95)), throttle=lambda time: 0.7)
    assert max(abs(reading.lift) for reading in readings if reading.time < 79) < 0.5
    assert np.mean([reading.lift for reading in readings if 83 < reading.time < 93]) == pytest.approx(2.0, abs=0.3)


@pytest.mark.parametrize("scale", [0.7, 1.0, 1.4])
@pytest.mark.parametrize("seed", range(3))
def test_the_sink_check_finds_the_true_polar_among_thermals(scale, seed):
    draw, check = random.Random(seed), SinkCheck()
    for second in range(900):
        air = draw.gauss(0, 0.4) + (2.5 if second % 150 < 12 else 0.0)
        check.update(Lift(second, 0, 0, 0, netto=0, energy_rate=air - scale, sink=1.0, span=1.0))
    assert check.scale == pytest.approx(scale, abs=0.08)
    assert check.doubt < 0.06


def bell(north, east, core, strength=3.0, radius=50.0):
    return strength * math.exp(-((math.dist((north, east), core) / radius) ** 2))


def straight_pass(lift_at, until=15.0, count=28, doubt=0.1):
    places = np.arange(until - (count - 1) * 7.5, until + 1, 7.5)
    return [Reading(0.8 * index, north, 0.0, 200.0, lift_at(north), doubt, 0.0) for index, north in enumerate(places)]


def test_a_straight_pass_leaves_both_sides_open():
    cloud = Cloud(straight_pass(lambda north: bell(north, 0, (0, 45)), until=45), 0.0, (0, 0), np.random.default_rng(1))
    left, right, behind = (cloud.lift_on(centre, np.array([15.0]))[0] for centre in ((0, -45), (0, 45), (-90, 0)))
    assert cloud.probability > 0.99
    assert 0.5 < left / right < 2
    assert min(left, right) > 1 > 3 * behind


def test_still_air_holds_no_thermal():
    assert Cloud(straight_pass(lambda north: 0.0), 0.0, (0, 0), np.random.default_rng(1)).probability < 0.1


@pytest.mark.parametrize("seed", range(8))
def test_circling_settles_the_side_and_the_drift(seed):
    draw = random.Random(seed)
    side, wind, carried = draw.choice((-1, 1)) * draw.uniform(15, 35), (0.0, 2.5), seed % 2
    readings = straight_pass(lambda north: 0.0)
    start = readings[-1].time

    def core(time):
        return 0.0, side + carried * wind[1] * (time - start)

    readings = [r._replace(lift=bell(r.north, r.east, core(r.time))) for r in readings]
    cloud = Cloud(readings, 0.0, wind, np.random.default_rng(seed))
    centre = np.array([15.0, 0.0])
    for step in range(1, 120):
        time = start + 0.8 * step
        thermal = cloud.thermal(0.0)
        centre += 0.2 * (np.array(thermal.centre_at(time + 4)) - centre)
        place = centre + 22 * np.array([math.sin(0.35 * step), -math.cos(0.35 * step)])
        cloud.update(Reading(time, *place, 200.0, bell(*place, core(time)) + draw.gauss(0, 0.08), 0.15, 0.0), wind)
    thermal = cloud.thermal(0.0)
    assert math.dist((thermal.north, thermal.east), core(time)) < 6
    assert thermal.drift[1] == pytest.approx(carried * wind[1], abs=0.7)
