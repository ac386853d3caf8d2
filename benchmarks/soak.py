"""Fly random skies, airframes, limits and faults, and judge each flight from the simulator's truth.

Each seed is half an hour, unless it lands. With --log, every finished flight is appended to a file: the same command
carries on where it was cut short, and --hours 0 prints the totals so far.
"""

import argparse
import json
import multiprocessing
import os
import sys
import time
import traceback
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from ardusoar_py.errors import UserError
from ardusoar_py.guidance import STRATEGIES, find_strategy
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.soak.random_flight import RandomFlight
from ardusoar_py.sim.soak.referee import Broken

FLIGHT_S = 1800
VERSION = 1


def fly(job, tell=False):
    seed, strategy, first_flight, hills, airframe = job
    began = time.process_time()
    flight = RandomFlight(seed, strategy, first_flight=first_flight, hills=hills, airframe=airframe)
    broken = None
    try:
        flight.fly(FLIGHT_S)
    except Broken as error:
        broken = str(error)
    except Exception:
        broken = f"crash: {traceback.format_exc()}"
    events = flight.computer.events
    referee = flight.referee
    if tell:
        for at, text in sorted([*((e.time, e.text) for e in events), *((t, f"FAULT {n}") for t, n in flight.faults)]):
            print(f"{at:7.1f} {text}")
    return {
        **{"version": VERSION, "seed": seed, "strategy": strategy, "broken": broken, "kind": flight.kind},
        "first_flight": first_flight,
        "airframe": airframe,
        **{"hills": hills, "terrain": flight.terrain, "ground_share": min(referee.ground.least_share, 100)},
        "struck": not (flight.simulator.glider.flying or flight.simulator.firmware.on_final),
        **{"seconds": flight.simulator.time, "cpu": time.process_time() - began, "orbits": referee.orbits},
        **{"over_ceiling": max(referee.heights.highest, -1e3), "loss": referee.losses.in_a_circle},
        **{"search_loss": referee.losses.in_a_search, "fence_spare": min(referee.fence.nearest, 1e4)},
        "faults": Counter(name for _, name in flight.faults),
        "strategy_faults": sum(" failed: " in event.text for event in events),
    }


def loadable():
    for name in STRATEGIES:
        try:
            find_strategy(name)
        except UserError as error:
            print(f"Left out: {error}", file=sys.stderr)
        else:
            yield name


def read_log(path):
    flights = {}
    for line in path.read_text().splitlines() if path and path.exists() else []:
        with suppress(ValueError):  # A line that was cut short is flown again.
            flight = json.loads(line)
            flights[flight["seed"]] = flight
    return flights


def complain(flight):
    again = f"--only {flight['seed']} --strategy {flight['strategy']}" + " --first-flights" * flight.get(
        "first_flight", 0
    )
    again += " --hills" * flight.get("hills", 0)
    again += f" --airframe {flight['airframe']}" if flight.get("airframe") else ""
    print(f"BROKEN {flight['broken']}\n  again: {again}", flush=True)


def report(flights):
    def total(name):
        return sum(flight[name] for flight in flights)

    faults = sum((Counter(flight["faults"]) for flight in flights), Counter())
    broken = [flight["seed"] for flight in flights if flight["broken"]]
    print(f"{total('seconds') / 3600:.1f} hours in {len(flights)} flights, {total('cpu') / 60:.1f} core-minutes")
    print(f"strategies: {dict(Counter(flight['strategy'] for flight in flights))}, {total('strategy_faults')} faults")
    print(f"kinds of flight: {dict(Counter(flight.get('kind', 'legs') for flight in flights))}")
    print(f"{total('orbits')} orbits; {faults.total()} faults: {dict(faults)}")
    print(f"highest over the ceiling: {max((flight['over_ceiling'] for flight in flights), default=0):+.1f} m")
    print(f"greatest loss in a circle: {max((flight['loss'] for flight in flights), default=0):.1f} m")
    print(f"greatest loss in a search: {max((flight.get('search_loss', 0) for flight in flights), default=0):.1f} m")
    nearest = min((flight.get("fence_spare", 1e4) for flight in flights), default=1e4)
    print(f"nearest that an orbit came to the fence's margin: {nearest:.1f} m")
    if hilly := [flight for flight in flights if flight.get("hills")]:
        print(f"terrain: {dict(Counter(flight['terrain'] for flight in hilly))}")
        print(f"least clearance of ours: {min(flight['ground_share'] for flight in hilly):.2f} of SOAR_ALT_MIN")
        struck = [flight["seed"] for flight in hilly if flight["struck"] and not flight["broken"]]
        print(f"flights that the mission or the pilot flew into a hill: {len(struck)} {struck or ''}")
    print(f"flights with a broken rule: {len(broken)} {broken or ''}")
    return 1 if broken else 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=10, help="in all, with those already in the log")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--strategy", action="append", metavar="NAME", help="repeatable; default: all, in turn")
    parser.add_argument("--log", type=Path, metavar="FILE")
    parser.add_argument("--only", type=int, metavar="SEED", help="fly this seed alone, and print its story")
    parser.add_argument("--first-flights", action="store_true", help="from the ground, with no pitot, or both")
    parser.add_argument("--hills", action="store_true", help="over real ground, with a bad lee and bad terrain")
    parser.add_argument("--airframe", choices=AIRFRAMES, default="", help="default: sitl, radian and sbxc, by lot")
    arguments = parser.parse_args()
    kind = (arguments.first_flights, arguments.hills, arguments.airframe)
    strategies = arguments.strategy or list(loadable())
    for name in strategies:
        find_strategy(name)
    if arguments.only is not None:
        flight = fly((arguments.only, strategies[arguments.only % len(strategies)], *kind), tell=True)
        print(flight["broken"] or "No rule was broken.")
        return 1 if flight["broken"] else 0

    flights = read_log(arguments.log)
    seeds = range(arguments.seed, arguments.seed + round(arguments.hours * 3600 / FLIGHT_S))
    jobs = [(seed, strategies[seed % len(strategies)], *kind) for seed in seeds if seed not in flights]
    for flight in flights.values():
        if flight["broken"]:
            complain(flight)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        log = stack.enter_context(open(arguments.log or os.devnull, "a"))
        each = stack.enter_context(multiprocessing.Pool(arguments.jobs)).imap_unordered if arguments.jobs > 1 else map
        for flight in each(fly, jobs):
            flights[flight["seed"]] = flight
            print(f"\n{json.dumps(flight)}", end="", file=log, flush=True)
            if flight["broken"]:
                complain(flight)
    return report(list(flights.values()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except UserError as error:
        sys.exit(f"soak: {error}")
