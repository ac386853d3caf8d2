"""Writing from a thread, so that a slow card delays nothing."""

import threading
from collections.abc import Callable

REST_S = 1.0  # We rest this long between writes, to spare the card.


class Scribe:
    def __init__(self, name: str) -> None:
        self._name = name
        self._jobs: dict[object, Callable[[], None]] = {}
        self._due = threading.Event()
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None

    def write(self, what: object, job: Callable[[], None]) -> None:
        """A job that is still waiting gives way to a later one for the same `what`."""
        self._jobs[what] = job
        self._due.set()
        if self._thread is None:
            self._thread = threading.Thread(target=self._write_until_closed, name=self._name, daemon=True)
            self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._due.set()
        if self._thread:
            self._thread.join(timeout=5)

    def _write_until_closed(self) -> None:
        last = False
        while not last:
            self._due.wait()
            self._due.clear()
            last = self._closing.is_set()
            for what in list(self._jobs):
                self._jobs.pop(what)()
            self._closing.wait(REST_S)
