"""ArduSoar's Figure 4: which fixed radius serves a Radian best, over thermals of many sizes."""

import math
from statistics import mean

from ardusoar_py.bench.papers import PublishedFigure
from ardusoar_py.bench.papers.lane import lane
from ardusoar_py.bench.pool import Pool
from ardusoar_py.model.polar import bank_for
from ardusoar_py.sim.air.sky import Sky
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES

STRENGTH = 2.5
RADII = (15, 30, 60)  # The paper's text names only the first of its figure's three.
SIZES = range(10, 101, 5)
RADIAN = AIRFRAMES["radian"]
SETTLE_S = 80.0
MEASURE_S = 40.0


def steady_climb(radius: float, size: float) -> float:
    """On a perfectly centred circle."""
    airspeed = RADIAN.parameters["AIRSPEED_CRUISE"]
    return STRENGTH * math.exp(-((radius / size) ** 2)) - RADIAN.polar.sink(airspeed, bank_for(airspeed, radius))


def flown_climb(job: tuple[int, int]) -> float:
    """With the filter finding the centre, and told never to leave."""
    radius, size = job
    sky = Sky(placed=[Updraft(450, size / 4, STRENGTH, size)])
    flight = lane("ardusoar", "radian", sky, {"WP_LOITER_RAD": radius, "SOAR_MIN_THML_S": 1000})
    flight.fly(60, until=lambda: flight.companion.snapshot.orbit)
    flight.fly(SETTLE_S)
    before = flight.simulator.glider.alt
    flight.fly(MEASURE_S)
    return (flight.simulator.glider.alt - before) / MEASURE_S


def run(pool: Pool, quick: bool) -> list[PublishedFigure]:
    steady = {radius: mean(steady_climb(radius, size) for size in SIZES) for radius in range(10, 81)}
    ideal = mean(max(steady_climb(radius, size) for radius in steady) for size in SIZES)
    sizes = (40,) if quick else range(30, 101, 10)
    climbs = iter(pool.map("ardusoar: radii", flown_climb, [(radius, size) for radius in RADII for size in sizes]))
    flown = {radius: mean(next(climbs) for _ in sizes) for radius in RADII}
    tight = "Radii from 10 m, which small thermals favour; 15 m was the least that the paper's Radian could hold."
    return [
        PublishedFigure("Figure 4: best of 15, 30 and 60 m, centred", max(RADII, key=steady.__getitem__), 15, "m"),
        PublishedFigure("Figure 4: best of 15, 30 and 60 m, flown", max(RADII, key=flown.__getitem__), 15, "m"),
        PublishedFigure(
            "Climb lost at 15 m, against each thermal's best radius", ideal - steady[15], None, "m/s", tight
        ),
        *(PublishedFigure(f"Mean climb flown at {radius} m", flown[radius], None, "m/s") for radius in RADII),
    ]
