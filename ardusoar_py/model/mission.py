"""The vehicle's mission, as far as soaring needs to understand it."""

from collections.abc import Sequence
from dataclasses import dataclass

WAYPOINT, LOITER_UNLIMITED, RETURN_TO_LAUNCH, LAND, TAKEOFF, VTOL_TAKEOFF, VTOL_LAND = 16, 17, 20, 21, 22, 84, 85
LAST_NAVIGATION, JUMP, RETURN_PATH_START, LAND_START = 95, 177, 188, 189


@dataclass(frozen=True, slots=True)
class Item:
    """One item of a mission or a fence. Item 0 of a mission is home."""

    command: int
    lat: float = 0.0
    lon: float = 0.0
    alt: float = 0.0  # above home
    param1: float = 0.0
    param2: float = 0.0


def forbids_soaring(items: Sequence[Item], current: int) -> str | None:
    """Why the mission must be left alone at this item, or None on plain navigation."""
    if not 0 < current < len(items):
        return "no mission"
    command = items[current].command
    if command in (TAKEOFF, VTOL_TAKEOFF):
        return "taking off"
    if command in (LAND, VTOL_LAND) or _after_land_start(items, current) or _leads_to_landing(items, current):
        return "landing"
    return None if command == WAYPOINT else "not on a plain waypoint"


def _after_land_start(items: Sequence[Item], current: int) -> bool:
    for item in reversed(items[1:current]):
        if item.command in (LAND_START, RETURN_PATH_START):
            return True
        if item.command in (LAND, VTOL_LAND):
            break
    return False


def _leads_to_landing(items: Sequence[Item], current: int) -> bool:
    """Whether this waypoint may be the start of the final approach."""
    for item in items[current + 1 :]:
        if item.command == JUMP:
            target = int(item.param1)
            if 0 < target < len(items) and items[target].command in (LAND, VTOL_LAND):
                return True
            if item.param2 < 0:  # repeats for ever, so nothing after it is reached
                return False
        elif item.command <= LAST_NAVIGATION:
            return item.command in (LAND, VTOL_LAND)
    return False
