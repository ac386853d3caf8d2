"""ardusoar bench train"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ardusoar_py.bench.hops import compare
from ardusoar_py.bench.hops.train import TrainingPlan, train
from ardusoar_py.bench.hops.verdict import LEAST_PAIRS, Measure
from ardusoar_py.bench.soar.summary import aligned
from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.cli import common, hops
from ardusoar_py.errors import UserError
from ardusoar_py.files.saving import check_outputs, save_text
from ardusoar_py.files.textfile import shown
from ardusoar_py.guidance import DEFAULT_STRATEGY, find_strategy
from ardusoar_py.guidance.tunables import find_tunable, tunables_of, tunables_text, with_values
from ardusoar_py.ui.progress import ProgressBar, StatusLine

LEAST_POPULATION = 4


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    meaning = "the strategy, with any @NAME=VALUE or @FILE to start from (default: %(default)s)"
    add("strategy", nargs="?", default=DEFAULT_STRATEGY, metavar="NAME", help=meaning)
    add("--out", type=Path, default=Path("tuned.json"), metavar="FILE", help="default: %(default)s")
    add("--only", metavar="A,B", help="fit only these tunables")
    add("--list", action="store_true", help="show the tunables, and fly nothing")
    add("--generations", type=common.whole, default=20, metavar="N", help="default: %(default)s")
    add("--population", type=common.whole, default=32, metavar="N", help="candidates in each (default: %(default)s)")
    add("--flights", type=common.whole, default=40, metavar="N", help="for each candidate (default: %(default)s)")
    add("--pairs", type=common.whole, default=400, metavar="N", help="the most in the final test (default: 400)")
    hops.configure(parser, task=hops.ALL, airframe=hops.ALL)


def main(arguments: Namespace) -> int:
    strategy = arguments.strategy
    kind = find_strategy(strategy)
    declared = tunables_of(kind)
    if not declared:
        raise UserError(f"{strategy} has no tunables. Give its class one, as in: gain = Tunable(1.0, 0.2, 3.0).")
    if arguments.list:
        for name, value in declared.items():
            print(
                f"{name} = {f'{value:g} {value.unit}'.strip()}, from {value.low:g} to {value.high:g}. {value.meaning}"
            )
        return 0
    names = [find_tunable(kind, name.strip()) for name in arguments.only.split(",")] if arguments.only else declared
    plan = _plan(arguments)
    check_outputs([arguments.out], [*arguments.params, arguments.journal])
    cases = _with_races(hops.cases(arguments))
    journal = hops.open_journal(arguments)
    starts = hops.starts(cases, arguments.first_seed)
    with ProgressBar(f"Flying {plan.generations * plan.population * plan.hops} flights") as progress:
        fitted = train(journal, strategy, {name: declared[name] for name in names}, starts, plan, progress)
    before = {name: float(value) for name, value in declared.items()}
    origin = {"cases": hops.describe(cases), "first_seed": arguments.first_seed, **plan._asdict()}
    origin |= {"minutes": arguments.minutes, "started_from": {name: before[name] for name in fitted}}
    save_text(arguments.out, [tunables_text(before | fitted, origin)])
    print(aligned([["", "before", "after"], *([name, f"{before[name]:g}", f"{fitted[name]:g}"] for name in fitted)]))
    print(
        f"\nWrote {shown(arguments.out)}. Fly it as {strategy.partition('@')[0]}@{shown(arguments.out)}\n", flush=True
    )

    # `--out` may be the very file that we started from, so both sides are spelled out.
    contestants = (with_values(strategy, before | fitted), with_values(strategy, before))
    with StatusLine() as show:
        pairs = compare.compare(
            journal,
            islice(starts, arguments.pairs),
            contestants,
            Measure.BATTERY,
            watch=lambda pairs: show(compare.standing(pairs, Measure.BATTERY)),
        )
    labels = ("after", "before")
    print(f"On skies that it did not see:\n\n{compare.table(pairs, labels)}\n")
    print(compare.conclusion(pairs, labels, Measure.BATTERY))
    return 0


def _plan(arguments: Namespace) -> TrainingPlan:
    for flag, least in (("generations", 1), ("population", LEAST_POPULATION), ("flights", 1), ("pairs", LEAST_PAIRS)):
        if getattr(arguments, flag) < least:
            raise UserError(f"--{flag} is too small. Give {least} or more.")
    return TrainingPlan(arguments.generations, arguments.population, arguments.flights)


def _with_races(cases: list[Trial]) -> list[Trial]:
    """Each plain day is flown in a hurry too, unless the files set the hurry."""
    found = []
    for case in cases:
        found.append(case)
        if case.task == "day" and "ASOAR_HURRY" not in case.parameters:
            found.append(replace(case, parameters={**case.parameters, "ASOAR_HURRY": 1}))
    return found
