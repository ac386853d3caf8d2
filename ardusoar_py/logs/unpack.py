"""Frames to messages, several times faster than pymavlink for the messages that are plain numbers.

A log holds some 200,000 frames an hour, and building pymavlink's objects would be nearly half of a replay.
"""

import struct
from collections import namedtuple
from functools import cache
from typing import Any

from ardusoar_py.link.wire.codec import V1
from ardusoar_py.link.wire.mavlink import Message, mav

_GENERAL = mav.MAVLink(None)


def unpack(frame: bytes, number: int) -> Message | None:
    """None if the checksum is wrong. `number` must be in the dialect."""
    plain = _plain_class(number)
    if plain is None:
        try:
            return _GENERAL.decode(bytearray(frame))
        except (mav.MAVError, ValueError, struct.error):
            return None
    kind, packing, seed = plain
    start, sender = (6, frame[2:5]) if frame[0] == V1 else (10, frame[4:7])
    end = start + frame[1]
    if mav.x25crc(frame[1:end] + seed).crc != frame[end] | frame[end + 1] << 8:
        return None
    return tuple.__new__(kind, (*packing.unpack_from(frame[start:end].ljust(packing.size, b"\0")), *sender, frame))


@cache
def _plain_class(number: int) -> tuple[Any, struct.Struct, bytes] | None:
    """A named tuple that answers what the link asks of a message."""
    model = mav.mavlink_map[number]
    if "char" in model.fieldtypes or any(model.array_lengths):
        return None
    names = [*model.ordered_fieldnames, "frame_seq", "frame_system", "frame_component", "frame_bytes"]
    members: dict[str, object] = {
        "__slots__": (),
        "get_type": lambda self: model.msgname,
        "get_seq": lambda self: self[-4],
        "get_srcSystem": lambda self: self[-3],
        "get_srcComponent": lambda self: self[-2],
        "get_msgbuf": lambda self: self[-1],
    }
    if "id" not in names:
        members["id"] = number
    kind = type(model.msgname, (namedtuple(model.msgname, names, rename=True),), members)
    return kind, model.unpacker, bytes([model.crc_extra])
