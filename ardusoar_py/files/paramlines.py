"""The lines of one parameter file, in any ground station's layout or a spreadsheet's."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import (
    cells_of,
    looks_like_number,
    may_be_thousands,
    plain,
    read_number,
    shown,
    split_lines,
)
from ardusoar_py.files.units import check_unit
from ardusoar_py.settings.table import OLD_NAMES, PARAMETERS

MOST_TITLES = 5
LONGEST_LINE = 2000  # A line's comment does not count.

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_PAIR = re.compile(r"""["']?(\w+)["']?(\s*[,;=:|]\s*|\s+)(.*)""")
_COMMENT = re.compile("#|(?<![^ \t,;])//")
_INDENTED_ROW = re.compile(r"""[\s;]+"?[\w ]+"?\s*;\s*[^\s;]""")  # A spreadsheet's first columns may be empty.
_FLUSH_ROW = re.compile(r"""\s*"?\w+_\w+"?[\s,;=]+"?[-+.0-9]""")
_COMMA_AT_END = re.compile(r"""[;\t ="][-+]?[0-9]+,[0-9]+["; \t]*$""")
_COMMA_IN_CELL = re.compile(r"""[;\t"][-+]?[0-9]+,[0-9]+[;\t"]""")
_UNIT_IN_HEAD = re.compile(r"(.*?)\s*(?:[(\[](.+)[)\]]| in (\S+))")
_NAME_HEADS = {"name", "param", "parameter", "parameter name", "param name", "command", "setting"}
_VALUE_HEADS = {"value", "new value", "parameter value", "param value"}
_NUMERIC_HEADS = {"type", "default", "min", "max"}
_UNIT_HEADS = {"unit", "units", "uom"}
# Nobody wants a value under 10 for these, so 1.500 is likely to be fifteen hundred.
_LARGE = (
    *("SOAR_MAX_RADIUS", "SOAR_MAX_DRIFT", "SOAR_ALT_MAX", "SOAR_ALT_CUTOFF"),
    *("FENCE_RADIUS", "FENCE_ALT_MAX", "BATT_CAPACITY"),
)


class ParamLine(NamedTuple):
    place: str
    name: str
    value: float


class Include(NamedTuple):
    place: str
    target: str


class Remark(NamedTuple):
    """A line that was passed over, or read with some doubt."""

    place: str
    why: str


class _Header(NamedTuple):
    delimiter: str
    heads: list[str]
    name: int
    value: int
    unit: str  # It is given in the heading of the values, or is empty.


def parse(text: str, source: str) -> Iterator[ParamLine | Include | Remark]:
    written = split_lines(text, source)
    lines = [_COMMENT.split(plain(line), maxsplit=1)[0] for line in written]
    decimal_commas = any(_COMMA_AT_END.search(line[-60:]) or _COMMA_IN_CELL.search(line[:200]) for line in lines)
    has_flush_rows = any(_FLUSH_ROW.match(line[:LONGEST_LINE]) for line in lines)
    header: _Header | None = None
    begun = False
    titles = 0
    for number, (whole, as_written) in enumerate(zip(lines, written, strict=True), 1):
        place = f"{source}, line {number}"
        line = whole.strip().strip(",; \t")
        if not line.strip("\"',; \t") or re.match(r'"?sep=.?"?$', line) or _is_remark(whole, header, has_flush_rows):
            continue
        if len(whole) > LONGEST_LINE:
            raise UserError(f"{place}: the line is too long to be a parameter. Check that this is a parameter file.")
        if include := re.fullmatch(r'"?@include\b[\s,;"]*(.*)', as_written[: len(whole)].strip(",; \t"), re.IGNORECASE):
            yield Include(place, include[1].strip().strip("\"'"))
            continue
        if found := _header(whole, place):
            header = found
            continue
        if not begun and header is None and _is_title(line):
            if (titles := titles + 1) > MOST_TITLES or line.startswith(("QGC WPL", "{", "<")):
                raise UserError(f"{source} is not a parameter file. Give one with lines such as SOAR_VSPEED,0.7.")
            yield Remark(place, f"skipped '{shown(line, 60)}', taken for a title")
            continue
        begun = True
        component, name, value = _fields(whole, line, header, place)
        if name.upper() in ("TOTAL", "SUM"):
            yield Remark(place, f"skipped {name}, taken for a spreadsheet's own row")
        elif component == 1:
            entry = ParamLine(place, name.upper(), read_number(value, f"{place}: {name.upper()}", decimal_commas))
            check_unit(*entry, _unit(whole, header))
            check_unit(*entry, plain(as_written[len(whole) :]).strip("#/ \t"), remark=True)
            yield entry
            if entry.name in _LARGE and may_be_thousands(value) and 0 < entry.value < 10:
                yield Remark(place, f"{entry.name} is taken as {entry.value:g}. Did you mean {1000 * entry.value:.0f}?")
        else:
            yield Remark(place, f"skipped {name}, which belongs to component {component}, not the autopilot")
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


def _is_remark(line: str, header: _Header | None, has_flush_rows: bool) -> bool:
    """Semicolons begin a comment, unless they are the empty first columns of a spreadsheet."""
    if not line.lstrip().startswith(";"):
        return False
    if header and header.delimiter == ";":
        cells = cells_of(line, ";")
        return len(cells) <= max(header.name, header.value) or not _NAME.fullmatch(cells[header.name])
    return has_flush_rows or not _INDENTED_ROW.match(line[:LONGEST_LINE])


def _header(line: str, place: str) -> _Header | None:
    if not any(word in line.lower() for word in _NAME_HEADS):
        return None
    for delimiter in "\t;,| ":
        written = [re.sub("[-_]", " ", cell.lower()) for cell in cells_of(line, delimiter)]
        units = [_UNIT_IN_HEAD.fullmatch(head) for head in written]
        heads = [unit[1] if unit else head for head, unit in zip(written, units, strict=True)]
        names = [at for at, head in enumerate(heads) if head in _NAME_HEADS]
        values = [at for at, head in enumerate(heads) if head in _VALUE_HEADS]
        filled = [at for at, head in enumerate(heads) if head]
        if names and not values and len(filled) == 2 and units[filled[1]]:
            values = filled[1:]
        if names and len(values) == 1:
            unit = units[values[0]]
            return _Header(delimiter, heads, names[0], values[0], (unit[2] or unit[3]) if unit else "")
        if names and delimiter != " " and len(values) > 1:
            raise UserError(
                f"{place}: there are two columns of values. Keep the one that you mean, and delete the other."
            )
        if names and delimiter != " " and len(filled) > 2:
            raise UserError(f"{place}: it is not clear which column holds the values. Give that one the heading Value.")
    return None


def _unit(line: str, header: _Header | None) -> str:
    if header is None:
        return ""
    cells = zip(header.heads, cells_of(line, header.delimiter), strict=False)
    return next((cell for head, cell in cells if head in _UNIT_HEADS and cell), header.unit)


def _five_columns(line: str) -> tuple[int, str, str] | None:
    """QGroundControl's: vehicle, component, name, value, type."""
    if line[0] not in '0123456789"':
        return None
    for cells in (line.split(), *(cells_of(line, delimiter) for delimiter in "\t;,")):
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
    cells = cells_of(line, header.delimiter)
    if len(cells) <= max(header.name, header.value) or not _NAME.fullmatch(cells[header.name]):
        return None
    name = cells[header.name]
    value = cells[header.value]
    after = header.value + 1
    if header.delimiter == "," and re.fullmatch("[-+]?[0-9]+,[0-9]+", split := ",".join(cells[after - 1 : after + 1])):
        expected = len(cells) == len(header.heads) > after and header.heads[after] in _NUMERIC_HEADS
        if "," not in value and not expected:
            raise _decimal_comma(place, name, split)
    return name, re.sub(r"(?i)\s@READONLY$", "", value).strip()


def _decimal_comma(place: str, name: str, value: str) -> UserError:
    text = shown(value, 40)
    cure = f"If that is a decimal comma, write {name.upper()},{text.replace(',', '.')}"
    return UserError(f"{place}: '{text}' could be one number or two. {cure}. If it is two, delete one.")
