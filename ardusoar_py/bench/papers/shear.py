"""Liu and Gao's Table 2, and their exponent that falls with time."""

from typing import NamedTuple

import numpy as np

from ardusoar_py.bench.papers import PublishedFigure
from ardusoar_py.bench.papers.shear_loiter import STEP_S, Loop, find_loop
from ardusoar_py.bench.pool import Pool
from ardusoar_py.estimation.wind.shear_paper import (
    DISTURBANCE_VARIANCES,
    MEASURED,
    READING_VARIANCES,
    PaperEkf,
    PaperParticles,
    PointMass,
)
from ardusoar_py.model.arrays import Array

RUNS = 40
QUICK_RUNS = 4
# The keys count particles, and zero stands for the EKF.
TABLE_2 = {0: 0.410, 100: 1.210, 200: 0.359, 500: 0.333, 1000: 0.129}
FALL = 1 / 48  # The exponent falls by this much each second.
FIRST_EXPONENT = 0.0
FIRST_VARIANCE = 10.0
LOW_S = 5.0  # The loop starts near the reference height, where the exponent hardly shows.
LOST = 1.0  # An error this large at the end of the loop is no better than the first guess.


class ShearTrial(NamedTuple):
    loop: Loop
    seed: int
    fall: float
    counts: tuple[int, ...]


def fly(trial: ShearTrial) -> Array:
    """Once round the loop. The error in the exponent, by filter and step; every filter has the same readings."""
    model = PointMass()
    random = np.random.default_rng(trial.seed)
    truth = trial.loop.states[0]
    guess = np.append(truth[:6], FIRST_EXPONENT)
    variances = np.append(DISTURBANCE_VARIANCES[:6] * STEP_S**2, FIRST_VARIANCE)
    filters = [
        PaperParticles(model, guess, variances, count, trial.seed) if count else PaperEkf(model, guess, variances)
        for count in trial.counts
    ]
    errors = []
    for step in range(len(trial.loop.states)):
        control = trial.loop.steer(step, truth)
        disturbance = random.normal(0, np.sqrt(DISTURBANCE_VARIANCES))
        disturbance[6] = -trial.fall
        truth = truth + STEP_S * (model.rates(truth, control) + disturbance)
        reading = random.normal(truth[MEASURED], np.sqrt(READING_VARIANCES))
        errors.append([abs(one.step(control, reading, STEP_S)[6] - truth[6]) for one in filters])
    return np.array(errors).T


def run(pool: Pool, quick: bool) -> list[PublishedFigure]:
    loop = find_loop()
    seeds = range(QUICK_RUNS if quick else RUNS)
    figures = [
        PublishedFigure(
            "Least wind at 10 m in which the loop closes", loop.least_wind, PointMass().reference_wind, "m/s"
        )
    ]
    steady = np.array(
        pool.map("constant exponent", fly, [ShearTrial(loop, seed, 0.0, tuple(TABLE_2)) for seed in seeds])
    )
    for index, (count, published) in enumerate(TABLE_2.items()):
        figures.append(_figure(f"Constant exponent, RMSE, {_name(count)}", steady[:, index], published))
    falling = np.array(pool.map("falling exponent", fly, [ShearTrial(loop, seed, FALL, (0, 1000)) for seed in seeds]))
    for index, count in enumerate((0, 1000)):
        figures.append(_figure(f"Falling exponent, RMSE, {_name(count)}", falling[:, index], None))
    return figures


def _name(count: int) -> str:
    return f"{count:,} particles" if count else "EKF"


def _figure(what: str, errors: Array, published: float | None) -> PublishedFigure:
    """Eq. 36, averaged over the runs that end with a number."""
    runs = errors.mean(axis=1)
    sound = runs[np.isfinite(runs)]
    note = f"Standard error {sound.std() / np.sqrt(len(sound)):.3f}, median {np.median(sound):.3f}"
    note += f", {errors[np.isfinite(runs), round(LOW_S / STEP_S) :].mean():.3f} after the first {LOW_S:g} s"
    if lost := np.count_nonzero(~(errors[:, -1] < LOST)):
        note += f"; {lost} of {len(runs)} runs lost the exponent"
    if len(sound) < len(runs):
        note += f", and the {len(runs) - len(sound)} that overflowed are left out"
    return PublishedFigure(what, float(sound.mean()), published, note=note + ".")
