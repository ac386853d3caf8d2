"""What lies under the track on the live map. Each layer is large, so it is sent only when it changes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ardusoar_py.analysis.outline import Outline, outline_of
from ardusoar_py.model import grid
from ardusoar_py.model.events import Snapshot
from ardusoar_py.model.fence import Circle, Polygon
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import Item
from ardusoar_py.settings.layers import Settings

CELL = 40.0  # The map of the air has cells of this many metres.
CELLS = 21  # It has this many each way.

Plain = dict[str, Any]


class Layers(NamedTuple):
    """All that the mission and the limits are drawn from."""

    mission: Sequence[Item]
    fence: Sequence[Item]
    fence_kinds: int
    home: Point
    frame: Frame
    settings: Settings
    revision: int  # This is that of the settings, which change in place.

    @property
    def outline(self) -> Outline:
        return outline_of(self.mission, self.fence, self.fence_kinds, self.frame, self.home, self.settings)


def moved(point: Point, shift: Point) -> Point:
    return point[0] + shift[0], point[1] + shift[1]


def outline_layer(outline: Outline) -> Plain:
    waypoints = outline.waypoints
    return {
        "waypoints": [(*place, number) for number, place in waypoints.items()],
        "lines": outline.lines,
        "holds": [(*waypoints[number], radius) for number, radius in outline.mission.circles.items()],
        "fence": [_zone(zone) for zone in outline.zones],
        "radius": outline.radius and (*outline.home, outline.radius),
        "drift": outline.drift if outline.lines else None,
    }


def air_layer(snapshot: Snapshot, shift: Point) -> Plain | None:
    """The strategy's map, on a grid that keeps still as the aircraft moves. Rows run north, and columns east."""
    if not (snapshot.picture and snapshot.sample):
        return None
    north, east = ((round(part / CELL) - CELLS // 2) * CELL for part in snapshot.sample.position)
    steps = CELL * np.arange(CELLS)
    lift, doubt = snapshot.picture.lift_and_doubt((north + steps[:, None] + 1j * (east + steps)).ravel(), 0.0)
    return {"corner": moved((north, east), shift), "cell": CELL, "lift": lift.tolist(), "doubt": doubt.tolist()}


def ground_layer(snapshot: Snapshot, shift: Point) -> Plain | None:
    """At every other node, which is as fine as terrain is. Rows run north, and columns east."""
    ground = snapshot.ground
    if ground is None:
        return None
    corner = moved((ground.corner.real, ground.corner.imag), shift)
    return {"corner": corner, "cell": 2 * grid.CELL, "heights": ground.values[::2, ::2].round().tolist()}


def _zone(zone: Circle | Polygon) -> Plain:
    if isinstance(zone, Circle):
        return {"keepOut": zone.keep_out, "circle": (*zone.centre, zone.radius)}
    return {"keepOut": zone.keep_out, "corners": zone.corners}
