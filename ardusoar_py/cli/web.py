"""The --web flag, and the pace that makes a simulation watchable."""

import re
import sys
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ardusoar_py.analysis.viewer import moment_of
from ardusoar_py.cli import common
from ardusoar_py.companion import Companion
from ardusoar_py.errors import UserError
from ardusoar_py.extras import Warn, expendable
from ardusoar_py.model.events import Snapshot

if TYPE_CHECKING:
    from ardusoar_py.ui.live.feed import Feed
    from ardusoar_py.ui.live.server import Source

LOOPBACK = "127.0.0.1"
PORT = 8191
WATCHABLE = 10.0  # This is a multiple of real time.
LONGEST_WAIT_S = 2.0  # A longer leap in the flight's time is skipped.


def _address(text: str) -> tuple[str, int]:
    found = re.fullmatch(r"(?:(\[[0-9a-fA-F:]+\]|[A-Za-z0-9.-]{1,63}):)?([0-9]{1,5})", text)
    if found is None or int(found[2]) > 65535:
        raise ArgumentTypeError(f"{text!r} is not PORT or HOST:PORT, such as 0.0.0.0:{PORT}")
    return (found[1] or LOOPBACK).strip("[]"), int(found[2])


def add_web(parser: ArgumentParser, usual_pace: str = "") -> None:
    meaning = f"serve the live page (default: {LOOPBACK}:{PORT}; 0.0.0.0:PORT opens it to the network)"
    parser.add_argument("--web", nargs="?", type=_address, const=(LOOPBACK, PORT), metavar="HOST:PORT", help=meaning)
    if usual_pace:
        meaning = f"times real time (default: {usual_pace})"
        parser.add_argument("--speedup", type=common.speedup, metavar="N", help=meaning)


def _aside(text: str) -> None:
    print(text, file=sys.stderr, flush=True)  # Standard output may be JSON.


@contextmanager
def live_page(arguments: Namespace, title: str, say: Callable[[str], None] = _aside) -> Iterator["Feed | None"]:
    """None without --web."""
    if arguments.web is None:
        yield None
        return
    from ardusoar_py.ui.live.feed import Feed

    feed = Feed(title)
    with serving(arguments, feed, say):
        yield feed


@contextmanager
def serving(arguments: Namespace, source: "Source", say: Callable[[str], None] = _aside) -> Iterator[None]:
    try:
        from ardusoar_py.ui.live.server import PageServer
    except ImportError:
        raise UserError('--web needs aiohttp. Install it with: pip install ".[web]"') from None
    server = PageServer(source, *arguments.web)
    try:
        say(f"Live page: {server.url}{'' if server.private else ' (anyone on this network can watch)'}")
        yield
    finally:
        server.close()


def watch(feed: "Feed", companion: Companion, warn: Warn) -> None:
    def step(snapshot: Snapshot) -> None:
        feed.step(moment_of(companion))

    companion.on_event.append(expendable("The live page's list of events", feed.event, warn))
    companion.on_step.append(expendable("The live page", step, warn))


class Pace:
    """Call it with the flight's time, and it sleeps until that is due. After a stall it does not race."""

    def __init__(self, speedup: float | None, watched: bool) -> None:
        self._speedup = speedup or (WATCHABLE if watched else None)
        self._time = 0.0
        self._due = time.monotonic()

    def __call__(self, flight_time: float) -> None:
        if self._speedup is None:
            return
        span = min(max(flight_time - self._time, 0.0), LONGEST_WAIT_S)
        self._time = flight_time
        self._due = max(self._due + span / self._speedup, time.monotonic() - 0.1)
        time.sleep(max(0.0, self._due - time.monotonic()))
