"""Frames to messages and back, with signing.

pymavlink packs and unpacks. Frames are found here, because its own reader lets one false start byte swallow good
frames, and lets one badly signed frame spoil later ones.
"""

import hashlib
import hmac
import re
import struct
from collections.abc import Iterator
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, mav, speaker_of

V1 = 0xFE
V2 = 0xFD
SIGNATURE = 13
SIGNING_EPOCH = 1420070400  # Signatures count steps of 10 microseconds from the start of 2015.
OLDEST_NEW_STREAM = 60 * 100_000

_START = re.compile(b"[\xfd\xfe]")


def read_key(path: Path) -> bytes:
    """64 hex digits are the key itself. Any other line is a passphrase, hashed as Mission Planner and MAVProxy do."""
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig").strip()
    except OSError as error:
        raise UserError(f"cannot read the signing key {path}: {error.strerror}. Check the path.") from None
    except UnicodeError:
        text = ""
    if len(text.splitlines()) != 1:
        raise UserError(f"{path} is not a signing key. Give it one line of text: the passphrase, or 64 hex digits.")
    return bytes.fromhex(text) if re.fullmatch("[0-9a-fA-F]{64}", text) else hashlib.sha256(text.encode()).digest()


def frame_length(data: bytes, start: int) -> int:
    """The length of the frame whose first three bytes are at `start`."""
    if data[start] == V1:
        return data[start + 1] + 8
    return data[start + 1] + 12 + (SIGNATURE if data[start + 2] & 1 else 0)


class Codec:
    def __init__(self, system: int = 1, component: int = COMPONENT, key: bytes | None = None, now: float = 0) -> None:
        """`now` is Unix time, which signatures start from."""
        self._packer = mav.MAVLink(None, system, component)
        self._unpacker = mav.MAVLink(None)
        self._pending = b""
        self._key = key
        self._stamps: dict[bytes, int] = {}
        self._newest_heard = 0
        self._other_sequence = 0  # This numbers what we say under another system's id.
        self.mavlink1 = False
        self.unsigned = 0  # This many frames were dropped for want of a good signature.
        if key:
            signing = self._packer.signing
            signing.secret_key = key
            signing.sign_outgoing = True
            signing.link_id = COMPONENT
            signing.timestamp = max(0, int((now - SIGNING_EPOCH) * 100_000))

    def speak_as(self, system: int, mavlink1: bool) -> None:
        self._packer.srcSystem = system
        self.mavlink1 = mavlink1 and not self._key

    def encode(self, message: Message) -> bytes:
        packer = self._packer
        if (speaker := speaker_of(message)) is None:
            return self._pack(message)
        usual = (packer.srcSystem, packer.seq)
        packer.srcSystem = speaker
        packer.seq = self._other_sequence
        frame = self._pack(message)
        self._other_sequence = packer.seq
        packer.srcSystem, packer.seq = usual
        return frame

    def _pack(self, message: Message) -> bytes:
        frame: bytes = message.pack(self._packer, force_mavlink1=self.mavlink1 and message.id < 256)
        self._packer.seq = (self._packer.seq + 1) % 256
        return frame

    def encode_as(self, message: Message, system: int, component: int, sequence: int) -> bytes:
        """For a relay, or a stand-in with several voices."""
        packer = self._packer
        packer.srcSystem = system
        packer.srcComponent = component
        packer.seq = sequence
        return self._pack(message)

    def decode(self, data: bytes) -> Iterator[Message]:
        data = self._pending + data
        at = 0
        self._pending = b""
        while found := _START.search(data, at):
            at = found.start()
            if len(data) - at < 8 or (self._plausible(data, at) and at + frame_length(data, at) > len(data)):
                self._pending = data[at:]
                return
            frame = data[at : at + frame_length(data, at)]
            message = self._unpack(frame) if self._plausible(data, at) else None
            at += len(frame) if message else 1
            # A radio writes its own status into the stream, and has no key.
            if message and (self._key is None or message.id == mav.MAVLINK_MSG_ID_RADIO_STATUS or self._signed(frame)):
                yield message

    @staticmethod
    def _plausible(data: bytes, at: int) -> bool:
        if data[at] == V1:
            number = data[at + 5]
        elif data[at + 2] > 1:
            return False
        elif len(data) - at < 10:
            return True
        else:
            number = int.from_bytes(data[at + 7 : at + 10], "little")
        return number in mav.mavlink_map

    def _unpack(self, frame: bytes) -> Message | None:
        try:
            return self._unpacker.decode(bytearray(frame))
        except (mav.MAVError, ValueError, struct.error):
            return None

    def _signed(self, frame: bytes) -> bool:
        assert self._key is not None
        digest = hashlib.sha256(self._key + frame[:-6]).digest()[:6]
        if frame[0] != V2 or not frame[2] & 1 or not hmac.compare_digest(digest, frame[-6:]):
            self.unsigned += 1
            return False
        stream = frame[5:7] + frame[-13:-12]
        stamp = int.from_bytes(frame[-12:-6], "little")
        if stamp <= self._stamps.get(stream, self._newest_heard - OLDEST_NEW_STREAM):  # The frame is a replay.
            return False
        self._stamps[stream] = stamp
        self._newest_heard = max(self._newest_heard, stamp)
        # A companion with no clock battery takes its time from the autopilot.
        self._packer.signing.timestamp = max(self._packer.signing.timestamp, stamp + 1)
        return True
