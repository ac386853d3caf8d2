"""What raises the slowest speed that we may ask for."""

import cmath
import math
import random

import pytest

from ardusoar_py.control.wing import Wing
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

BANK = math.radians(30)
ON_THE_MARGIN = 8 / math.sqrt(math.cos(BANK))


def slowest_after(airspeeds):
    settings = Settings()
    for name, value in {"AIRSPEED_MIN": 8, "AIRSPEED_CRUISE": 11, "AIRSPEED_MAX": 20}.items():
        settings.learn(name, value)
    wing = Wing(settings, lambda event: None)
    for step, airspeed in enumerate(airspeeds):
        place = {"north": 0, "east": 0, "alt": 100, "v_north": 8, "v_east": 0, "climb": 0}
        pose = {"roll": BANK, "pitch": 0, "heading": 0, "throttle": 0, "lat": 0, "lon": 0, "amsl": 100}
        wing.watch(Sample(time=step / 5, airspeed=airspeed, true_airspeed=airspeed, **place, **pose), soaring=True)
    return wing.slowest


def test_the_pitots_own_noise_costs_next_to_no_speed():
    noise = random.Random(1).gauss
    assert slowest_after([noise(ON_THE_MARGIN, 0.1) for _ in range(500)]) < 8.05


def test_a_gust_of_two_seconds_adds_more_than_its_depth():
    depth = 0.7
    slowest = slowest_after([ON_THE_MARGIN] * 50 + [ON_THE_MARGIN - depth] * 10 + [ON_THE_MARGIN] * 5)
    assert slowest == pytest.approx(8 + 1.1 * depth, abs=0.06)


@pytest.mark.parametrize(("lift", "seconds_ago", "added"), [(1.5, 0, 0), (3.8, 0, 1.1), (9, 0, 1.5), (3.8, 60, 0)])
def test_strong_lift_adds_speed_before_any_gust_has_been_met(lift, seconds_ago, added):
    wing = Wing(Settings(), lambda event: None)
    calm = wing.slowest
    wing.feel(lift, 0.2)
    wing.feel(0.0, seconds_ago)
    assert wing.slowest == pytest.approx(calm + added)


@pytest.mark.parametrize(("share", "needed"), [(1.04, True), (1.12, False)])
def test_a_climb_at_little_over_airspeed_min_keeps_its_motor(share, needed):
    settings = Settings()
    wing = Wing(settings, lambda event: None)
    airspeed = share * settings["AIRSPEED_MIN"]
    for step in range(10):
        wing.watch(Sample(step / 5, 0, 0, 100, airspeed, 0, 2, airspeed, airspeed, throttle=1.0), soaring=True)
    assert wing.needs_motor == needed


@pytest.mark.parametrize(("gusts", "added"), [(0.1, 0), (0.25, 1.1)])
def test_strong_lift_adds_nothing_in_air_that_has_proved_smooth(gusts, added):
    wing = Wing(Settings(), lambda event: None)
    noise = random.Random(1).gauss
    for step in range(200):
        airspeed = noise(15, gusts)
        wing.watch(Sample(step / 5, 0, 0, 100, airspeed, 0, -1, airspeed, airspeed), soaring=True)
    before = wing.slowest
    wing.feel(3.8, 0.2)
    assert wing.slowest == pytest.approx(before + added)


@pytest.mark.parametrize("wind", [0, 6j])
@pytest.mark.parametrize(("reads", "share"), [(0.9, 1), (1, 1), (1.1, 1.08), (1.4, 1.15)])
def test_a_pitot_that_reads_high_is_found_in_one_circle_and_allowed_for(reads, share, wind):
    wing = Wing(Settings(), lambda event: None)
    right = wing.slowest
    for step in range(100):
        heading = math.tau * step / 100
        ground = cmath.rect(12 / reads, heading + 0.2) + wind  # The compass is 11 degrees out.
        sample = Sample(step / 5, 0, 0, 100, ground.real, ground.imag, 0, 12, 12, roll=0.36, heading=heading)
        wing.watch(sample, soaring=True)
    assert wing.slowest == pytest.approx(right * share)


@pytest.mark.parametrize(("airspeed_min", "added"), [(7, 1.1), (9.6, 1.1), (13.2, 0.5), (18, 0)])
def test_a_fast_wing_has_part_of_that_speed_in_its_margin_already(airspeed_min, added):
    wing = Wing(Settings({"AIRSPEED_MIN": airspeed_min, "AIRSPEED_MAX": 30}), lambda event: None)
    wing.feel(3.8, 0.2)
    assert wing.slowest == pytest.approx(airspeed_min + added)
