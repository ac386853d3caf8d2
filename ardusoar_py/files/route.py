"""What a mission or fence file holds, whatever its format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ardusoar_py.errors import UserError
from ardusoar_py.model.fence import EXCLUDE_CIRCLE, EXCLUDE_POLYGON, INCLUDE_CIRCLE, INCLUDE_POLYGON
from ardusoar_py.model.mission import (
    HOLDS,
    JUMP,
    JUMP_TO_TAG,
    LANDINGS,
    LAST_NAVIGATION,
    LOITER_UNLIMITED,
    RALLY_POINT,
    RETURN_TO_LAUNCH,
    WAYPOINT,
    Item,
)

MOST_ITEMS = 5000
FENCE_RETURN = 5000
# These are MAVLink's frames.
ABOVE_SEA = (0, 5)
ABOVE_HOME = (3, 6)
ABOVE_TERRAIN = (10, 11)
NO_PLACE = 2
FIELD_ELEVATIONS = (-500, 9000)


class FileItem(NamedTuple):
    """An item as its file gives it."""

    place: str
    command: int
    frame: int
    lat: float
    lon: float
    alt: float
    param1: float = 0.0
    param2: float = 0.0
    param3: float = 0.0


@dataclass
class Route:
    mission: list[Item] = field(default_factory=list)  # Item 0 is home, and heights are above it.
    home_amsl: float = 0.0
    fence: list[Item] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    rallies: list[Item] = field(default_factory=list)


def assemble(
    source: str,
    home: FileItem | None,
    rows: Sequence[FileItem],
    fence: Sequence[FileItem],
    rallies: Sequence[FileItem] = (),
) -> Route:
    """A jump's target counts `rows` from 1."""
    if len(rows) + len(fence) + len(rallies) > MOST_ITEMS:
        raise UserError(f"{source} has over {MOST_ITEMS} items, which is the limit. Shorten it.")
    route = Route(fence=_fence(fence))
    route.rallies = [_rally(row, home.alt if home else 0.0) for row in rallies]
    if not rows:
        return route
    flown = [row for row in rows if row.command <= LAST_NAVIGATION and (row.lat or row.lon)]
    if home is None or not (home.lat or home.lon):
        if not flown or any(row.frame in ABOVE_SEA for row in flown):
            raise UserError(f"{source} has no home position. Set one in the ground station, and save it again.")
        home = flown[0]._replace(alt=0.0)
        route.warnings.append(f"{source} has no home position, so its first waypoint is home, at sea level")
    if not FIELD_ELEVATIONS[0] <= home.alt <= FIELD_ELEVATIONS[1]:
        raise UserError(f"{home.place}: home is {home.alt:g} m above the sea. Give the field's elevation in metres.")
    if any(row.frame in ABOVE_TERRAIN for row in flown):
        route.warnings.append(f"{source} has heights above terrain, which are taken as heights above home")
    _check_position(home)
    route.home_amsl = home.alt
    route.mission = [Item(WAYPOINT, home.lat, home.lon), *(_item(row, home.alt, len(rows)) for row in rows)]
    return route


def polygon(place: str, corners: Sequence[tuple[float, float]], keep_out: bool = False) -> list[FileItem]:
    corners = corners[:-1] if len(corners) > 1 and corners[0] == corners[-1] else corners
    command = EXCLUDE_POLYGON if keep_out else INCLUDE_POLYGON
    return [FileItem(place, command, 0, *corner, 0.0, len(corners)) for corner in corners]


def never_reached(mission: Sequence[Item]) -> range:
    """The items after a jump that repeats for ever, where no other jump leads past it."""
    farthest = 0.0
    for index, item in enumerate(mission):
        if item.command == JUMP:
            farthest = max(farthest, item.param1)
            if item.param2 < 0 and farthest <= index:
                return range(index + 1, len(mission))
    return range(0)


def repeats(mission: Sequence[Item]) -> bool:
    """Whether it goes on until something else ends the flight."""
    return any(
        item.command == LOITER_UNLIMITED or (item.command in (JUMP, JUMP_TO_TAG) and item.param2 < 0)
        for item in mission
    )


def last_flown(mission: Sequence[Item]) -> int:
    """The last item that the aircraft flies to. What follows its end is only for a failsafe to jump to."""
    spare = never_reached(mission)
    last = 0
    for index, item in enumerate(mission):
        if index in spare or item.command == RETURN_TO_LAUNCH:
            break
        if item.command <= LAST_NAVIGATION:
            last = index
        if item.command in (*LANDINGS, LOITER_UNLIMITED):
            break
    return last


def _item(row: FileItem, home_amsl: float, count: int) -> Item:
    if row.command == JUMP and row.param1 not in range(1, count + 1):
        raise UserError(f"{row.place}: DO_JUMP goes to item {row.param1:g}, which is not there. Correct it.")
    if row.command > LAST_NAVIGATION:  # Its last three numbers need not be a place.
        return Item(row.command, param1=row.param1, param2=row.param2)
    placed = bool(row.lat or row.lon)
    if placed and row.frame not in (*ABOVE_SEA, *ABOVE_HOME, *ABOVE_TERRAIN, NO_PLACE):
        raise UserError(f"{row.place}: frame {row.frame} is not a latitude and longitude. Use frame 0, 3 or 10.")
    _check_position(row)
    if abs(row.alt) > 83_000:  # ArduPilot can store no more.
        raise UserError(f"{row.place}: an altitude of {row.alt:g} m cannot be flown. Give it in metres.")
    above_sea = row.frame in ABOVE_SEA and (placed or row.alt)
    alt = row.alt - (home_amsl if above_sea else 0)
    radius = row.param3 if row.command in HOLDS else 0.0
    return Item(row.command, row.lat, row.lon, alt, row.param1, row.param2, radius)


def _rally(row: FileItem, home_amsl: float) -> Item:
    _check_position(row)
    return Item(RALLY_POINT, row.lat, row.lon, row.alt - (home_amsl if row.frame in ABOVE_SEA else 0.0))


def _fence(rows: Sequence[FileItem]) -> list[Item]:
    items: list[Item] = []
    corners: list[FileItem] = []
    for row in rows:
        _check_position(row)
        if corners and (row.command, row.param1) != (corners[0].command, corners[0].param1):
            break
        if row.command in (INCLUDE_POLYGON, EXCLUDE_POLYGON):
            if row.param1 < 3:
                raise UserError(f"{row.place}: a fence polygon needs three corners or more. Add the rest.")
            corners = [] if len(corners) + 1 >= row.param1 else [*corners, row]
        elif row.command in (INCLUDE_CIRCLE, EXCLUDE_CIRCLE) and row.param1 <= 0:
            raise UserError(f"{row.place}: this fence circle has no radius. Give it one, in metres.")
        if row.command != FENCE_RETURN:
            items.append(Item(row.command, row.lat, row.lon, 0.0, row.param1))
    if corners:
        raise UserError(f"{corners[0].place}: this polygon has {len(corners)} of its {corners[0].param1:g} corners.")
    return items


def _check_position(row: FileItem) -> None:
    if abs(row.lat) > 90 or abs(row.lon) > 180:
        where = f"{row.lat:g}, {row.lon:g}"
        raise UserError(f"{row.place}: {where} is not on the earth. Give latitude, then longitude, in degrees.")
