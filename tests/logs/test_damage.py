"""Seeded properties of the parsers."""

import json
import random
import struct
from contextlib import suppress

import pytest
from logs.logbook import Leg, dataflash, fly, igc, saved, tlog

from ardusoar_py.analysis import exports
from ardusoar_py.analysis.replay import replay
from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.logs.dataflash import Records
from ardusoar_py.logs.tlog import Frames
from ardusoar_py.logs.unpack import unpack

POINTS = fly([Leg(5), Leg(30, lift=3, circle_s=15)], step=0.5)
LOGS = {"tlog": tlog(POINTS), "bin": dataflash(POINTS), "igc": igc(POINTS, every=2)}
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def frames(chunks):
    return [(wall, bytes(message.get_msgbuf())) for wall, message in Frames(chunks)]


def records(chunks):
    return [(layout.name, body) for layout, body in Records(chunks, {"POS", "ATT"})]


@pytest.mark.parametrize(("kind", "read"), [("tlog", frames), ("bin", records)])
def test_where_chunks_end_makes_no_difference(kind, read):
    data, draw = LOGS[kind], random.Random(1)
    whole = read([data])
    assert len(whole) >= 2 * len(POINTS)
    for _ in range(20):
        size = draw.choice((1, 7, 100, 300, 999)) + draw.randrange(3)
        assert read(data[at : at + size] for at in range(0, len(data), size)) == whole


@pytest.mark.parametrize(("kind", "read"), [("tlog", frames), ("bin", records)])
def test_any_cut_gives_a_beginning_of_the_whole(kind, read):
    data, draw = LOGS[kind], random.Random(2)
    whole = read([data])
    for _ in range(50):
        cut = draw.randrange(len(data) // 2, len(data))
        part = read([data[:cut]])
        assert part == whole[: len(part)]
        assert len(part) >= len(whole) * (cut - 1500) / len(data) - 8


@pytest.mark.parametrize(("kind", "read"), [("tlog", frames), ("bin", records)])
def test_a_burst_of_noise_costs_only_its_neighbours(kind, read):
    data, draw = LOGS[kind], random.Random(3)
    whole = set(read([data]))
    for _ in range(60):
        at = draw.randrange(2000, len(data))
        assert len(whole - set(read([data[:at] + draw.randbytes(draw.randrange(1, 400)) + data[at:]]))) <= 2


def test_every_message_unpacks_as_pymavlink_has_it():
    draw, reference = random.Random(4), mav.MAVLink(None)
    for number, model in mav.mavlink_map.items():
        payload = bytes(draw.randrange(1, 100) for _ in range(draw.randint(1, model.unpacker.size)))
        body = struct.pack("<6B", len(payload), 0, 0, 9, 8, 7) + number.to_bytes(3, "little") + payload
        frame = b"\xfd" + body + struct.pack("<H", mav.x25crc(body + bytes([model.crc_extra])).crc)
        ours, theirs = unpack(frame, number), reference.decode(bytearray(frame))
        assert all(getattr(ours, name) == getattr(theirs, name) for name in (*model.fieldnames, "id"))
        assert (ours.get_type(), ours.get_seq(), ours.get_srcSystem()) == (theirs.get_type(), 9, 8)
        assert unpack(frame[:-1] + bytes([frame[-1] ^ 1]), number) is None


def test_signed_frames_are_read_without_the_key():
    codec = Codec(key=bytes(32), now=1.7e9)
    data = b"".join(bytes(8) + codec.encode(mav.MAVLink_wind_message(n, 3, 0)) for n in range(5))
    assert [message.direction for _, message in Frames([data])] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("kind", LOGS)
def test_any_damage_gives_a_sound_flight_or_a_sentence(kind, tmp_path):
    draw, read = random.Random(5), 0
    for _ in range(40):
        data = bytearray(LOGS[kind])
        for _ in range(draw.choice((1, 5, 40))):
            at = draw.randrange(len(data))
            data[at : at + draw.choice((0, 1, 1, 1, 30))] = draw.choice((draw.randbytes(1), b"9", b"\xff", b"-", b""))
        with suppress(UserError):
            flight = replay(saved(tmp_path, data), "ardusoar")
            json.dumps(exports.as_json(flight), allow_nan=False)
            assert (flight.track.span >= 0).all()
            read += 1
    assert read > 20
