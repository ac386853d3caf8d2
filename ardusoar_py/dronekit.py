"""Soaring for a DroneKit script, over its own connection. Import this before `dronekit`, which it mends."""

import asyncio
import collections
import collections.abc
import logging
import os
import threading
import time
from collections.abc import Callable
from typing import Any, Unpack

from ardusoar_py.api import Keywords, Soaring
from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.mavlink import COMPONENT, Message
from ardusoar_py.model.events import Event, Kind

__all__ = ["soar"]

# DroneKit 2.9.2 looks for this where Python had it until 3.10.
vars(collections).setdefault("MutableMapping", collections.abc.MutableMapping)
# Left to guess from the first byte that it hears, pymavlink may settle on MAVLink 1, which carries no fence zones.
os.environ.setdefault("MAVLINK20", "1")

BACKLOG = 64  # A command that waits in DroneKit behind more writes than this is stale.
MOST_UNREAD = 2000
WATCH_S = 0.2

_log = logging.getLogger("ardusoar")


def soar(vehicle: Any, /, on_event: Callable[[Event], object] | None = None, **choices: Unpack[Keywords]) -> Soaring:
    """Start soaring a connected `dronekit.Vehicle`. Closing the vehicle or leaving the script hands back first."""
    if not getattr(getattr(vehicle, "_handler", None), "_alive", False):
        raise UserError("soar() needs a connected vehicle. Give it what dronekit.connect() returned.")
    if "notify_message_listeners" in vars(vehicle):
        raise UserError("this vehicle is soaring already. Call stop() on what the first soar() returned.")
    choices["system"] = choices.get("system") or vehicle._handler.target_system or None
    link = _SharedLink(vehicle)
    try:
        soaring = _SharedSoaring(link, choices, vehicle._handler.mavlink_thread_in)
    except BaseException:
        link.detach()
        raise
    link.before_close = soaring.stop
    # Events have a thread of their own, so that a slow handler delays nothing.
    threading.Thread(target=lambda: asyncio.run(_relay(soaring, on_event, link)), daemon=True).start()
    return soaring


class _SharedSoaring(Soaring):
    def __init__(self, link: "_SharedLink", choices: Keywords, reader: threading.Thread) -> None:
        self._reader = reader
        super().__init__(link, choices)

    def stop(self) -> None:
        # In a listener, waiting would starve the hand-back of telemetry.
        if threading.current_thread() is self._reader:
            self._soon(self._service.stop)
        else:
            super().stop()


async def _relay(soaring: Soaring, on_event: Callable[[Event], object] | None, link: "_SharedLink") -> None:
    try:
        async for event in soaring.events():
            _log.log(logging.WARNING if event.kind is Kind.WARNING else logging.INFO, "%s", event.text)
            try:
                if on_event:
                    on_event(event)
            except Exception:
                _log.exception("on_event failed")
    except Exception as error:
        _log.error("Soaring has stopped: %s", error)
        soaring._failure = error  # It is kept so that `stop` raises it as well.
    finally:
        link.detach()


class _SharedLink:
    """Frames pass whole in both directions, so ours keep their own sender, numbering and signature."""

    def __init__(self, vehicle: Any) -> None:
        self._vehicle = vehicle
        self._handler = vehicle._handler
        self._notify = vehicle.notify_message_listeners
        self._close = vehicle.close
        self._heard: collections.deque[bytes] = collections.deque(maxlen=MOST_UNREAD)
        self._wake: Callable[[], object] = lambda: None
        self.before_close: Callable[[], None] = lambda: None
        vehicle.notify_message_listeners = self._hear
        vehicle.close = self._stop_and_close

    def detach(self) -> None:
        for name, ours in (("notify_message_listeners", self._hear), ("close", self._stop_and_close)):
            if vars(self._vehicle).get(name) == ours:
                vars(self._vehicle).pop(name, None)

    def clock(self) -> float:
        return time.monotonic()

    def write(self, data: bytes) -> None:
        if self._handler._alive and self._handler.out_queue.qsize() < BACKLOG:
            self._handler.out_queue.put(data)

    async def run(self, receive: Callable[[bytes], None], report: Callable[[str], None]) -> None:
        def deliver() -> None:
            while self._heard:  # Only a frame that finds the queue empty wakes us.
                receive(b"".join([self._heard.popleft() for _ in range(len(self._heard))]))

        loop = asyncio.get_running_loop()
        self._wake = lambda: loop.call_soon_threadsafe(deliver)
        try:
            deliver()
            while self._handler._alive:
                await asyncio.sleep(WATCH_S)
            raise UserError("DroneKit has lost its connection. Check the aircraft, then connect and call soar() again.")
        finally:
            self._wake = lambda: None
            self.detach()

    def _hear(self, name: str, message: Message) -> None:
        if name != "BAD_DATA":
            self._heard.append(bytes(message.get_msgbuf()))
            if len(self._heard) <= 1:
                self._wake()
        # DroneKit reads answers that are meant for others, and would take our fence for its mission.
        if getattr(message, "target_component", None) != COMPONENT:
            self._notify(name, message)

    def _stop_and_close(self) -> None:
        try:
            self.before_close()
        finally:
            self._close()
