"""A short exchange with one autopilot, for the commands that do not fly it."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.link.wire.plane_finder import PlaneFinder
from ardusoar_py.link.wire.transport import Link

LOOK_S = 0.1


class Conversation:
    outbox: Outbox

    def __init__(self, link: Link, system: int | None, key: bytes | None, patience: float) -> None:
        self.clock = link.clock
        self.patience = patience
        self.listeners: dict[str, Callable[[Message], None]] = {}
        self.source: tuple[int, int] | None = None
        self.armed = False
        self.heartbeat_at = -math.inf
        self.codec = Codec(system or 1, key=key)
        self._link = link
        self._finder = PlaneFinder(system)
        self._news = asyncio.Event()
        self._beat_at = -math.inf
        self.trouble = ""  # This is the link's last complaint.
        self.carrier = asyncio.create_task(link.run(self._receive, self._complain))
        self._refusal: UserError | None = None

    async def until(self, condition: Callable[[], object], seconds: float) -> bool:
        """True once `condition` holds, or False when `seconds` have passed."""
        end = self.clock() + seconds
        while not condition():
            if self._refusal:
                raise self._refusal
            if self.carrier.done():
                self.carrier.result()
                raise UserError("the link to the autopilot has closed. Check it, and try again.")
            if self.clock() >= end:
                return False
            if self.clock() - self._beat_at >= 1:  # Over UDP, the other end learns our address from this.
                self._beat_at = self.clock()
                kind = mav.MAV_TYPE_ONBOARD_CONTROLLER
                state = mav.MAV_STATE_ACTIVE
                self.send(mav.MAVLink_heartbeat_message(kind, mav.MAV_AUTOPILOT_INVALID, 0, 0, state, 3))
            self._news.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(LOOK_S):
                    await self._news.wait()
        return True

    async def ask(self, request: Message, answered: Callable[[], object], every_s: float) -> bool:
        """Sends the request again and again. False if our patience runs out first."""
        give_up = self.clock() + self.patience
        while self.clock() < give_up:
            self.send(request)
            if await self.until(answered, every_s):
                return True
        return False

    def send(self, message: Message) -> None:
        self._link.write(self.codec.encode(message))

    def _complain(self, text: str) -> None:
        self.trouble = text.removesuffix(" Still trying.")

    def _receive(self, data: bytes) -> None:
        self._news.set()
        for message in self.codec.decode(data):
            kind = message.get_type()
            source = (message.get_srcSystem(), message.get_srcComponent())
            if self.source is None and kind == "HEARTBEAT":
                self._consider(message, source)
            if source != self.source:
                continue
            if kind == "HEARTBEAT":
                self.armed = bool(message.base_mode & mav.MAV_MODE_FLAG_SAFETY_ARMED)
                self.heartbeat_at = self.clock()
            elif kind in self.listeners:
                self.listeners[kind](message)

    def _consider(self, heartbeat: Message, source: tuple[int, int]) -> None:
        try:
            if self._finder.is_our_plane(heartbeat, self.clock()):
                self.outbox = Outbox(self.send, *source)
                self.source = source
                self.codec.speak_as(source[0], mavlink1=heartbeat.get_msgbuf()[0] == 0xFE)
        except UserError as error:  # Raised here, the event loop would swallow it.
            self._refusal = error


@asynccontextmanager
async def converse(
    link: Link, system: int | None = None, key: bytes | None = None, patience: float = 15.0
) -> AsyncIterator[Conversation]:
    """`patience` is how long the autopilot may go without answering, in seconds."""
    talk = Conversation(link, system, key, patience)
    try:
        if not await talk.until(lambda: talk.source, patience):
            who = f"plane with system id {system}" if system else "plane"
            unsigned = talk.codec.unsigned and "What came was not signed with this key. Check --signing-key."
            cure = unsigned or talk.trouble or "Check its power and the link."
            raise UserError(f"no {who} answered in {patience:g} s. {cure}")
        yield talk
    finally:
        talk.carrier.cancel()
        await asyncio.gather(talk.carrier, return_exceptions=True)
        await asyncio.sleep(0)  # A transport lets go of its port on the next turn of the loop.
