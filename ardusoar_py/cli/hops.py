"""The flags that `bench compare` and `bench train` share."""

import itertools
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ardusoar_py.bench.hops.hop import MINUTES
from ardusoar_py.bench.hops.journal import Journal
from ardusoar_py.bench.pool import Pool
from ardusoar_py.bench.soar.sense import check_trial
from ardusoar_py.bench.soar.trial import TASKS, Trial
from ardusoar_py.cli import common, simulated
from ardusoar_py.errors import UserError
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES

ALL = "all"
SHORTEST_MINUTES = 0.5


def add_pool(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--jobs", type=common.whole, default=0, metavar="N", help="flights at once (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


def configure(parser: ArgumentParser, task: str, airframe: str) -> None:
    add = parser.add_argument
    add("--task", choices=[*TASKS, ALL], action="append", help=f"repeatable (default: {task})")
    add("--airframe", choices=[*AIRFRAMES, ALL], action="append", help=f"repeatable (default: {airframe})")
    parser.set_defaults(usual_task=task, usual_airframe=airframe)
    common.add_params(parser, "a parameter file, for both sides: limits, settings, or your own aircraft; repeatable")
    simulated.add_realism(parser)
    simulated.add_weather(parser)
    add("--minutes", type=common.positive, default=MINUTES, help="of each flight (default: %(default)g)")
    add("--first-seed", type=common.whole, default=1000, metavar="N", help="default: %(default)s")
    meaning = "where flights are kept, so that a run can be resumed (default: %(default)s)"
    add("--journal", type=Path, default=Path("bench.journal"), metavar="FILE", help=meaning)
    add_pool(parser)


def open_journal(arguments: Namespace) -> Journal:
    return Journal(arguments.journal, Pool(arguments.jobs, arguments.scheduler))


def cases(arguments: Namespace) -> list[Trial]:
    """Each task on each airframe, in an order that mixes both even over a few."""
    if arguments.minutes < SHORTEST_MINUTES:
        raise UserError(f"--minutes is too short for a glider to do anything. Give {SHORTEST_MINUTES:g} or more.")
    notes: list[str] = []
    own, values = simulated.for_bench(common.parameters(arguments), bool(arguments.airframe), notes)
    simulated.show_notes(notes)
    tasks = _chosen(arguments.task or [arguments.usual_task], list(TASKS))
    airframes = [simulated.OWN] if own else _chosen(arguments.airframe or [arguments.usual_airframe], list(AIRFRAMES))
    found = []
    for turn, (at, task) in itertools.product(range(len(airframes)), enumerate(tasks)):
        trial = Trial(
            task,
            "",
            0,
            min(arguments.minutes, TASKS[task].minutes),
            airframes[(turn + at) % len(airframes)],
            values,
            kind_of_sky=arguments.sky,
            ideal_sensors=arguments.ideal_sensors,
            own=own,
            wind_speed=arguments.wind_speed,
            strength=arguments.day,
        )
        check_trial(trial)
        found.append(trial)
    return found


def starts(among: list[Trial], first_seed: int) -> Iterator[Trial]:
    """Without end, each under a sky of its own."""
    return (replace(case, seed=seed) for seed, case in zip(itertools.count(first_seed), itertools.cycle(among)))


def describe(among: list[Trial]) -> str:
    tasks = ", ".join(dict.fromkeys(case.task for case in among))
    airframes = ", ".join(dict.fromkeys(case.airframe for case in among))
    return f"{tasks} on {airframes}"


def _chosen(given: list[str], every: list[str]) -> list[str]:
    return every if ALL in given else list(dict.fromkeys(given))
