"""The sequential test, on scores whose truth is known."""

import numpy as np
import pytest

from ardusoar_py.bench.hops.hop import Score
from ardusoar_py.bench.hops.verdict import LEAST_PAIRS, Measure, Verdict, difference, judge


def pairs(seed, count, share=1.0, noise=0.1, lucky=0.0, pace=1.0):
    """B spends half of still air's cost, and A that `share` of it. `lucky` is the scatter that luck explains."""
    draw = np.random.default_rng(seed)

    def score(mean, progress):
        luck = draw.normal(0, lucky)
        spent = mean + noise * (draw.exponential() - 1) - luck
        return Score(720, 0, spent, 0.1, progress + draw.normal(0, 0.05), luck, 1, 1, 4, True)

    return [(score(0.5 * share * pace, pace), score(0.5, 1)) for _ in range(count)]


def first_verdict(flown, measure=Measure.MOTOR):
    verdicts = (judge(flown[:count], measure) for count in range(LEAST_PAIRS, len(flown), 10))
    return next((verdict for verdict in verdicts if verdict is not Verdict.UNKNOWN), Verdict.UNKNOWN)


def test_equals_are_seldom_told_apart_however_often_one_looks():
    claims = sum(first_verdict(pairs(seed, 250)) is not Verdict.UNKNOWN for seed in range(60))
    assert claims <= 5


@pytest.mark.parametrize(("share", "verdict"), [(0.9, Verdict.BETTER), (1.1, Verdict.WORSE)])
def test_a_true_difference_is_found_with_its_sign(share, verdict):
    assert [first_verdict(pairs(seed, 400, share)) for seed in range(5)] == [verdict] * 5


def test_more_pace_is_better_and_costs_no_more_for_each_kilometre():
    flown = pairs(1, 200, pace=1.2)
    assert judge(flown, Measure.PACE) is Verdict.BETTER
    assert judge(flown, Measure.MOTOR) is Verdict.UNKNOWN


def test_no_verdict_is_given_on_a_few_pairs():
    assert judge(pairs(1, LEAST_PAIRS - 1, share=0.1), Measure.MOTOR) is Verdict.UNKNOWN


def test_the_interval_covers_the_truth_19_times_in_20():
    found = [difference(pairs(seed, 60, 0.8, lucky=0.1), Measure.MOTOR) for seed in range(200)]
    assert np.mean([abs(one.value + 0.2) < one.half_width for one in found]) == pytest.approx(0.95, abs=0.04)


def test_luck_that_was_measured_does_not_widen_the_interval():
    calm, lucky = (difference(pairs(1, 400, lucky=scatter), Measure.MOTOR) for scatter in (0.001, 0.3))
    assert lucky.error == pytest.approx(calm.error, rel=0.15)
