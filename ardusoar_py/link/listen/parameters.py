"""Reading the vehicle's parameters, and noticing when they change. Nothing here writes one."""

import math

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.radio.ration import Ration
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.modes import CHANNELS
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import (
    OLD_NAMES,
    PARAMETERS,
    PORTS,
    SERVOS,
    SINCE_4_6,
    SINCE_4_7,
    UNTIL_4_7,
    Owner,
    modernise,
)

_RADIO = ("FLTMODE_CH", "RC_OPTIONS", *(f"FLTMODE{n}" for n in range(1, 7)), *(f"RC{n}_OPTION" for n in CHANNELS))
WANTED = (*(name for name, parameter in PARAMETERS.items() if parameter.owner is not Owner.SERVICE), *_RADIO, *SERVOS)
_KEPT = {*WANTED, *PORTS, *(f"RC{n}_{name}" for n in CHANNELS for name in ("REVERSED", "TRIM", "DZ", "MIN", "MAX"))}
_FORMER = {name: old for old, (name, _) in OLD_NAMES.items()}

ALWAYS_THERE = "TECS_SPDWEIGHT"
TRIES = 12  # The autopilot says nothing of a name that it lacks, which looks just like loss.
RETRY_S = 0.5
AT_ONCE = 10  # The autopilot's queue holds 20.
REFRESH_S = 0.5  # The autopilot announces changes, but an announcement can be lost.
RADIO_TRIES = 5
RADIO_REFRESH_S = 2.0
# On a lossy link we try until a name that is there would be missed this seldom.
MISTAKEN = 1e-5
MOST_TRIES = 40


def _not_in(firmware: tuple[int, int, int]) -> tuple[str, ...]:
    if firmware >= (4, 7):
        return UNTIL_4_7
    return SINCE_4_7 if firmware >= (4, 6) else SINCE_4_7 + SINCE_4_6


class Parameters:
    def __init__(self, outbox: Outbox, arrivals: Arrivals, settings: Settings, ration: Ration | None = None) -> None:
        """A radio has a `ration`."""
        self._ration = ration
        self._outbox = outbox
        self._arrivals = arrivals
        self._settings = settings
        self._names = list(WANTED)
        self._asked_for = set(WANTED)
        self._missing = dict.fromkeys(WANTED, (0, -math.inf))  # Each has its tries, and the time of the last.
        self._refreshed = self._answered = -math.inf
        self._turn = 0
        self._found = self._retries = 0  # These count for the names that have come.
        self.read = False
        self.borrowed: frozenset[str] = frozenset()  # The script has changed these, or reports them by itself.
        self._passed_over: set[str] = set()  # The owner may have changed these while they were borrowed.

    def also_read(self, *names: str) -> None:
        for name in names:
            if name in _KEPT and name not in self._asked_for:
                self._asked_for.add(name)
                self._names.append(name)
                self._missing[name] = (0, -math.inf)

    def hear(self, message: Message) -> None:
        name, value = modernise(message.param_id, message.param_value)
        if name in _KEPT and math.isfinite(value):
            if name in self._missing:
                self._found += 1
                self._retries += max(0, self._missing.pop(name)[0] - 1)
            self._answered = self._arrivals.time
            if name not in self.borrowed or name not in self._settings.vehicle:
                self._passed_over.discard(name)
                self.learn(name, value)
            else:
                self._passed_over.add(name)

    def learn(self, name: str, value: float) -> None:
        # This gives the value as it was typed, without the float32's tail.
        self._settings.learn(name, float(f"{value:.7g}"))

    def maintain(self, firmware: tuple[int, int, int] | None) -> None:
        time = self._arrivals.time
        if self._missing:
            unlikely = _not_in(firmware) if firmware else ()
            due = [(at, tries, name) for name, (tries, at) in self._missing.items() if time - at >= RETRY_S]
            due = sorted(due)[: self._ration.take(len(due)) if self._ration else AT_ONCE]
            most_tries = self._tries_needed()
            for at, tries, name in due:
                # Silence counts against a name only if the autopilot answered something else meanwhile.
                tries += self._answered >= at
                if tries > (0 if name in unlikely else most_tries):
                    del self._missing[name]
                    continue
                self._missing[name] = (tries, time)
                self.ask(name)
                if tries > 2 and name in _FORMER:
                    self.ask(_FORMER[name])
            # Any other answer serves as well, and a radio has no room for both.
            if due and not (self._ration and time - self._answered < 2 * RETRY_S):
                self.ask(ALWAYS_THERE)
        elif time - self._refreshed >= (RADIO_REFRESH_S if self._ration else REFRESH_S):
            self._refreshed = time
            if given_back := self._passed_over - self.borrowed:
                self.ask(min(given_back))
            else:
                self._turn = (self._turn + 1) % len(self._names)
                self.ask(self._names[self._turn])
        self.read = not self._missing and bool(self._settings.vehicle)

    def _tries_needed(self) -> float:
        lost = self._retries / max(1, self._retries + self._found)
        needed = math.log(MISTAKEN) / math.log(lost) if lost else 0.0
        return min(max(needed, RADIO_TRIES if self._ration else TRIES), MOST_TRIES)

    def ask(self, name: str) -> None:
        self._outbox.send(mav.MAVLink_param_request_read_message(*self._outbox.target, name.encode(), -1))
