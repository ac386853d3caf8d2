"""Soaring from a program of your own. The service has a thread to itself, so that program cannot hold it up."""

import asyncio
import atexit
import difflib
import threading
from collections import deque
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TypedDict, Unpack

from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.estimation.wind import DEFAULT_WIND
from ardusoar_py.guidance import DEFAULT_STRATEGY
from ardusoar_py.guidance.strategy import Strategy
from ardusoar_py.link.wire.codec import read_key
from ardusoar_py.link.wire.transport import Link, Transport
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.logs.recorder import KEEP_MB
from ardusoar_py.model.events import Event, Snapshot
from ardusoar_py.service import Service
from ardusoar_py.settings.table import PARAMETERS

PAUSED = "paused by the program"
MOST_EVENTS = 1000  # With more unread events than this, the oldest are dropped.
POLL_S = 0.05
STOP_S = 30.0  # No hand-back takes this long.


class Keywords(TypedDict, total=False):
    strategy: str | type[Strategy]
    wind: str
    orbit: str
    observe: bool
    parameters: Mapping[str, float]
    system: int | None
    record: str | PathLike[str] | None
    keep: float
    signing_key: str | PathLike[str] | None


class Soaring:
    """A running service, as `soar` gives it. Every method may be called from any thread."""

    def __init__(self, link: Link, choices: Keywords) -> None:
        record = choices.get("record")
        key = choices.get("signing_key")
        keep = _number("keep", choices.get("keep", KEEP_MB))
        if not keep > 0:
            raise UserError(f"keep={keep!r} leaves no room for a recording. Give a size in MB above zero.")
        self._service = Service(link, _options(choices), Path(record) if record else None, _key(key), keep)
        self._events: deque[Event] = deque(maxlen=MOST_EVENTS)
        self._service.companion.on_event.append(self._events.append)
        self._failure: Exception | None = None
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._fly, name="ardusoar", daemon=True)
        self._thread.start()
        atexit.register(self.stop)

    @property
    def snapshot(self) -> Snapshot:
        """How things stood at the last step."""
        return self._service.companion.snapshot

    def pause(self) -> None:
        """Hand the aircraft back, and start no climb until `resume`."""
        self._soon(lambda: self._swap_pause(None, PAUSED))

    def resume(self) -> None:
        self._soon(lambda: self._swap_pause(PAUSED, None))

    def stop(self) -> None:
        """Hand the aircraft back, and wait for that. Raises whatever fault ended the service, if not yet raised."""
        atexit.unregister(self.stop)
        self._soon(self._service.stop)
        self._thread.join(STOP_S)
        if self._thread.is_alive():
            raise UserError("the service is stuck, and may not have handed back. Check the aircraft now.")
        self._raise_failure()

    async def events(self) -> AsyncIterator[Event]:
        """Each event once, from the start, until the service ends. Raises the fault that ended it."""
        while self._thread.is_alive() or self._events:
            if self._events:
                yield self._events.popleft()
            else:
                await asyncio.sleep(POLL_S)
        self._raise_failure()

    def _fly(self) -> None:
        try:
            with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
                runner.run(self._service.run())
        except Exception as error:
            self._failure = error

    def _soon(self, call: Callable[[], None]) -> None:
        with suppress(RuntimeError):  # It has ended already.
            self._loop.call_soon_threadsafe(call)

    def _swap_pause(self, old: str | None, new: str | None) -> None:
        if self._service.companion.pause == old:  # Nothing undoes a stop.
            self._service.companion.pause = new

    def _raise_failure(self) -> None:
        failure = self._failure
        self._failure = None
        if failure:
            raise failure


@asynccontextmanager
async def soar(url: str, /, **choices: Unpack[Keywords]) -> AsyncIterator[Soaring]:
    """Soar the vehicle at `url` while the block runs. However the block ends, the aircraft is handed back."""
    soaring = Soaring(Transport(parse_url(url)), choices)
    try:
        yield soaring
    finally:
        await asyncio.to_thread(soaring.stop)


def _key(path: str | PathLike[str] | None) -> bytes | None:
    return read_key(Path(path)) if path else None


def _options(choices: Keywords) -> Options:
    for name in choices.keys() - Keywords.__optional_keys__:
        raise TypeError(f"soar() has no option {name!r}. It takes {', '.join(Keywords.__annotations__)}.")
    parameters = {_known(name): _number(name, value) for name, value in choices.get("parameters", {}).items()}
    if (system := choices.get("system")) is not None and system not in range(1, 256):
        raise UserError(f"system={system!r} is not a MAVLink system id. Give a number from 1 to 255.")
    strategy = choices.get("strategy", DEFAULT_STRATEGY)
    if not isinstance(strategy, str):
        if not isinstance(strategy, type) or "<locals>" in strategy.__qualname__:
            raise UserError("give a strategy as its name, or as a class defined at the top level of a module.")
        strategy = f"{strategy.__module__}:{strategy.__qualname__}"
    orbit = choices.get("orbit", "auto")
    wind = choices.get("wind", DEFAULT_WIND)
    return Options(strategy, orbit, wind, bool(choices.get("observe")), parameters, system and int(system))


def _known(name: str) -> str:
    if name not in PARAMETERS:
        nearest = difflib.get_close_matches(str(name).upper(), PARAMETERS, 1, 0)[0]
        raise UserError(f"the service reads no parameter {name!r}. The nearest name is {nearest}.")
    return name


def _number(name: str, value: object) -> float:
    if not isinstance(value, Real):
        raise UserError(f"{name} is {value!r}. Give it a number.")
    return float(value)  # The number types of numpy cannot be recorded.
