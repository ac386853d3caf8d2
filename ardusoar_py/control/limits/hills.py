"""The ground as a limit. Where it is not known all round, we go by what the autopilot reports beneath."""

import cmath
import math

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits.safe_heights import Ability, SafeHeights
from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.site import Site
from ardusoar_py.estimation.site.ground import Ground
from ardusoar_py.guidance.headroom import REACTION_S
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.report import NEVER
from ardusoar_py.model.sample import Sample

LEAST_CLEARANCE = 15.0  # This holds whatever SOAR_ALT_MIN says, since that may be set low for a launch from a hill top.
RISING_S = 8.0  # Ground that is known only beneath is taken to go on rising for this long.
KEPT_S = 60.0  # The ground's height is kept for this long after its reports stop.
AHEAD_S = 3.0
SPARE = 2.0  # This is in metres.
RENEW_S = 30.0
RECENTRE = 300.0
NEW_WIND = 1.0
NEW_COURSE = 0.5

_RING = [cmath.rect(1, eighth * math.tau / 8) for eighth in range(8)]


class Beneath:
    def __init__(self) -> None:
        self.height = 0.0  # This is the ground's height above home.
        self._time = NEVER
        self._rate = LowPass(3.0)
        self.highest = 0.0  # The ground is this high, or is about to be.

    @property
    def change_ahead(self) -> float:
        return self._rate.value * RISING_S

    def update(self, sample: Sample) -> None:
        span = sample.time - self._time
        if sample.agl is not None and span > 0:
            height = sample.alt - sample.agl
            self._rate.update((height - self.height) / span, span)
            self.height = height
            self._time = sample.time
        is_stale = sample.time - self._time > KEPT_S
        self.highest = 0.0 if is_stale else max(0.0, self.height + max(0.0, self.change_ahead))


class Hills:
    def __init__(self) -> None:
        self.safe: SafeHeights | None = None
        self.floor: float | None = None  # This is the floor here, if the ground here is known.
        self._ground: Ground | None = None
        self._source: object = None
        self._made_at = NEVER
        self._centre = self._wind = 0j
        self._course = self._clearance = 0.0
        self._sink = LowPass(2.0)
        self._time = NEVER
        self._least_alt = 0.0  # We may be this low by the time that a hand-back has taken effect.

    def update(self, sample: Sample, site: Site, leg: Leg, haven: complex, ability: Ability, late_s: float) -> None:
        ground = self._ground = site.ground
        if ground is None:
            self.safe = self.floor = None
            return
        here = complex(*sample.position)
        course = leg.course or 0.0
        source = (ground, leg.waypoint, leg.holding, leg.by_hand, haven, ability[:3])
        changed = abs(site.wind - self._wind) > NEW_WIND or abs(wrap(course - self._course)) > NEW_COURSE
        old = not 0 <= sample.time - self._made_at < RENEW_S or abs(here - self._centre) > RECENTRE
        if self.safe is None or source != self._source or changed or old:
            self.safe = SafeHeights(ground, here, leg, haven, site.wind, ability)
            self._source = source
            self._made_at = sample.time
            self._centre = here
            self._wind = site.wind
            self._course = course
            self._clearance = ability.clearance
        sink = self._sink.update(-sample.climb, min(max(sample.time - self._time, 0.0), 1.0))
        self._time = sample.time
        self._least_alt = sample.alt - SPARE - min(max(sink, 0.0), 5.0) * (REACTION_S + late_s)
        ahead = here + complex(sample.v_north, sample.v_east) * (AHEAD_S + late_s)
        floor = max(self.safe.floor.at(here), ground.known_tops.at(ahead) + ability.clearance)
        self.floor = None if math.isnan(ground.heights.at(here)) else floor

    def is_too_low(self, path: list[complex], centre: complex, radius: float, floor: float) -> bool:
        """For that path and that circle. Up to `floor`, it is the floor's affair."""
        if self.safe is None:
            return False
        lowest = self.safe.lowest
        height = max(self._least_alt, floor + SPARE)
        if lowest.most_within(centre, max(radius, *(abs(place - centre) for place in path))) <= height:
            return False
        return max(map(lowest.at, (*path, *(centre + radius * way for way in _RING)))) > height

    def floor_round(self, centre: complex, radius: float) -> float:
        """The height at which that circle could be flown for ever."""
        if self._ground is None:
            return -math.inf
        return max(self._ground.known_tops.at(centre + radius * way) for way in _RING) + self._clearance
