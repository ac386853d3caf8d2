"""What reaches the companion other than by its link. A recording must hold these too, or it could not be replayed."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ardusoar_py.settings.layers import Settings


class Input(NamedTuple):
    step: int  # This many steps had been taken.
    what: str  # This is pause, setting, strategy, aircraft, site, terrain, hint or neighbour.
    values: tuple[Any, ...]


class Inputs:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._overrides = dict(settings.overrides)
        self._pause: str | None = None
        self.listeners: list[Callable[[Input], None]] = []
        self.steps = 0

    def note(self, what: str, *values: object) -> None:
        for listener in self.listeners:
            listener(Input(self.steps, what, values))

    def begin_step(self, pause: str | None) -> None:
        """Pauses and settings take effect only here, whenever they were changed."""
        if pause != self._pause:
            self._pause = pause
            self.note("pause", pause)
        if self._settings.overrides != self._overrides:
            for name, value in sorted(self._settings.overrides.items() - self._overrides.items()):
                self.note("setting", name, value)
            self._overrides = dict(self._settings.overrides)
        self.steps += 1
