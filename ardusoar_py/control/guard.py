"""A strategy behind glass: its exceptions, overruns and nonsense become a reason to hand back."""

import logging
import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.model.air import LiftMap, Thermal
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.orders import Cruise, Leave, Orbit, Search
from ardusoar_py.settings.layers import Settings

Deadline = Callable[[], AbstractContextManager[object]]  # It raises in a call that takes too long.

FAULTS_ALLOWED = 3
REST_S = 30.0
FAULT = "strategy fault"

log = logging.getLogger(__name__)


class GuardedStrategy:
    def __init__(self, kind: type[Strategy], settings: Settings, notify: Notify, deadline: Deadline | None) -> None:
        self.kind = kind
        self._settings = settings
        self._notify = notify
        self._deadline = deadline or nullcontext
        self._strategy: Strategy | None = None
        self._faults = 0
        self._failed_at = -math.inf
        self._time = 0.0
        self.thermal: Thermal | None = None

    def veto(self, time: float) -> str | None:
        if self._faults >= FAULTS_ALLOWED:
            return "strategy failed too often"
        return FAULT if time - self._failed_at < REST_S else None

    @property
    def picture(self) -> LiftMap | None:
        """Only ours have one. A user's may use the name for something else."""
        ours = self._strategy is not None and type(self._strategy).__module__.startswith("ardusoar_py.")
        return self._strategy.lift_map() if self._strategy and ours else None

    def forget(self) -> None:
        self._strategy = self.thermal = None

    def observe(self, now: Situation) -> None:
        self._time = now.sample.time
        if self._strategy is None and not self.veto(self._time):
            try:
                self._strategy = self.kind(self._settings)
            except (Exception, SystemExit) as error:
                self._fail(error)
        self._call("observe", (), now)

    def cruise(self, now: Situation) -> Orbit | Cruise | Search:
        return self._call("cruise", (Orbit, Cruise, Search), now) or Cruise()

    def begin(self, now: Situation, orbit: Orbit) -> None:
        self._call("begin", (), now, orbit)

    def circle(self, now: Situation) -> Orbit | Leave | Search:
        return self._call("circle", (Orbit, Leave, Search), now) or Leave(FAULT, line_up=False)

    def end(self, reason: str) -> None:
        self._call("end", (), reason)

    def hint(self, thermal: Thermal, alt: float) -> None:
        self._call("hint", (), thermal, alt)

    def _call(self, method: str, answers: tuple[type, ...], *arguments: object) -> Any:
        if self._strategy is None:
            return None
        try:
            with self._deadline():
                answer = getattr(self._strategy, method)(*arguments)
                thermal = getattr(self._strategy, "thermal", None)
            self.thermal = thermal if isinstance(thermal, Thermal) and _finite(thermal) else None
            if answers and not (isinstance(answer, answers) and _sound(answer)):
                raise ValueError(f"{method}() returned {answer!r}")
        except (Exception, SystemExit) as error:
            self._fail(error)
            return None
        return answer

    def _fail(self, error: BaseException) -> None:
        log.debug("strategy fault", exc_info=error)
        self.forget()
        self._faults = self._faults + 1
        self._failed_at = self._time
        text = f"{self.kind.__name__} failed: {type(error).__name__}: {error}"
        self._notify(Event(self._time, Kind.WARNING, text, {"fault": type(error).__name__}))


def _finite(thermal: Thermal) -> bool:
    return math.isfinite(thermal.north + thermal.east + thermal.strength + thermal.radius)


def _sound(answer: Any) -> bool:
    if isinstance(answer, Search):
        return isinstance(answer.towards, Orbit) and _sound(answer.towards)
    if isinstance(answer, Leave):
        return isinstance(answer.reason, str)
    if isinstance(answer, Orbit) and not (math.hypot(answer.north, answer.east) < 1e7 and 0 < answer.radius < 1e7):
        return False
    return answer.airspeed is None or math.isfinite(answer.airspeed)
