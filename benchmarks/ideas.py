"""What each of Buzzard's ideas is worth: the same seeds flown with it switched off, in a task that calls on it.

python benchmarks/ideas.py [--seeds N] [--task TASK] [IDEA ...]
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
from ardusoar_py.estimation.air_map import USUAL

BUZZARD, ESTIMATION = "ardusoar_py.guidance.buzzard", "ardusoar_py.estimation"


def _airspeed_vario(self, before, after, lift):
    return lift.energy_rate


def _nothing(*_):
    return False


IDEAS = {  # its task, and how to switch it off
    "vario": ("encounter", {f"{ESTIMATION}.updraft.UpdraftMeter._energy_rate": _airspeed_vario}),
    "drift": ("encounter", {f"{ESTIMATION}.air_map._SHARES": np.array([0.95])}),
    "texture": ("encounter", {f"{ESTIMATION}.air_map.AirMap.texture": USUAL}),
    "radius": ("encounter", {f"{BUZZARD}.turns._WIDTHS": (2.1,)}),
    "swing": ("encounter", {f"{BUZZARD}.turns.SWING_S": 0.0}),
    "memory": ("day", {f"{ESTIMATION}.air_map.MEMORY_S": 40.0}),
    "search": ("day", {f"{BUZZARD}.Buzzard._may_search": _nothing}),
    "hope": ("day", {f"{BUZZARD}.prices.HOPE_LOW": 0.0, f"{BUZZARD}.prices.HOPE_SAFE": 0.0}),
    "spread": ("no-lift", {f"{BUZZARD}.prices.Day.note": _nothing}),
}


def fly(job):
    without, task, seed = job
    with ExitStack() as stack:
        for target, value in IDEAS[without][1].items() if without else ():
            stack.enter_context(patch(target, value))
        return embedded.fly(Trial(task, "buzzard", seed, TASKS[task].minutes))[TASKS[task].score]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ideas", nargs="*", help=", ".join(IDEAS))
    parser.add_argument("--task", choices=TASKS, help="default: each idea's own")
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    if unknown := set(arguments.ideas) - set(IDEAS):
        parser.error(f"no such idea: {', '.join(unknown)}")
    tasks = {idea: arguments.task or IDEAS[idea][0] for idea in arguments.ideas or IDEAS}
    runs = [*tasks.items(), *((None, task) for task in set(tasks.values()))]
    jobs = [(*run, seed) for run in runs for seed in range(1000, 1000 + arguments.seeds)]
    scores = dict(zip(runs, np.reshape(Pool(arguments.jobs).map("Flying", fly, jobs), (len(runs), -1)), strict=True))
    for idea, task in tasks.items():
        change, half = summary.interval(scores[idea, task] - scores[None, task])
        with_it = f"{scores[None, task].mean():.1f} {TASKS[task].score}"
        print(f"{idea:10} {task:12} with it {with_it:16} without it {change:+.1f} +/- {half:.1f}")


if __name__ == "__main__":
    main()
