"""The polar, from straight glides through air that rises and sinks.

The sink is linear in the two kinds of drag, so belief in them is Gaussian. Over a long way the air's motion averages
out, and its spread and its patches say how slowly. But a glider does not sample the air fairly. It stops in lift, and
it flies faster in sink. So two more unknowns stand for those habits, and each grows with the day's spread. They keep
the doubt honest however long we fly, and one calm evening is worth many lively days.
"""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from functools import lru_cache

import numpy as np

from ardusoar_py.estimation.learning.pieces import drag_terms
from ardusoar_py.model.arrays import Array, Mask
from ardusoar_py.model.known import Figure
from ardusoar_py.model.polar import Polar
from ardusoar_py.settings.layers import Settings

UNKNOWNS = 4  # They are cd0 / k, b x k, and the two habits.
OWNERS_DOUBT = 0.2  # A polar that someone has set may be out by this share of its sink.
GUESSED_DOUBT = 0.45  # Gliders of one wing loading range from 10 to 30 to 1.
FAR_OUT = 1.0
OWN_SHARE = 0.7  # Each kind of drag is in doubt by itself, by this share of what both are together.
SLOWEST_LIFT = 1.1 / 1.2**2  # The lift coefficient at AIRSPEED_MIN, a fifth above a usual wing's stall.
SHUNNED = 0.08  # The air of our glides may be this many spreads from still, on average.
DOLPHIN = 4.0  # It may sink this many spreads faster for each share by which we speed up.
ODDS = 30.0  # The glides must favour a vaguer belief by these odds before we give up a better-founded one.
# This is a share of the first belief. Steady slope lift must not teach us that the glider never sinks.
LEAST_DRAG = 0.2

NORMAL_MAD = 1.4826
OUTLIER = 4.0  # Beyond this many spreads lies a lone thermal on a calm day. A lively day has next to none.
LEAST_SPREAD = 0.005  # This is in m/s.
# A glide of only so many pieces may lie in one patch of a fair day's air.
FAIR_SPREAD = 0.7
FIRST_PIECES = 5.0
BEST_GLIDE = 60.0
LIFTED = 5.0  # The spread grows by this many times the lift that it takes to beat that glide.
ALIKE = 0.8  # Two pieces in a row are taken to be this alike, until the day shows otherwise.
_PASSES = 6
FIRMWARE_POLAR = Settings().polar


@dataclass(frozen=True)
class GlideEvidence:
    """What one flight's glides say, as the normal equations of a weighted fit."""

    weight: Array
    pull: Array
    spread: float  # The air scatters by this many m/s.
    kept: Mask


@dataclass(frozen=True)
class Belief:
    mean: Array
    covariance: Array

    def sink(self, airspeed: float) -> Figure:
        terms = np.array(drag_terms(airspeed))
        return Figure(float(terms @ self.mean[:2]), math.sqrt(max(0.0, terms @ self.covariance[:2, :2] @ terms)))

    def polar(self, k: float) -> Polar:
        """`k` only divides the drag between cd0 and b: any value gives the same sink."""
        return Polar(float(self.mean[0]) * k, float(self.mean[1]) / k, k)

    def widened(self, share: float) -> "Belief":
        return Belief(self.mean, self.covariance + _drag_doubt(self.mean, share))

    def reweighed(self, ratio: float) -> "Belief":
        """For the same wing, with `ratio` times the mass."""
        change = np.array([1 / ratio, ratio, 1.0, 1.0])
        return Belief(self.mean * change, self.covariance * np.outer(change, change))

    def after(self, evidence: GlideEvidence) -> tuple["Belief", float]:
        """The new belief, and the logarithm of how well this one foresaw the evidence."""
        spread = np.eye(UNKNOWNS) + self.covariance @ evidence.weight
        covariance = np.linalg.solve(spread, self.covariance)
        surprise = evidence.pull - evidence.weight @ self.mean
        fit = self.mean @ (evidence.pull + surprise) + surprise @ covariance @ surprise - np.linalg.slogdet(spread)[1]
        return Belief(self.mean + covariance @ surprise, (covariance + covariance.T) / 2), float(fit) / 2


@lru_cache(maxsize=8)
def _is_firmwares(polar: Polar) -> bool:
    return bool(np.allclose(astuple(polar), astuple(FIRMWARE_POLAR), rtol=1e-4, atol=0))


def is_default(settings: Settings) -> bool:
    return _is_firmwares(settings.polar)


def lift_constant(settings: Settings) -> float:
    """SOAR_POLAR_K, or with none set, that of a usual wing which flies as slowly as this one."""
    return SLOWEST_LIFT * settings["AIRSPEED_MIN"] ** 2 if is_default(settings) else settings.polar.k


def first_beliefs(settings: Settings) -> list[Belief]:
    """The second is for a polar that proves to be far out."""
    polar = replace(settings.polar, k=lift_constant(settings))
    guessed = is_default(settings) or (polar.cd0, polar.b) == (FIRMWARE_POLAR.cd0, FIRMWARE_POLAR.b)
    return [_belief_in(polar, GUESSED_DOUBT if guessed else OWNERS_DOUBT), _belief_in(polar, FAR_OUT)]


def best_of(beliefs: Sequence[Belief], evidence: GlideEvidence) -> tuple[int, Belief]:
    """Which of them still stands, and what it becomes. They go from the best founded to the vaguest."""
    outcomes = [belief.after(evidence) for belief in beliefs]
    best = max(range(len(beliefs)), key=lambda at: outcomes[at][1] - at * math.log(ODDS))
    belief = outcomes[best][0]
    mean = belief.mean.copy()
    mean[:2] = np.maximum(mean[:2], LEAST_DRAG * beliefs[-1].mean[:2])
    return best, Belief(mean, belief.covariance)


def weigh(terms: Array, sink: Array, airspeed: Array) -> GlideEvidence:
    """From one flight's pieces in their order, each with a row of `drag_terms`."""
    count = len(sink)
    if count < 3:
        return GlideEvidence(
            np.zeros((UNKNOWNS, UNKNOWNS)), np.zeros(UNKNOWNS), FAIR_SPREAD, np.zeros(count, dtype=bool)
        )
    misses = _misses(terms, sink)
    kept = np.abs(misses) <= OUTLIER * max(scatter_of(misses), LEAST_SPREAD)
    kept |= np.abs(misses) <= np.median(np.abs(misses))
    misses = misses[kept] - misses[kept].mean()
    count = len(misses)
    squares = float(misses @ misses) + count * LEAST_SPREAD**2
    seen = math.sqrt(squares / count)
    unseen = FAIR_SPREAD * math.exp(-count / FIRST_PIECES)
    # Glides that no glider could match are in lift, however smooth it is. They say next to nothing of the polar.
    lifted = LIFTED * max(0.0, float((airspeed / BEST_GLIDE - sink)[kept].mean()))
    spread = seen * (1 + 2 * FIRST_PIECES / count) + unseen + lifted
    alike = max(0.0, float(misses[1:] @ misses[:-1]) / squares)
    alike += (ALIKE - alike) * FIRST_PIECES / (count + FIRST_PIECES)
    variance = spread**2 * min(count, (1 + alike) / (1 - alike))
    faster = airspeed[kept] / airspeed[kept].mean() - 1
    rows = np.column_stack([terms[kept], np.full(count, spread), spread * faster])
    return GlideEvidence(rows.T @ rows / variance, rows.T @ sink[kept] / variance, seen, kept)


def scatter_of(misses: Array) -> float:
    """A standard deviation that a few thermals do not move."""
    return NORMAL_MAD * float(np.median(np.abs(misses - np.median(misses))))


def _misses(terms: Array, sink: Array) -> Array:
    """About the fit of least absolute deviations, which finds the bulk of the pieces."""
    terms = terms / terms.mean(axis=0)
    misses = np.ones(len(sink))
    for _ in range(_PASSES):
        weighted = terms.T / np.maximum(np.abs(misses), LEAST_SPREAD)
        normal = weighted @ terms
        # At a single speed the two terms are alike, so a trace of ridge keeps this solvable.
        misses = sink - terms @ np.linalg.solve(normal + 1e-9 * np.trace(normal) * np.eye(2), weighted @ sink)
    return misses


def _belief_in(polar: Polar, doubt: float) -> Belief:
    mean = np.array([polar.cd0 / polar.k, polar.b * polar.k, 0.0, 0.0])
    return Belief(mean, _drag_doubt(mean, doubt) + np.diag([0.0, 0.0, SHUNNED**2, DOLPHIN**2]))


def _drag_doubt(mean: Array, share: float) -> Array:
    drags = mean * [share, share, 0.0, 0.0]
    doubt: Array = (np.outer(drags, drags) + np.diag((OWN_SHARE * drags) ** 2)) / (1 + OWN_SHARE**2 / 2)
    return doubt
