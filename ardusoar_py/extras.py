"""What keeps the optional parts off the flight path: one that fails is reported and dropped."""

import asyncio
from collections.abc import Awaitable, Callable, Coroutine, Iterable, Mapping
from contextlib import suppress
from typing import Any, ParamSpec

from ardusoar_py.model.events import Event, Notify

Warn = Callable[[str], None]
Extra = Coroutine[Any, Any, None]
_P = ParamSpec("_P")


def tell(listeners: Iterable[Notify], event: Event) -> None:
    for listener in listeners:
        with suppress(OSError):  # The disk may be full, or the pipe closed.
            listener(event)


def expendable(name: str, call: Callable[_P, object], warn: Warn) -> Callable[_P, None]:
    """`call`, until the first time that it raises."""
    working = True

    def guarded(*arguments: _P.args, **named: _P.kwargs) -> None:
        nonlocal working
        if working:
            try:
                call(*arguments, **named)
            except Exception as error:
                working = False
                warn(_epitaph(name, error))

    return guarded


async def beside(flight: Awaitable[None], extras: Mapping[str, Extra | None], warn: Warn) -> None:
    """Run `extras` until the flight is over, hand-back and all."""

    async def guarded(name: str, work: Extra) -> None:
        try:
            await work
        except Exception as error:
            warn(_epitaph(name, error))

    tasks = [asyncio.create_task(guarded(name, work)) for name, work in extras.items() if work]
    try:
        await flight
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        for work in filter(None, extras.values()):
            work.close()  # It never began, if the flight failed at once.


def _epitaph(name: str, error: Exception) -> str:
    return f"{name} has stopped ({type(error).__name__}: {error}). Flying on."
