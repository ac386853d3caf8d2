"""ALOFT's two claims: that its fit finds the core, and that the speed ring makes it faster across country."""

import math
import random
from statistics import mean, median
from typing import NamedTuple

from ardusoar_py.bench.papers import PublishedFigure
from ardusoar_py.bench.papers.lane import START_ALT, lane
from ardusoar_py.bench.pool import Pool
from ardusoar_py.model.events import Kind
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft

ESTIMATORS: dict[str, tuple[str, dict[str, float]]] = {
    "the search": ("aloft", {}),
    "the four-parameter fit": ("aloft", {"ASOAR_ALF_FIT4": 1}),
    "Allen's centroid": ("allen", {}),
}
RINGS: dict[str, dict[str, float]] = {
    "with the speed ring": {},
    "without it": {"ASOAR_RING_MC2": 0, "ASOAR_RING_MC3": 0, "ASOAR_RING_ALT3": 20000, "ASOAR_ALF_STF": 0},
}
FIRST_LAP_S = 20.0
WATCH_S = 60.0
COURSE = 12_000.0


def centre_error(job: tuple[str, int]) -> float | None:
    """The median miss after the first lap, in a drifting Gaussian thermal and light turbulence."""
    (strategy, parameters) = ESTIMATORS[job[0]]
    draw = random.Random(f"centre {job[1]}")
    wind = (0.0, draw.uniform(-3, 3))
    radius = draw.uniform(50, 100)
    beside = draw.uniform(-0.5, 0.5) * radius - wind[1] * 600 / 12
    updraft = Updraft(600, beside, draw.uniform(2, 4), radius, drift=wind)
    flight = lane(strategy, "sbxc", Sky(Weather(wind, turbulence=0.2), job[1], [updraft]), parameters, seed=job[1])
    simulator = flight.simulator
    misses = []
    flight.fly(70, until=lambda: flight.companion.snapshot.orbit)
    flight.fly(FIRST_LAP_S)
    for _ in range(round(WATCH_S)):
        flight.fly(1)
        if thermal := flight.companion.snapshot.thermal:
            misses.append(math.dist(thermal.centre_at(simulator.time), updraft.centre(simulator.time, 0)))
    return median(misses) if misses else None


class Race(NamedTuple):
    metres: float
    seconds: float
    spare: float  # This is the height won between the start and the finish, less what the motor gave.
    gained: float  # This height was gained in thermals.
    circling_s: float


def race(job: tuple[str, int, float]) -> Race:
    ring, seed, course = job
    flight = lane("aloft", "sbxc", Sky.of_the_day(seed), RINGS[ring], seed=seed)
    simulator = flight.simulator
    glider = flight.simulator.glider
    flight.fly(course, until=lambda: glider.north > course and not flight.companion.snapshot.orbit)
    climbs = [event for event in flight.events if event.kind is Kind.EXIT]
    return Race(
        glider.north,
        simulator.time,
        glider.alt - START_ALT - simulator.motor_s * glider.airframe.motor_power,
        sum(float(climb.data["gain"]) for climb in climbs),
        sum(climb.time - float(climb.data["start"]) for climb in climbs),
    )


def speed(races: list[Race]) -> float:
    """In km/h, with spare height paid back as the time that it took to climb."""
    metres, seconds, spare, gained, circling_s = map(sum, zip(*races, strict=True))
    return float(3.6 * metres / (seconds - (spare * circling_s / gained if gained > abs(spare) else 0.0)))


def run(pool: Pool, quick: bool) -> list[PublishedFigure]:
    figures = []
    seeds = range(1, 2 if quick else 9)
    misses = iter(pool.map("aloft: centres", centre_error, [(name, seed) for name in ESTIMATORS for seed in seeds]))
    for name in ESTIMATORS:
        found = [miss for _ in seeds if (miss := next(misses)) is not None]
        note = f"It stayed in {len(found)} of the {len(seeds)} thermals." if len(found) < len(seeds) else ""
        figures.append(PublishedFigure(f"Centre error of {name}", mean(found) if found else math.nan, None, "m", note))

    jobs = [(ring, seed, COURSE / 6 if quick else COURSE) for ring in RINGS for seed in seeds]
    races = pool.map("aloft: cross-country", race, jobs)
    ringed = races[: len(seeds)]
    plain = races[len(seeds) :]
    for ring, flown in zip(RINGS, (ringed, plain), strict=True):
        figures.append(PublishedFigure(f"Cross-country speed {ring}", speed(flown), None, "km/h"))
    wins = sum(speed([one]) > speed([other]) for one, other in zip(ringed, plain, strict=True))
    note = "Without the ring it cruises at one speed, and circles in any lift that holds it up."
    return [*figures, PublishedFigure(f"Days of {len(seeds)} on which the ring was faster", wins, note=note)]
