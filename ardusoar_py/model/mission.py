"""The vehicle's mission, as far as soaring needs to understand it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

WAYPOINT = 16
LOITER_UNLIMITED = 17
RETURN_TO_LAUNCH = 20
LAND = 21
TAKEOFF = 22
VTOL_TAKEOFF = 84
VTOL_LAND = 85
LAST_NAVIGATION = 95
JUMP = 177
RETURN_PATH_START = 188
LAND_START = 189
LOITER_TO_ALT = 31
CHANGE_SPEED = 178
REWIND = 215
TAG = 600
JUMP_TO_TAG = 601
LOITER_TURNS = 18
LOITER_TIME = 19
CAMERA_DISTANCE = 206
RALLY_POINT = 5100
HOLDS = (LOITER_UNLIMITED, LOITER_TURNS, LOITER_TIME)
LANDINGS = (LAND, VTOL_LAND)
LAND_STARTS = (LAND_START, RETURN_PATH_START)


@dataclass(frozen=True, slots=True)
class Item:
    """One item of a mission or a fence. Item 0 of a mission is home."""

    command: int
    lat: float = 0.0
    lon: float = 0.0
    alt: float = 0.0  # This is the height above home.
    param1: float = 0.0
    param2: float = 0.0
    param3: float = 0.0


class Progress(NamedTuple):
    """How far the mission has got."""

    current: int = 0
    previous: int = 0  # This item was flown before it. It is 0 if we did not see.
    jumps: tuple[tuple[int, int], ...] = ()  # This has each jump's item, and how often it has been taken.
    from_start: bool = False  # We saw the mission from its start, so a jump that is not listed has not been taken.


def jump_target(items: Sequence[Item], jump: Item) -> int:
    """0 for a tag that is not there."""
    if jump.command == JUMP:
        return int(jump.param1)
    return next((at for at, item in enumerate(items) if (item.command, item.param1) == (TAG, jump.param1)), 0)


def hold_radius(hold: Item, usual: float) -> float:
    """`usual` is WP_LOITER_RAD. The firmware keeps no radius for a LOITER_TIME."""
    own = 0.0 if hold.command == LOITER_TIME else abs(hold.param3)
    return own if own > 1 else abs(usual) if abs(usual) > 1 else 60.0


def planned_airspeed(items: Sequence[Item], current: int) -> float | None:
    """That of the last DO_CHANGE_SPEED before this item."""
    for item in reversed(items[:current]):
        if item.command == CHANGE_SPEED and item.param1 == 0 and (item.param2 > 0 or item.param2 == -2):
            return item.param2 if item.param2 > 0 else None  # A speed of -2 goes back to AIRSPEED_CRUISE.
    return None


def uses_camera(items: Sequence[Item]) -> bool:
    return any(item.command == CAMERA_DISTANCE and item.param1 > 0 for item in items)


def camera_fires(items: Sequence[Item], progress: Progress) -> bool | None:
    """Whether the mission has the camera firing on the way to the current item. None if it has not said."""
    said = [at for at, item in enumerate(items) if item.command == CAMERA_DISTANCE]
    taken = dict(progress.jumps)

    def last_before(index: int) -> int:
        return max((at for at in said if at < index), default=0)

    # A jump carries the camera's state back with it, until the next item that sets it.
    last = last_before(progress.current)
    loops = [
        at
        for at, item in enumerate(items)
        if item.command in (JUMP, JUMP_TO_TAG) and last < jump_target(items, item) <= progress.current < at
    ]
    sources = [last_before(at) for at in loops if at in taken]
    if not sources:
        sources = [last, *(() if progress.from_start else map(last_before, loops))]
    states = [items[at].param1 > 0 for at in sources if at]
    return any(states) if states else None


def previous_place(items: Sequence[Item], progress: Progress) -> Item | None:
    """The item from which the current leg runs, if it has a place."""
    before = (item for item in reversed(items[1 : progress.current]) if item.command <= LAST_NAVIGATION)
    item = items[progress.previous] if 0 < progress.previous < len(items) else next(before, None)
    return item if item and item.command != TAKEOFF and (item.lat or item.lon) else None
