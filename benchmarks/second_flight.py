"""What a remembered site is worth with no terrain at hand: how soon a flight reaches the slope, with it and without.

Each seed is a ridge of its own. A first flight writes the site's file. The next day, with other thermals and the wind
a little different, is then flown twice: with that file, and as another first flight.
"""

import argparse
import cmath
import math
import multiprocessing
import os
import random
import tempfile
from collections import deque
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from scipy import stats

from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.guidance import DEFAULT_STRATEGY, find_strategy
from ardusoar_py.logs.sites import read_site, write_site
from ardusoar_py.sim.air.convection import ConvectiveSky, Day
from ardusoar_py.sim.air.hills import HillSky
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.direct import STEP_S, DirectFlight

# The slope is reached once the hill's own lift at the floor, averaged along this much of our track, would hold us up.
STAYED_S = 40.0
FLOOR = 130.0
MARGIN = 30.0
NEXT_DAY = 100_000


def fly(trial, sky, minutes, spots=()):
    """Returns the flight, the seconds to the slope, and the least clearance."""
    hills_alone = HillSky(Sky(Weather(sky.wind(100.0))), sky.land)
    least_sink = trial.aircraft.polar.sink(trial.vehicle_parameters["AIRSPEED_MIN"])
    strategy = find_strategy(DEFAULT_STRATEGY)
    given = (trial.aircraft, sky, trial.vehicle_parameters, trial.mission, strategy)
    flight = DirectFlight(*given, seed=trial.seed, flaws=trial.flaws, terrain=False)
    flight.core.site.spots.recall(spots)
    flight.start_aloft((0.0, 0.0), trial.start_alt)
    glider = flight.glider
    reached_at = minutes * 60
    lately = deque(maxlen=round(STAYED_S / STEP_S))
    clearance = math.inf
    while flight.time < minutes * 60 and glider.flying:
        flight.step()
        clearance = min(clearance, glider.clearance)
        lately.append(hills_alone.air(0.0, glider.north, glider.east, FLOOR)[2])
        if sum(lately) / lately.maxlen > least_sink:
            reached_at = min(reached_at, flight.time)
    return flight, reached_at, clearance


def owners_limits(land):
    """With no terrain we see no hill. So the owner ends the flying area where the ground comes near the floor."""
    radii = np.arange(200.0, 1300.0, 25.0)
    highest = land.over(radii[:, None] * np.exp(1j * np.linspace(0, math.tau, 72))).max(axis=1)
    radius = radii[np.maximum.accumulate(highest) < FLOOR - MARGIN][-1]
    return {"SOAR_ALT_MIN": FLOOR, "SOAR_ALT_CUTOFF": FLOOR + 80, "SOAR_MAX_RADIUS": float(radius)}


def two_days(job):
    seed, minutes = job
    trial = Trial("ridge", DEFAULT_STRATEGY, seed, 60, "radian")
    sky = trial.sky
    trial = replace(trial, parameters=owners_limits(sky.land))
    first, _, first_clearance = fly(trial, sky, 60)
    with tempfile.TemporaryDirectory() as folder:
        write_site(path := Path(folder, "site.json"), first.core.site.spots.standing)
        spots = read_site(path)
    draw = random.Random(seed)
    wind = complex(*sky.wind(200.0)) * cmath.rect(draw.uniform(0.9, 1.1), draw.uniform(-0.2, 0.2))
    day = replace(Day.drawn(seed + NEXT_DAY, strength=0.4), wind=(wind.real, wind.imag))
    later = HillSky(ConvectiveSky(day, seed + NEXT_DAY), sky.land)
    _, afresh_s, afresh_clearance = fly(trial, later, minutes)
    _, recalled_s, recalled_clearance = fly(trial, later, minutes, spots)
    return len(spots), afresh_s, recalled_s, first_clearance, afresh_clearance, recalled_clearance


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=24)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument(
        "--minutes", type=float, default=10, help="of the next day; a flight that never arrives counts so"
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    jobs = [(arguments.first_seed + site, arguments.minutes) for site in range(arguments.sites)]
    with multiprocessing.Pool(arguments.jobs) as pool:
        spots, afresh, recalled, *clearances = np.array(pool.map(two_days, jobs)).T
    print(f"{len(spots)} sites, of which {np.count_nonzero(spots)} left something to remember")
    for name, seconds, clearance in (("first", afresh, clearances[1]), ("second", recalled, clearances[2])):
        never = np.count_nonzero(seconds >= arguments.minutes * 60)
        print(
            f"{name} flight: {seconds.mean():.0f} s to the slope (median {np.median(seconds):.0f}, never {never})",
            end="",
        )
        print(f", least clearance {clearance.min():.0f} m")
    low, high = stats.ttest_rel(afresh, recalled).confidence_interval()
    print(f"sooner by {np.mean(afresh - recalled):.0f} s (95% interval {low:.0f} to {high:.0f})")
    print(f"first hours that met the ground: {np.count_nonzero(clearances[0] <= 0)}")
    return int(not low > 0)


if __name__ == "__main__":
    raise SystemExit(main())
