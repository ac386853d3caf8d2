"""The asyncio tasks that join a link, the companion and the recorder."""

import asyncio
import secrets
from pathlib import Path

from ardusoar_py.companion import Companion, Options
from ardusoar_py.deadline import StepDeadline
from ardusoar_py.extras import expendable, tell
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import Message, Outbox, speaker_of
from ardusoar_py.link.wire.transport import Link
from ardusoar_py.logs.gps_date import GpsDate
from ardusoar_py.logs.recorder import KEEP_MB, Recorder
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.station import Station
from ardusoar_py.station.relay import FOR_THE_SCREEN, Relay, is_for_autopilot

TICK_S = 0.25
RELAY_S = 0.02  # This is the longest that a ground station's message waits for us.
HAND_BACK_S = 16.0  # This is long enough, by the link's clock, for all the tries that a hand-back gets.
IMPATIENT_S = 10.0


class Service:
    def __init__(
        self,
        link: Link,
        options: Options,
        record: Path | None = None,
        key: bytes | None = None,
        keep_mb: float = KEEP_MB,
        relay: Relay | None = None,
    ) -> None:
        self._relay = relay
        self._link = link
        self._record = record
        self._keep_mb = keep_mb
        # Signatures take their time from the autopilot's. It would save a later one from a wrong clock of ours, and
        # then refuse the ground station's as too old.
        self._codec = Codec(options.system or 1, key=key)
        self._date = GpsDate()
        self._deadline = StepDeadline(link.clock)
        self.companion = Companion(options, self._send, lambda: self._deadline, lot=secrets.randbelow(4096))
        self.station = Station(self.companion, self._send, self._tell)
        self._tell_station = expendable("The ground station's parameter list", self.station.hear, self.warn)
        self.companion.on_step.append(expendable("The ground station's display", self.station.step, self.warn))
        self.recorder: Recorder | None = None
        self._outgoing: list[bytes] = []
        self._ticked = self._began = -1e9
        self._stopping = asyncio.Event()
        self._failure: Exception | None = None
        self._warned: set[str] = set()

    def stop(self) -> None:
        """Hand the aircraft back, then let `run` return."""
        self.companion.pause = "service stopping"
        self._stopping.set()

    async def run(self) -> None:
        if self._record:
            self.recorder = recorder = Recorder(self._record, self.companion.options, self._keep_mb)
            self.companion.on_event.append(self.recorder.event)
            self.companion.on_step.append(self.recorder.snapshot)
            self.companion.inputs.listeners.append(lambda given: recorder.input(self.companion.snapshot.time, given))
        self._began = self._link.clock()
        self._deadline.arm()
        link = asyncio.create_task(self._link.run(self._receive, lambda text: self.warn(text, Kind.INFO, again=True)))
        ticker = asyncio.create_task(self._tick_for_ever())
        stopping = asyncio.create_task(self._stopping.wait())
        try:
            await asyncio.wait([link, ticker, stopping], return_when=asyncio.FIRST_COMPLETED)
        finally:
            try:
                await self._hand_back(link)
            finally:
                for task in (link, ticker, stopping):
                    task.cancel()
                results = await asyncio.gather(link, ticker, stopping, return_exceptions=True)
                self._deadline.disarm()
                if self.recorder:
                    await asyncio.to_thread(self.recorder.close)
                    self._pass_on_notices()
        for result in (self._failure, *results):
            if isinstance(result, Exception):
                raise result

    async def _hand_back(self, link: "asyncio.Task[None]") -> None:
        self.stop()
        give_up = self._link.clock() + HAND_BACK_S
        while self.companion.busy and not link.done() and self._link.clock() < give_up:
            await asyncio.sleep(0.01)
        if self.companion.busy and not link.done():
            self.warn("Stopping without word that the aircraft is back on its mission. Check it now.")

    async def _tick_for_ever(self) -> None:
        while True:
            self._receive(b"")
            await asyncio.sleep(RELAY_S if self._relay else TICK_S)

    def _receive(self, data: bytes) -> None:
        companion = self.companion
        wall = self._link.clock()
        try:
            if self._relay:  # The pilot's orders go ahead of ours.
                self._hear_station(self._relay, wall)
            for message in self._codec.decode(data):
                if self._relay:
                    self._relay.pass_down(message)
                if self.recorder:
                    self.recorder.frame(bytes(message.get_msgbuf()), wall)
                companion.hear(message, wall)
                self._tell_station(message)
                if message.get_type() == "SYSTEM_TIME":
                    self._hear_date(message, wall)
            if wall - self._ticked >= TICK_S * 0.9:
                self._ticked = wall
                companion.tick(wall)
                self._ask_for_date(wall)
                self._look_for_trouble(wall)
        except Exception as error:  # Left to itself, asyncio would log it and carry on. We hand back and stop.
            self._failure = self._failure or error
            self.stop()
        if self._outgoing:  # One write makes commands that belong together arrive together.
            self._link.write(b"".join(self._outgoing))
            self._outgoing.clear()

    def _hear_station(self, relay: Relay, wall: float) -> None:
        companion = self.companion
        for message in relay.receive():
            frame = bytes(message.get_msgbuf())
            self._tell_station(message)
            if message.get_type() == "HEARTBEAT":  # It is no rival, since it stops when we do.
                if not companion.needs_failsafe:
                    self._outgoing.append(frame)
                continue
            if is_for_autopilot(message):
                self._outgoing.append(frame)
            if (message.get_srcSystem(), message.get_srcComponent()) != companion.source:
                if self.recorder:
                    self.recorder.frame(frame, wall)
                companion.hear(message, wall)

    def _send(self, message: Message) -> None:
        companion = self.companion
        if companion.source and companion.autopilot:
            self._codec.speak_as(companion.source[0], not companion.autopilot.mavlink2)
        frame = self._codec.encode(message)
        if self._relay and speaker_of(message) is None:
            self._relay.show(message, frame)
        if not (companion.options.from_ground and message.get_type() in FOR_THE_SCREEN):
            self._outgoing.append(frame)
        if self.recorder and companion.source:
            self.recorder.frame(frame, self._link.clock())

    def _ask_for_date(self, wall: float) -> None:
        # On a radio it is one of the streams, so that it keeps within the ration.
        if self.recorder and self.companion.source and not self.companion.options.from_ground:
            self._date.maintain(Outbox(self._send, *self.companion.source), wall)

    def _hear_date(self, message: Message, wall: float) -> None:
        if self.recorder and (message.get_srcSystem(), message.get_srcComponent()) == self.companion.source:
            self._date.hear(message, wall)
            self.recorder.gps_epoch = self._date.epoch

    def _look_for_trouble(self, wall: float) -> None:
        self._pass_on_notices()
        if self.recorder and self.recorder.trouble:
            self.warn(f"Recording has stopped: {self.recorder.trouble}. Flying on; {self.recorder.cure}.")
        if self.companion.source is None and wall - self._began > IMPATIENT_S:
            if self._codec.unsigned:
                self.warn("Frames arrive, but not signed with our key. Give the autopilot the same passphrase.")
            else:
                self.warn("No heartbeat from a plane yet. Check the wiring, the baud rate and SERIALn_PROTOCOL=2.")

    def _pass_on_notices(self) -> None:
        while self.recorder and self.recorder.notices:
            self.warn(self.recorder.notices.popleft(), Kind.INFO)

    def warn(self, text: str, kind: Kind = Kind.WARNING, again: bool = False) -> None:
        if again or text not in self._warned:
            self._warned.add(text)
            self._tell(Event(self.companion.snapshot.time, kind, text))

    def _tell(self, event: Event) -> None:
        tell(self.companion.on_event, event)
