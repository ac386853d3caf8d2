"""The flight mode and its target, with each change between two steps."""

from collections import deque

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.items import ItemList
from ardusoar_py.link.wire.mark import mode_marked
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.report import NEVER, Aim, Sighting, Target

TARGET = "POSITION_TARGET_GLOBAL_INT"
TARGET_STALE_S = 1.5
BLIND_S = 2.0  # A longer gap between heartbeats could hide a change of mode and back.


class Steering:
    def __init__(self, arrivals: Arrivals, mission: ItemList) -> None:
        self._arrivals = arrivals
        self._mission = mission
        self.mode = int(Mode.INITIALISING)
        self._changes = 0
        self.target: Target | None = None  # This is the target as heard in this mode.
        self._place = (0, 0)
        self._place_since = NEVER
        self._script_holds: bool | None = None
        self._beat_at = NEVER
        self.news: deque[Sighting] = deque(maxlen=64)  # These are not yet reported.

    def hear_heartbeat(self, m: Message, after_silence: bool) -> None:
        blind = self._arrivals.time - self._beat_at > BLIND_S
        self._beat_at = self._arrivals.time
        if m.custom_mode != self.mode or blind or after_silence:
            self.mode = m.custom_mode
            self._changes = self._changes + 1
            self.target = self._script_holds = None
            self.news.append(self.now())

    def hear_target(self, m: Message) -> None:
        if abs(m.alt) < 1e5:
            if self._place != (m.lat_int, m.lon_int):
                self._place = (m.lat_int, m.lon_int)
                self._place_since = self._arrivals.time
            self.target = (*self._place, m.alt)
            if self.mode == Mode.GUIDED and not mode_marked(self.target):
                self.news.append(self.now())

    def hear_script(self, holds: bool, mode: float) -> None:
        if mode == self.mode:  # Otherwise it has overtaken the heartbeat, or trails it.
            self._script_holds = holds

    def hear_ack(self, m: Message) -> None:
        if m.command == mav.MAV_CMD_DO_SET_MODE and m.result == mav.MAV_RESULT_ACCEPTED:
            self.news.append(self.now()._replace(return_accepted=True))

    def now(self) -> Sighting:
        target = self.target if self.mode == Mode.GUIDED else None
        aim = self._aim(target) if target else Aim.UNKNOWN
        resumes = mode_marked(target) if target else None
        return Sighting(self._arrivals.time, self.mode, self._changes, aim, target, self._script_holds, resumes)

    def take_news(self) -> tuple[Sighting, ...]:
        news = tuple(self.news)
        self.news.clear()
        return news

    def _aim(self, target: Target) -> Aim:
        if mode_marked(target):
            return Aim.MARKED if self._arrivals.age(TARGET) < TARGET_STALE_S else Aim.UNKNOWN
        # A waypoint as the target is AUTO's, ahead of a heartbeat that is late or lost.
        lat, lon = target[0] / 1e7, target[1] / 1e7
        waypoint = any(abs(item.lat - lat) + abs(item.lon - lon) < 3e-7 for item in (self._mission.items or ())[1:])
        return Aim.UNKNOWN if waypoint and self._beat_at <= self._place_since else Aim.UNMARKED
