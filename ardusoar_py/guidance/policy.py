"""A strategy made of one function from numbers to numbers, such as a policy learned in `ardusoar_py.gym`."""

import cmath
import math
from abc import abstractmethod
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.model.orders import Cruise, Leave, Orbit
from ardusoar_py.settings.layers import Settings

ACT_S = 2.0  # The policy acts this often.
# An observation and an action have this many numbers.
OBSERVED = 11
ACTED = 3
# These speeds, in m/s, read as 1.
FULL_LIFT = 5.0
FULL_WIND = 10.0
# These lengths, in metres, read as 1.
FULL_HEIGHT = 500.0
FULL_SHIFT = 60.0
EARLY_S = 0.05  # A step that comes this much too soon is on time.

Observation = NDArray[np.float32]


class Policy(Strategy):
    """docs/api.md says what each number means. An action takes effect on the step after its observation."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.action: Iterable[float] = (-1.0, 0.0, 0.0)
        self._seen: Situation | None = None
        self._circling = False
        self._clockwise = True
        self._orbit: Orbit | None = None

    @abstractmethod
    def act(self, observation: Observation) -> Iterable[float]:
        """Called every two seconds in flight."""

    def observe(self, now: Situation) -> None:
        seen = self._seen
        self._orbit = self._orbit_for(seen, now) if seen else None
        if seen is None or now.sample.time - seen.sample.time > ACT_S - EARLY_S:
            self._seen = now
            self.action = tuple(self.act(self._observation(now, seen or now)))

    def cruise(self, now: Situation) -> Orbit | Cruise:
        return self._orbit or Cruise()

    def begin(self, now: Situation, orbit: Orbit) -> None:
        self._circling = True
        self._clockwise = orbit.clockwise

    def circle(self, now: Situation) -> Orbit | Leave:
        return self._orbit or Leave("the policy glides on", line_up=False)

    def end(self, reason: str) -> None:
        self._circling = False

    def _observation(self, now: Situation, before: Situation) -> Observation:
        sample = now.sample
        room = now.room
        to_nose = cmath.rect(1, -sample.heading)
        wind = complex(*now.wind.vector) * to_nose / FULL_WIND
        gap = complex(*(room.waypoint or sample.position)) - complex(*sample.position)
        onward = gap / abs(gap) * to_nose if gap else 0j
        lift = (now.netto / FULL_LIFT, (now.netto - before.netto) / FULL_LIFT)
        heights = ((sample.alt - room.floor) / FULL_HEIGHT, (room.ceiling - sample.alt) / FULL_HEIGHT)
        doing = (math.sin(sample.roll), float(self._circling), float(sample.motor_on))
        numbers = (*lift, *heights, onward.real, onward.imag, wind.real, wind.imag, *doing)
        return np.clip(numbers, -1, 1).astype(np.float32)

    def _orbit_for(self, seen: Situation, now: Situation) -> Orbit | None:
        circle, ahead, right = (min(max(float(number), -1.0), 1.0) for number in self.action)
        if circle <= 0:
            return None
        sample = seen.sample
        centre = complex(*sample.position) + complex(ahead, right) * cmath.rect(FULL_SHIFT, sample.heading)
        centre += complex(*now.wind.vector) * (now.sample.time - sample.time)
        clockwise = self._clockwise if self._circling else right >= 0
        return Orbit(centre.real, centre.imag, max(1.0, abs(right) * FULL_SHIFT), clockwise)
