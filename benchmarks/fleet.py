"""Motor time of four aircraft under one sky, alone and sharing their lift.

python benchmarks/fleet.py [--own-ground] [--seeds 20] [--first 1] [--minutes 30] [--density 7] [--jobs N]
"""

import argparse
from dataclasses import replace

import numpy as np

from ardusoar_py.bench.pool import Pool
from ardusoar_py.companion import Options
from ardusoar_py.fleet.member import Member
from ardusoar_py.fleet.topics import Callsign
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.fleet import EXCHANGE_S, Fleet, spread_out
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY, SQUARE, circuit
from ardusoar_py.sim.simulator import Simulator

AIRCRAFT = 4


def on_one_track(sky, seed):
    mission = circuit(alt=DAY["SOAR_ALT_CUTOFF"] + 50)
    simulators = [Simulator(AIRFRAMES["sitl"], sky, DAY, mission, seed=seed * 100 + n) for n in range(AIRCRAFT)]
    spread_out(simulators)
    return simulators


def on_their_own_ground(sky, seed):
    """Each flies round its own quarter of the square, and may soar anywhere within 1.3 km of the middle."""
    limits = DAY | {"SOAR_MAX_DRIFT": -1, "SOAR_MAX_RADIUS": 1300}
    simulators = []
    for n, (north, east) in enumerate(((50, 50), (-500, 50), (-500, -500), (50, -500))):
        route = [(north + 0.45 * corner[0], east + 0.45 * corner[1]) for corner in SQUARE]
        mission = circuit(route, DAY["SOAR_ALT_CUTOFF"] + 50)
        simulators.append(Simulator(AIRFRAMES["sitl"], sky, limits, mission, seed=seed * 100 + n))
        simulators[-1].start_aloft(route[-1], DAY["SOAR_ALT_CUTOFF"])
    return simulators


def fly(job):
    """Seconds of: motor; two aircraft in one thermal; of those, turning opposite ways; and within 30 m in height."""
    seed, seconds, density, launch, share = job
    sky = Sky(replace(Weather.of_the_day(seed), density=density), seed)
    simulators = launch(sky, seed)
    flights = [Flight(simulator, Options("buzzard")) for simulator in simulators]
    members = [Member(flight.companion, Callsign(f"glider-{n}")) for n, flight in enumerate(flights) if share]
    fleet = Fleet(flights, members)
    company = np.zeros(3)
    while fleet.time < seconds:
        fleet.step()
        fleet.relay()
        for pair in fleet.pairs():
            company += EXCHANGE_S * np.array([True, not pair.same_way, abs(pair.above) < 30])
    return sum(simulator.motor_s for simulator in simulators), *company


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--own-ground", action="store_true", help=on_their_own_ground.__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--density", type=float, default=7, help="thermals on a square kilometre")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.seeds)
    seconds = 60 * arguments.minutes
    launch = on_their_own_ground if arguments.own_ground else on_one_track
    jobs = [(seed, seconds, arguments.density, launch, share) for seed in seeds for share in (False, True)]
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
