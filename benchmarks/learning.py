"""How well the aircraft is learned from the firmware's default polar, over hour-long flights in convective air.

python benchmarks/learning.py [--airframe NAME ...] [--aircraft 10] [--hours 5] [--cost]

Each aircraft has its own sensors' flaws, flies another sky each hour, and remembers what it has learned.
"""

import argparse
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from ardusoar_py.analysis.polar_fit import NINETY_FIVE
from ardusoar_py.bench.pool import Pool
from ardusoar_py.guidance.buzzard import Buzzard
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.aircraft.from_files import POLAR
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.direct import DirectFlight
from ardusoar_py.sim.plan import DAY, circuit

DEFAULT_POLAR = {name: PARAMETERS[name].default for name in POLAR}
TARGETS = {1: 0.15, 5: 0.08}  # The keys are hours flown.


def fly_an_hour(name, day, flaws, polar, memory=None):
    sky = ConvectiveSky.of_the_day(day)
    flight = DirectFlight(AIRFRAMES[name], sky, DAY | polar, circuit(), Buzzard, seed=day, flaws=flaws)
    flight.start_aloft((0, 0), DAY["SOAR_ALT_CUTOFF"])
    flight.core.learner.recall(memory)
    while flight.time < 3600 and flight.glider.flying:
        flight.step()
    return flight


def learn(job):
    """For each hour, the error of the sink at cruise and half its 95% interval, as shares of the truth."""
    name, seed, hours = job
    airframe = AIRFRAMES[name]
    flaws = Flaws.real(seed)
    # A pitot that reads high has the aircraft fly slower than it says, and our polar is of what it says.
    truth = airframe.polar.sink(airframe.parameters["AIRSPEED_CRUISE"]) / (airframe.pitot * flaws.airspeed_scale)
    memory = None
    results = []
    for hour in range(hours):
        learner = fly_an_hour(name, seed * 100 + hour, flaws, DEFAULT_POLAR, memory).core.learner
        memory = learner.memory
        results.append((learner.known.sink.value / truth - 1, NINETY_FIVE * learner.known.sink.doubt / truth))
    return results


def first_hours(job):
    """The motor's seconds and the waypoints of one day, from the default polar and from the true one."""
    name, seed = job
    flights = [fly_an_hour(name, seed * 100, Flaws.real(seed), polar) for polar in (DEFAULT_POLAR, {})]
    return [(flight.motor_s, flight.firmware.waypoints_reached) for flight in flights]


def print_cost(name, seeds, pool):
    days = np.array(pool.map(name, first_hours, [(name, seed) for seed in seeds]))
    drawn = days[np.random.default_rng(0).integers(len(days), size=(2000, len(days)))]

    def share(totals):
        a_km = totals[..., 0] / totals[..., 1]
        return a_km[..., 0] / a_km[..., 1]

    doubt = NINETY_FIVE * share(drawn.sum(axis=1)).std()
    print(f"{name}: the first hour's motor a km is {share(days.sum(axis=0)):.2f} +/- {doubt:.2f} of the true polar's")


def print_errors(name, seeds, pool, most_hours):
    results = np.array(pool.map(name, learn, [(name, seed, most_hours) for seed in seeds]))
    for hours in sorted({1, most_hours}):
        errors, intervals = results[:, hours - 1].T
        sizes = np.abs(errors)
        within = f", within {TARGETS[hours]:.0%} on {(sizes <= TARGETS[hours]).sum()}" if hours in TARGETS else ""
        print(
            f"{name}, {hours} h, {len(sizes)} aircraft: mean error {errors.mean():+.0%}, median size "
            f"{np.median(sizes):.0%}{within}; interval {intervals.mean():.0%}, true on {(sizes <= intervals).sum()}",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--airframe", action="append", choices=AIRFRAMES)
    parser.add_argument("--aircraft", type=int, default=10, help="of each airframe")
    parser.add_argument("--hours", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1, help="the first")
    parser.add_argument("--cost", action="store_true", help="compare the first hour's motor with the true polar's")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.aircraft)
    pool = Pool(arguments.jobs)
    for name in arguments.airframe or ("radian", "mapper", "f5j"):
        if arguments.cost:
            print_cost(name, seeds, pool)
        else:
            print_errors(name, seeds, pool, arguments.hours)


if __name__ == "__main__":
    main()
