"""Where a mission leads down to a landing. Few mark that with DO_LAND_START, so it is read from the heights."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ardusoar_py.model.geo import Frame
from ardusoar_py.model.mission import (
    JUMP,
    JUMP_TO_TAG,
    LAND_STARTS,
    LANDINGS,
    LAST_NAVIGATION,
    LOITER_TO_ALT,
    LOITER_UNLIMITED,
    RETURN_TO_LAUNCH,
    Item,
    Progress,
    jump_target,
)

LEVEL = 1.0  # This is in metres.
FARTHEST = 100_000.0  # No glider comes down over a longer route.
MOST_STEPS = 3000


class Gate(NamedTuple):
    """A point of the approach, whose height the aircraft must be able to come down to."""

    distance: float  # This is measured along the route, from the current waypoint.
    alt: float


class Approach(NamedTuple):
    begun: bool = False
    gates: tuple[Gate, ...] = ()


class _Stop(NamedTuple):
    item: Item
    distance: float
    marked: bool  # It follows a DO_LAND_START.


def find_approach(items: Sequence[Item], progress: Progress, cutoff: float, rtl_lands: bool = False) -> Approach:
    """The worst of the ways that the mission may go on. `rtl_lands` says that RTL goes straight to a DO_LAND_START."""
    if not any(item.command in LANDINGS for item in items):
        return Approach(after_land_start(items, progress.current))
    starts = [index for index, item in enumerate(items) if rtl_lands and item.command in LAND_STARTS]
    before = _heights_before(items, progress)
    found = [
        _descent(route, before, cutoff)
        for unknown, start in product((0, 1), starts or [0])
        if (route := list(_route(items, progress, unknown, start))) and route[-1].item.command in LANDINGS
    ]
    begun = after_land_start(items, progress.current) or any(approach.begun for approach in found)
    return Approach(begun, tuple({gate for approach in found for gate in approach.gates}))


def after_land_start(items: Sequence[Item], current: int) -> bool:
    for item in reversed(items[1:current]):
        if item.command in LAND_STARTS + LANDINGS:
            return item.command in LAND_STARTS
    return False


def _heights_before(items: Sequence[Item], progress: Progress) -> list[float]:
    """Of the waypoints that led here. Where they cannot be told, we take it that the aircraft came from above."""
    earlier: list[int] = []
    for index in range(progress.current - 1, 0, -1):
        item = items[index]
        if item.command in LANDINGS or (item.command in (JUMP, JUMP_TO_TAG) and item.param2 < 0):
            break
        if item.command <= LAST_NAVIGATION:
            earlier.append(index)
    if 0 < progress.previous < len(items) and earlier[:1] != [progress.previous]:
        earlier = [progress.previous]
    first = not any(item.command <= LAST_NAVIGATION for item in items[1 : progress.current])
    return [items[index].alt for index in reversed(earlier)] or [0.0 if first else math.inf]


def _route(items: Sequence[Item], progress: Progress, unknown: int, land_start: int) -> Iterator[_Stop]:
    """The items that will be flown to, in order. A jump whose count we do not know is taken `unknown` more times."""
    made = dict(progress.jumps)
    index = progress.current
    distance = 0.0
    marked = False
    place = None
    for _ in range(MOST_STEPS):
        if not 0 < index < len(items) or items[index].command == RETURN_TO_LAUNCH:
            if not land_start:
                return
            index = land_start
            land_start = 0
        item = items[index]
        marked |= item.command in LAND_STARTS
        if item.command in (JUMP, JUMP_TO_TAG):
            done = made.get(index, 0 if progress.from_start else max(item.param2 - unknown, 0))
            if item.param2 < 0 or done < item.param2:
                made[index] = int(done) + 1
                index = jump_target(items, item)
                continue
        elif item.command <= LAST_NAVIGATION:
            if item.lat or item.lon:
                distance += math.hypot(*place.to_local(item.lat, item.lon)) if place else 0.0
                place = Frame(item.lat, item.lon)
            yield _Stop(item, distance, marked)
            if item.command in (*LANDINGS, LOITER_UNLIMITED) or distance > FARTHEST:
                return
        index += 1


def _descent(route: list[_Stop], before: list[float], cutoff: float) -> Approach:
    """Back from the landing for as long as the legs descend, or run level below the cutoff between two that do."""
    heights = [*before, *(stop.item.alt for stop in route)]
    first = len(heights) - 2  # The leg to the last waypoint lines the aircraft up, whatever its height.
    for leg in range(len(heights) - 2, 0, -1):
        drop = heights[leg - 1] - heights[leg]
        if drop > LEVEL:
            first = leg
        elif drop < -LEVEL or heights[leg] >= cutoff:
            break
    first -= len(before)
    gates = []
    for number, stop in enumerate(route):
        if stop.item.command == LOITER_TO_ALT:  # This item loses any height.
            break
        if number >= first or stop.marked:
            gates.append(Gate(stop.distance, stop.item.alt))
    return Approach(first <= 0, tuple(gates))
