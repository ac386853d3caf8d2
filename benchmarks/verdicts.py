"""How far `bench compare` can be trusted: its false claims, and how often an hour is enough to find a real 5%.

python benchmarks/verdicts.py [luck|power] [FLAG ...]

luck    Twenty runs between two copies of buzzard that differ by a thousandth in one tunable.
power   Nobody knows a change that is worth just 5%. So it flies a real change, shifts the motor of those pairs until
        their difference is 5%, and draws hour-long runs from them.
"""

import argparse
import os
import time
from itertools import islice

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from ardusoar_py.bench.hops.compare import compare
from ardusoar_py.bench.hops.verdict import Measure, Verdict, difference, judge
from ardusoar_py.cli import hops
from ardusoar_py.guidance.buzzard import Buzzard

RUNS = 20
DRAWN_RUNS = 100
TRUE_DIFFERENCE = 0.05
TWO_CORE_HOUR_S = 7200
LOOK_EVERY = 100  # This counts pairs.


def luck(journal, starts, count):
    contestants = ("buzzard", f"buzzard@swing={Buzzard.swing * 1.001}")
    claims = 0
    for run in range(RUNS):
        pairs = compare(journal, list(islice(starts, count)), contestants, Measure.MOTOR)
        verdict = judge(pairs, Measure.MOTOR)
        claims += verdict is not Verdict.UNKNOWN
        print(f"run {run + 1}: {verdict}, after {len(pairs)} pairs", flush=True)
    print(f"It claimed a winner in {claims} of {RUNS} runs.")


def power(journal, starts, count):
    contestants = (f"buzzard@stay={Buzzard.stay * 0.75}", "buzzard")
    began = time.process_time()
    pairs = list(journal.fly((start, contestants) for start in islice(starts, count)))
    if not journal.flown:
        raise SystemExit("Every flight came from the journal, so none could be timed. Give another --journal.")
    most = round(TWO_CORE_HOUR_S / (time.process_time() - began) * journal.flown / 2)
    pairs = shifted(pairs)
    draw = np.random.default_rng(0)
    found = 0
    for _ in range(DRAWN_RUNS):
        run = [pairs[at] for at in draw.integers(len(pairs), size=most)]
        verdicts = (judge(run[:end], Measure.MOTOR) for end in range(LOOK_EVERY, most + 1, LOOK_EVERY))
        found += next((one for one in verdicts if one is not Verdict.UNKNOWN), None) is Verdict.WORSE
    scatter = difference(pairs, Measure.MOTOR).error * len(pairs) ** 0.5
    print(f"A pair scatters by {scatter:.0%}, and two cores fly {most} in an hour.")
    print(f"A true {TRUE_DIFFERENCE:.0%} was found in {found} of {DRAWN_RUNS} such runs.")


def shifted(pairs):
    """The luck is given a mean of zero, as it has in truth, and A is given its 5%."""
    lucks = np.mean([[score.luck / score.sink for score in pair] for pair in pairs], axis=0)
    pairs = [
        [one._replace(luck=one.luck - mean * one.sink) for one, mean in zip(pair, lucks, strict=True)] for pair in pairs
    ]
    theirs = sum(b.spent / b.sink for _, b in pairs) / sum(b.progress / b.distance for _, b in pairs)
    more = theirs * (TRUE_DIFFERENCE - difference(pairs, Measure.MOTOR).value)
    return [(a._replace(spent=a.spent + more * a.sink * a.progress / a.distance), b) for a, b in pairs]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=("luck", "power"))
    parser.add_argument("--pairs", type=int, default=150, help="in each run of luck, or in all for power")
    hops.configure(parser, task="day", airframe="radian")
    arguments = parser.parse_args()
    if arguments.what == "power":
        arguments.jobs = 1  # It is this process that is timed.
    measure = luck if arguments.what == "luck" else power
    measure(hops.open_journal(arguments), hops.starts(hops.cases(arguments), arguments.first_seed), arguments.pairs)
