"""The mission, home, the fence and the limits, drawn behind a flight."""

from functools import reduce

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch, Polygon

from ardusoar_py.analysis.flight import Flight
from ardusoar_py.model import fence
from ardusoar_py.model.arrays import distances_to_segment
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import HOLDS, JUMP, JUMP_TO_TAG, LAST_NAVIGATION, TAKEOFF, hold_radius, jump_target
from ardusoar_py.ui.theme import COLOURS

MOST_NUMBERED = 30
NEAR = 0.6  # of the track's size; a limit any farther off would shrink the track to a speck
HEIGHTS = (("SOAR_ALT_MIN", "floor"), ("SOAR_ALT_CUTOFF", "cutoff"), ("SOAR_ALT_MAX", "ceiling"))


def draw_plan(axes: Axes, flight: Flight, metres: float) -> None:
    """`metres` is the map's unit."""
    track, plan, settings = flight.track, flight.log.plan, flight.log.settings
    frame = Frame(float(track.lat[0]), float(track.lon[0]))
    home = frame.to_local(*plan.home) if plan.home else (0.0, 0.0)
    flown = axes.dataLim.frozen()

    def at(place: Point) -> tuple[float, float]:
        return place[1] / metres, place[0] / metres

    def outline(patch: Patch, colour: str, label: str, style: str = "--") -> None:
        patch.set(fill=False, edgecolor=COLOURS[colour], linestyle=style, linewidth=1.4, label=label, zorder=0.8)
        axes.add_patch(patch)

    mission = plan.mission
    items = list(enumerate(mission))[1:]
    flown_to = {n: item for n, item in items if item.command <= LAST_NAVIGATION and item.command != TAKEOFF}
    places = {n: at(frame.to_local(item.lat, item.lon)) for n, item in flown_to.items() if item.lat or item.lon}
    route = []
    for number, item in items:
        if item.command in (JUMP, JUMP_TO_TAG):
            target = jump_target(mission, item)
            route += [place for n, place in places.items() if n >= target][:1]
            if item.param2 < 0 and target < number:
                break
        elif number in places:
            route.append(places[number])
            if item.command in HOLDS:
                radius = hold_radius(item, settings["WP_LOITER_RAD"]) / metres
                outline(Circle(places[number], radius), "accent", "", "-")
    if route:
        marker = "s" if len(route) <= MOST_NUMBERED else ""
        axes.plot(*np.array(route).T, color=COLOURS["accent"], lw=1, marker=marker, ms=5, zorder=0.9, label="mission")

    kinds = int(settings["FENCE_TYPE"]) if settings["FENCE_ENABLE"] or settings["FENCE_AUTOENABLE"] else 0
    zones = list(fence.zones_from(plan.fence, frame)) if kinds & fence.FENCE_ZONES else []
    zones += [fence.Circle(home, settings["FENCE_RADIUS"])] if kinds & fence.FENCE_CIRCLE else []
    for zone in zones:
        if isinstance(zone, fence.Circle):
            outline(Circle(at(zone.centre), zone.radius / metres), "bad", "fence")
        else:
            outline(Polygon([at(corner) for corner in zone.corners]), "bad", "fence")
    if settings["SOAR_MAX_RADIUS"] > 0:
        outline(Circle(at(home), settings["SOAR_MAX_RADIUS"] / metres), "warning", "radius limit", ":")

    near = flown.padded(NEAR * max(flown.width, flown.height))
    axes.dataLim.set(axes.dataLim.intersection(axes.dataLim, near) or flown)
    if (drift := settings["SOAR_MAX_DRIFT"]) > 0 and route:
        _draw_corridor(axes, np.array(route) @ [1, 1j], drift / metres)
    axes.plot(*at(home), "^", color=COLOURS["ink"], markersize=9, zorder=4, label="home" if plan.home else "start")


def _draw_corridor(axes: Axes, route: np.ndarray, width: float) -> None:
    """The edge of all that lies within SOAR_MAX_DRIFT of some leg."""
    (west, south), (east, north) = axes.dataLim.padded(max(axes.dataLim.size)).get_points()
    across, up = np.linspace(west, east, 160), np.linspace(south, north, 160)
    grid = across + 1j * up[:, None]
    legs = zip(route, [*route[1:], route[-1]], strict=True)
    distance = reduce(np.minimum, (distances_to_segment(grid, start, end) for start, end in legs))
    if np.min(distance) < width < np.max(distance):
        kept = axes.dataLim.frozen()
        edge = axes.contour(across, up, distance, [width], colors=COLOURS["warning"], linestyles=":", zorder=0.8)
        edge.sticky_edges.x[:] = edge.sticky_edges.y[:] = []
        axes.dataLim.set(kept)
        shown = [place for place in route if kept.padded(width / 10).contains(place.real, place.imag)]
        axes.update_datalim([(place.real + side, place.imag + side) for place in shown for side in (-width, width)])
        axes.plot([], [], ":", color=COLOURS["warning"], label="drift limit")


def draw_heights(axes: Axes, flight: Flight) -> None:
    """Those that the log gives, unless they lie far outside the flight."""
    settings, alt = flight.log.settings, flight.track.alt
    for name, label in HEIGHTS:
        height = settings[name]
        if settings.is_given(name) and alt.min() - 100 < height < 3 * alt.max() + 100:
            axes.axhline(height, color=COLOURS["warning"], linestyle=":", linewidth=1.3, zorder=0.8)
            place = axes.get_yaxis_transform()
            axes.text(1.01, height, label, transform=place, va="center", color=COLOURS["warning"], fontsize=9)
