"""How well the aircraft is learned from the firmware's default polar, over hour-long flights in convective air.

python benchmarks/learning.py [--airframe NAME ...] [--aircraft 10] [--hours 5]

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
TARGETS = {1: 0.15, 5: 0.08}  # by hours flown


def fly(job):
    """For each hour, the error of the sink at cruise and half its 95% interval, as shares of the truth."""
    name, seed, hours = job
    airframe = AIRFRAMES[name]
    flaws = Flaws.real(seed)
    # A pitot that reads high has the aircraft fly slower than it says, and our polar is of what it says.
    truth = airframe.polar.sink(airframe.parameters["AIRSPEED_CRUISE"]) / (airframe.pitot * flaws.airspeed_scale)
    memory = None
    results = []
    for hour in range(hours):
        day = seed * 100 + hour
        sky = ConvectiveSky.of_the_day(day)
        flight = DirectFlight(airframe, sky, DAY | DEFAULT_POLAR, circuit(), Buzzard, seed=day, flaws=flaws)
        flight.start_aloft((0, 0), DAY["SOAR_ALT_CUTOFF"])
        learner = flight.core.learner
        learner.recall(memory)
        while flight.time < 3600 and flight.glider.flying:
            flight.step()
        memory = learner.memory
        results.append((learner.known.sink.value / truth - 1, NINETY_FIVE * learner.known.sink.doubt / truth))
    return results


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--airframe", action="append", choices=AIRFRAMES)
    parser.add_argument("--aircraft", type=int, default=10, help="of each airframe")
    parser.add_argument("--hours", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1, help="the first")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.aircraft)
    print("airframe  hours  mean error  median size  within target  interval  holds the truth")
    for name in arguments.airframe or ("radian", "mapper", "f5j"):
        results = np.array(Pool(arguments.jobs).map(name, fly, [(name, seed, arguments.hours) for seed in seeds]))
        for hours in sorted({1, arguments.hours}):
            errors, intervals = results[:, hours - 1].T
            sizes = np.abs(errors)
            within = f"{(sizes <= TARGETS[hours]).sum()} of {len(sizes)}" if hours in TARGETS else ""
            figures = f"{errors.mean():+10.0%}  {np.median(sizes):11.0%}  {within:>13}  {intervals.mean():8.0%}"
            print(f"{name:8}  {hours:5}  {figures}  {(sizes <= intervals).sum():9} of {len(sizes)}", flush=True)


if __name__ == "__main__":
    main()
