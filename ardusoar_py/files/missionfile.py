"""Missions and fences: .waypoints, .plan, and lists of fence points. The content tells which, not the name."""

import re
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.files.planfile import read_plan
from ardusoar_py.files.route import FENCE_RETURN, MOST_ITEMS, Route, Row, assemble, never_reached, polygon
from ardusoar_py.files.textfile import looks_like_number, read_number, read_text, shown, split_lines
from ardusoar_py.model.fence import EXCLUDE_CIRCLE
from ardusoar_py.model.mission import WAYPOINT, Item

_Line = tuple[str, list[str]]  # its place, and its fields
_HEADINGS = (r"lat(itude)?([\W_].*)?|y", r"(lon|lng|long|longitude)([\W_].*)?|x")


def read_mission(path: Path) -> Route:
    route = _read(path, "mission")
    if not route.mission:
        held = "a fence and no mission. Give it with --fence" if route.fence else "no waypoints. Add some"
        raise UserError(f"{shown(path)} holds {held}.")
    return route


def read_fence(path: Path) -> list[Item]:
    """Failing a true fence, the waypoints after an endless jump, where Frigatebird's missions keep theirs."""
    route = _read(path, "fence")
    spare = [route.mission[index] for index in never_reached(route.mission)]
    corners = [(item.lat, item.lon) for item in spare if item.command == WAYPOINT]
    if not route.fence and len(corners) < 3:
        raise UserError(f"{shown(path)} holds no fence. Draw one in the ground station, and save it.")
    return route.fence or assemble(shown(path), None, [], polygon(shown(path), corners)).fence


def _read(path: Path, what: str) -> Route:
    text, source = read_text(path, f"{what} file"), shown(path)
    if text.lstrip().startswith("{"):
        return read_plan(text, source)
    lines = [
        (f"{source}, line {number}", fields)
        for number, line in enumerate(split_lines(text, source), 1)
        if (fields := _fields(line.partition("#")[0]))
    ]
    if len(lines) > MOST_ITEMS + 2:
        raise UserError(f"{source} has over {MOST_ITEMS} items, which is the limit. Shorten it.")
    first = lines[0][1] if lines else []
    if re.fullmatch("QGC WPL 1[12]0", " ".join(first).upper()):
        return _waypoints(source, lines[1:])
    lines = _under_heading(lines)
    if any(len(fields) == 2 and all(map(looks_like_number, fields)) for _, fields in lines[:4]):
        return _fence_points(source, lines)
    trouble = f"is not a {what} file" if lines else "is empty"
    points = "lines of latitude and longitude, " if what == "fence" else ""
    raise UserError(f"{source} {trouble}. Give {points}a .waypoints file that begins QGC WPL 110, or a .plan.")


def _under_heading(lines: list[_Line]) -> list[_Line]:
    """The latitude and the longitude alone, in that order, where a heading says which columns they are."""
    for number, (_, fields) in enumerate(lines[:4]):
        heads = [field.lower() for field in fields if not field.startswith(("(", "["))]  # "lat (deg)"
        columns = [[at for at, head in enumerate(heads) if re.fullmatch(name, head)] for name in _HEADINGS]
        if all(len(found) == 1 for found in columns):
            rows = lines[number + 1 :]
            for place, row in rows:
                if len(row) != len(heads):
                    raise UserError(
                        f"{place}: the heading has {len(heads)} columns, and this has {len(row)}. Correct it."
                    )
            return [(place, [row[at] for [at] in columns]) for place, row in rows]
    return lines


def _fields(line: str) -> list[str]:
    """Commas part the fields only where nothing else does, since they may be decimal commas."""
    line = line.replace('"', "").strip().strip(",; \t")
    fields = line.replace(";", " ").split()
    if len(fields) == 1 or re.search("[A-Za-z)],", line) or any("," in (field[0], field[-1]) for field in fields):
        return line.replace(",", " ").split()
    return fields


def _waypoints(source: str, lines: list[_Line]) -> Route:
    home, rows, fence = None, list[Row](), list[Row]()
    for place, fields in lines:
        if len(fields) != 12:
            raise UserError(f"{place}: an item has 12 columns, and this has {len(fields)}. Save the file again.")
        unset = [field.lower() == "nan" and 4 <= at < 8 for at, field in enumerate(fields)]
        numbers = [0.0 if nan else read_number(field, place) for field, nan in zip(fields, unset, strict=True)]
        index, _, frame, command, param1, param2, param3, _, lat, lon, alt, _ = numbers
        if not (command.is_integer() and frame.is_integer() and 0 <= command < 65536):
            raise UserError(f"{place}: frame {frame:g} and command {command:g} are not MAVLink's. Correct them.")
        row = Row(place, int(command), int(frame), lat, lon, alt, param1, param2, param3)
        if FENCE_RETURN <= command <= EXCLUDE_CIRCLE:
            fence.append(row)
        elif index == 0 and home is None and not rows:
            if command not in (0, WAYPOINT):
                raise UserError(f"{place}: item 0 must be home, and this is command {command:g}. Add a home above it.")
            home = row
        elif index == len(rows) + 1:
            rows.append(row)
        else:  # a jump would go astray
            raise UserError(f"{place}: expected item {len(rows) + 1}, and found {index:g}. Number the items in order.")
    return assemble(source, home, rows, fence)


def _fence_points(source: str, lines: list[_Line]) -> Route:
    points = []
    for place, fields in lines:
        if len(fields) != 2:
            raise UserError(f"{place}: expected a latitude and a longitude, such as -35.3637 149.1636.")
        points.append((read_number(fields[0], place), read_number(fields[1], place)))
    if len(points) > 4 and points[1] == points[-1]:  # the old fence format begins with its return point
        del points[0]
    return assemble(source, None, [], polygon(source, points))
