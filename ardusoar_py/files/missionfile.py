"""Missions and fences: .waypoints, .plan, and lists of fence points. The content tells which, not the name."""

import re
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.files.fencetable import Line, corners_under_heading
from ardusoar_py.files.planfile import read_plan
from ardusoar_py.files.route import FENCE_RETURN, MOST_ITEMS, FileItem, Route, assemble, never_reached, polygon
from ardusoar_py.files.textfile import looks_like_number, read_number, read_text, shown, split_lines
from ardusoar_py.model.fence import EXCLUDE_CIRCLE
from ardusoar_py.model.mission import RALLY_POINT, WAYPOINT, Item


def read_mission(path: Path) -> Route:
    route = _read(path, "mission")
    if route.mission:
        return route
    if route.fence:
        raise UserError(f"{shown(path)} holds a fence and no mission. Give it with --fence.")
    if route.rallies:
        raise _only_rallies(shown(path), "mission")
    raise UserError(f"{shown(path)} holds no waypoints. Add some.")


def read_fence(path: Path) -> list[Item]:
    """Failing a true fence, the waypoints after an endless jump, where Frigatebird's missions keep theirs."""
    route = _read(path, "fence")
    spare = [route.mission[index] for index in never_reached(route.mission)]
    corners = [(item.lat, item.lon) for item in spare if item.command == WAYPOINT]
    if route.rallies and not (route.fence or route.mission):
        raise _only_rallies(shown(path), "fence")
    if not route.fence and len(corners) < 3:
        raise UserError(f"{shown(path)} holds no fence. Draw one in the ground station, and save it.")
    return route.fence or assemble(shown(path), None, [], polygon(shown(path), corners)).fence


def _only_rallies(source: str, what: str) -> UserError:
    return UserError(f"{source} holds rally points, and no {what}. Give the {what}'s own file, or a .plan with both.")


def _read(path: Path, what: str) -> Route:
    text = read_text(path, f"{what} file")
    source = shown(path)
    if text.lstrip().startswith("{"):
        return read_plan(text, source)
    written = [(f"{source}, line {n}", line) for n, line in enumerate(split_lines(text, source), 1) if line.strip()]
    lines = [(place, fields) for place, line in written if (fields := _fields(line.partition("#")[0]))]
    if len(lines) > MOST_ITEMS + 2:
        raise UserError(f"{source} has over {MOST_ITEMS} items, which is the limit. Shorten it.")
    first = lines[0][1] if lines else []
    if re.fullmatch("QGC WPL 1[12]0", " ".join(first).upper()):
        return _waypoints(source, lines[1:])
    if first[:1] == ["RALLY"]:  # This is Mission Planner's .ral file.
        raise _only_rallies(source, what)
    if corners := corners_under_heading(written):
        return _fence_points(source, corners)
    if any(len(fields) == 2 and all(map(looks_like_number, fields)) for _, fields in lines[:4]):
        return _fence_points(source, lines)
    trouble = f"is not a {what} file" if lines else "is empty"
    points = "lines of latitude and longitude, a table with the headings lat and lon, " if what == "fence" else ""
    raise UserError(f"{source} {trouble}. Give {points}a .waypoints file that begins QGC WPL 110, or a .plan.")


def _fields(line: str) -> list[str]:
    """Commas part the fields only where nothing else does, since they may be decimal commas."""
    line = line.replace('"', "").strip().strip(",; \t")
    fields = line.replace(";", " ").split()
    if len(fields) == 1 or re.search("[A-Za-z)],", line) or any("," in (field[0], field[-1]) for field in fields):
        return line.replace(",", " ").split()
    return fields


def _waypoints(source: str, lines: list[Line]) -> Route:
    home = None
    rows: list[FileItem] = []
    fence: list[FileItem] = []
    rallies: list[FileItem] = []
    for place, fields in lines:
        if len(fields) != 12:
            raise UserError(f"{place}: an item has 12 columns, and this has {len(fields)}. Save the file again.")
        unset = [field.lower() == "nan" and 4 <= at < 8 for at, field in enumerate(fields)]
        numbers = [0.0 if nan else read_number(field, place) for field, nan in zip(fields, unset, strict=True)]
        index, _, frame, command, param1, param2, param3, _, lat, lon, alt, _ = numbers
        if not (command.is_integer() and frame.is_integer() and 0 <= command < 65536):
            raise UserError(f"{place}: frame {frame:g} and command {command:g} are not MAVLink's. Correct them.")
        row = FileItem(place, int(command), int(frame), lat, lon, alt, param1, param2, param3)
        if FENCE_RETURN <= command <= EXCLUDE_CIRCLE:
            fence.append(row)
        elif command == RALLY_POINT:
            rallies.append(row)
        elif index == 0 and home is None and not rows:
            if command not in (0, WAYPOINT):
                raise UserError(f"{place}: item 0 must be home, and this is command {command:g}. Add a home above it.")
            home = row
        elif index == len(rows) + 1:
            rows.append(row)
        else:  # A jump would go astray.
            raise UserError(f"{place}: expected item {len(rows) + 1}, and found {index:g}. Number the items in order.")
    return assemble(source, home, rows, fence, rallies)


def _fence_points(source: str, lines: list[Line]) -> Route:
    points = []
    for place, fields in lines:
        if len(fields) != 2:
            raise UserError(f"{place}: expected a latitude and a longitude, such as -35.3637 149.1636.")
        points.append((read_number(fields[0], place), read_number(fields[1], place)))
    if len(points) > 4 and points[1] == points[-1]:  # The old fence format begins with its return point.
        del points[0]
    return assemble(source, None, [], polygon(source, points))
