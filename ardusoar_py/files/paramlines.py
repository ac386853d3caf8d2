"""The lines of one parameter file, in any ground station's layout or a spreadsheet's."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import looks_like_number, read_number, shown, split_lines
from ardusoar_py.settings.table import OLD_NAMES, PARAMETERS

MOST_TITLES = 5
LONGEST_LINE = 2000  # not counting its comment

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_PAIR = re.compile(r"""["']?(\w+)["']?(\s*[,;=:|]\s*|\s+)(.*)""")
_REMARK = re.compile(r"\s*;(?!.*;)")  # with more semicolons, it is a row whose first column is empty
_NAME_HEADS = {"name", "param", "parameter", "parameter name", "param name", "command", "setting"}
_VALUE_HEADS = {"value", "new value", "parameter value", "param value"}
_NUMERIC_HEADS = {"type", "default", "min", "max"}


class Entry(NamedTuple):
    place: str
    name: str
    value: float


class Include(NamedTuple):
    place: str
    target: str


class Skipped(NamedTuple):
    place: str
    why: str


class _Header(NamedTuple):
    delimiter: str
    heads: list[str]
    name: int
    value: int


def parse(text: str, source: str) -> Iterator[Entry | Include | Skipped]:
    lines = [re.split("#|(?<![^ \t,;])//", line, maxsplit=1)[0] for line in split_lines(text, source)]
    decimal_commas = any(re.search(r"""[;\t ="][-+]?[0-9]+,[0-9]+["; \t]*$""", line[-60:]) for line in lines)
    header: _Header | None = None
    begun, titles = False, 0
    for number, whole in enumerate(lines, 1):
        place, line = f"{source}, line {number}", whole.strip().strip(",; \t")
        if not line.strip("\"',; \t") or re.match(r'"?sep=.?"?$', line) or _REMARK.match(whole):
            continue
        if len(whole) > LONGEST_LINE:
            raise UserError(f"{place}: the line is too long to be a parameter. Check that this is a parameter file.")
        if include := re.fullmatch(r'"?@include\b[\s,;"]*(.*)', line, re.IGNORECASE):
            yield Include(place, include[1].strip("\"'"))
            continue
        if found := _header(whole):
            header = found
            continue
        if not begun and header is None and _is_title(line):
            if (titles := titles + 1) > MOST_TITLES or line.startswith(("QGC WPL", "{", "<")):
                raise UserError(f"{source} is not a parameter file. Give one with lines such as SOAR_VSPEED,0.7.")
            yield Skipped(place, f"skipped '{shown(line, 60)}', taken for a title")
            continue
        begun = True
        component, name, value = _fields(whole, line, header, place)
        if name.upper() in ("TOTAL", "SUM"):
            yield Skipped(place, f"skipped {name}, taken for a spreadsheet's own row")
        elif component == 1:
            yield Entry(place, name.upper(), read_number(value, f"{place}: {name.upper()}", decimal_commas))
        else:
            yield Skipped(place, f"skipped {name}, which belongs to component {component}, not the autopilot")
    if titles and not begun:
        raise UserError(f"{source} holds no parameters. Give a file with lines such as SOAR_VSPEED,0.7.")


def _is_title(line: str) -> bool:
    """A line that may be a parameter gone wrong is never passed over as a title."""
    if _five_columns(line) or re.search(r"(?i)\ba?soar_", line):
        return False
    first, rest = re.split(r"\W|$", re.sub(r"^\W+", "", line), maxsplit=1)
    if first.upper() in PARAMETERS or first.upper() in OLD_NAMES or re.fullmatch(r"(?i)(FLT)?MODE\d", first):
        return False
    if first.isupper() and re.fullmatch(r"[-+0-9.]+", rest) and line[len(first)] == ",":
        return False
    return not (
        re.search("[A-Z0-9]_[A-Z0-9]", line)
        or ("_" in first and re.match(r"\W*(\d|$)|\s*[,;=\t]", line.partition(first)[2]))
    )


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return []


def _header(line: str) -> _Header | None:
    if "value" not in line.lower():
        return None
    for delimiter in "\t;,| ":
        heads = [re.sub("[-_]", " ", cell.lower()) for cell in _cells(line, delimiter)]
        names = [at for at, head in enumerate(heads) if head in _NAME_HEADS]
        values = [at for at, head in enumerate(heads) if head in _VALUE_HEADS]
        if names and len(values) == 1:
            return _Header(delimiter, heads, names[0], values[0])
    return None


def _five_columns(line: str) -> tuple[int, str, str] | None:
    """QGroundControl's: vehicle, component, name, value, type."""
    if line[0] not in '0123456789"':
        return None
    for cells in (line.split(), *(_cells(line, delimiter) for delimiter in "\t;,")):
        ids = cells[:2] + cells[4:]
        if len(cells) == 5 and all(re.fullmatch("[0-9]{1,3}", cell) for cell in ids) and _NAME.fullmatch(cells[2]):
            return int(cells[1]), cells[2], cells[3]
    return None


def _fields(whole: str, line: str, header: _Header | None, place: str) -> tuple[int, str, str]:
    """The component, the name and the text of the value."""
    if found := _five_columns(line):
        return found
    if header and header.delimiter != " " and (pair := _under(header, whole, place)):
        return 1, *pair
    line = re.sub(r'(?i)"?@READONLY"?$', "", line).rstrip(",; \t")
    match = _PAIR.fullmatch(re.sub(r"(?i)^param\s+set\s+", "", line))
    if not match or not _NAME.fullmatch(match[1]):
        raise UserError(f"{place}: expected a name and one number, such as SOAR_VSPEED,0.7, not '{shown(line, 60)}'.")
    name, separator, value = match.groups()
    if quoted := re.fullmatch(r"""(["'])(.*)\1""", value):
        value = quoted[2].strip()
    elif "," in separator and "," in value and looks_like_number(value):
        raise _decimal_comma(place, name, value)
    return 1, name, value


def _under(header: _Header, line: str, place: str) -> tuple[str, str] | None:
    cells = _cells(line, header.delimiter)
    if len(cells) <= max(header.name, header.value) or not _NAME.fullmatch(cells[header.name]):
        return None
    name, value = cells[header.name], cells[header.value]
    after = header.value + 1
    if header.delimiter == "," and re.fullmatch("[-+]?[0-9]+,[0-9]+", split := ",".join(cells[after - 1 : after + 1])):
        expected = len(cells) == len(header.heads) > after and header.heads[after] in _NUMERIC_HEADS
        if "," not in value and not expected:
            raise _decimal_comma(place, name, split)
    return name, re.sub(r"(?i)\s@READONLY$", "", value).strip()


def _decimal_comma(place: str, name: str, value: str) -> UserError:
    text = shown(value, 40)
    cure = f"If that is a decimal comma, write {name.upper()},{text.replace(',', '.')}"
    return UserError(f"{place}: '{text}' could be one number or two. {cure}")
