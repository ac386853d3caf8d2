"""The variometer and the sink check, against air whose truth is known."""

import math

import numpy as np
import pytest

from ardusoar_py.estimation.updraft import UpdraftMeter
from ardusoar_py.estimation.vario import measure_lift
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
            readings += filter(None, [meter.update(sample, lift, lift.sink)])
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


def test_a_compass_error_and_a_late_attitude_are_learned_for_each_way_of_turning():
    glider, meter, before, headings, lifts = Glider(Airframe(POLAR, {}), 0.0), UpdraftMeter(), None, [0.0], []
    glider.alt = 900.0
    glider.launch(9.0)
    for step in range(1000):
        glider.step(0.2, (0.0, 0.0, 0.0), 0.5 if step // 200 % 2 else -0.5, 9.0, 0.0)
        headings.append(glider.heading + 0.066)
        motion = (glider.v_north, glider.v_east, glider.climb, glider.airspeed, glider.true_airspeed, glider.roll)
        sample = Sample(step / 5, glider.north, glider.east, glider.alt, *motion, glider.pitch, headings[-2])
        if before and (reading := meter.update(sample, lift := measure_lift(before, sample, POLAR), lift.sink)):
            lifts += [reading.lift] if step > 400 and step % 200 > 25 else []
        before = sample
    assert max(map(abs, lifts)) < 0.12


def test_the_slip_of_a_hard_fast_turn_is_not_lift():
    """SITL's glider leaves its take-off at over 20 m/s and 60 degrees of bank, with its nose well off its path."""
    glider, meter, before, lifts = Glider(Airframe(POLAR, {}, turn_drag=0.1), 0.0), UpdraftMeter(), None, []
    glider.alt = 900.0
    glider.launch(20.0)
    for step in range(100):
        glider.step(0.2, (0.0, 0.0, 0.0), -1.0 * (20 < step < 60), 20.0, 0.0)
        motion = (glider.v_north, glider.v_east, glider.climb, glider.airspeed, glider.true_airspeed, glider.roll)
        slip = 0.15 * glider.roll * math.sin(step / 4)
        sample = Sample(step / 5, glider.north, glider.east, glider.alt, *motion, glider.pitch, glider.heading + slip)
        if before and (reading := meter.update(sample, lift := measure_lift(before, sample, POLAR), lift.sink)):
            lifts.append(reading.lift)
        before = sample
    assert max(map(abs, lifts)) < 0.5
