"""The .tlog format: MAVLink frames, each after eight bytes of Unix time in microseconds."""

import re
import struct
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import BinaryIO

from ardusoar_py.link.wire.codec import V1, V2, frame_length
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.logs.log import CHUNK, MOST_DAMAGE
from ardusoar_py.logs.unpack import unpack

STAMP = 8
LONGEST = STAMP + 280
_START = re.compile(b"[\xfd\xfe]")
_STAMP = struct.Struct(">Q")
_read_stamp = _STAMP.unpack_from

Wanted = Callable[[int, int], bool]  # It is given a message's id and its sender's component.


class Frames:
    """Unpacking is most of the cost, so a frame that is not wanted is stepped over if another follows it."""

    def __init__(self, chunks: Iterable[bytes], wanted: Wanted = lambda number, component: True) -> None:
        self._chunks = chunks
        self._wanted = wanted
        self._lost = False
        self.skipped = 0  # This is in bytes.
        self.cut_short = False

    def __iter__(self) -> Iterator[tuple[float, Message]]:
        """Unix time, and the message."""
        data = b""
        at = 0
        for chunk in self._chunks:
            data = data[at:] + chunk
            at = 0
            at = yield from self._scan(data, len(data) - 2 * LONGEST)
            if self.skipped > MOST_DAMAGE:
                return
        data = data[at:]
        before = self.skipped
        at = yield from self._scan(data, len(data) - STAMP - 7)
        self.cut_short = self._lost or at < len(data)
        if self.cut_short:
            self.skipped = before

    def _scan(self, data: bytes, limit: int) -> Generator[tuple[float, Message], None, int]:
        at = 0
        size = len(data)
        wanted = self._wanted
        while at < limit:
            start = at + STAMP
            marker = data[start]
            if marker in (V1, V2) and (end := start + frame_length(data, start)) <= size:
                if marker == V1:
                    number = data[start + 5]
                    component = data[start + 4]
                else:
                    number = data[start + 7] | data[start + 8] << 8 | data[start + 9] << 16
                    component = data[start + 6]
                known = number in mav.mavlink_map
                want = known and wanted(number, component)
                if not (want or self._lost) and (end + STAMP >= size or data[end + STAMP] in (V1, V2)):
                    at = end
                    continue
                if known and (message := unpack(data[start:end], number)):
                    if want:
                        yield _read_stamp(data, at)[0] / 1e6, message
                    at = end
                    self._lost = False
                    continue
            found = _START.search(data, start + 1)
            step = (found.start() if found else size) - start
            at = at + step
            self.skipped = self.skipped + step
            self._lost = True
        return at


def stamped(microseconds: int, frame: bytes) -> bytes:
    return _STAMP.pack(microseconds) + frame


def shift_stamps(file: BinaryIO, microseconds: int) -> None:
    """Moves every stamp of an undamaged log, in place. A power cut meanwhile loses no frame."""
    start = 0
    while True:
        file.seek(start)
        data = bytearray(file.read(CHUNK))
        at = 0
        while at + STAMP + 3 <= len(data):
            _STAMP.pack_into(data, at, _read_stamp(data, at)[0] + microseconds)
            at += STAMP + frame_length(bytes(data[at + STAMP : at + STAMP + 3]), 0)
        if not at:
            return
        file.seek(start)
        file.write(data[:at])
        start += at


def recognise(head: bytes) -> bool:
    """One good checksum can be chance, unless the file begins with it."""
    frames = Frames([head])
    return any(count == 2 or not frames.skipped for count, _ in enumerate(frames))
