"""Motor time of four aircraft under one sky, alone and sharing their lift.

python benchmarks/fleet.py [--seeds 20] [--first 1] [--minutes 30] [--density 1.5] [--jobs N]
"""

import argparse
from dataclasses import replace

import numpy as np

from ardusoar_py.bench.pool import Pool
from ardusoar_py.companion import Options
from ardusoar_py.fleet.member import Member
from ardusoar_py.fleet.topics import Callsign
from ardusoar_py.sim.airframe import AIRFRAMES
from ardusoar_py.sim.fleet import EXCHANGE_S, THIN_DAY, Fleet, spread_out
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sky import Sky, Weather

AIRCRAFT = 4


def fly(job):
    """Seconds of: motor; two aircraft in one thermal; of those, turning opposite ways; and within 30 m in height."""
    seed, seconds, density, share = job
    sky = Sky(replace(Weather.of_the_day(seed), density=density), seed)
    mission = circuit(alt=DAY["SOAR_ALT_CUTOFF"] + 50)
    simulators = [Simulator(AIRFRAMES["sitl"], sky, DAY, mission, seed=seed * 100 + n) for n in range(AIRCRAFT)]
    spread_out(simulators)
    flights = [Flight(simulator, Options("buzzard")) for simulator in simulators]
    members = [Member(flight.companion, Callsign(f"glider-{n}")) for n, flight in enumerate(flights) if share]
    fleet, company = Fleet(flights, members), np.zeros(3)
    while fleet.time < seconds:
        fleet.step()
        fleet.relay()
        for pair in fleet.pairs():
            company += EXCHANGE_S * np.array([True, not pair.same_way, abs(pair.above) < 30])
    return sum(simulator.motor_s for simulator in simulators), *company


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--density", type=float, default=THIN_DAY, help="thermals on a square kilometre")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    seeds, seconds = range(arguments.first, arguments.first + arguments.seeds), 60 * arguments.minutes
    jobs = [(seed, seconds, arguments.density, share) for seed in seeds for share in (False, True)]
    results = np.array(Pool(arguments.jobs).map("Flying", fly, jobs)).reshape(len(seeds), 2, -1)
    alone, sharing = results[:, :, 0].T
    for seed, before, after in zip(seeds, alone, sharing, strict=True):
        print(f"seed {seed:3}: motor {before:4.0f} s alone, {after:4.0f} s sharing")
    for name, (motor, together, opposed, close) in zip(("alone", "sharing"), results.sum(axis=0), strict=True):
        print(
            f"{name}: motor {motor / (AIRCRAFT * len(seeds) * seconds) * 3600:.0f} s an aircraft-hour; pairs in one "
            f"thermal for {together:.0f} s, turning opposite ways for {opposed:.0f} s, within 30 m for {close:.0f} s"
        )
    draws = np.random.default_rng(0).integers(len(seeds), size=(2000, len(seeds)))
    low, high = np.percentile(1 - sharing[draws].sum(axis=1) / alone[draws].sum(axis=1), [2.5, 97.5])
    print(f"Sharing saves {1 - sharing.sum() / alone.sum():.0%} (95% bootstrap interval {low:.0%} to {high:.0%})")


if __name__ == "__main__":
    main()
