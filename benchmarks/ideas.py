"""What each of Buzzard's ideas is worth: the same seeds flown with it switched off.

python benchmarks/ideas.py [--task encounter|day|no-lift] [--seeds N] [--polar-error PERCENT] [IDEA ...]
"""

import argparse
import os
from contextlib import ExitStack
from unittest.mock import patch

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from ardusoar_py.bench.pool import Pool
from ardusoar_py.bench.soar import embedded, summary
from ardusoar_py.bench.soar.trial import TASKS, Trial
from ardusoar_py.guidance.buzzard import Buzzard

BUZZARD, ESTIMATION = "ardusoar_py.guidance.buzzard", "ardusoar_py.estimation"


def _look_only_when_gliding(self, now, margin=0.0, look=Buzzard._look):
    return look(self, now, margin) if now.gliding_s else None


WITHOUT = {
    "history": {f"{BUZZARD}.HISTORY": 4, f"{BUZZARD}.LEAST_HISTORY": 4},
    "drift": {f"{ESTIMATION}.thermal.cloud._motions": lambda _, count: (np.ones(count), np.zeros(count))},
    "lead": {f"{BUZZARD}.turns.Turns.lag": 0.0, f"{BUZZARD}.centring.UPWIND_S": 0.0},
    "radius": {f"{BUZZARD}.turns.WIDTHS": (1.65,) * 3},
    "vario": {f"{ESTIMATION}.updraft.UpdraftMeter._energy_rate": lambda self, before, after, lift: lift.energy_rate},
    "polar": {f"{ESTIMATION}.sink_check.SinkCheck.update": lambda self, lift: None},
    "turbulence": {f"{ESTIMATION}.updraft.UpdraftMeter._feel_turbulence": lambda self, netto: None},
    "appetite": {f"{BUZZARD}.appetite.RELAX": 0.0, f"{BUZZARD}.appetite.DAY_SHARE": 0.0},
    "memory": {f"{BUZZARD}.memory.Memory.best": lambda *_: None},
    "speed": {f"{BUZZARD}.appetite.Appetite.speed_to_fly": lambda *_: None},
    "motor": {f"{BUZZARD}.Buzzard._look": _look_only_when_gliding},
}


def fly(job):
    idea, trial = job
    with ExitStack() as stack:
        for target, value in WITHOUT.get(idea, {}).items():
            stack.enter_context(patch(target, value))
        return embedded.fly(trial)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ideas", nargs="*", help=", ".join(WITHOUT))
    parser.add_argument("--task", choices=TASKS, default="encounter")
    parser.add_argument("--seeds", type=int, default=60)
    parser.add_argument("--polar-error", type=float, default=0.0)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    if unknown := set(arguments.ideas) - set(WITHOUT):
        parser.error(f"no such idea: {', '.join(unknown)}")
    task, ideas = TASKS[arguments.task], ["buzzard", *(arguments.ideas or WITHOUT)]
    seeds, error = range(1000, 1000 + arguments.seeds), arguments.polar_error / 100
    trials = [Trial(arguments.task, "buzzard", seed, task.minutes, polar_error=error) for seed in seeds]
    flown = iter(Pool(arguments.jobs).map("Flying", fly, [(idea, trial) for idea in ideas for trial in trials]))
    results = {idea if idea == "buzzard" else f"no {idea}": [next(flown) for _ in trials] for idea in ideas}
    print(summary.table(results, task))


if __name__ == "__main__":
    main()
