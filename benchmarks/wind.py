"""Each wind estimator on the same simulated days: CPU time of a step, and error. Run: python benchmarks/wind.py"""

import math
import sys
import time

import numpy as np

from ardusoar_py.companion import Options
from ardusoar_py.estimation.wind import WIND_ESTIMATORS, make_wind_estimator
from ardusoar_py.estimation.wind.shear_paper import MEASURED, PaperParticles, PointMass
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.air.sky import Sky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY
from ardusoar_py.sim.simulator import Simulator

BUDGET_MS = 5.0
DAYS = 6
FLIGHT_S = 600
SETTLED_S = 60
AIRFRAME = AIRFRAMES["sitl"]


def soar(day: int) -> tuple[Sky, list[Sample]]:
    simulator = Simulator(AIRFRAME, Sky.of_the_day(day), DAY, seed=day)
    flight = Flight(simulator, Options("ardusoar", wind="inertial"))
    snapshots = []
    flight.companion.on_step.append(snapshots.append)
    simulator.launch()
    flight.fly(FLIGHT_S)
    return simulator.sky, list({each.sample.time: each.sample for each in snapshots if each.sample}.values())


def replay(name: str, flights: list[tuple[Sky, list[Sample]]]) -> tuple[list[float], str]:
    seconds = []
    errors = []
    sigmas = []
    for sky, samples in flights:
        estimator = make_wind_estimator(name, Settings({**AIRFRAME.parameters, "ASOAR_SHR_COUNT": 1000}))
        for sample in samples:
            began = time.thread_time()
            wind = estimator.update(sample)
            seconds.append(time.thread_time() - began)
            if sample.time > SETTLED_S:
                errors.append(math.dist(wind.vector, sky.wind(sample.alt)))
                sigmas.append(wind.sigma)
    error = np.sqrt(np.mean(np.square(errors)))
    ratio = np.sqrt(np.mean(np.square(np.divide(errors, sigmas))) / 2)
    return seconds, f"error {error:.2f} m/s   error on an axis / sigma {ratio:.2f}"


def paper_filter() -> tuple[list[float], str]:
    model = PointMass()
    state = np.array([30.0, 0, 0, 200, 0, 0, 1])
    control = np.array([0.4, 0.5])
    particles = PaperParticles(model, state, np.full(7, 0.01), 1000, seed=0)
    seconds = []
    for _ in range(1000):
        state = state + 0.1 * model.rates(state, control)
        began = time.thread_time()
        particles.step(control, state[MEASURED], 0.1)
        seconds.append(time.thread_time() - began)
    return seconds, "(Liu and Gao's own filter)"


def main() -> int:
    flights = [soar(day) for day in range(DAYS)]
    worst = 0.0
    results = {name: replay(name, flights) for name in WIND_ESTIMATORS} | {"paper": paper_filter()}
    print("Both particle filters have 1,000 particles.")
    for name, (seconds, more) in results.items():
        median, p99 = 1000 * np.percentile(seconds, [50, 99])
        print(f"{name:<10} median {median:.2f} ms   p99 {p99:.2f} ms   {more}")
        worst = max(worst, p99)
    return int(worst > BUDGET_MS)


if __name__ == "__main__":
    sys.exit(main())
