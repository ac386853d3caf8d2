"""The time limit on each call of a strategy."""

import signal
import sys
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any

OVERRUN_S = 0.5
HUNG = 60  # A call that overruns by this factor will never return, even offline, and would not let Ctrl-C in.


class Overrun(Exception):
    pass


class StepDeadline:
    """Raises in a strategy call that takes too long. On the main thread it breaks into one that never returns.

    It is timed by the link's clock. An offline link's stands still during a call, so a busy machine changes nothing.
    """

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._alarm = False
        self._rings = 0
        self._started: float | None = None
        self._previous: Any = None  # This is the handler that we displace.

    def arm(self) -> None:
        self._alarm = threading.current_thread() is threading.main_thread()
        if sys.platform != "win32" and self._alarm:  # Windows has no such timer.
            self._previous = signal.signal(signal.SIGALRM, self._ring)

    def disarm(self) -> None:
        if sys.platform != "win32" and self._alarm:
            signal.signal(signal.SIGALRM, self._previous)
        self._alarm = False

    def __enter__(self) -> None:
        self._started = self._clock()
        self._rings = 0
        if sys.platform != "win32" and self._alarm:
            signal.setitimer(signal.ITIMER_REAL, OVERRUN_S, OVERRUN_S)

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        started = self._started
        self._started = None
        if sys.platform != "win32" and self._alarm:
            signal.setitimer(signal.ITIMER_REAL, 0)
        if kind is None and started is not None and self._clock() - started > OVERRUN_S:
            raise Overrun(f"a step took over {OVERRUN_S} s")

    def _ring(self, number: int, frame: FrameType | None) -> None:
        self._rings += 1
        if self._started is not None and (self._clock() > self._started or self._rings >= HUNG):
            raise Overrun(f"a step took over {OVERRUN_S} s")
