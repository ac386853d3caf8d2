"""What passes between the flying and the network. Every part is bounded, and neither side ever waits for the other.

Two threads share it with no lock: each operation used here on a deque or a dict is atomic.
"""

import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from ardusoar_py.fleet.topics import Body
from ardusoar_py.model.events import Kind

MOST_EVENTS = 200
MOST_REPORTS = 128
MOST_COMMANDS = 8
FRESH_S = 3.0  # Older news of where we are would mislead.


class Letter(NamedTuple):
    leaf: str
    body: Body
    posted: float


class Mailbox:
    def __init__(self) -> None:
        self.wake: Callable[[], object] = lambda: None
        self.reports: deque[tuple[str, bytes]] = deque(maxlen=MOST_REPORTS)  # Each comes with its aircraft's name.
        # Each comes with whether it was retained.
        self.commands: deque[tuple[bytes, bool]] = deque(maxlen=MOST_COMMANDS)
        self.notices: deque[tuple[Kind, str]] = deque(maxlen=8)
        self._events: deque[Letter] = deque(maxlen=MOST_EVENTS)
        self._latest: dict[str, Letter] = {}

    def post(self, leaf: str, body: Body) -> None:
        """Events queue, and the oldest is the first lost. On other topics only the latest is kept."""
        letter = Letter(leaf, {"utc": time.time(), **body}, time.monotonic())
        if leaf == "events":
            self._events.append(letter)
        else:
            self._latest[leaf] = letter
        self.wake()

    def collect(self) -> list[Letter]:
        """The next round to send: the latest of each topic, and one event."""
        latest = [self._latest.pop(leaf) for leaf in list(self._latest)]
        letters = [one for one in latest if one.leaf == "state" or time.monotonic() - one.posted < FRESH_S]
        return [*letters, self._events.popleft()] if self._events else letters

    def put_back(self, letter: Letter) -> None:
        """After a failure to send."""
        if letter.leaf != "events":
            self._latest.setdefault(letter.leaf, letter)
        elif len(self._events) < MOST_EVENTS:
            self._events.appendleft(letter)

    def deliver(self, topic: str, payload: bytes, retained: bool) -> None:
        *_, name, leaf = ["", *topic.split("/")]
        if leaf == "command":
            self.commands.append((payload, retained))
        elif leaf == "thermals" and not retained:  # A retained one is of unknown age.
            self.reports.append((name, payload))
