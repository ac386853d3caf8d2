"""Where we may circle: the floor, the ceiling, the fence, and the way back to the mission."""

import math

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.model.air import Wind
from ardusoar_py.model.fence import FENCE_CEILING, FENCE_CIRCLE, FENCE_FLOOR, FENCE_ZONES, Circle, Fence, zones_from
from ardusoar_py.model.geo import Point, bearing, distance_to_segment, ground_speed, nearest_on_segment, offset, wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.sample import Sample
from ardusoar_py.model.vehicle import Control, Vehicle
from ardusoar_py.settings.layers import Settings

FENCE_HEIGHT_GAP = 15.0
LEAVING_S = 6.0  # the wind carries us for this long before a hand-back has turned us away
TERRAIN_AHEAD_S = 8.0  # rising ground is taken to go on rising for this long
TERRAIN_KEPT_S = 60.0  # when its reports stop
ROLL_IN_S, TURNING = 2.0, 7.0  # a turn takes this long to begin, and then has this many m/s2 to work with
WAY_BACK = 0.25  # least share of cruise speed that must be made good towards the mission


def outer_radius(orbit: Orbit) -> float:
    """The autopilot flies wider than it is asked to, and swings wider still in wind."""
    return 1.2 * orbit.radius + 10.0


class Airspace:
    """Strategies are shown this, so its limits are read-only."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._floor, self._ceiling = settings["SOAR_ALT_MIN"], settings["SOAR_ALT_MAX"]
        self._waypoint: Point | None = None
        self.fence = Fence()
        self._fence_source: object = None
        self._ground, self._ground_time, self._ground_rate = 0.0, -math.inf, LowPass(3.0)
        self._home: Point | None = None
        self._here: Point = (0.0, 0.0)
        self._wind: Point = (0.0, 0.0)
        self._track = self._speed = 0.0
        self._leg_start: Point = (0.0, 0.0)  # only ever moves towards the waypoint, so re-entering resets no drift

    @property
    def floor(self) -> float:
        return self._floor

    @property
    def ceiling(self) -> float:
        return self._ceiling

    @property
    def waypoint(self) -> Point | None:
        return self._waypoint

    def update(self, sample: Sample, wind: Wind, vehicle: Vehicle | None = None) -> None:
        settings = self._settings
        self._here, self._wind = sample.position, wind.vector
        self._track, self._speed = sample.track, math.hypot(sample.v_north, sample.v_east)
        self._floor, self._ceiling = settings["SOAR_ALT_MIN"], settings["SOAR_ALT_MAX"]
        self._floor += self._high_ground(sample)
        if vehicle is None:
            return
        self._home = vehicle.home
        self._follow_mission(vehicle)
        kinds = int(settings["FENCE_TYPE"]) if vehicle.fence_enabled else 0
        if kinds & FENCE_CEILING:
            self._ceiling = min(self._ceiling, settings["FENCE_ALT_MAX"] - settings["FENCE_MARGIN"] - FENCE_HEIGHT_GAP)
        if kinds & FENCE_FLOOR:
            self._floor = max(self._floor, settings["FENCE_ALT_MIN"] + settings["FENCE_MARGIN"] + FENCE_HEIGHT_GAP)
        source = (kinds, vehicle.fence, vehicle.home, vehicle.frame, settings.revision)
        if source != self._fence_source:
            self._fence_source = source
            self.fence = self._build_fence(kinds, vehicle)

    def _high_ground(self, sample: Sample) -> float:
        """How far above home the terrain is, or is about to be."""
        span = sample.time - self._ground_time
        if sample.agl is not None and span > 0:
            ground = sample.alt - sample.agl
            self._ground_rate.update((ground - self._ground) / span, span)
            self._ground, self._ground_time = ground, sample.time
        elif span > TERRAIN_KEPT_S:
            return 0.0
        return max(0.0, self._ground + max(0.0, self._ground_rate.value) * TERRAIN_AHEAD_S)

    def _follow_mission(self, vehicle: Vehicle) -> None:
        waypoint = None
        if vehicle.mission and vehicle.frame and vehicle.mission_index < len(vehicle.mission):
            item = vehicle.mission[vehicle.mission_index]
            waypoint = vehicle.frame.to_local(item.lat, item.lon) if item.lat or item.lon else None
        elif vehicle.mission is None:  # being read again; the leg has not changed
            waypoint = self._waypoint
        if waypoint is None or waypoint != self._waypoint or vehicle.control is Control.OTHER:
            self._leg_start = self._here
        elif vehicle.control is Control.MISSION:
            self._leg_start = nearest_on_segment(self._here, self._leg_start, waypoint)
        self._waypoint = waypoint

    def _build_fence(self, kinds: int, vehicle: Vehicle) -> Fence:
        zones = zones_from(vehicle.fence or (), vehicle.frame) if kinds & FENCE_ZONES and vehicle.frame else ()
        circle = None
        if kinds & FENCE_CIRCLE and vehicle.home:
            circle = Circle(vehicle.home, self._settings["FENCE_RADIUS"])
        return Fence(zones, circle, any_inclusion=bool(int(self._settings["FENCE_OPTIONS"]) & 2))

    def objection(self, orbit: Orbit) -> str | None:
        settings, centre = self._settings, orbit.centre
        reach = outer_radius(orbit)
        soon = (centre[0] + self._wind[0] * LEAVING_S, centre[1] + self._wind[1] * LEAVING_S)
        swing = self._swing(centre, reach)
        if self.fence and not self._inside_fence(centre, soon, swing, reach):
            return "fence"

        def beyond(limit: float, start: Point, end: Point) -> bool:
            here, turning, *orbiting = (distance_to_segment(p, start, end) for p in (self._here, swing, centre, soon))
            # Where the mission has itself gone past the limit, a turn back inside is welcome.
            return max(orbiting) + reach > limit or here <= limit < turning

        if (limit := settings["SOAR_MAX_RADIUS"]) >= 0 and self._home and beyond(limit, self._home, self._home):
            return "SOAR_MAX_RADIUS"
        leg = (self._leg_start, self._waypoint or self._leg_start)
        if (limit := settings["SOAR_MAX_DRIFT"]) >= 0 and beyond(limit, *leg):
            return "SOAR_MAX_DRIFT"
        # Drift goes downwind, so the way back is upwind unless the waypoint lies downwind too.
        cruise = settings["AIRSPEED_CRUISE"]
        if math.hypot(*self._wind) > (1 - WAY_BACK) * cruise:
            later = (centre[0] + self._wind[0] * 30, centre[1] + self._wind[1] * 30)
            if ground_speed(cruise, bearing(later, leg[1]), self._wind) < WAY_BACK * cruise:
                return "wind too strong to return"
        return None

    def _swing(self, centre: Point, reach: float) -> Point:
        """How far the aircraft carries on while it turns for a distant circle."""
        if math.dist(self._here, centre) < reach:
            return self._here
        turn = min(1.0, abs(wrap(bearing(self._here, centre) - self._track)))
        return offset(self._here, self._track, turn * self._speed * (ROLL_IN_S + self._speed / TURNING))

    def _inside_fence(self, centre: Point, soon: Point, swing: Point, reach: float) -> bool:
        fence = self.fence
        gap = self._settings["ASOAR_FENCE_GAP"] + self._settings["FENCE_MARGIN"]
        if min(fence.clearance(centre), fence.clearance(soon)) < reach + gap:
            return False
        if min(fence.path_clearance(self._here, centre), fence.path_clearance(swing, centre)) < gap:
            return False
        # AUTO resumes on a straight line to its waypoint, which must not cut through the fence.
        if self._waypoint is None or fence.clearance(self._waypoint) <= 0:
            return True
        return fence.path_clearance(centre, self._waypoint) >= min(reach + gap, fence.clearance(self._waypoint) / 2)
