"""Fly random set-ups and mishaps with the service and without, and list those in which the autopilot did otherwise."""

import argparse
import sys

from ardusoar_py.companion import Options
from ardusoar_py.guidance import DEFAULT_STRATEGY
from ardusoar_py.sim.soak.differential import Case, compare
from ardusoar_py.sim.soak.referee import Broken


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--strategy", default=DEFAULT_STRATEGY, metavar="NAME")
    parser.add_argument("--first-flights", action="store_true", help="from the ground, with no pitot, or both")
    arguments = parser.parse_args()
    drawn = Case.of_a_first_flight if arguments.first_flights else Case.drawn
    circled = broken = 0
    for seed in range(arguments.seed, arguments.seed + arguments.cases):
        try:
            circled += compare(drawn(seed), Options(strategy=arguments.strategy))
        except Broken as error:
            broken += 1
            print(f"seed {seed}: {error}\n  {drawn(seed)}", flush=True)
    print(f"{arguments.cases} cases; the mishap met an orbit in {circled}; {broken} differ")
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
