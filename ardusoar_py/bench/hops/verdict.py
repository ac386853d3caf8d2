"""Whether A is better than B, from pairs of hops, by a test that may be looked at after every pair.

The test is Robbins's normal mixture (1970). However long it runs, it names a winner between equals only one time in 20.
"""

import math
from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime

from ardusoar_py.bench.hops.hop import Score
from ardusoar_py.model.arrays import Array

FALSE_CLAIMS = 0.05
LIKELY_DIFFERENCE = 0.08  # The test is quickest for a difference of about this share.
LEAST_PAIRS = 30  # Fewer say too little of their own scatter.
NEXT_TO_NOTHING = 0.1  # This is a share of still air's cost. A share of anything less would be mostly noise.
NORMAL_95 = 1.96
NUDGE = 1e-6

Pair = Sequence[Score]


class Measure(StrEnum):
    MOTOR = "motor"
    BATTERY = "battery"
    PACE = "pace"


class Verdict(StrEnum):
    BETTER = "better"
    WORSE = "worse"
    UNKNOWN = "not yet known"


class Estimate(NamedTuple):
    value: float
    error: float  # This is the standard error.

    @property
    def half_width(self) -> float:
        """Of a 95% interval, for a run whose length did not depend on the value."""
        return NORMAL_95 * self.error

    @property
    def sequential_half_width(self) -> float:
        """Of a 95% interval that holds at every look."""
        variance = self.error**2
        if not 0 < variance < math.inf:
            return variance
        spread = variance + LIKELY_DIFFERENCE**2
        evidence = math.log(spread / variance) - 2 * math.log(FALSE_CLAIMS)
        return math.sqrt(variance * spread * evidence) / LIKELY_DIFFERENCE


def quotient(score: Score, measure: Measure) -> tuple[float, float]:
    """The top and bottom of the measure, as shares of still air's, so that unlike aircraft can be pooled."""
    progress = score.progress / score.distance
    if measure is Measure.PACE:
        return progress, 1.0
    spent = score.spent + score.idle * (measure is Measure.BATTERY)
    return spent / score.sink, progress if score.on_route else 1.0


def estimate(figure: Callable[[Array], float], columns: Array, controls: Array) -> Estimate:
    """A figure made from the columns' means, less what the controls explain. Their true means must be zero."""
    count = len(columns)
    means = columns.mean(axis=0)
    with np.errstate(all="ignore"):
        value = float(figure(means))
        slopes = approx_fprime(means, figure, NUDGE)
    if count < controls.shape[1] + 2 or not np.isfinite([value, *slopes]).all():
        return Estimate(value, math.inf)
    influence = (columns - means) @ slopes
    centred = controls - controls.mean(axis=0)
    weights = np.linalg.lstsq(centred, influence, rcond=None)[0]
    left = influence - centred @ weights
    variance = float(left @ left) / (count - 1 - controls.shape[1])
    return Estimate(value - float(controls.mean(axis=0) @ weights), math.sqrt(variance / count))


def luck_of(pairs: Sequence[Pair]) -> Array:
    return np.array([[score.luck / score.sink for score in pair] for pair in pairs])


def difference(pairs: Sequence[Pair], measure: Measure) -> Estimate:
    """A's figure less B's, as a share of B's. Where B's is next to nothing, it is a share of that threshold."""
    columns = np.array([[*quotient(a, measure), *quotient(b, measure)] for a, b in pairs])

    def figure(means: Array) -> float:
        ours = means[0] / means[1]
        theirs = means[2] / means[3]
        return float((ours - theirs) / max(abs(theirs), NEXT_TO_NOTHING))

    return estimate(figure, columns, luck_of(pairs))


def has_shares(pairs: Sequence[Pair], measure: Measure) -> bool:
    """Whether B's figure is large enough for A's to be told as a share of it."""
    top, bottom = np.mean([quotient(b, measure) for _, b in pairs], axis=0)
    return bool(bottom > 0 and top / bottom >= NEXT_TO_NOTHING)


def judge(pairs: Sequence[Pair], measure: Measure) -> Verdict:
    if len(pairs) < LEAST_PAIRS:
        return Verdict.UNKNOWN
    found = difference(pairs, measure)
    if not abs(found.value) > found.sequential_half_width:
        return Verdict.UNKNOWN
    return Verdict.BETTER if (found.value > 0) == (measure is Measure.PACE) else Verdict.WORSE
