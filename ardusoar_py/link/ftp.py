"""Files on the autopilot's SD card, by MAVLink's file transfer. pymavlink's own client blocks, and cannot sign."""

import struct
import zlib
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.conversation import Conversation
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, mav

# It has the number, session, operation, size, operation answered, end of burst and offset.
HEAD = struct.Struct("<HBBBBBxI")
MOST_DATA = 239
ANSWER_S = 1.5


class Operation(IntEnum):
    CLOSE = 1
    RESET = 2
    LIST = 3
    CREATE = 6
    WRITE = 7
    REMOVE = 8
    MAKE_FOLDER = 9
    RENAME = 13
    CHECKSUM = 14
    DONE = 128
    REFUSED = 129


class Refusal(IntEnum):
    FAILED = 1
    END = 6
    NOT_FOUND = 10


class Packet(NamedTuple):
    number: int
    operation: int
    data: bytes = b""
    offset: int = 0
    answers: int = 0

    def payload(self) -> bytes:
        head = HEAD.pack(self.number, 0, self.operation, len(self.data), self.answers, 0, self.offset)
        return head + self.data.ljust(MOST_DATA, b"\0")

    @staticmethod
    def of(message: Message) -> "Packet":
        payload = bytes(message.payload).ljust(HEAD.size + MOST_DATA, b"\0")
        number, _, operation, size, answers, _, offset = HEAD.unpack_from(payload)
        return Packet(number, operation, payload[HEAD.size : HEAD.size + size], offset, answers)


class CardError(UserError):
    """The autopilot answers, but cannot do it."""


def checksum(data: bytes) -> bytes:
    """ArduPilot's CRC-32 inverts neither its start nor its result."""
    return struct.pack("<I", zlib.crc32(data, 0xFFFFFFFF) ^ 0xFFFFFFFF)


class Card:
    def __init__(self, talk: Conversation) -> None:
        self._talk = talk
        self._number = 0
        self._answer: Packet | None = None
        talk.listeners["FILE_TRANSFER_PROTOCOL"] = self._hear

    async def has_folder(self, path: str) -> bool:
        answer = await self._ask(Operation.LIST, path.encode())
        return answer.operation == Operation.DONE or answer.data[:1] == bytes([Refusal.END])

    async def holds(self, path: str, data: bytes) -> bool:
        answer = await self._ask(Operation.CHECKSUM, path.encode())
        return answer.operation == Operation.DONE and answer.data == checksum(data)

    async def put(self, path: str, data: bytes, on_progress: Callable[[float], None] = lambda share: None) -> None:
        """The file takes its name only once it is whole. One that had the name is kept, with .old for its suffix."""
        stem = path.rpartition(".")[0]
        draft = f"{stem}.new"
        await self._ask(Operation.RESET)
        await self._ask(Operation.MAKE_FOLDER, path.rpartition("/")[0].encode())
        await self._insist(draft, Operation.CREATE, draft.encode())
        for offset in range(0, len(data), MOST_DATA):
            await self._insist(draft, Operation.WRITE, data[offset : offset + MOST_DATA], offset)
            on_progress(offset / len(data))
        await self._insist(draft, Operation.CLOSE)
        if not await self.holds(draft, data):
            raise CardError(f"{draft} does not read back as it was written. Check the autopilot's SD card.")
        if (await self._ask(Operation.CHECKSUM, path.encode())).operation == Operation.DONE:
            await self._ask(Operation.REMOVE, f"{stem}.old".encode())
            await self._insist(path, Operation.RENAME, f"{path}\0{stem}.old".encode())
        await self._insist(path, Operation.RENAME, f"{draft}\0{path}".encode())

    async def _insist(self, path: str, operation: Operation, data: bytes = b"", offset: int = 0) -> None:
        if (await self._ask(operation, data, offset)).operation != Operation.DONE:
            raise CardError(f"the autopilot cannot write {path}. Check that it has an SD card, with room on it.")

    async def _ask(self, operation: Operation, data: bytes = b"", offset: int = 0) -> Packet:
        """A request that is sent again keeps its number, so the autopilot only repeats its answer."""
        talk = self._talk
        self._number = (self._number + 2) % 65534
        self._answer = None
        payload = Packet(self._number, operation, data, offset).payload()
        request = mav.MAVLink_file_transfer_protocol_message(0, *talk.outbox.target, payload)
        await talk.ask(request, lambda: self._answer, ANSWER_S)
        if self._answer is None:
            raise CardError("the autopilot does not answer MAVFTP. Check the link, and bit 1 of BRD_OPTIONS.")
        return self._answer

    def _hear(self, message: Message) -> None:
        packet = Packet.of(message)
        if message.target_component in (0, COMPONENT) and packet.number == self._number + 1:
            self._answer = packet
