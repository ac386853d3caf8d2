"""Fits a strategy's tunables by CMA-ES. Each generation flies under skies of its own, shared by all its candidates."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ardusoar_py.bench.hops.hop import Score
from ardusoar_py.bench.hops.journal import Journal
from ardusoar_py.bench.hops.verdict import Measure, luck_of, quotient
from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.errors import UserError
from ardusoar_py.guidance.tunables import Tunable, with_values

FIRST_STEP = 0.2  # This is a share of each tunable's range.
LEARNING_RATE = 0.6  # The answer goes only this share of the way to each generation's winners, who were partly lucky.
PROGRESS_WORTH = 0.8  # A metre of the mission is worth this many metres of still glide.
RACING_WORTH = 0.9  # It is worth this many with ASOAR_HURRY=1. Above 1, a heavy aircraft would never stop to climb.
SPARE_WORTH = 0.35  # Height that saves no motor still buys pace, so a short flight must not gain by burning it.
USUAL_SCATTER = 0.15  # Candidates under one sky scatter by this share of still air's cost.
FIGURES = 3


class TrainingPlan(NamedTuple):
    generations: int
    population: int
    hops: int  # Each candidate flies this many.


def loss(trial: Trial, score: Score) -> float:
    """The motor that a hop cost, less what its progress is worth. It is linear, so hops can be averaged."""
    spent, progress = quotient(score, Measure.MOTOR)
    worth = RACING_WORTH if trial.parameters.get("ASOAR_HURRY") == 1 else PROGRESS_WORTH
    return spent - (worth * progress + SPARE_WORTH * score.spare / score.sink) * score.on_route


def train(
    journal: Journal,
    strategy: str,
    tunables: Mapping[str, Tunable],
    starts: Iterator[Trial],
    plan: TrainingPlan,
    watch: Callable[[float], None] = lambda share: None,
) -> dict[str, float]:
    """The values at the middle of the last generation. The best single candidate would be mostly the luckiest."""
    try:
        from cmaes import CMA
    except ImportError:
        raise UserError('training needs cmaes. Install it with: pip install ".[train]"') from None
    first = np.array([(value - value.low) / (value.high - value.low) for value in tunables.values()])
    # The optimiser needs two dimensions at least, so a lone tunable gets one that does nothing.
    first = np.append(first, [0.5] * (2 - len(first)))
    bounds = np.tile([0.0, 1.0], (len(first), 1))
    optimiser = CMA(first, FIRST_STEP, bounds=bounds, seed=0, population_size=plan.population)
    middle = first
    for generation in range(plan.generations):
        candidates = [optimiser.ask() for _ in range(plan.population)]
        names = [with_values(strategy, _values(tunables, candidate)) for candidate in candidates]
        trials = list(islice(starts, plan.hops))
        heats = []
        for scores in journal.fly((trial, names) for trial in trials):
            heats.append(scores)
            watch((generation + len(heats) / plan.hops) / plan.generations)
        optimiser.tell(list(zip(candidates, _mean_losses(trials, heats), strict=True)))
        middle = middle + LEARNING_RATE * (optimiser.mean - middle)
    return _values(tunables, middle.tolist())


def _mean_losses(trials: list[Trial], heats: list[list[Score]]) -> list[float]:
    """Each candidate's, less what its luck explains."""
    losses = np.array([[loss(trial, score) for score in heat] for trial, heat in zip(trials, heats, strict=True)])
    luck = luck_of(heats)
    luck -= luck.mean(axis=1, keepdims=True)
    weight = (losses * luck).sum() / (luck * luck).sum() if luck.any() else 0.0
    losses -= weight * luck
    # A sky under which the scores scatter widely, as when some land out, must not drown the others.
    losses /= np.hypot(losses.std(axis=1, keepdims=True), USUAL_SCATTER)
    return list(losses.mean(axis=0).tolist())


def _values(tunables: Mapping[str, Tunable], shares: Sequence[float]) -> dict[str, float]:
    values = {}
    for (name, tunable), share in zip(tunables.items(), shares, strict=False):
        span = tunable.high - tunable.low
        value = round(tunable.low + float(share) * span, FIGURES - math.ceil(math.log10(span)))
        values[name] = min(max(value, tunable.low), tunable.high)
    return values
