"""Events as lines, under a live status line when there is a terminal."""

import math
import queue
import shutil
import sys
import threading
import time
from contextlib import suppress
from typing import TextIO

from ardusoar_py.model.events import Event, Kind, Snapshot, State

LIVE_S = 0.25  # This goes by the wall clock.
LOGGED_S = 30.0  # This goes by the vehicle's clock.
CLEAR = "\r\x1b[K"


def printable(text: str) -> str:
    """Text from a vehicle or a file must not be able to drive the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def clock_time(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{second:02d}"


def status_line(snapshot: Snapshot) -> str:
    waiting = snapshot.state is State.STANDBY and snapshot.reason
    parts = [f"{snapshot.state}: {snapshot.reason}" if waiting else str(snapshot.state)]
    if sample := snapshot.sample:
        parts += [f"alt {sample.alt:z.0f} m", "motor on" if sample.motor_on else f"netto {snapshot.netto:+z.1f}"]
        if thermal := snapshot.thermal:
            away = math.dist(sample.position, thermal.centre_at(sample.time))
            parts.append(f"thermal {thermal.strength:.1f} m/s, {away:.0f} m away")
    if wind := snapshot.wind:
        source = "" if wind.source in ("autopilot", "none") else f" +/- {wind.sigma:.1f} ({wind.source})"
        parts.append(f"wind {wind.speed:.1f} from {wind.from_degrees:03.0f}{source}")
    if snapshot.motor_left_s is not None:
        parts.append(f"motor left {snapshot.motor_left_s:.0f} s")
    return " | ".join(parts)


class Terminal:
    """A thread does the writing: a stalled SSH session or a full pipe must not stall the flying."""

    def __init__(self, stream: TextIO | None = None) -> None:
        self._stream = stream or sys.stdout
        self._live = self._stream.isatty()
        self._encoding = self._stream.encoding or "utf-8"
        self._shown = -math.inf
        self._queue: queue.Queue[str | None] = queue.Queue(1000)
        self._thread = threading.Thread(target=self._write_until_closed, name="terminal", daemon=True)
        self._thread.start()

    def event(self, event: Event) -> None:
        self.line(f"{clock_time(event.time)} {'WARNING ' if event.kind is Kind.WARNING else ''}{event.text}")

    def line(self, text: str) -> None:
        self._put(f"{CLEAR if self._live else ''}{printable(text)}\n")

    def snapshot(self, snapshot: Snapshot) -> None:
        if self._live and time.monotonic() - self._shown >= LIVE_S and self._queue.empty():
            self._shown = time.monotonic()
            self._put(CLEAR + printable(status_line(snapshot))[: shutil.get_terminal_size().columns - 1])
        elif not self._live and abs(snapshot.time - self._shown) >= LOGGED_S and snapshot.sample:
            self._shown = snapshot.time
            self.line(f"{clock_time(snapshot.time)} {status_line(snapshot)}")

    def close(self) -> None:
        with suppress(queue.Full):
            self._queue.put(CLEAR if self._live else "", timeout=1)
            self._queue.put(None, timeout=1)
        self._thread.join(timeout=2)

    def _put(self, text: str) -> None:
        if not self._queue.full():
            self._queue.put_nowait(text)

    def _write_until_closed(self) -> None:
        while (text := self._queue.get()) is not None:
            try:
                self._stream.write(text.encode(self._encoding, "backslashreplace").decode(self._encoding))
                self._stream.flush()
            except (OSError, ValueError):  # The reader has gone. The flight goes on.
                continue
