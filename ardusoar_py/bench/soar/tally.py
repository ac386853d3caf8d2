"""What is counted in a trial's flight, and when that flight is over."""

import math

from ardusoar_py.bench.soar.trial import DISTANCE, GAIN, MOTOR, PACE, TASKS, Trial
from ardusoar_py.files.route import last_flown, repeats
from ardusoar_py.model.geo import Point
from ardusoar_py.model.mission import LANDINGS, LOITER_UNLIMITED, TAKEOFF
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.aircraft.battery import Pack
from ardusoar_py.sim.plan import square

ENDURANCE = "endurance min"
FINISHED = "finished %"
TOO_HIGH = "above ceiling s"


class TrialTally:
    def __init__(self, trial: Trial, alt: float, battery: Pack) -> None:
        self._trial = trial
        self._task = TASKS[trial.task]
        self._mission = trial.mission
        self._last = last_flown(self._mission)
        self._repeats = repeats(self._mission)
        self._ceiling = trial.vehicle_parameters["SOAR_ALT_MAX"]
        self._battery = battery
        self._here = self._corner = (0.0, 0.0)
        self._first_alt = self._alt = self._top = alt
        self.seconds = self._motor = self._circling = self._height = self._too_high = 0.0
        self._farthest = self._route_flown = 0.0
        self._item = self._waypoints = -1
        self._mode = int(Mode.AUTO)
        self._finished = False
        self._clearance = math.inf

    @property
    def over(self) -> bool:
        """It ends with its time, its mission or its battery."""
        mission_over = self._mode == Mode.RTL or (self._finished and not self._repeats)
        return self.seconds >= self._trial.minutes * 60 or self._spent or (mission_over and bool(self._trial.route))

    @property
    def _spent(self) -> bool:
        return self._battery.is_owners and self._battery.used_mah >= self._battery.usable_mah

    def add(self, span: float, here: Point, alt: float, motor: bool, mode: int, item: int) -> None:
        self.seconds += span
        self._here = here
        self._farthest = max(self._farthest, math.hypot(*here))
        self._motor += span * motor
        self._circling += span * (mode != Mode.AUTO)
        self._height += span * alt
        self._too_high += span * (alt > self._ceiling)
        self._alt = alt
        self._top = max(self._top, alt)
        self._mode = mode
        if item != self._item:
            self._pass_item()
            self._item = item
        if item >= self._last and not self._finished:
            if mode == Mode.RTL:
                self._pass_item()
            self._finished = mode == Mode.RTL or self._mission[self._last].command in (*LANDINGS, LOITER_UNLIMITED)

    def add_clearance(self, clearance: float) -> None:
        self._clearance = min(self._clearance, clearance)

    def _pass_item(self) -> None:
        self._waypoints += 1
        self._finished |= self._item == self._last and self._repeats
        if not 0 < self._item < len(self._mission):
            return
        item = self._mission[self._item]
        if (item.lat or item.lon) and item.command != TAKEOFF:
            corner = self._trial.frame.to_local(item.lat, item.lon)
            self._route_flown += math.dist(self._corner, corner)
            self._corner = corner

    def figures(self, stalls: int) -> dict[str, float]:
        hours = self.seconds / 3600
        task = self._task
        mean_alt = self._height / self.seconds
        if task.score == DISTANCE:
            along_leg = max(0.0, task.side - math.dist(self._here, square(task.side)[self._waypoints % 4]))
            km = (self._waypoints * task.side + along_leg) / 1000
            return {DISTANCE: km, "hours": hours, PACE: km / hours, "mean alt": mean_alt, "stalls": stalls}
        route_flown = self._route_flown if self._trial.route else self._waypoints * task.side
        return {
            MOTOR: self._motor / hours,
            **({PACE: route_flown / 1000 / hours} if task.side else {}),
            **({"farthest m": self._farthest} if task.holds else {}),
            **({"clearance m": self._clearance, "crashed %": 100.0 * (self._clearance <= 0)} if task.land else {}),
            **(self._for_owners() if task.is_day else {}),
            GAIN: self._alt - self._first_alt,
            "circling %": 100 * self._circling / self.seconds,
            "waypoints/h": self._waypoints / hours,
            "mean alt": mean_alt,
            "top alt": self._top,
            "stalls": stalls,
        }

    def _for_owners(self) -> dict[str, float]:
        battery = self._battery
        # A task's own route has no end, so to finish it is to fly out its time.
        finished = self._finished if self._trial.route else not self._spent
        finished &= not self._task.land or self._clearance > 0
        return {
            ENDURANCE: self.seconds / 60 * battery.usable_mah / battery.used_mah,
            FINISHED: 100.0 * finished,
            TOO_HIGH: self._too_high,
        }
