"""What each fault excuses, and for how many seconds after it has ended."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

NOT_AT_ALL = -math.inf


class Excuse(NamedTuple):
    stands_by_s: float  # The service may not run from the ceiling.
    blind_s: float = NOT_AT_ALL  # It cannot steer or end the orbit that it had begun.
    old_fence_s: float = NOT_AT_ALL  # It may not know of a new fence.


CUT_LINK = Excuse(stands_by_s=3.0, blind_s=3.0)
# A new service first listens for an older copy, and then reads the parameters, the mission and the fence.
DEATH = Excuse(stands_by_s=15.0, blind_s=6.0)
REBOOT = Excuse(stands_by_s=15.0, blind_s=0.0)
# Over a radio that reading takes a minute or two.
DEATH_ON_THE_GROUND = DEATH._replace(stands_by_s=120.0)
REBOOT_FROM_THE_GROUND = REBOOT._replace(stands_by_s=120.0)
STREAMS_RESET = Excuse(stands_by_s=4.0, blind_s=4.0)
SCRIPT_RESTART = Excuse(stands_by_s=3.0)
SENSOR_LOST = Excuse(stands_by_s=3.0)
POSITION_JUMP = Excuse(stands_by_s=11.0)
# After the pilot has stepped in, the service keeps its hands off for 30 s.
PILOT = Excuse(stands_by_s=31.0)
# An edit must be seen in 15 s. The hand-back follows, and then the fence is read again.
FENCE_EDIT = Excuse(stands_by_s=22.0, old_fence_s=16.0)


class Excuses:
    def __init__(self) -> None:
        self._active: list[Excuse] = []
        self._ended: list[Excuse] = []  # These have ended since the last step.
        self.stands_by_until = self.blind_until = self.old_fence_until = -math.inf
        self.blinded_at = -math.inf  # The last instant of a fault that blinds the service.

    @contextmanager
    def during(self, excuse: Excuse) -> Iterator[None]:
        self._active.append(excuse)
        yield
        self._active.remove(excuse)
        self.grant(excuse)

    def grant(self, excuse: Excuse) -> None:
        """For a fault that is over in an instant."""
        self._ended.append(excuse)

    def step(self, time: float) -> None:
        for excuse in self._active + self._ended:
            self.stands_by_until = max(self.stands_by_until, time + excuse.stands_by_s)
            self.blind_until = max(self.blind_until, time + excuse.blind_s)
            self.old_fence_until = max(self.old_fence_until, time + excuse.old_fence_s)
            if excuse.blind_s != NOT_AT_ALL:
                self.blinded_at = time
        self._ended.clear()
