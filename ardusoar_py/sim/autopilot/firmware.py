"""The stand-in autopilot: modes, the mission, the motor cycle, the fence and the radio."""

import math
from collections.abc import Callable, Mapping, Sequence

from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.fence import FENCE_CEILING, FENCE_CIRCLE, FENCE_ZONES, Circle, Fence, zones_from
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import (
    JUMP,
    LAND,
    LAND_START,
    LAST_NAVIGATION,
    RETURN_TO_LAUNCH,
    TAKEOFF,
    WAYPOINT,
    Item,
)
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.aircraft.glider import Glider
from ardusoar_py.sim.autopilot.steering import bank_and_speed, follow_circle, follow_leg

CIRCLING_MODES = (Mode.RTL, Mode.LOITER, Mode.GUIDED, Mode.THERMAL)
THROTTLE_SLEW = 1.0  # per second
FORCED_THROTTLE_S = 3.0
AIRSPEED_LAG = 0.45  # s; stall prevention goes by a smoothed airspeed

_ANNOUNCEMENTS = ("Disabled.", "Enabled, manual mode changes.", "Enabled, automatic mode changes.")


class Firmware:
    def __init__(self, glider: Glider, frame: Frame, parameters: Mapping[str, float], mission: Sequence[Item]) -> None:
        self.glider, self.frame = glider, frame
        self.saved = dict(parameters)
        self.mission = list(mission)
        self.fence_items: list[Item] = []
        self.waypoints_reached = 0  # for whoever judges the flight, so a reboot does not clear it
        self.on_text: Callable[[str], None] = lambda text: None
        self.on_mode: Callable[[], None] = lambda: None
        self.boot()

    def boot(self) -> None:
        self.parameters = dict(self.saved)
        self.time = 0.0
        self.mode, self.reason, self.armed, self.failsafe = int(Mode.MANUAL), "boot", False, False
        self.home, self.home_alt = (0.0, 0.0), 0.0
        self.index = 0
        self.target, self.target_alt = self.position, 0.0
        self.radius, self.turn = 0.0, 1  # GUIDED's own; zero is WP_LOITER_RAD
        self.speed = 0.0  # from DO_CHANGE_SPEED
        self.forced_throttle, self.forced_at = 0.0, -math.inf
        self.motor_held_until = -math.inf  # by a script, behind the autopilot's back
        self.throttle = self._felt_airspeed = 0.0
        self.switch, self.soaring = Switch.HIGH, Switch.LOW  # as asked, and as in force
        self.gliding, self.glide_began = False, 0.0
        self.breached, self.breaches = False, 0
        self._leg_start, self._landing = self.position, False
        self._jumps: dict[int, int] = {}
        self._fence: tuple[object, Fence] = (None, Fence())

    @property
    def position(self) -> Point:
        return self.glider.north, self.glider.east

    @property
    def alt(self) -> float:
        return self.glider.alt - self.home_alt

    def set_mode(self, mode: int, reason: str) -> bool:
        if mode == self.mode:
            return True
        if mode not in Mode._value2member_map_ or (mode == Mode.THERMAL and not self.soaring):
            return False
        self.mode, self.reason = mode, reason
        self.speed, self.radius, self.forced_at = 0.0, 0.0, -math.inf
        self.target, self.target_alt = self.position, self.glider.alt
        if mode == Mode.RTL:
            self.target, self.target_alt = self.home, self.home_alt + self.parameters["RTL_ALTITUDE"]
        elif mode == Mode.AUTO:
            if self.parameters["MIS_RESTART"] or not self.index:
                self._jumps.clear()
                self.index = 1
            self.set_item(self.index)
            self._glide(bool(self.soaring))
        self.on_mode()
        return True

    def set_item(self, index: int) -> bool:
        if not 0 < index < len(self.mission):
            return False
        self._landing = False
        self._advance(index, self.position)
        return True

    def fence(self) -> Fence:
        parameters = self.parameters
        kinds = int(parameters["FENCE_TYPE"]) if parameters["FENCE_ENABLE"] else 0
        source = (kinds, tuple(self.fence_items), self.home, parameters["FENCE_RADIUS"])
        if source != self._fence[0]:
            zones = zones_from(self.fence_items, self.frame) if kinds & FENCE_ZONES else ()
            circle = Circle(self.home, parameters["FENCE_RADIUS"]) if kinds & FENCE_CIRCLE else None
            self._fence = (source, Fence(zones, circle))
        return self._fence[1]

    def check_fence(self) -> None:
        parameters = self.parameters
        too_high = int(parameters["FENCE_TYPE"]) & FENCE_CEILING and self.alt > parameters["FENCE_ALT_MAX"]
        breached = bool(parameters["FENCE_ENABLE"] and (too_high or self.fence().clearance(self.position) < 0))
        if breached and not self.breached and self.armed:
            self.breaches += 1
            self.on_text("Fence breached")
            if action := parameters["FENCE_ACTION"]:
                self.set_mode(Mode.RTL if action == 1 else Mode.GUIDED, "fence")
                self.target, self.target_alt = self.home, self.home_alt + parameters["RTL_ALTITUDE"]
        self.breached = breached

    def step(self, dt: float) -> tuple[float, float, float]:
        """The bank, airspeed and throttle for the next `dt`."""
        self.time += dt
        self._motor_cycle()
        glider, parameters = self.glider, self.parameters
        if not self.armed:
            self.throttle = 0.0
        elif not glider.flying and self.mode in (Mode.AUTO, Mode.TAKEOFF):
            glider.launch(parameters["AIRSPEED_CRUISE"])
            self.throttle = 1.0
        if not glider.flying:
            return 0.0, 0.0, 0.0

        period = parameters["NAVL1_PERIOD"]
        if self.mode == Mode.AUTO:
            acceleration = self._fly_mission(period)
        else:
            acceleration = self._circle(period) if self.mode in CIRCLING_MODES else 0.0
        slowest, roll_limit = parameters["AIRSPEED_MIN"], math.radians(parameters["ROLL_LIMIT_DEG"])
        self._felt_airspeed += (glider.airspeed - self._felt_airspeed) * -math.expm1(-dt / AIRSPEED_LAG)
        bank, slowest = bank_and_speed(acceleration, self._felt_airspeed, slowest, roll_limit)
        airspeed = min(max(self._airspeed(), slowest), parameters["AIRSPEED_MAX"])
        self.throttle += max(-THROTTLE_SLEW * dt, min(THROTTLE_SLEW * dt, self._throttle() - self.throttle))
        return bank, airspeed, 0.0 if self.time < self.motor_held_until else self.throttle

    def _motor_cycle(self) -> None:
        parameters = self.parameters
        soaring = self.switch if parameters["SOAR_ENABLE"] and not self._landing else Switch.LOW
        if soaring != self.soaring:
            self.on_text(f"Soaring: {_ANNOUNCEMENTS[soaring]}")
            if not (soaring and self.soaring):
                self._glide(bool(soaring))
            self.soaring = soaring
        if self.mode not in (Mode.AUTO, Mode.FBWB, Mode.CRUISE):
            self.gliding = self.mode == Mode.THERMAL
        elif self.gliding and self.alt < parameters["SOAR_ALT_MIN"]:
            self._glide(False)
        elif soaring and not self.gliding and self.alt > parameters["SOAR_ALT_CUTOFF"]:
            self._glide(True)

    def _glide(self, gliding: bool) -> None:
        self.gliding, self.glide_began = gliding, self.time

    def _advance(self, index: int, leg_start: Point) -> None:
        """Run the items from `index` up to the next that navigates."""
        for _ in range(255):
            if not 0 < index < len(self.mission) or self.mission[index].command == RETURN_TO_LAUNCH:
                break
            item = self.mission[index]
            if item.command <= LAST_NAVIGATION:
                self.index, self._leg_start = index, leg_start
                if self.mode == Mode.AUTO:
                    self.target = self.frame.to_local(item.lat, item.lon) if item.lat or item.lon else self.position
                    self.target_alt = self.home_alt + item.alt
                return
            self._landing |= item.command == LAND_START
            if item.command == JUMP and (item.param2 < 0 or self._jumps.get(index, 0) < item.param2):
                self._jumps[index] = self._jumps.get(index, 0) + 1
                index = int(item.param1)
            else:
                index += 1
        self.on_text("Mission complete, changing mode to RTL")
        self.set_mode(Mode.RTL, "mission")

    def _fly_mission(self, period: float) -> float:
        if not 0 < self.index < len(self.mission):
            self._advance(self.index, self.position)
            return 0.0
        item, here = self.mission[self.index], self.position
        if item.command == TAKEOFF:
            self.target_alt = self.home_alt + item.alt + 30
            if self.alt >= item.alt:
                self._advance(self.index + 1, here)
            return 0.0
        start, end = self._leg_start, self.target
        if item.command == LAND:
            self.target_alt = min(self.glider.alt, 0.08 * math.dist(here, end)) - 6
            self.armed = self.glider.alt > 0.5
        elif item.command != WAYPOINT:
            return self._circle(period)
        passed = (here[0] - end[0]) * (end[0] - start[0]) + (here[1] - end[1]) * (end[1] - start[1]) > 0
        if item.command == WAYPOINT and (passed or math.dist(here, end) < self.parameters["WP_RADIUS"]):
            self.waypoints_reached += 1
            self.on_text(f"Reached waypoint #{self.index} dist {math.dist(here, end):.0f}m")
            self._advance(self.index + 1, end)
        return follow_leg(self.glider, start, end, period)

    def _circle(self, period: float) -> float:
        usual = self.parameters["WP_LOITER_RAD"]
        radius, turn = (self.radius, self.turn) if self.radius > 1 else (abs(usual) or 60, -1 if usual < 0 else 1)
        if not self.parameters["NAVL1_LIM_BANK"]:
            radius *= true_airspeed_ratio(self.glider.ground_amsl + self.glider.alt) ** 2
        return follow_circle(self.glider, self.target, radius, turn, period)

    def _airspeed(self) -> float:
        parameters = self.parameters
        chosen = self.speed
        if self.gliding:
            chosen = parameters["SOAR_THML_ARSPD" if self.mode == Mode.THERMAL else "SOAR_CRSE_ARSPD"]
        return chosen if chosen > 0 else parameters["AIRSPEED_CRUISE"]

    def _throttle(self) -> float:
        if self.gliding or not self.armed:
            return 0.0
        if self.mode == Mode.GUIDED and self.time - self.forced_at < FORCED_THROTTLE_S:
            return self.forced_throttle
        glider = self.glider
        wanted = glider.sink + (self.target_alt - glider.alt) / 5
        return max(0.0, min(1.0, wanted / glider.airframe.motor_power))
