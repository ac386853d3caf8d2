"""The DataFlash format: records that start A3 95 and a type, laid out as the file's own FMT records say.

pymavlink has a reader, but it is GPLv3, maps the whole file and unpacks every record.
"""

import re
import struct
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from ardusoar_py.logs.log import MOST_DAMAGE

HEAD = b"\xa3\x95"
FMT = 0x80
FMT_LENGTH = 89
SIGNATURE = HEAD + bytes([FMT, FMT, FMT_LENGTH]) + b"FMT"  # This is the format of formats.
LONGEST = 255
MOST_LAYOUTS = 2_000

_STRUCT = dict(zip("bBhHiIfdqQMcCeELg", "bBhHiIfdqQBhHiIie", strict=True))
_STRUCT |= {"n": "4s", "N": "16s", "Z": "64s", "a": "64s"}

Fields = dict[str, Any]


def text(raw: bytes) -> str:
    return raw.partition(b"\0")[0].decode("utf-8", "replace")


class Layout:
    def __init__(self, name: str, codes: str, columns: list[str]) -> None:
        self.name = name
        self._columns = columns
        self.packing = struct.Struct("<" + "".join(_STRUCT[code] for code in codes))
        # Where there are several filters or sensors, the byte after the time says which this is.
        self.numbered = codes.startswith("QB") and columns[1] in ("C", "I", "Inst", "Instance")
        kinds = dict(zip(columns, codes, strict=True))
        self._hundredths = [column for column, code in kinds.items() if code in "cCeE"]
        self._words = [column for column, code in kinds.items() if code in "nNZa"]

    def unpack(self, body: bytes) -> Fields:
        """Latitude and longitude stay in degrees times 1e7, as in MAVLink."""
        fields = dict(zip(self._columns, self.packing.unpack(body), strict=True))
        for column in self._hundredths:
            fields[column] /= 100
        for column in self._words:
            fields[column] = text(fields[column])
        return fields


class Records:
    """The records with the wanted names, from the first filter or sensor, and still packed: most are never needed."""

    def __init__(self, chunks: Iterable[bytes], wanted: Collection[str]) -> None:
        self._chunks = chunks
        self._wanted = wanted
        self._lengths = {FMT: FMT_LENGTH}
        self._layouts: dict[int, Layout] = {}
        self._defined = 0
        self.skipped = 0  # This is in bytes.
        self.cut_short = False

    def __iter__(self) -> Iterator[tuple[Layout, bytes]]:
        lengths = self._lengths
        layouts = self._layouts
        data = b""
        at = 0
        over = None
        patience = 0
        for chunk in _then_empty(self._chunks):
            data = data[at:] + chunk
            at = 0
            size = len(data)
            limit = size - LONGEST - 2 if chunk else size - 2
            while at < limit:
                if over:
                    at = over(data, at, limit).end()
                elif (patience := patience - 1) == 0:
                    over = self._skipper()
                number = data[at + 2]
                end = at + lengths.get(number, 0)
                if end > size and data.startswith(HEAD, at):
                    break
                # Records have no checksum. One that is not followed by another has lost bytes, unless padding follows.
                if end == at or not data.startswith(HEAD, at) or data[end : end + 1] not in b"\xa3\x00\xff":
                    found = data.find(HEAD, at + 1)
                    end = found if found >= 0 else size - 1
                    self.skipped += len(data[at:end].strip(b"\x00\xff"))
                elif number == FMT:
                    if self._define(data[at + 3 : end]):
                        over = None
                        patience = 500
                elif (layout := layouts.get(number)) and not (layout.numbered and data[at + 11]):
                    yield layout, data[at + 3 : end]
                at = end
            if self.skipped > MOST_DAMAGE:
                return
        self.cut_short = bool(data[at:].strip(b"\x00\xff"))

    def _skipper(self) -> Any:
        """Nine records in ten are of no use to us, and a regular expression passes them far faster than Python."""
        by_length: dict[int, bytes] = {}
        for number, length in self._lengths.items():
            if number != FMT and number not in self._layouts:
                by_length[length] = by_length.get(length, b"") + b"\\x%02x" % number
        unwanted = [b"[%s].{%d}" % (numbers, length - 3) for length, numbers in by_length.items()]
        numbered = [number for number, layout in self._layouts.items() if layout.numbered]
        unwanted += [b"\\x%02x.{8}[^\\x00].{%d}" % (number, self._lengths[number] - 12) for number in numbered]
        choices = b"|".join(unwanted) or b"(?!)"
        # Not possessive: Python 3.11.2, as in Debian 12, then runs on into the record that it should stop at.
        return re.compile(b"(?:%s(?:%s)(?=%s))*" % (HEAD, choices, HEAD), re.DOTALL).match

    def _define(self, body: bytes) -> bool:
        number, length, *words = struct.unpack("BB4s16s64s", body)
        name, codes, columns = (text(word) for word in words)
        if number == FMT or length < 3 or not name.isalnum() or self._defined >= MOST_LAYOUTS:
            return False
        self._defined += 1
        self._lengths[number] = length
        self._layouts.pop(number, None)
        if name in self._wanted and set(codes) <= _STRUCT.keys() and len(codes) == columns.count(",") + 1:
            layout = Layout(name, codes, columns.split(","))
            if layout.packing.size == length - 3:
                self._layouts[number] = layout
        return True


def _then_empty(chunks: Iterable[bytes]) -> Iterator[bytes]:
    yield from filter(None, chunks)
    yield b""
