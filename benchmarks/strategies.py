"""Processor time of one step of each registered strategy: python benchmarks/strategies.py [NAME ...]

A step is the whole companion's answer to one sample: instruments, strategy, control and link. The flight is a glide
into a drifting thermal in turbulence, and three minutes of circling. It fails if a 99th percentile reaches 5 ms.
"""

import os
import sys
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The command does the same.

import numpy as np

from ardusoar_py.bench.papers.lane import lane
from ardusoar_py.guidance import STRATEGIES
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft

LIMIT_MS = 5.0
WIND = (2.0, 0.0)


def measure(strategy: str) -> tuple[list[float], float]:
    """Milliseconds for each step, and the share of steps spent circling."""
    flight = lane(strategy, "sitl", Sky(Weather(WIND, turbulence=0.3), 1, [Updraft(400, 15, 3.5, 80, drift=WIND)]))
    companion = flight.companion
    hear = flight.companion.hear
    steps = []
    circling = []

    def timed(message: Message, wall: float) -> None:
        before = companion.snapshot
        start = time.thread_time()
        hear(message, wall)
        if companion.snapshot is not before:
            steps.append(1000 * (time.thread_time() - start))
            circling.append(companion.snapshot.orbit is not None)

    companion.hear = timed
    flight.fly(230)
    return steps, float(np.mean(circling))


def main() -> int:
    print(f"{'strategy':12} {'median':>8} {'p99':>8} {'worst':>8}  circling")
    slowest = 0.0
    for strategy in sys.argv[1:] or STRATEGIES:
        steps, circling = measure(strategy)
        median, p99, worst = np.percentile(steps, [50, 99, 100])
        print(f"{strategy:12} {median:5.2f} ms {p99:5.2f} ms {worst:5.2f} ms  {circling:8.0%}")
        slowest = max(slowest, p99)
    return int(slowest >= LIMIT_MS)


if __name__ == "__main__":
    sys.exit(main())
