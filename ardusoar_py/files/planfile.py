"""QGroundControl's .plan files."""

import json
from collections.abc import Iterator
from typing import Any

from ardusoar_py.errors import UserError
from ardusoar_py.files.route import ABOVE_HOME, ABOVE_SEA, NO_PLACE, FileItem, Route, assemble, polygon
from ardusoar_py.files.textfile import LARGEST, shown
from ardusoar_py.model.fence import EXCLUDE_CIRCLE, INCLUDE_CIRCLE
from ardusoar_py.model.mission import JUMP, LAND, LAND_START, LAST_NAVIGATION, RALLY_POINT, WAYPOINT

PX4 = 12
_SAVE_AGAIN = "Save it again from QGroundControl."


def read_plan(text: str, source: str) -> Route:
    try:
        plan = json.loads(text)
    except json.JSONDecodeError as error:
        raise UserError(f"{source}, line {error.lineno}: the JSON is broken ({error.msg}). {_SAVE_AGAIN}") from None
    except (ValueError, RecursionError):
        raise UserError(f"{source} is not a plan: its JSON is too deep or too long. {_SAVE_AGAIN}") from None
    if plan.get("fileType") != "Plan":
        raise UserError(f'{source} is JSON but not a plan: it lacks "fileType": "Plan". {_SAVE_AGAIN}')
    mission = _part(plan, "mission", dict, source)
    home = None
    if mission.get("plannedHomePosition") is not None:
        place = f"{source}, plannedHomePosition"
        home = FileItem(place, WAYPOINT, ABOVE_SEA[0], *_position(mission["plannedHomePosition"], place))
    rows = _rows(_part(mission, "items", list, source), source)
    fence = list(_fence(plan.get("geoFence") or {}, f"{source}, geoFence"))
    route = assemble(source, home, rows, fence, _rallies(plan.get("rallyPoints") or {}, f"{source}, rallyPoints"))
    if mission.get("firmwareType") == PX4:
        route.warnings.append(f"{source} was planned for PX4, and is taken as ArduPlane would take its items")
    return route


def _part(holder: Any, key: str, kind: type, place: str, default: Any = None) -> Any:
    value = holder.get(key, default) if isinstance(holder, dict) else None
    if type(value) is not kind:
        raise UserError(f'{place}: "{key}" is missing or of the wrong kind. {_SAVE_AGAIN}')
    return value


def _numbers(values: Any, count: int, place: str) -> list[float]:
    """A null is QGroundControl's mark for a value left unset."""
    if isinstance(values, list) and len(values) >= count:
        numbers = [0 if value is None else value for value in values[:count]]
        if all(type(number) in (int, float) and abs(number) <= LARGEST for number in numbers):
            return [float(number) for number in numbers]
    raise UserError(f"{place}: expected {count} numbers, and found {shown(values, 60)}. {_SAVE_AGAIN}")


def _position(values: Any, place: str) -> tuple[float, float, float]:
    return *_point(values, place), _numbers(values, 3, place)[2]


def _point(values: Any, place: str) -> tuple[float, float]:
    lat, lon = _numbers(values, 2, place)
    if values[:2].count(None) == 1:
        raise UserError(f"{place}: a position lacks its latitude or its longitude. {_SAVE_AGAIN}")
    return lat, lon


def _rows(items: list[Any], source: str) -> list[FileItem]:
    rows: list[FileItem] = []
    numbered: dict[float, int] = {}  # A jump names its target's doJumpId, not its position.
    for number, item in enumerate(items, 1):
        place = f"{source}, item {number}"
        simple = [item]
        if _part(item, "type", str, place) != "SimpleItem":
            if "landCoordinate" in item:
                rows += _landing(item, place)
                continue
            if "TransectStyleComplexItem" not in item:
                kind = shown(item.get("complexItemType", item["type"]), 40)
                raise UserError(f"{place}: a '{kind}' item holds no waypoints. Put plain ones in its place.")
            simple = _part(item["TransectStyleComplexItem"], "Items", list, place)
        for each in simple:
            rows.append(_simple(each, place))
            numbered[_part(each, "doJumpId", int, place, len(rows))] = len(rows)
    for at, row in enumerate(rows):
        if row.command == JUMP:
            if row.param1 not in numbered:
                raise UserError(f"{row.place}: DO_JUMP goes to item {row.param1:g}, which is not there. Correct it.")
            rows[at] = row._replace(param1=numbered[row.param1])
    return rows


def _simple(item: Any, place: str) -> FileItem:
    command = _part(item, "command", int, place)
    frame = _part(item, "frame", int, place)
    if not 0 <= command < 65536:
        raise UserError(f"{place}: {shown(command, 20)} is not a MAVLink command. {_SAVE_AGAIN}")
    params = _numbers(item.get("params"), 4 if "coordinate" in item else 7, place)
    where = item.get("coordinate", item["params"][4:]) if command <= LAST_NAVIGATION else [0, 0, 0]
    return FileItem(place, command, frame, *_position(where, place), *params[:3])


def _landing(item: dict[str, Any], place: str) -> list[FileItem]:
    frame = ABOVE_HOME[0] if _part(item, "altitudesAreRelative", bool, place, True) else ABOVE_SEA[0]
    approach = item.get("landingApproachCoordinate", item.get("loiterCoordinate"))
    return [
        FileItem(place, LAND_START, NO_PLACE, 0, 0, 0),
        FileItem(place, WAYPOINT, frame, *_position(approach, place)),
        FileItem(place, LAND, frame, *_position(item["landCoordinate"], place)),
    ]


def _rallies(rallies: Any, place: str) -> list[FileItem]:
    points = _part(rallies, "points", list, place, [])
    return [FileItem(place, RALLY_POINT, ABOVE_HOME[0], *_position(point, place)) for point in points]


def _fence(fence: Any, place: str) -> Iterator[FileItem]:
    first_format = {"polygon": _part(fence, "polygon", list, place, [])}
    for zone in (first_format, *_part(fence, "polygons", list, place, [])):
        corners = [_point(corner, place) for corner in _part(zone, "polygon", list, place)]
        yield from polygon(place, corners, keep_out=not _part(zone, "inclusion", bool, place, True))
    for zone in _part(fence, "circles", list, place, []):
        circle = _part(zone, "circle", dict, place)
        command = INCLUDE_CIRCLE if _part(zone, "inclusion", bool, place, True) else EXCLUDE_CIRCLE
        radius = _numbers([circle.get("radius")], 1, place)[0]
        yield FileItem(place, command, 0, *_point(circle.get("center"), place), 0.0, radius)
