"""Charts of what a flight measured: the wind by height, and sink against the polar."""

from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.glides import Glides
from ardusoar_py.analysis.polar_fit import PolarFit
from ardusoar_py.model.air import Wind
from ardusoar_py.ui.canvas import PHONE
from ardusoar_py.ui.theme import COLOURS

LAYERS = 8
LEAST_LAYER_S = 5.0


def wind_by_height(flight: LoggedFlight) -> list[tuple[float, Wind]]:
    track = flight.track
    layers = []
    known = np.isfinite(track.wind_north)
    if known.any():
        edges = np.linspace(track.alt[known].min(), track.alt[known].max() + 0.1, LAYERS + 1)
        for low, high in pairwise(edges):
            inside = known & (track.alt >= low) & (track.alt < high)
            if track.span[inside].sum() >= LEAST_LAYER_S:
                north, east = (float(np.median(part[inside])) for part in (track.wind_north, track.wind_east))
                layers.append((float(low + high) / 2, Wind(north, east)))
    return layers


def wind_figure(flight: LoggedFlight, layers: list[tuple[float, Wind]]) -> Figure:
    figure = Figure(figsize=(PHONE, 3.2), layout="constrained")
    axes = figure.subplots()
    heights = [height for height, _ in layers]
    speeds = [wind.speed for _, wind in layers]
    axes.plot(speeds, heights, "o-", color=COLOURS["accent"], linewidth=2, label="wind")
    drifts = [(c.drift.speed, flight.track.alt[c.points].mean()) for c in flight.climbs if c.drift]
    if drifts:
        axes.plot(*zip(*drifts, strict=True), "s", color=COLOURS["circle"], markersize=5, label="drift of climbs")
    beside = axes.secondary_yaxis("right")
    beside.set_yticks(heights, [f"{round(wind.from_degrees) % 360:03d}°" for _, wind in layers])
    beside.set_ylabel("from")
    axes.set(xlabel="speed, m/s", ylabel="height, m", xlim=(0, 1.15 * max(1.0, *speeds, *(d[0] for d in drifts))))
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    return figure


def polar_figure(flight: LoggedFlight, glides: Glides, fit: PolarFit | None) -> Figure:
    figure = Figure(figsize=(PHONE, 3.2), layout="constrained")
    axes = figure.subplots()
    polar = flight.log.settings.polar
    many = len(glides) > 500
    axes.plot(
        glides.airspeed,
        glides.sink,
        "o",
        color=COLOURS["glide"],
        ms=4,
        mew=0,
        alpha=0.5,
        rasterized=many,
        label="glides",
    )
    speeds = np.linspace(0.88 * glides.airspeed.min(), 1.1 * glides.airspeed.max(), 40)
    expected = [polar.sink(speed) for speed in speeds]
    axes.plot(speeds, expected, "--", color=COLOURS["circle"], linewidth=2, label="polar in use")
    if fit:
        axes.plot(speeds, [fit.polar.sink(v) for v in speeds], color=COLOURS["accent"], linewidth=2, label="fitted")
    least, most = np.percentile(glides.sink, [3, 98])
    axes.set(xlabel="airspeed, m/s", ylabel="sink, m/s", ylim=(max(most, min(expected), 0) * 1.25 + 0.2, min(least, 0)))
    axes.legend(loc="lower left", bbox_to_anchor=(-0.05, 1), ncols=3, borderaxespad=0)
    return figure
