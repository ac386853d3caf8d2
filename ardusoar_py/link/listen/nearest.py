"""Which items of a mission, a fence or a list of rally points matter most just now."""

import heapq
import math
from collections.abc import Iterator, Sequence

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.fence import EXCLUDE_CIRCLE, EXCLUDE_POLYGON, INCLUDE_CIRCLE, INCLUDE_POLYGON
from ardusoar_py.model.geo import Point, distance_to_segment
from ardusoar_py.model.mission import Item
from ardusoar_py.model.report import Report

FENCE_ITEMS = 4


def nearest_items(kind: int, items: Sequence[Item], report: Report) -> list[int]:
    if kind == mav.MAV_MISSION_TYPE_MISSION:
        current = report.mission.progress.current
        return [index for index in (current, current + 1) if index < len(items)]
    frame = report.place.frame
    here = report.place.here
    if frame is None or here is None:
        return []
    points = [frame.to_local(item.lat, item.lon) for item in items]
    distances = list(_distances(items, points, here))
    wanted = FENCE_ITEMS if kind == mav.MAV_MISSION_TYPE_FENCE else 1
    return heapq.nsmallest(wanted, range(len(items)), key=distances.__getitem__)


def _distances(items: Sequence[Item], points: Sequence[Point], here: Point) -> Iterator[float]:
    """How far away the boundary is that each item shapes. A corner can be far off while its edge is close."""
    index = 0
    while index < len(items):
        item = items[index]
        if item.command in (INCLUDE_POLYGON, EXCLUDE_POLYGON):
            corners = points[index : index + max(int(item.param1), 3)]
            edges = [distance_to_segment(here, corners[at - 1], corner) for at, corner in enumerate(corners)]
            yield from map(min, edges, edges[1:] + edges[:1])
            index += len(corners)
        else:
            radius = item.param1 if item.command in (INCLUDE_CIRCLE, EXCLUDE_CIRCLE) else 0.0
            yield abs(math.dist(here, points[index]) - radius)
            index += 1
