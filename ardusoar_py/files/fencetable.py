"""A fence's corners in a spreadsheet, under a heading that names the latitude and the longitude."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import cells_of, looks_like_number

MOST_TITLES = 4  # This many lines, not counting comments, are searched for the heading.

Line = tuple[str, list[str]]  # These are its place in the file, and its fields.

_HEADINGS = (r"lat(itude)?([\W_].*)?|y", r"(lon|lng|long|longitude)([\W_].*)?|x")


class _Heading(NamedTuple):
    delimiter: str
    width: int
    lat: int
    lon: int


def corners_under_heading(lines: Sequence[tuple[str, str]]) -> list[Line] | None:
    """The latitude and the longitude of each row, given each line with its place. None if there is no heading."""
    titles = 0
    for number, (_, text) in enumerate(lines):
        rows = lines[number + 1 :]
        if (heading := _heading(text)) and (not _is_comment(text) or _fits(heading, rows)):
            return list(_corners(heading, rows))
        titles += not _is_comment(text)
        if titles >= MOST_TITLES:
            break
    return None


def _is_comment(text: str) -> bool:
    return text.lstrip(' \t"').startswith("#")


def _fits(heading: _Heading, rows: Sequence[tuple[str, str]]) -> bool:
    """A heading behind a # may be a mere comment, so the first row must bear it out."""
    first = next((text for _, text in rows if not _is_comment(text)), "")
    cells = _cells(first, heading.delimiter)
    return len(cells) <= heading.width and _position(heading, cells) is not None


def _cells(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return cells_of(" ".join(text.split()), " ")
    cells = cells_of(text, delimiter)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _heading(text: str) -> _Heading | None:
    for delimiter in "\t;,| ":
        heads = [cell.lower().lstrip("# ") for cell in _cells(text, delimiter)]
        if delimiter == " ":
            heads = [head for head in heads if head and not head.startswith(("(", "["))]  # As in "lat (deg)".
        lats, lons = ([at for at, head in enumerate(heads) if re.fullmatch(name, head)] for name in _HEADINGS)
        if len(lats) == len(lons) == 1:
            return _Heading(delimiter, len(heads), lats[0], lons[0])
    return None


def _position(heading: _Heading, cells: list[str]) -> list[str] | None:
    if len(cells) <= max(heading.lat, heading.lon):
        return None
    position = [cells[heading.lat], cells[heading.lon]]
    return position if all(map(looks_like_number, position)) else None


def _corners(heading: _Heading, rows: Sequence[tuple[str, str]]) -> Iterator[Line]:
    named = any(not _is_comment(text) and not re.match(r'\s*"?\d+\b', text) for _, text in rows)
    for place, text in rows:
        cells = _cells(text, heading.delimiter)
        if _is_comment(text):
            if _position(heading, cells) is None:
                continue
            if not (named and re.fullmatch(r"#\d+", cells[0])):
                raise UserError(f"{place}: this could be a corner or a comment. Take out the #, or delete the line.")
        elif len(cells) > heading.width or _position(heading, cells) is None:
            cells = _cells(text.partition("#")[0], heading.delimiter)
        if not cells:
            continue
        # Only spaces can hide an empty cell, so only there must every column be filled.
        least = heading.width if heading.delimiter == " " else max(heading.lat, heading.lon) + 1
        if not least <= len(cells) <= heading.width:
            raise UserError(f"{place}: the heading has {heading.width} columns, and this has {len(cells)}. Correct it.")
        yield place, [cells[heading.lat], cells[heading.lon]]
