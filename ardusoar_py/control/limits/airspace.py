"""Where we may circle: the floor, the ceiling, the ground, the fence, and the way back to the mission."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits import Limit
from ardusoar_py.control.limits.charge import Charge
from ardusoar_py.control.limits.hills import LEAST_CLEARANCE, Beneath, Hills
from ardusoar_py.control.limits.reach import Reach
from ardusoar_py.control.limits.safe_heights import Ability
from ardusoar_py.estimation.site import Site
from ardusoar_py.model.air import Wind
from ardusoar_py.model.arrays import Array, Places, distances_to_segment
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.fence import (
    ABOVE_ORIGIN,
    ABOVE_SEA,
    ABOVE_TERRAIN,
    FENCE_CEILING,
    FENCE_FLOOR,
    Circle,
    Fence,
    fence_of,
)
from ardusoar_py.model.geo import Point, bearing, ground_speed, offset, wrap
from ardusoar_py.model.glide_cone import GlideCone, Havens
from ardusoar_py.model.known import KnownAircraft
from ardusoar_py.model.orders import LEAVING_S, Orbit
from ardusoar_py.model.report import Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

FENCE_HEIGHT_GAP = 15.0
SURE_CLIMB = 0.6  # We count on this share of the motor's usual climb.
LEAST_CLIMB = 0.5  # This is in m/s.
DRIFT_S = 3.0  # A circle is kept clear of the ground for this much of its drift.
ROLL_IN_S = 2.0  # A turn takes this long to begin.
TURNING = 7.0  # It then has this many m/s2 to work with.
WAY_DOUBT = 15.0  # A fast turn may pass this many metres from where we expect it to.
FENCE_GRID = 25.0  # For planning, the fence is measured from the nearest corner of a grid this fine.
FIELD = 400.0  # We keep within this many metres of a hold, where nothing else bounds it.
HOLD_ENDING_S = 60.0  # This long before a hold ends, the way to what follows it must be clear too.
SINKING_AIR = 0.5  # We allow for this many m/s of sink all the way home.
LEAST_IN_HAND = 8.0  # We keep this many metres in hand on the far side of a circle.
WAY_BACK = 0.25  # At least this share of the cruise speed must be made good towards the mission.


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
        self._beneath = Beneath()
        self._hills = Hills()
        self._thin_air = 1.0
        self._home: Point | None = None
        self._here: Point = (0.0, 0.0)
        self._wind: Point = (0.0, 0.0)
        self._time = self._track = self._speed = self._alt = 0.0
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
    def homeward(self) -> bool:
        return self._leg.homeward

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
        site: Site | None = None,
    ) -> None:
        settings = self._settings
        self._time = sample.time
        self._here = sample.position
        self._alt = sample.alt
        self._wind = wind.vector
        self._track = sample.track
        self._speed = math.hypot(sample.v_north, sample.v_east)
        self._thin_air = true_airspeed_ratio(sample.amsl)
        self._beneath.update(sample)
        self._floor = settings["SOAR_ALT_MIN"] + self._beneath.highest
        self._ceiling = settings["SOAR_ALT_MAX"]
        if report is None:
            return
        self._home = report.place.home
        self._leg = leg or Leg(start=self._here)
        self._delay_s = report.link.delay_s
        self._late_s = report.link.late_s
        if aircraft and site:
            self._watch_the_ground(sample, report, aircraft, site)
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

    def _glide(self, aircraft: KnownAircraft) -> tuple[float, float]:
        """The true airspeed of AUTO and RTL, and the sink to allow for."""
        return self._settings["AIRSPEED_CRUISE"] * self._thin_air, aircraft.sink.most * self._thin_air + SINKING_AIR

    def _watch_the_ground(self, sample: Sample, report: Report, aircraft: KnownAircraft, site: Site) -> None:
        settings = self._settings
        if not (site.ground or self._hills.safe):
            return
        floor = settings["SOAR_ALT_MIN"]
        speed, sink = self._glide(aircraft)
        havens = report.place.havens or Havens(self._home or self._here)
        haven = havens.nearest(self._here)
        ability = Ability(
            clearance=max(floor, LEAST_CLEARANCE),
            motor_floor=settings.vehicle.get("SOAR_ALT_MIN", floor),
            rtl_alt=havens.height_at(haven, settings["RTL_ALTITUDE"]),
            speed=speed,
            sink=sink,
            climb=0.0 if settings.motorless else max(SURE_CLIMB * aircraft.climb.value, LEAST_CLIMB),
        )
        self._hills.update(sample, site, self._leg, complex(*haven), ability, self._late_s)
        if self._hills.floor is not None:
            self._floor = max(floor, self._hills.floor)

    def _find_way_home(self, sample: Sample, report: Report, aircraft: KnownAircraft) -> None:
        settings = self._settings
        havens = report.place.havens if settings["ASOAR_HOME_ALT"] else None
        self.charge.update(sample, report.battery)
        speed, sink = self._glide(aircraft)
        hills = self._hills.safe.glide_home.at if self._hills.safe else None
        self._cone = GlideCone(havens, settings["ASOAR_HOME_ALT"], speed, sink, self._wind, hills) if havens else None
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
            return height + self._beneath.height + worse(0.0, self._beneath.change_ahead)
        return height

    def _build_fence(self, kinds: int, report: Report) -> Fence:
        home = report.place.home
        circle = Circle(home, self._settings["FENCE_RADIUS"]) if home else None
        return fence_of(
            kinds, report.fence.items or (), report.place.frame, circle, int(self._settings["FENCE_OPTIONS"])
        )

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

    def lowest(self, places: Places) -> Array:
        safe = self._hills.safe
        return (
            np.maximum(safe.over(places), self._settings["SOAR_ALT_MIN"])
            if safe
            else np.full(places.shape, self._floor)
        )

    def floor_round(self, orbit: Orbit) -> float:
        return max(self._floor, self._hills.floor_round(complex(*orbit.centre), outer_radius(orbit)))

    @property
    def _fence_gap(self) -> float:
        return self._settings["ASOAR_FENCE_GAP"] + (self._settings["FENCE_MARGIN_XY"] or self._settings["FENCE_MARGIN"])

    def objection(self, orbit: Orbit, *, fleeing: bool = False, way: Sequence[Point] = ()) -> str | None:
        """A run from the ceiling gives its `way` as it is planned. Once begun, to break it off would swing as wide."""
        settings = self._settings
        centre = orbit.centre
        reach = outer_radius(orbit)
        leaving_s = LEAVING_S + self._late_s
        soon = (centre[0] + self._wind[0] * leaving_s, centre[1] + self._wind[1] * leaving_s)
        turn = (way or [self._here]) if fleeing else [self._swing(centre, reach)]
        if self.fence:
            # An orbit may have to end at any moment, even before the aircraft has reached its circle.
            exits = () if fleeing else {self._here, *turn}
            clear = self._inside_fence(centre, soon, turn[-1], reach) and all(map(self._may_pass, way))
            if not (clear and all(self._can_resume_from(place, self._fence_gap) for place in exits)):
                return Limit.FENCE
        if self._hills.safe and self._meets_ground(orbit, turn):
            return Limit.GROUND

        # The aircraft goes no farther from the centre than this.
        sure = max(reach + math.dist(centre, soon), *(math.dist(centre, place) for place in turn)) + WAY_DOUBT

        def beyond(limit: float, distance: Callable[[Point], float]) -> bool:
            if distance(centre) + sure < limit:
                return False
            here, *orbiting = map(distance, (self._here, centre, soon))
            turning = max(map(distance, turn))
            turning += WAY_DOUBT if way and turning > here else 0.0
            # Where the mission has itself gone past the limit, a turn back inside is welcome.
            return max(orbiting) + reach > limit or here <= limit < turning

        home = self._home
        limit = settings["SOAR_MAX_RADIUS"]
        if fleeing and home and 0 <= limit < (out := math.dist(self._here, home)):
            # The mission is out here anyway, so a run from the ceiling may go as far out as it does.
            limit = max(out, math.dist(self._leg.goal, home) + reach)
        if limit >= 0 and home and beyond(limit, lambda at: math.dist(at, home)):
            return Limit.RADIUS
        if (limit := self._most_drift) >= 0 and beyond(limit, self._leg.drift):
            return Limit.DRIFT
        if self._cone and self._out_of_glide(self._cone, orbit, soon):
            return Limit.GLIDE
        if not fleeing and self._reach.is_beyond(self._here, soon, reach, self._alt):
            return Limit.CHARGE
        # Drift goes downwind, so the way back is upwind unless the waypoint lies downwind too.
        cruise = settings["AIRSPEED_CRUISE"] * self._thin_air
        wind_speed = math.hypot(*self._wind)
        downwind = (centre[0] - self._here[0]) * self._wind[0] + (centre[1] - self._here[1]) * self._wind[1]
        # A fast run into the wind gets back more than the mission could, and its circle does not drift.
        if wind_speed > (1 - WAY_BACK) * cruise and not (fleeing and downwind < reach * wind_speed):
            later = (centre[0] + self._wind[0] * 30, centre[1] + self._wind[1] * 30)
            if ground_speed(cruise, bearing(later, self._leg.goal), self._wind) < WAY_BACK * cruise:
                return Limit.WIND
        return None

    def _meets_ground(self, orbit: Orbit, turn: Sequence[Point]) -> bool:
        here = complex(*self._here)
        centre = complex(*orbit.centre)
        path = [here, *(complex(*place) for place in turn)]
        radius = orbit.radius
        if abs(centre - here) > 2 * radius:  # It is a glide, whose circle is judged again as we near it.
            path += [here + (centre - here) * share for share in (0.25, 0.5, 0.75)]
        else:
            drift = complex(*self._wind) * (DRIFT_S + self._late_s) / 2
            centre += drift
            radius = outer_radius(orbit) + abs(drift)
        return self._hills.is_too_low(path, centre, radius, self._floor)

    def _out_of_glide(self, cone: GlideCone, orbit: Orbit, soon: Point) -> bool:
        distance = math.dist(self._here, orbit.centre)
        if distance > orbit.radius + 25 and cone.needed(orbit.centre) < cone.needed(self._here):
            return False  # Any glide that leads home is welcome.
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
        gap = self._fence_gap
        if min(fence.clearance(centre), fence.clearance(soon)) < reach + gap:
            return False
        if min(fence.path_clearance(self._here, centre), fence.path_clearance(swing, centre)) < gap:
            return False
        return self._can_resume_from(centre, reach + gap)

    def _may_pass(self, place: Point) -> bool:
        room = self._fence_gap + WAY_DOUBT
        return self.fence.clearance(place) >= room and self._can_resume_from(place, room)

    def _can_resume_from(self, place: Point, room: float) -> bool:
        """AUTO resumes on a straight line to its waypoint, which must not cut through the fence."""
        leg = self._leg
        waypoints = (leg.given_up or leg.waypoint, *(leg.onward if leg.ends_at - self._time < HOLD_ENDING_S else ()))
        for waypoint in filter(None, waypoints):
            inside = self.fence.clearance(waypoint)
            if inside > 0 and self.fence.path_clearance(place, waypoint) < min(room, inside / 2):
                return False
        return True
