"""The mission and the limits, as the report and the live page both draw them."""

from collections.abc import Sequence
from typing import NamedTuple

from ardusoar_py.model.fence import Circle, Polygon, fence_of
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import Item
from ardusoar_py.model.mission_map import HOME, MissionMap, map_mission
from ardusoar_py.settings.layers import Settings


class Outline(NamedTuple):
    home: Point
    mission: MissionMap
    zones: tuple[Circle | Polygon, ...]  # These are the fence's.
    radius: float | None
    drift: float | None

    @property
    def waypoints(self) -> dict[int, Point]:
        return {number: place for number, place in self.mission.places.items() if number != HOME}

    @property
    def lines(self) -> list[tuple[Point, Point]]:
        places = self.mission.places
        return [(places[start], places[end]) for start, end in self.mission.legs]


def outline_of(
    mission: Sequence[Item], fence_items: Sequence[Item], kinds: int, frame: Frame, home: Point, settings: Settings
) -> Outline:
    """`kinds` are the bits of FENCE_TYPE that are in force."""
    fence = fence_of(kinds, fence_items, frame, Circle(home, settings["FENCE_RADIUS"]), 0)
    zones = (*fence.zones, *filter(None, [fence.round_home]))
    radius, drift = (settings[name] if settings[name] > 0 else None for name in ("SOAR_MAX_RADIUS", "SOAR_MAX_DRIFT"))
    return Outline(home, map_mission(mission, frame, home, settings["WP_LOITER_RAD"]), zones, radius, drift)
