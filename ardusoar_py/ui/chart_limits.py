"""The mission, home, the fence and the limits, drawn behind a flight."""

from functools import reduce
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch, Polygon

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.model import fence
from ardusoar_py.model.arrays import distances_to_segment
from ardusoar_py.model.geo import Point
from ardusoar_py.ui.theme import COLOURS

MOST_MARKED = 30
NEAR = 0.6  # This is a share of the track's size. A limit any farther off would shrink the track to a speck.
HEIGHTS = (("SOAR_ALT_MIN", "floor"), ("SOAR_ALT_CUTOFF", "cutoff"), ("SOAR_ALT_MAX", "ceiling"))


def draw_plan(axes: Axes, flight: LoggedFlight, metres: float) -> None:
    """`metres` is the map's unit."""
    outline = flight.outline
    flown = axes.dataLim.frozen()

    def at(place: Point) -> tuple[float, float]:
        return place[1] / metres, place[0] / metres

    def edge(patch: Patch, colour: str, label: str, style: str = "--") -> None:
        patch.set(fill=False, edgecolor=COLOURS[colour], linestyle=style, linewidth=1.4, label=label, zorder=0.8)
        axes.add_patch(patch)

    lines = [(at(start), at(end)) for start, end in outline.lines]
    if waypoints := [at(place) for place in outline.waypoints.values()]:
        style: dict[str, Any] = {"color": COLOURS["accent"], "lw": 1, "ms": 5, "zorder": 0.9}
        marker = "s" if len(waypoints) <= MOST_MARKED else ""
        axes.plot(*np.array([point for line in lines for point in (*line, (np.nan, np.nan))]).T, **style)
        axes.plot(*np.array(waypoints).T, linestyle="", marker=marker, **style)
        axes.plot([], [], marker=marker, label="mission", **style)
    for number, radius in outline.mission.circles.items():
        edge(Circle(at(outline.waypoints[number]), radius / metres), "accent", "", "-")
    for zone in outline.zones:
        if isinstance(zone, fence.Circle):
            edge(Circle(at(zone.centre), zone.radius / metres), "bad", "fence")
        else:
            edge(Polygon([at(corner) for corner in zone.corners]), "bad", "fence")
    if outline.radius:
        edge(Circle(at(outline.home), outline.radius / metres), "warning", "radius limit", ":")

    near = flown.padded(NEAR * max(flown.width, flown.height))
    axes.dataLim.set(axes.dataLim.intersection(axes.dataLim, near) or flown)
    if outline.drift and lines:
        _draw_corridor(axes, np.array(lines) @ [1, 1j], outline.drift / metres)
    label = "home" if flight.home else "start"
    axes.plot(*at(outline.home), "^", color=COLOURS["ink"], markersize=9, zorder=4, label=label)


def _draw_corridor(axes: Axes, legs: np.ndarray, width: float) -> None:
    """The edge of all that lies within SOAR_MAX_DRIFT of some leg."""
    (west, south), (east, north) = axes.dataLim.padded(max(axes.dataLim.size) + 2 * width).get_points()
    across, up = np.linspace(west, east, 240), np.linspace(south, north, 240)
    grid = across + 1j * up[:, None]
    distance = reduce(np.minimum, (distances_to_segment(grid, start, end) for start, end in legs))
    if np.min(distance) < width < np.max(distance):
        kept = axes.dataLim.frozen()
        edge = axes.contour(across, up, distance, [width], colors=COLOURS["warning"], linestyles=":", zorder=0.8)
        edge.sticky_edges.x[:] = edge.sticky_edges.y[:] = []
        axes.dataLim.set(kept)
        shown = [place for place in legs.ravel() if kept.padded(width / 10).contains(place.real, place.imag)]
        axes.update_datalim([(place.real + side, place.imag + side) for place in shown for side in (-width, width)])
        axes.plot([], [], ":", color=COLOURS["warning"], label="drift limit")


def draw_heights(axes: Axes, flight: LoggedFlight) -> None:
    """Those that the log gives, unless they lie far outside the flight."""
    settings = flight.log.settings
    alt = flight.track.alt
    for name, label in HEIGHTS:
        height = settings[name]
        shown = not (settings.motorless and label == "cutoff")
        if shown and flight.log.gives(name) and alt.min() - 100 < height < 3 * alt.max() + 100:
            axes.axhline(height, color=COLOURS["warning"], linestyle=":", linewidth=1.3, zorder=0.8)
            place = axes.get_yaxis_transform()
            axes.text(1.01, height, label, transform=place, va="center", color=COLOURS["warning"], fontsize=9)
