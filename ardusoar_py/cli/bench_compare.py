"""ardusoar bench compare"""

from argparse import ArgumentParser, Namespace
from itertools import islice

from ardusoar_py.bench.hops import compare
from ardusoar_py.bench.hops.verdict import LEAST_PAIRS, Measure
from ardusoar_py.bench.soar.trial import FIRMWARE, NO_SOARING, UNAIDED
from ardusoar_py.cli import common, hops
from ardusoar_py.errors import UserError
from ardusoar_py.guidance import find_strategy
from ardusoar_py.ui.progress import StatusLine


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("a", metavar="A", help=f"a strategy, with any @NAME=VALUE or @FILE of tunables; {FIRMWARE}; or {NO_SOARING}")
    add("b", metavar="B", help="the same, for the one to beat")
    add("--by", choices=list(map(str, Measure)), default="motor", help="what decides (default: %(default)s, a km)")
    add("--pairs", type=common.whole, default=2500, metavar="N", help="the most to fly (default: %(default)s)")
    meaning = "fly until the share's interval is this narrow, and not just until a verdict"
    add("--within", type=common.positive, metavar="PERCENT", help=meaning)
    hops.configure(parser, task="day", airframe="radian")


def main(arguments: Namespace) -> int:
    contestants = (arguments.a, arguments.b)
    for name in contestants:
        if name not in UNAIDED:
            find_strategy(name)
    if arguments.pairs < LEAST_PAIRS:
        raise UserError(f"no verdict is given on fewer than {LEAST_PAIRS} pairs. Give --pairs that many or more.")
    cases = hops.cases(arguments)
    measure = Measure(arguments.by)
    if measure is Measure.PACE and not any(case.on_route for case in cases):
        raise UserError("that task has no route, so it has no pace. Give --by motor, or another --task.")
    journal = hops.open_journal(arguments)
    starts = islice(hops.starts(cases, arguments.first_seed), arguments.pairs)
    within = arguments.within and arguments.within / 100
    with StatusLine() as show:
        pairs = compare.compare(
            journal, starts, contestants, measure, within, lambda pairs: show(compare.standing(pairs, measure))
        )
    seeds = f"seeds {arguments.first_seed} to {arguments.first_seed + len(pairs) - 1}"
    print(f"{hops.describe(cases)}, {seeds}; {journal.reused} of the flights came from {arguments.journal}\n")
    print(f"{compare.table(pairs, contestants)}\n\n{compare.conclusion(pairs, contestants, measure)}")
    return 0
