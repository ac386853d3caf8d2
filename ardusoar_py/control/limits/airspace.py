"""Where we may circle: the floor, the ceiling, the fence, and the way back to the mission."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits import Limit
from ardusoar_py.control.limits.charge import Charge
from ardusoar_py.control.limits.reach import Reach
from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.model.air import Wind
from ardusoar_py.model.arrays import Array, Places, distances_to_segment
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.fence import (
    ABOVE_ORIGIN,
    ABOVE_SEA,
    ABOVE_TERRAIN,
    FENCE_CEILING,
    FENCE_CIRCLE,
    FENCE_FLOOR,
    FENCE_ZONES,
    Circle,
    Fence,
    zones_from,
)
from ardusoar_py.model.geo import Point, bearing, ground_speed, offset, wrap
from ardusoar_py.model.glide_cone import GlideCone, Havens
from ardusoar_py.model.known import KnownAircraft
from ardusoar_py.model.orders import LEAVING_S, Orbit
from ardusoar_py.model.report import Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

FENCE_HEIGHT_GAP = 15.0
TERRAIN_AHEAD_S = 8.0  # rising ground is taken to go on rising for this long
TERRAIN_KEPT_S = 60.0  # when its reports stop
ROLL_IN_S = 2.0  # A turn takes this long to begin.
TURNING = 7.0  # It then has this many m/s2 to work with.
FENCE_GRID = 25.0  # for planning, the fence is measured from the nearest corner of a grid this fine
FIELD = 400.0  # metres from a hold, where nothing else bounds it
SINKING_AIR = 0.5  # m/s, allowed for all the way home
LEAST_IN_HAND = 8.0  # metres, on the far side of a circle
WAY_BACK = 0.25  # least share of cruise speed that must be made good towards the mission


def outer_radius(orbit: Orbit) -> float:
    """The autopilot flies wider than it is asked to, and swings wider still in wind."""
    return 1.2 * orbit.radius + 10.0


class Airspace:
    """Strategies are shown this, so its limits are read-only."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._floor = settings["SOAR_ALT_MIN"]
        self._ceiling = settings["SOAR_ALT_MAX"]
        self._leg = Leg()
        self.fence = Fence()
        self._fence_source: object = None
        self._fence_clearance = lru_cache(maxsize=8192)(lambda at: self.fence.clearance((at.real, at.imag)))
        self._ground = 0.0
        self._ground_time = -math.inf
        self._ground_rate = LowPass(3.0)
        self._home: Point | None = None
        self._here: Point = (0.0, 0.0)
        self._wind: Point = (0.0, 0.0)
        self._track = self._speed = self._alt = 0.0
        self._cone: GlideCone | None = None
        self._reach = Reach()
        self._delay_s = self._late_s = 0.0
        self.charge = Charge(settings)

    @property
    def floor(self) -> float:
        return self._floor

    @property
    def ceiling(self) -> float:
        return self._ceiling

    @property
    def waypoint(self) -> Point | None:
        return self._leg.waypoint

    @property
    def course(self) -> float | None:
        return self._leg.course

    @property
    def holding(self) -> bool:
        return self._leg.holding

    @property
    def keeps_line(self) -> bool:
        return self._leg.keeps_line

    @property
    def cone(self) -> GlideCone | None:
        return self._cone

    @property
    def in_hand(self) -> float | None:
        return self._alt - self._cone.needed(self._here) if self._cone else None

    @property
    def unbounded(self) -> bool:
        """Whether this is a hold whose area the user has not set."""
        settings = self._settings
        return self._leg.holding and max(settings["SOAR_MAX_DRIFT"], settings["SOAR_MAX_RADIUS"]) < 0 and not self.fence

    @property
    def _most_drift(self) -> float:
        return FIELD if self.unbounded else self._settings["SOAR_MAX_DRIFT"]

    def update(
        self,
        sample: Sample,
        wind: Wind,
        report: Report | None = None,
        leg: Leg | None = None,
        aircraft: KnownAircraft | None = None,
    ) -> None:
        settings = self._settings
        self._here = sample.position
        self._alt = sample.alt
        self._wind = wind.vector
        self._track = sample.track
        self._speed = math.hypot(sample.v_north, sample.v_east)
        self._floor = settings["SOAR_ALT_MIN"]
        self._ceiling = settings["SOAR_ALT_MAX"]
        self._floor += self._high_ground(sample)
        if report is None:
            return
        self._home = report.place.home
        self._leg = leg or Leg(start=self._here)
        self._delay_s = report.link.delay_s
        self._late_s = report.link.late_s
        if aircraft:
            self._find_way_home(sample, report, aircraft)
        kinds = int(settings["FENCE_TYPE"]) if report.fence.enabled else 0
        margin = settings["FENCE_MARGIN"] + FENCE_HEIGHT_GAP
        if kinds & FENCE_CEILING:
            self._ceiling = min(self._ceiling, self._fence_height("FENCE_ALT_MAX", min, sample, report) - margin)
        if kinds & FENCE_FLOOR:
            self._floor = max(self._floor, self._fence_height("FENCE_ALT_MIN", max, sample, report) + margin)
        source = (kinds, report.fence.items, report.place.home, report.place.frame, settings.revision)
        if source != self._fence_source:
            self._fence_source = source
            self.fence = self._build_fence(kinds, report)
            self._fence_clearance.cache_clear()

    def _find_way_home(self, sample: Sample, report: Report, aircraft: KnownAircraft) -> None:
        settings = self._settings
        havens = report.place.havens
        self.charge.update(sample, report.battery)
        thin_air = true_airspeed_ratio(sample.amsl)
        speed = settings["AIRSPEED_CRUISE"] * thin_air  # RTL flies at this speed.
        sink = aircraft.sink.most * thin_air + SINKING_AIR
        self._cone = GlideCone(havens, settings["ASOAR_HOME_ALT"], speed, sink, self._wind) if havens else None
        glide = None
        if self._home and self.charge.usable is not None:
            arrival = max(settings["ASOAR_HOME_ALT"], settings["SOAR_ALT_MIN"])
            glide = GlideCone(havens or Havens(self._home), arrival, speed, sink, self._wind)
        self._reach.update(glide, self.charge.usable, aircraft, self._leg, sample.alt)

    def _fence_height(self, name: str, worse: Callable[[float, float], float], sample: Sample, report: Report) -> float:
        """Above home, whatever it is measured from."""
        datum = self._settings[f"{name}_TP"]
        height = self._settings[name]
        home_amsl = sample.amsl - sample.alt
        if datum == ABOVE_SEA:
            return height - home_amsl
        if datum == ABOVE_ORIGIN and report.place.origin_amsl is not None:
            return height + report.place.origin_amsl - home_amsl
        if datum == ABOVE_TERRAIN:
            return height + self._ground + worse(0.0, self._ground_rate.value) * TERRAIN_AHEAD_S
        return height

    def _high_ground(self, sample: Sample) -> float:
        """How far above home the terrain is, or is about to be."""
        span = sample.time - self._ground_time
        if sample.agl is not None and span > 0:
            ground = sample.alt - sample.agl
            self._ground_rate.update((ground - self._ground) / span, span)
            self._ground = ground
            self._ground_time = sample.time
        elif span > TERRAIN_KEPT_S:
            return 0.0
        return max(0.0, self._ground + max(0.0, self._ground_rate.value) * TERRAIN_AHEAD_S)

    def _build_fence(self, kinds: int, report: Report) -> Fence:
        frame = report.place.frame
        home = report.place.home
        zones = zones_from(report.fence.items or (), frame) if kinds & FENCE_ZONES and frame else ()
        circle = Circle(home, self._settings["FENCE_RADIUS"]) if kinds & FENCE_CIRCLE and home else None
        return Fence(zones, circle, any_inclusion=bool(int(self._settings["FENCE_OPTIONS"]) & 2))

    def clearance(self, places: Places) -> Array:
        settings = self._settings
        least = np.full(places.shape, math.inf)
        if (limit := settings["SOAR_MAX_RADIUS"]) >= 0 and self._home:
            least = limit - np.abs(places - complex(*self._home))
        if (limit := self._most_drift) >= 0:
            drift = distances_to_segment(places, complex(*self._leg.start), complex(*self._leg.goal))
            least = np.minimum(least, limit - drift)
        if self.fence:
            corners = (np.round(places.ravel() / FENCE_GRID) * FENCE_GRID).tolist()
            inside = np.reshape(list(map(self._fence_clearance, corners)), places.shape)
            least = np.minimum(least, inside - self._fence_gap)
        return least

    @property
    def _fence_gap(self) -> float:
        return self._settings["ASOAR_FENCE_GAP"] + (self._settings["FENCE_MARGIN_XY"] or self._settings["FENCE_MARGIN"])

    def objection(self, orbit: Orbit, *, fleeing: bool = False) -> str | None:
        settings = self._settings
        centre = orbit.centre
        reach = outer_radius(orbit)
        leaving_s = LEAVING_S + self._late_s
        soon = (centre[0] + self._wind[0] * leaving_s, centre[1] + self._wind[1] * leaving_s)
        swing = self._swing(centre, reach)
        if self.fence and not self._inside_fence(centre, soon, swing, reach):
            return Limit.FENCE

        sure = max(reach + math.dist(centre, soon), math.dist(centre, swing))  # no farther from the centre than this

        def beyond(limit: float, distance: Callable[[Point], float]) -> bool:
            if distance(centre) + sure < limit:
                return False
            here, turning, *orbiting = map(distance, (self._here, swing, centre, soon))
            # Where the mission has itself gone past the limit, a turn back inside is welcome.
            return max(orbiting) + reach > limit or here <= limit < turning

        home = self._home
        limit = settings["SOAR_MAX_RADIUS"]
        if fleeing and home and 0 <= limit < (out := math.dist(self._here, home)):
            # The mission is out here anyway, so a run from the ceiling may go as far out as it does.
            limit = max(out, math.dist(self._leg.goal, home))
        if limit >= 0 and home and beyond(limit, lambda at: math.dist(at, home)):
            return Limit.RADIUS
        if (limit := self._most_drift) >= 0 and beyond(limit, self._leg.drift):
            return Limit.DRIFT
        if self._cone and self._out_of_glide(self._cone, orbit, soon):
            return Limit.GLIDE
        if not fleeing and self._reach.is_beyond(self._here, soon, reach, self._alt):
            return Limit.CHARGE
        # Drift goes downwind, so the way back is upwind unless the waypoint lies downwind too.
        cruise = settings["AIRSPEED_CRUISE"]
        if math.hypot(*self._wind) > (1 - WAY_BACK) * cruise:
            later = (centre[0] + self._wind[0] * 30, centre[1] + self._wind[1] * 30)
            if ground_speed(cruise, bearing(later, self._leg.goal), self._wind) < WAY_BACK * cruise:
                return Limit.WIND
        return None

    def _out_of_glide(self, cone: GlideCone, orbit: Orbit, soon: Point) -> bool:
        distance = math.dist(self._here, orbit.centre)
        if distance > orbit.radius + 25 and cone.needed(orbit.centre) < cone.needed(self._here):
            return False  # any glide that leads home is welcome
        far_side = cone.far_side(soon, outer_radius(orbit))
        arrival = self._alt - max(0.0, distance - orbit.radius) * cone.sink / cone.speed
        return arrival < cone.needed(far_side) + LEAST_IN_HAND

    def _swing(self, centre: Point, reach: float) -> Point:
        """How far the aircraft carries on while it turns for a distant circle."""
        if math.dist(self._here, centre) < reach:
            return self._here
        turn = min(1.0, abs(wrap(bearing(self._here, centre) - self._track)))
        return offset(self._here, self._track, turn * self._speed * (ROLL_IN_S + self._delay_s + self._speed / TURNING))

    def _inside_fence(self, centre: Point, soon: Point, swing: Point, reach: float) -> bool:
        fence = self.fence
        waypoint = self._leg.given_up or self._leg.waypoint
        gap = self._fence_gap
        if min(fence.clearance(centre), fence.clearance(soon)) < reach + gap:
            return False
        if min(fence.path_clearance(self._here, centre), fence.path_clearance(swing, centre)) < gap:
            return False
        # AUTO resumes on a straight line to its waypoint, which must not cut through the fence.
        if waypoint is None or fence.clearance(waypoint) <= 0:
            return True
        return fence.path_clearance(centre, waypoint) >= min(reach + gap, fence.clearance(waypoint) / 2)
