"""The aircraft as it is learned, against the one that flew."""

import math
import random

import numpy as np
import pytest

from ardusoar_py.estimation.learning.learner import Learner
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.polar import Polar
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

TRUE = Polar(0.042, 0.033, 40.0)
SPEEDS = {"AIRSPEED_MIN": 7, "AIRSPEED_CRUISE": 9}


def owners(polar):
    return {"SOAR_POLAR_CD0": polar.cd0, "SOAR_POLAR_B": polar.b, "SOAR_POLAR_K": polar.k}


class Pupil:
    def __init__(self, polar=None, memory=None):
        self.events, self.time, self.alt, self.heading = [], 0, 9000.0, 0.0
        self.settings = Settings(SPEEDS | (owners(polar) if polar else {}))
        self.learner = Learner(self.settings, self.events.append)
        if memory:
            self.learner.recall(memory)

    def fly(self, airs, polar=TRUE, bank=0.0, climb=None, amps=0.4):
        for air in airs:
            self.time += 1
            self.alt += air + (climb or -polar.sink(9, bank))
            self.heading += 0.8 * G * math.tan(bank) / 9
            motion = (9, 0, 0, 9, 9, bank, 0.3 * bool(climb), self.heading, float(bool(climb)))
            self.learner.watch(Sample(self.time, 0, 0, self.alt, *motion), not climb, (0, 0), amps)
        return self

    @property
    def sink(self):
        return self.learner.known.sink

    @property
    def said(self):
        return " ".join(event.text for event in self.events)


def lively(seed, seconds):
    """A spread of 1 m/s, in patches of about 200 m."""
    draw = random.Random(seed)
    air = draw.gauss(0, 1)
    return [air := 0.955 * air + draw.gauss(0, 0.297) for _ in range(seconds)]


def test_it_starts_from_the_owners_polar_or_else_from_the_slowest_speed():
    assert Pupil(TRUE).learner.known.polar.sink(13) == pytest.approx(TRUE.sink(13))
    guess = Pupil().sink
    assert guess.least < TRUE.sink(9) < guess.most and guess.doubt > Pupil(TRUE).sink.doubt


@pytest.mark.parametrize("seed", range(4))
def test_first_glides_that_are_all_in_lift_do_not_make_a_glider_that_hardly_sinks(seed):
    pupil = Pupil(TRUE).fly([2 + air / 3 for air in lively(seed, 120)])
    assert pupil.sink.value > 0.8 * TRUE.sink(9) and pupil.sink.most > TRUE.sink(9)


@pytest.mark.parametrize("scale", [0.4, 0.7, 1.0, 1.4, 2.5])
def test_lone_thermals_on_a_calm_day_do_not_hide_the_true_sink(scale):
    draw = random.Random(0)
    airs = [draw.gauss(0, 0.4) + (2.5 if second % 150 < 12 else 0.0) for second in range(900)]
    sink = Pupil(TRUE.scaled(1 / scale)).fly(airs).sink
    assert sink.value == pytest.approx(TRUE.sink(9), rel=0.08) and sink.doubt < 0.06


def test_in_lively_air_the_interval_holds_the_truth_and_is_no_wider_than_it_need_be():
    sinks = [Pupil().fly(lively(seed, 1500)).sink for seed in range(40)]
    misses = np.array([(sink.value - TRUE.sink(9)) / sink.doubt for sink in sinks])
    assert np.mean(np.abs(misses) < 1.96) >= 0.9 and misses.std() > 0.5


def test_flights_add_up_and_one_calm_evening_is_worth_more_than_all_of_them():
    doubts, memory = [], None
    for seed in range(4):
        pupil = Pupil(memory=memory).fly(lively(seed, 1500))
        memory = pupil.learner.memory
        doubts.append(pupil.sink.doubt)
    assert doubts == sorted(doubts, reverse=True) and not pupil.said
    calm = Pupil(memory=memory).fly([0.0] * 200).sink
    assert calm.value == pytest.approx(TRUE.sink(9), rel=0.01) and calm.doubt < doubts[-1] / 5


def test_steady_slope_lift_does_not_teach_it_that_the_glider_never_sinks():
    assert Pupil(TRUE).fly([2.0] * 600).learner.known.polar.sink(9) > 0.1


def test_the_turn_and_the_motor():
    pupil = Pupil(TRUE).fly(lively(0, 300), bank=0.5).fly(lively(1, 900), climb=2.5, amps=12)
    known = pupil.learner.known
    for figure, truth in ((known.turn, 0.8), (known.climb, 2.5), (known.amps, 12), (known.idle_amps, 0.4)):
        assert abs(figure.value - truth) < 2.5 * figure.doubt < 0.35 * truth


@pytest.fixture
def memory():
    return Pupil(TRUE).fly([0.0] * 400).fly([0.0] * 300, climb=3.0, amps=12).learner.memory


def test_a_new_k_is_a_new_mass_on_the_same_wing(memory):
    heavier = Polar(TRUE.cd0, TRUE.b, 1.3 * TRUE.k)
    pupil = Pupil(heavier, memory)
    assert pupil.sink.value == pytest.approx(heavier.sink(9), rel=0.01)
    assert pupil.learner.known.climb.value == pytest.approx(3 / 1.3, rel=0.03)
    assert "new mass" in pupil.said and pupil.sink.doubt > 2 * Pupil(TRUE, memory).sink.doubt


def test_a_new_polar_of_the_owners_is_where_it_starts_again(memory):
    pupil = Pupil(TRUE.scaled(0.7), memory)
    assert pupil.sink == Pupil(TRUE.scaled(0.7)).sink and "polar has changed" in pupil.said


def test_a_change_that_nobody_has_told_it_of_is_noticed(memory):
    assert "mass has changed" in Pupil(TRUE, memory).fly([0.0] * 200, climb=1.8, amps=12).said
    draggy = Pupil(TRUE, memory).fly([0.0] * 400, TRUE.scaled(1.25))
    assert "glides otherwise" in draggy.said and draggy.sink.value == pytest.approx(1.25 * TRUE.sink(9), rel=0.02)
