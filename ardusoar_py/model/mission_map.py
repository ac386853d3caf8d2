"""A mission seen from above: the places that it flies to, and the straight lines between them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import (
    HOLDS,
    JUMP,
    JUMP_TO_TAG,
    LAND_STARTS,
    LANDINGS,
    LAST_NAVIGATION,
    LOITER_TO_ALT,
    LOITER_UNLIMITED,
    RETURN_TO_LAUNCH,
    TAKEOFF,
    VTOL_TAKEOFF,
    Item,
    hold_radius,
    jump_target,
)

HOME = 0  # This is its number in a mission.


class MissionMap(NamedTuple):
    """It holds only what can be reached from the take-off, or from the start of a landing."""

    places: dict[int, Point]  # Each is under its item's number. An RTL's is home.
    legs: list[tuple[int, int]]
    circles: dict[int, float]  # These are the radii of the holds.


def map_mission(items: Sequence[Item], frame: Frame, home: Point, loiter_radius: float) -> MissionMap:
    places = {HOME: home}
    legs = []
    landings = [at for at, item in enumerate(items) if item.command in LAND_STARTS]
    # A failsafe goes to a landing from wherever the aircraft is, so no line leads to that.
    waiting: list[tuple[int | None, int]] = [(HOME, HOME), *((None, at) for at in landings)]
    while waiting:
        start, after = waiting.pop(0)
        for end in _next_places(items, after):
            item = items[end]
            if end not in places:
                places[end] = home if item.command == RETURN_TO_LAUNCH else frame.to_local(item.lat, item.lon)
                if item.command not in (*LANDINGS, LOITER_UNLIMITED, RETURN_TO_LAUNCH):
                    waiting.append((end, end))
            if start is not None and start != end:
                legs.append((start, end))
    circles = {at: radius for at in places if at != HOME and (radius := _radius(items[at], loiter_radius))}
    return MissionMap(dict(sorted(places.items())), legs, circles)


def _next_places(items: Sequence[Item], after: int) -> Iterator[int]:
    """A jump that is counted leads both ways, one after the other."""
    seen = set()
    waiting = [after + 1]
    while waiting:
        at = waiting.pop()
        if at in seen or not HOME < at < len(items):
            continue
        seen.add(at)
        item = items[at]
        if item.command in (JUMP, JUMP_TO_TAG):
            waiting += [jump_target(items, item)] * (item.param2 != 0) + [at + 1] * (item.param2 >= 0)
        elif item.command == RETURN_TO_LAUNCH or _is_place(item):
            yield at
        elif item.command not in (*LANDINGS, LOITER_UNLIMITED):
            waiting.append(at + 1)


def _is_place(item: Item) -> bool:
    """A take-off goes straight ahead, whatever position it has."""
    flown_to = item.command <= LAST_NAVIGATION and item.command not in (TAKEOFF, VTOL_TAKEOFF)
    return flown_to and bool(item.lat or item.lon)


def _radius(item: Item, usual: float) -> float:
    if item.command == LOITER_TO_ALT:
        return hold_radius(Item(LOITER_UNLIMITED, param3=item.param2), usual)
    return hold_radius(item, usual) if item.command in HOLDS else 0.0
