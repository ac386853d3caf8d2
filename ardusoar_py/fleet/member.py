"""One aircraft's dealings with its fleet, with no I/O: the companion on one side, and a mailbox on the other."""

import math
import secrets
from collections.abc import Callable
from dataclasses import asdict

from ardusoar_py import __version__
from ardusoar_py.companion import Companion
from ardusoar_py.extras import tell
from ardusoar_py.fleet.commands import load_strategies, obey
from ardusoar_py.fleet.mailbox import Mailbox
from ardusoar_py.fleet.report import read_report
from ardusoar_py.fleet.sharing import Teller, heed
from ardusoar_py.fleet.topics import Body, Callsign, decode
from ardusoar_py.model.events import Event, Kind, Snapshot

TELEMETRY_S = 1.0  # This goes by the vehicle's clock.
STATE_S = 30.0  # An unchanged state is sent this often, since a broker that has restarted may have lost it.
COMMAND_S = 1.0  # This goes by the wall clock.
LONGEST_TEXT = 300
REPORTS_AT_ONCE = 20


class Member:
    def __init__(self, companion: Companion, callsign: Callsign, commands: bool = False, share: bool = True) -> None:
        self.callsign = callsign
        self.mailbox = Mailbox()
        self.topics = [callsign.topic("command")] * commands + [callsign.everyones("thermals")] * share
        self.status: Body = {"ardusoar": __version__, "commands": commands, "shares": share}
        self._companion = companion
        self._commands = commands
        self._state: Body = {}
        self._state_time = self._telemetry_time = self._command_wall = -math.inf
        self._events = 0
        self._teller = Teller(companion)
        self._token = secrets.token_hex(4)  # This tells apart two aircraft that were given one name.
        self._warned: set[str] = set()
        companion.on_event.append(self._post_event)
        if commands:
            load_strategies()

    def close(self) -> None:
        self._companion.on_event.remove(self._post_event)

    def exchange(self, wall: float, late: Callable[[], bool] = lambda: False) -> None:
        """Call a few times a second, between the companion's steps. Once `late`, the other reports wait their turn."""
        mailbox = self.mailbox
        snapshot = self._companion.snapshot
        while mailbox.notices:
            self._tell(*mailbox.notices.popleft())
        if self._commands and mailbox.commands and wall - self._command_wall >= COMMAND_S:
            self._command_wall = wall
            self._take_command(*mailbox.commands.popleft())
        for _ in range(min(len(mailbox.reports), REPORTS_AT_ONCE)):
            self._take_report(*mailbox.reports.popleft())
            if late():
                break
        if report := self._teller.news():
            mailbox.post("thermals", {"time": snapshot.time, "sender": self._token, **asdict(report)})
        self._post_state(snapshot)
        self._post_telemetry(snapshot)

    def _take_command(self, payload: bytes, retained: bool) -> None:
        answer: dict[str, float | str] = {}
        try:
            body = decode(payload)
            if isinstance(body.get("id"), str):
                answer["id"] = body["id"][:64]
            if retained:
                raise ValueError("it was retained. Send it without the retain flag")
            self._tell(Kind.INFO, f"MQTT command: {obey(self._companion, body)}", **answer, result="done")
        except ValueError as why:
            if payload:  # An empty one only clears a retained message.
                self._tell(Kind.WARNING, f"MQTT command refused: {why}", **answer, result="refused")

    def _take_report(self, name: str, payload: bytes) -> None:
        try:
            body = decode(payload)
            report = read_report(body)
        except ValueError as why:
            self._warn_once("report", f"MQTT: ignoring bad thermal reports. In the first, {why}.")
            return
        if body.get("sender") == self._token:  # Our own message has come back to us over a bridge.
            return
        if name == self.callsign.name:
            self._warn_once("name", f"MQTT: another aircraft is also called {name}. Give each its own --mqtt-name.")
        heed(self._companion, f"{name} {body.get('sender')}", report)

    def _warn_once(self, topic: str, text: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            self._tell(Kind.WARNING, text)

    def _tell(self, kind: Kind, text: str, **data: float | str) -> None:
        """Not to the ground station: the broker must not be able to fill the radio."""
        tell(self._companion.on_event, Event(self._companion.snapshot.time, kind, text, data))

    def _post_event(self, event: Event) -> None:
        self._events += 1
        body = {"time": event.time, "seq": self._events, "kind": event.kind, "text": event.text[:LONGEST_TEXT]}
        self.mailbox.post("events", body | {"data": event.data})

    def _post_state(self, snapshot: Snapshot) -> None:
        companion = self._companion
        state = {"state": snapshot.state, "reason": snapshot.reason, "strategy": companion.options.strategy}
        if state != self._state or abs(snapshot.time - self._state_time) >= STATE_S:
            self._state = state
            self._state_time = snapshot.time
            self.mailbox.post("state", {"time": snapshot.time, **state})

    def _post_telemetry(self, snapshot: Snapshot) -> None:
        sample = snapshot.sample
        wind = snapshot.wind
        if sample is None or sample.time // TELEMETRY_S == self._telemetry_time:
            return
        self._telemetry_time = sample.time // TELEMETRY_S
        body = {name: getattr(sample, name) for name in ("time", "lat", "lon", "alt", "amsl", "airspeed", "climb")}
        body |= {"track": math.degrees(sample.track) % 360, "netto": snapshot.netto, "motor": sample.motor_on}
        self.mailbox.post("telemetry", body | {"wind": wind and {"north": wind.north, "east": wind.east}})
