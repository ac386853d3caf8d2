"""When a hold begins and ends. The firmware starts its own count again each time that it comes back to AUTO."""

import math
from collections.abc import Sequence

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.model.mission import JUMP, JUMP_TO_TAG, LAST_NAVIGATION, LOITER_TIME, LOITER_TURNS, Item
from ardusoar_py.model.modes import Mode, Soared
from ardusoar_py.model.orders import ChangeMode, Control, NextItem
from ardusoar_py.model.report import NEVER, Report
from ardusoar_py.settings.layers import Settings

JOINING = 25.0  # The firmware counts a hold as reached this many metres outside its circle.
AWAY_S = 6.0  # With MIS_RESTART=1 the mission is on another item for a moment.


class HoldClock:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._hold: tuple[int, Item] | None = None
        self._away_since = math.inf
        self._start_again()

    def _start_again(self) -> None:
        self._ends_at: float | None = None  # It is None until the hold is reached.
        self._left = False
        self._overdue_since = math.inf

    def follow(self, leg: Leg, report: Report, control: Control) -> Leg:
        items, progress = report.mission
        here = report.place.here
        time = report.time
        if leg.where is not Soared.HOLDS or not (items and here and leg.waypoint):
            self._away_since = min(self._away_since, time) if items else self._away_since
            return leg
        item = items[progress.current]
        radius = leg.radius
        reached = math.dist(here, leg.waypoint) < 1.15 * radius + JOINING
        new = self._hold != (progress.current, item) or time - self._away_since > AWAY_S
        if new or control is Control.OTHER or time - self._overdue_since > AWAY_S:
            self._start_again()
        if self._hold is None and reached and not progress.previous and control is Control.MISSION:
            self._ends_at = NEVER if self._lasts(item, radius) < math.inf else None  # We missed its start.
        self._hold = (progress.current, item)
        self._away_since = math.inf
        if self._ends_at is None and reached and report.aircraft.flying:
            self._ends_at = time + self._lasts(item, radius)
        if self._ends_at is None:
            return leg
        self._left |= control is Control.OURS
        overdue = None
        if self._left and time >= self._ends_at and control is Control.MISSION:
            self._overdue_since = min(self._overdue_since, time)
            overdue = _after(items, progress.current)
        return leg._replace(holding=True, ends_at=self._ends_at, overdue=overdue)

    def _lasts(self, item: Item, radius: float) -> float:
        if item.command == LOITER_TURNS:
            return item.param1 * math.tau * radius / self._settings["AIRSPEED_CRUISE"]
        return item.param1 if item.command == LOITER_TIME else math.inf


def _after(items: Sequence[Item], hold: int) -> NextItem | ChangeMode:
    goes_on = any(item.command <= LAST_NAVIGATION or item.command in (JUMP, JUMP_TO_TAG) for item in items[hold + 1 :])
    return NextItem(hold + 1) if goes_on else ChangeMode(Mode.RTL)
