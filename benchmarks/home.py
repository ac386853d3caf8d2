"""Send gliders with no motor on a mission that is too long, with ASOAR_HOME_ALT=50, and see where they come down.

The air is convective, with wind up to half the cruise speed. One that is still up after --minutes is called home.
"""

import argparse
import cmath
import math
import os
import random
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from ardusoar_py.bench.pool import Pool
from ardusoar_py.companion import Options
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator

NEAR_HOME = 150.0
WINCH = 200.0
NO_MOTOR = {"THR_MAX": 0, "SOAR_ALT_MIN": 30, "SOAR_ALT_CUTOFF": WINCH, "SOAR_ALT_MAX": 600}


def fly(job):
    """How far from home it landed, the farthest that it went, and whether it had to be called."""
    seed, minutes = job
    draw = random.Random(seed)
    airframe = list(AIRFRAMES.values())[seed % len(AIRFRAMES)]
    sky = ConvectiveSky.of_the_day(seed, (0, airframe.parameters["AIRSPEED_CRUISE"] / 2))
    far = cmath.rect(30_000, draw.uniform(0, math.tau))
    mission = circuit([(far.real, far.imag)], 300, take_off=WINCH)
    simulator = Simulator(airframe, sky, NO_MOTOR, mission, seed=seed, flaws=Flaws.real(seed))
    flight = Flight(simulator, Options(parameters={"ASOAR_HOME_ALT": 50}))
    firmware = simulator.firmware
    flight.fly(10)
    simulator.launch()
    flight.fly(5)
    farthest = 0.0
    called = False
    while simulator.glider.flying:
        if firmware.mode == Mode.RTL:
            simulator.step()
        elif called := simulator.time > 60 * minutes:
            firmware.set_mode(Mode.RTL, Reason.GROUND)
        else:
            flight.step()
        farthest = max(farthest, math.hypot(*firmware.position))
    return math.hypot(*firmware.position), farthest, called


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1000, help="the first")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.flights)
    flights = Pool(arguments.jobs).map("Flying", fly, [(seed, arguments.minutes) for seed in seeds])
    landed, farthest, called = zip(*flights, strict=True)
    short = {seed: round(metres) for seed, metres in zip(seeds, landed, strict=True) if metres > NEAR_HOME}
    print(f"{len(flights)} flights went up to {max(farthest):.0f} m away, and {sum(called)} were called home.")
    print(f"The farthest landing was {max(landed):.0f} m from home. Over {NEAR_HOME:g} m, by seed: {short or 'none'}")
    return bool(short)


if __name__ == "__main__":
    sys.exit(main())
