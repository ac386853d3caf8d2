"""The stand-in autopilot: its modes, its mission and its motor cycle."""

import math
from collections.abc import Callable, Mapping, Sequence

from ardusoar_py.control.hazards import STICK_SETS_LOITER_HEIGHT
from ardusoar_py.control.preflight.habits import CLIMBS_BEFORE_TURNING
from ardusoar_py.link.wire.mark import MARK_ALT
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.glide_cone import Havens
from ardusoar_py.model.mission import (
    CHANGE_SPEED,
    HOLDS,
    JUMP,
    JUMP_TO_TAG,
    LAND,
    LAND_START,
    LAST_NAVIGATION,
    RETURN_TO_LAUNCH,
    TAKEOFF,
    WAYPOINT,
    Item,
    hold_radius,
    jump_target,
)
from ardusoar_py.model.modes import SOARED_MODES, Mode, Switch
from ardusoar_py.settings.table import DESCENT_SPEED_UP
from ardusoar_py.sim.aircraft.glider import Glider
from ardusoar_py.sim.autopilot.by_hand import ByHand
from ardusoar_py.sim.autopilot.geofence import SimulatedFence
from ardusoar_py.sim.autopilot.hold import Hold
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.autopilot.steering import bank_and_load, follow_circle, follow_leg

CIRCLING_MODES = (Mode.RTL, Mode.LOITER, Mode.GUIDED, Mode.THERMAL, Mode.CIRCLE, Mode.AVOID_ADSB)
BY_HAND = (Mode.CRUISE, Mode.FBWB)
THROTTLE_SLEW = 1.0  # This is for each second.
FORCED_THROTTLE_S = 3.0
LEVEL_ROLL_LIMIT = math.radians(5)
BOOT_S = 0.5
AIRBRAKE = 110  # This is a servo's function.
AIRSPEED_LAG = 0.45  # Stall prevention goes by an airspeed that is smoothed over this many seconds.

_REVERSE_BITS: dict[int, int] = {Mode.LOITER: 1 << 5, Mode.GUIDED: 1 << 10}  # These are bits of USE_REV_THRUST.
_ANNOUNCEMENTS = ("Disabled.", "Enabled, manual mode changes.", "Enabled, automatic mode changes.")


class Firmware:
    def __init__(self, glider: Glider, frame: Frame, parameters: Mapping[str, float], mission: Sequence[Item]) -> None:
        self.glider = glider
        self.frame = frame
        self.saved = dict(parameters)
        self.version = (4, 7, 0) if "MAV_GCS_SYSID" in parameters else (4, 6, 3)
        self.has_soaring = True  # Some builds lack it.
        self.mission = list(mission)
        self.fence_items: list[Item] = []
        self.rally_items: list[Item] = []
        self.by_hand = ByHand()
        self.airspeed_error = 0.0  # Its estimate is out by this, while it flies by one.
        self.waypoints_reached = 0  # This is for whoever judges the flight, so a reboot does not clear it.
        self.on_text: Callable[[str], None] = lambda text: None
        self.on_mode: Callable[[], None] = lambda: None
        self.boot()

    def boot(self) -> None:
        self.parameters = dict(self.saved)
        self.time = 0.0
        self.mode = self.previous_mode = int(Mode.MANUAL)
        self.reason = Reason.BOOT
        self.armed = False
        self.radio_heard_at = self.station_heard_at = 0.0
        self.home = (0.0, 0.0)
        self.home_alt = 0.0
        self.index = 0
        self.target = self.position
        self.target_alt = 0.0
        # This is GUIDED's own radius. Zero stands for WP_LOITER_RAD.
        self.radius = 0.0
        self.turn = 1
        self.speed = 0.0  # DO_CHANGE_SPEED sets this.
        self.forced_throttle = 0.0
        self.forced_at = -math.inf
        self.motor_held_until = -math.inf  # A script holds it, behind the autopilot's back.
        self.throttle = self._felt_airspeed = self._height_asked = self._held_alt = 0.0
        self.switch = Switch.HIGH  # This is the position that was asked for.
        self.soaring = Switch.LOW  # This is the position that is in force.
        self.gliding = False
        self.glide_began = 0.0
        self.fence = SimulatedFence(self)
        self._leg_start = self.position
        self.landing = False
        self._jumps: dict[int, int] = {}
        self._hold = Hold()
        self._rtl_turns_at = -math.inf
        self._rtl_slope = 0.0

    @property
    def position(self) -> Point:
        return self.glider.north, self.glider.east

    @property
    def alt(self) -> float:
        return self.glider.alt - self.home_alt

    @property
    def on_final(self) -> bool:
        return self.mode == Mode.AUTO and self.index < len(self.mission) and self.mission[self.index].command == LAND

    @property
    def radio_valid(self) -> bool:
        return self.time - self.radio_heard_at <= 1.0

    @property
    def flies_by_estimate(self) -> bool:
        values = self.parameters
        return bool(values["TECS_SYNAIRSPEED"]) and not (values["ARSPD_TYPE"] and values["ARSPD_USE"])

    @property
    def station_id(self) -> int:
        return int(self.parameters["SYSID_MYGCS" if self.version < (4, 7) else "MAV_GCS_SYSID"])

    @property
    def in_marked_guided(self) -> bool:
        return self.mode == Mode.GUIDED and abs((self.target_alt + self.glider.ground_amsl) % 1 - MARK_ALT) < 1e-3

    @property
    def in_our_orbit(self) -> bool:
        """For whoever judges the service."""
        return self.in_marked_guided or (self.mode == Mode.LOITER and self.reason is Reason.SCRIPT)

    @property
    def flap(self) -> float:
        """In percent."""
        values = self.parameters
        if self.mode == Mode.THERMAL:
            return values["SOAR_THML_FLAP"]
        return values["FLAP_2_PERCNT"] if values["FLAP_2_SPEED"] >= values["AIRSPEED_CRUISE"] else 0.0

    def has(self, name: str) -> bool:
        """Whether this build has that parameter."""
        return name in self.parameters and (self.has_soaring or not name.startswith("SOAR_"))

    def set_mode(self, mode: int, reason: Reason) -> bool:
        if mode == self.mode:
            return True
        if mode not in Mode._value2member_map_ or (mode == Mode.THERMAL and not self.soaring):
            return False
        self.previous_mode = self.mode
        self.mode = mode
        self.reason = reason
        self._height_asked = self.glider.alt
        self.speed = 0.0
        self.radius = 0.0
        self.forced_at = -math.inf
        self._held_alt = self.glider.alt
        if mode in BY_HAND:  # These modes leave the last target as it was.
            self.by_hand.unlock(self.time)
            self._glide(bool(self.soaring))
        else:
            self.target = self.position
            self.target_alt = self.glider.alt
        if mode == Mode.RTL:
            self.target = self._haven()
            self.target_alt = self.home_alt + self.parameters["RTL_ALTITUDE"]
            if self.parameters["RTL_ALTITUDE"] < 0:
                self.target_alt = self.glider.alt
            above = max(0.0, self.glider.alt - self.target_alt)
            self._rtl_slope = above / max(math.dist(self.position, self.target), 1.0)
            climb = self.parameters["RTL_CLIMB_MIN"]
            self._rtl_turns_at = self.glider.alt + climb if climb else -math.inf
            if int(self.parameters["FLIGHT_OPTIONS"]) & CLIMBS_BEFORE_TURNING:
                self._rtl_turns_at = self.target_alt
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
        self.landing = False
        self._advance(index, self.position)
        return True

    def step(self, dt: float) -> tuple[float, float, float]:
        """The bank, airspeed and throttle for the next `dt`."""
        self.time += dt
        self._motor_cycle()
        glider = self.glider
        parameters = self.parameters
        if not self.armed:
            self.throttle = 0.0
        elif not (glider.flying or glider.landed) and self.mode in (Mode.AUTO, Mode.TAKEOFF):
            glider.launch(parameters["AIRSPEED_CRUISE"])
            self.throttle = parameters["THR_MAX"] / 100
            if not glider.airframe.motor_power and self.mission[self.index].command == TAKEOFF:
                glider.winch_to = self.mission[self.index].alt + 1
        if not glider.flying:
            return 0.0, 0.0, 0.0

        period = parameters["NAVL1_PERIOD"]
        if self.mode == Mode.AUTO:
            acceleration = self._fly_mission(period)
        elif self.mode in BY_HAND:
            acceleration = self.by_hand.steer(glider, self.time, self.mode == Mode.CRUISE, parameters)
        else:
            acceleration = self._circle(period) if self.mode in CIRCLING_MODES else 0.0
        slowest = parameters["AIRSPEED_MIN"]
        roll_limit = math.radians(parameters["ROLL_LIMIT_DEG"])
        shown = glider.airspeed + self.airspeed_error
        self._felt_airspeed += (shown - self._felt_airspeed) * -math.expm1(-dt / AIRSPEED_LAG)
        if self._rtl_must_climb():
            roll_limit = LEVEL_ROLL_LIMIT
        guarded = slowest if parameters["STALL_PREVENTION"] else 0.0
        bank, load = bank_and_load(acceleration, self._felt_airspeed, guarded, roll_limit)
        if guarded:
            slowest = max(slowest, (parameters["AIRSPEED_STALL"] or slowest) * math.sqrt(load))
        airspeed = 0.0 if self._pulls_up_blind() else min(max(self._airspeed(), slowest), parameters["AIRSPEED_MAX"])
        self.throttle += max(-THROTTLE_SLEW * dt, min(THROTTLE_SLEW * dt, self._throttle() - self.throttle))
        glider.airbrake = max(0.0, -self.throttle) if parameters["SERVO9_FUNCTION"] == AIRBRAKE else 0.0
        return (
            bank,
            airspeed - self.airspeed_error,
            0.0 if self.time < self.motor_held_until else max(0.0, self.throttle),
        )

    def _motor_cycle(self) -> None:
        parameters = self.parameters
        soaring = self.switch if parameters["SOAR_ENABLE"] and self.has_soaring and not self.landing else Switch.LOW
        if soaring != self.soaring:
            self.on_text(f"Soaring: {_ANNOUNCEMENTS[soaring]}")
            # Switched on again in flight, it climbs on to the cutoff before it glides.
            if not soaring or self.time < BOOT_S:
                self._glide(bool(soaring))
            self.soaring = soaring
        if self.mode not in SOARED_MODES:
            self.gliding = self.mode == Mode.THERMAL
        elif self.gliding and self.alt < parameters["SOAR_ALT_MIN"]:
            self._glide(False)
        elif soaring and not self.gliding and self.alt > parameters["SOAR_ALT_CUTOFF"]:
            self._glide(True)

    def _pulls_up_blind(self) -> bool:
        """With no airspeed sensor in use, pitch chases the height alone, even with no motor to help it."""
        blind = not (self.parameters["ARSPD_USE"] or self.parameters["ARSPD2_USE"] or self.glider.airframe.motor_power)
        return blind and not self.flies_by_estimate and self.mode == Mode.RTL and self.target_alt > self.glider.alt

    def _rtl_must_climb(self) -> bool:
        if self.mode != Mode.RTL:
            return False
        if self.glider.alt >= self._rtl_turns_at:
            self._rtl_turns_at = -math.inf
        return self._rtl_turns_at > -math.inf

    def _haven(self) -> Point:
        rallies = tuple(self.frame.to_local(item.lat, item.lon) for item in self.rally_items)
        values = self.parameters
        havens = Havens(self.home, rallies, bool(values["RALLY_INCL_HOME"]), 1000 * values["RALLY_LIMIT_KM"])
        return havens.nearest(self.position)

    def _glide(self, gliding: bool) -> None:
        self.gliding = gliding
        self.glide_began = self.time

    def _advance(self, index: int, leg_start: Point) -> None:
        """Run the items from `index` up to the next that navigates."""
        for _ in range(255):
            if not 0 < index < len(self.mission) or self.mission[index].command == RETURN_TO_LAUNCH:
                break
            item = self.mission[index]
            if item.command <= LAST_NAVIGATION:
                self.index = index
                self._leg_start = leg_start
                self._hold = Hold()
                if self.mode == Mode.AUTO:
                    self.target = self.frame.to_local(item.lat, item.lon) if item.lat or item.lon else self.position
                    self.target_alt = self.home_alt + item.alt
                return
            self.landing |= item.command == LAND_START
            if item.command == CHANGE_SPEED and item.param1 == 0 and item.param2 != -1:
                self.speed = item.param2
            if item.command in (JUMP, JUMP_TO_TAG) and (item.param2 < 0 or self._jumps.get(index, 0) < item.param2):
                self._jumps[index] = made = self._jumps.get(index, 0) + 1
                self.on_text(f"Mission: {index} Jump {made}/{'unlimited' if item.param2 < 0 else int(item.param2)}")
                index = jump_target(self.mission, item)
            else:
                index += 1
        self.on_text("Mission complete, changing mode to RTL")
        self.set_mode(Mode.RTL, Reason.MISSION_END)

    def _fly_mission(self, period: float) -> float:
        if not 0 < self.index < len(self.mission):
            self._advance(self.index, self.position)
            return 0.0
        item = self.mission[self.index]
        here = self.position
        if item.command == TAKEOFF:
            self.target_alt = self.home_alt + item.alt + 30
            if self.alt >= item.alt:
                self._advance(self.index + 1, here)
            return 0.0
        start, end = self._leg_start, self.target
        if item.command == LAND:
            self.target_alt = min(self.glider.alt, 0.08 * math.dist(here, end)) - 6
            self.armed = self.glider.alt > 0.5
        elif item.command in HOLDS:
            radius = hold_radius(item, self.parameters["WP_LOITER_RAD"])
            if self._hold.is_over(item, self.time, here, end, radius):
                self.on_text("Loiter complete")
                self._advance(self.index + 1, here)
            return follow_circle(self.glider, end, radius, -1 if item.param3 < 0 else 1, period)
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
        if self.mode in BY_HAND:
            return self.by_hand.airspeed(parameters)
        chosen = self.speed
        self._height_asked = max(self.target_alt, min(self._height_asked, self.glider.alt))
        if int(parameters["TECS_OPTIONS"]) & DESCENT_SPEED_UP and self._height_asked > self.target_alt + 1:
            chosen = parameters["AIRSPEED_MAX"]
        if self.gliding:
            chosen = parameters["SOAR_THML_ARSPD" if self.mode == Mode.THERMAL else "SOAR_CRSE_ARSPD"]
        return (chosen if chosen > 0 else parameters["AIRSPEED_CRUISE"]) + self._nudge()

    def _nudge(self) -> float:
        """What a throttle stick above half adds. Builds that have GUIDED's own speed commands keep it out of GUIDED."""
        values = self.parameters
        if not (values["THROTTLE_NUDGE"] and self.radio_valid) or (self.mode == Mode.GUIDED and "GUIDED_P" in values):
            return 0.0
        return max(0.0, 2 * self.by_hand.throttle - 1) * (values["AIRSPEED_MAX"] - values["AIRSPEED_CRUISE"])

    def _throttle(self) -> float:
        if not self.armed:
            return 0.0
        if self.gliding:
            return max(0.0, self.parameters["THR_MIN"] / 100)
        if self.mode == Mode.GUIDED and self.time - self.forced_at < FORCED_THROTTLE_S:
            return self.forced_throttle
        glider = self.glider
        values = self.parameters
        reverses = int(values["USE_REV_THRUST"]) & _REVERSE_BITS.get(self.mode, 0)
        alt = self.target_alt
        if self.mode == Mode.RTL:  # It comes down on a straight slope, until it reaches its circle.
            to_go = math.dist(self.position, self.target)
            self._rtl_slope *= to_go > 2 * abs(values["WP_LOITER_RAD"])
            alt += self._rtl_slope * to_go
        if self.mode == Mode.LOITER and int(values["FLIGHT_OPTIONS"]) & STICK_SETS_LOITER_HEIGHT:
            alt = self._held_alt
        if self.mode in BY_HAND:
            alt = self.home_alt + values["SOAR_ALT_CUTOFF"] + 10 if self.soaring else self._held_alt
            self._held_alt = glider.alt if self.soaring else alt
        wanted = (glider.sink + (alt - glider.alt) / 5) / (glider.airframe.motor_power or 1.0)
        return max(min(0.0, values["THR_MIN"] / 100) if reverses else 0.0, min(values["THR_MAX"] / 100, wanted))
