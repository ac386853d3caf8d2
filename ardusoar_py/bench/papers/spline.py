"""Bird and Langelaan's Table 2, on a known field, and Tables 3 and 4, in thermals that must be found."""

import math
import random
from statistics import mean

import numpy as np

from ardusoar_py.bench.papers import PublishedFigure
from ardusoar_py.bench.papers.kinematic import STEP_S, fly, sbxc_settings
from ardusoar_py.bench.pool import Pool
from ardusoar_py.estimation.thermal.batch import centroid
from ardusoar_py.guidance.allen import Allen
from ardusoar_py.guidance.andersson import Andersson
from ardusoar_py.guidance.centring import Centring
from ardusoar_py.guidance.spline import Spline
from ardusoar_py.guidance.spline.contour import RAYS, SIZES, Performance, best_contour
from ardusoar_py.sim.air.thermals import Updraft, draw_multi_core, four_cell, gedeon

GAUSSIAN_RADII = (100.0, 200.0)
FLIGHT_S = 240.0
LAST_S = 30.0
LAWS: dict[str, tuple[type[Centring], dict[str, float]]] = {
    "mapping": (Spline, {}),
    "Allen": (Allen, {}),
    "Andersson": (Andersson, {}),
    "mapping with no dither": (Spline, {"ASOAR_SPL_DITHER": 0}),
    "Andersson on a tight circle": (Andersson, {"WP_LOITER_RAD": 10, "SOAR_THML_ARSPD": 11}),
}
# Over the whole flight, and over its last 30 s.
PUBLISHED = {
    3: {"mapping": (1.47, 1.64), "Allen": (1.42, 1.60), "Andersson": (1.46, 1.74)},
    4: {"mapping": (1.47, 1.62), "Allen": (1.46, 1.67), "Andersson": (1.45, 1.55)},
}
NOTES = {
    (3, "Andersson"): "It flies the SBXC's usual 30 m here, where the paper's flew tight circles: see below.",
}


def known_field(job: tuple[int, float]) -> tuple[float, float, float]:
    """The climb on the best contour, on the best circle round the centroid, and hovering in the strongest lift."""
    updraft = draw_multi_core(random.Random(f"cores {job[0]}"), radius=job[1])
    field = np.vectorize(lambda north, east: updraft.lift(0.0, north, east, 0.0), otypes=[float])
    performance = Performance.of(sbxc_settings(), 0.0)
    axis = np.linspace(-120, 120, 61)
    places = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    lifts = field(*places.T)
    contour = best_contour(field, tuple(places[lifts.argmax()]), performance)

    middle = centroid(places, lifts)
    radii = performance.radii.min() * SIZES
    north, east = np.outer(radii, np.cos(RAYS)), np.outer(radii, np.sin(RAYS))
    circles = field(middle[0] + north, middle[1] + east).mean(axis=1, keepdims=True) - performance.sinks(north, east)
    polar = performance.polar
    return contour.climb, float(circles.max()), float(lifts.max()) - polar.sink(polar.min_sink_speed)


def unknown_field(job: tuple[int, int]) -> dict[str, tuple[float, float]] | None:
    """Each law's two mean climbs from one start, or None where the glider passed the thermal by."""
    table, seed = job
    draw = random.Random(f"table {table} {seed}")
    # The paper gives no ranges. These hold its three examples; a four-cell thermal's radius is three of its cells'.
    shape, radius = (gedeon, draw.uniform(50, 150)) if table == 3 else (four_cell, 3 * draw.uniform(30, 70))
    updraft = Updraft(0, 0, draw.uniform(1, 5), radius, shape)
    heading = draw.uniform(0, math.pi / 2)
    results = {}
    for name, (kind, parameters) in LAWS.items():
        law = kind(sbxc_settings(parameters))
        climbs = fly(law, updraft, (-1.5 * radius, -1.5 * radius), heading, FLIGHT_S, seed)
        if law.began is None:
            return None
        results[name] = mean(climbs), mean(climbs[-round(LAST_S / STEP_S) :])
    return results


def _table_2(pool: Pool, runs: int) -> list[PublishedFigure]:
    jobs = [(seed, radius) for radius in GAUSSIAN_RADII for seed in range(runs)]
    usual, wide = np.array(pool.map("spline: known fields", known_field, jobs)).reshape(2, runs, 3)
    contours, circles, bounds = usual.T
    gain = contours - circles
    low, high = np.percentile(100 * gain[circles > 0.1] / circles[circles > 0.1], [5, 95])
    bound = f"Table 1's thermals are too weak for that: to hover on the strongest spot gives {bounds.mean():.2f} m/s."
    unstated = "The paper leaves out the radius of the Gaussian under the cores. The rows above take 100 m."
    wide_share = 100 * (wide[:, 0] - wide[:, 1] > 0.01).mean()
    ties = f"By over 1 cm/s; another {100 * (abs(gain) <= 0.01).mean():.0f}% are level."
    return [
        PublishedFigure("Table 2: mean climb on the best contour", contours.mean(), 2.21, "m/s", bound),
        PublishedFigure("Table 2: mean climb on the best circle", circles.mean(), 2.08, "m/s"),
        PublishedFigure("Table 2: contour better", 100 * (gain > 0.01).mean(), 54, "% of cases", ties),
        PublishedFigure("Table 2: improvement in the mean", 100 * gain.mean() / circles.mean(), 6.2, "%"),
        PublishedFigure("Table 2: improvement, 5th percentile", low, -12.8, "%"),
        PublishedFigure("Table 2: improvement, 95th percentile", high, 34.4, "%"),
        PublishedFigure("Table 2: contour better, on a 200 m Gaussian", wide_share, 54, "% of cases", unstated),
    ]


def _table(pool: Pool, table: int, runs: int) -> list[PublishedFigure]:
    flown = pool.map(f"spline: Table {table}", unknown_field, [(table, seed) for seed in range(runs)])
    met = [result for result in flown if result]
    note = "The paper gives no range of strength or size, so compare the laws with each other, not the level."
    figures = [PublishedFigure(f"Table {table}: runs of {runs} that met the thermal", len(met), note=note)]
    for column, span in enumerate(("240 s", "last 30 s")):
        for name in LAWS if met else ():
            published = PUBLISHED[table][name][column] if name in PUBLISHED[table] else None
            ours = mean(result[name][column] for result in met)
            note = "" if column else NOTES.get((table, name), "")
            figures.append(PublishedFigure(f"Table {table}: {name}, {span}", ours, published, "m/s", note))
    return figures


def run(pool: Pool, quick: bool) -> list[PublishedFigure]:
    runs = 4 if quick else 100
    return [*_table_2(pool, 5 * runs), *_table(pool, 3, runs), *_table(pool, 4, runs)]
