"""Choosing the contour of a map, and the airspeed, that give the best mean climb."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ardusoar_py.guidance.turning import steepest_bank
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.geo import Point
from ardusoar_py.model.polar import Polar, radius_for
from ardusoar_py.settings.layers import Settings

Field = Callable[[Array, Array], Array]  # It gives the lift at north and east.

RAYS = np.arange(32) * math.tau / 32
REACH = np.linspace(0.0, 9.0, 28)  # These places along each ray are in tightest radii.
SIZES = np.geomspace(1.0, 5.0, 14)  # The contours that are tried have these sizes, also in tightest radii.
_NORTH, _EAST = np.cos(RAYS), np.sin(RAYS)


@dataclass(frozen=True)
class Performance:
    polar: Polar
    airspeeds: Array  # They are indicated, and the slowest comes first.
    stall: float
    steepest: float
    thin_air: float = 1.0

    @staticmethod
    def of(settings: Settings, amsl: float) -> "Performance":
        stall = settings["AIRSPEED_MIN"]
        fixed = settings["SOAR_THML_ARSPD"]
        free = np.linspace(1.02 * stall, max(min(1.5 * stall, settings["AIRSPEED_MAX"]), 1.02 * stall), 13)
        airspeeds = np.array([max(fixed, 1.02 * stall)]) if fixed else free
        return Performance(settings.polar, airspeeds, stall, steepest_bank(settings), true_airspeed_ratio(amsl))

    @property
    def radii(self) -> Array:
        """The tightest turn at each airspeed, between the bank limit and the stall."""
        banks = np.minimum(np.arccos((self.stall / self.airspeeds) ** 2), self.steepest)
        return np.array([radius_for(v * self.thin_air, bank) for v, bank in zip(self.airspeeds, banks, strict=True)])

    def sinks(self, north: Array, east: Array) -> Array:
        """Mean sink over the time of one lap of each path (rows) at each airspeed; infinite where it is too tight."""
        sides = np.roll(north, -1, axis=1) - north + 1j * (np.roll(east, -1, axis=1) - east)
        before = np.roll(sides, 1, axis=1)
        lengths = np.maximum((np.abs(sides) + np.abs(before)) / 2, 1e-6)
        laps = lengths.sum(axis=1, keepdims=True)
        curvature_squared = (np.angle(sides * before.conj()) ** 2 / lengths).sum(axis=1, keepdims=True) / laps
        # Induced drag is linear in the square of the curvature, so its mean gives the mean sink exactly.
        level = np.array([self.polar.sink(v) for v in self.airspeeds])
        per_load = np.array([self.polar.sink(v, math.pi / 4) for v in self.airspeeds]) - level
        sinks = level + per_load * ((self.airspeeds * self.thin_air) ** 2 / G) ** 2 * curvature_squared
        return np.where(laps / math.tau >= 0.99 * self.radii, sinks * self.thin_air, np.inf)


@dataclass(frozen=True)
class Contour:
    """A closed path in polar form about its centroid."""

    centre: Point
    bearings: Array
    radii: Array
    airspeed: float
    climb: float
    level: float
    peak: float

    def radius_at(self, bearing: float) -> float:
        return float(np.interp(bearing % math.tau, self.bearings, self.radii))

    @property
    def bell_radius(self) -> float:
        """Of the Gaussian that has this peak and this contour."""
        fall = math.log(self.peak / self.level) if 0 < self.level < self.peak else 1.0
        return float(self.radii.mean()) / math.sqrt(max(fall, 0.05))


def best_contour(field: Field, peak: Point, performance: Performance) -> Contour:
    """Contours round `peak` are traced along rays. Where none closes, it is the best circle."""
    tightest = float(performance.radii.min())
    reach = tightest * REACH
    lifts = field(peak[0] + _NORTH[:, None] * reach, peak[1] + _EAST[:, None] * reach)
    lowest_yet = np.minimum.accumulate(lifts, axis=1)
    levels = np.interp(SIZES, REACH, lowest_yet.mean(axis=0))
    radii = np.array([np.interp(-levels, -ray, reach) for ray in lowest_yet]).T
    climbs = levels[:, None] - performance.sinks(radii * _NORTH, radii * _EAST)
    climbs[levels <= lowest_yet[:, -1].max()] = -np.inf
    if np.isinf(climbs).all():
        levels = np.interp(SIZES, REACH, lifts.mean(axis=0))
        radii = np.outer(tightest * SIZES, np.ones(len(RAYS)))
        climbs = levels[:, None] - performance.sinks(radii * _NORTH, radii * _EAST)
    path, speed = divmod(int(climbs.argmax()), climbs.shape[1])

    points = radii[path] * (_NORTH + 1j * _EAST)
    # This is the middle of the area inside.
    middle = 2 / 3 * (points * radii[path] ** 2).sum() / (radii[path] ** 2).sum()
    points -= middle
    bearings = np.linspace(0, math.tau, 2 * len(RAYS) + 1)
    return Contour(
        centre=(peak[0] + float(middle.real), peak[1] + float(middle.imag)),
        bearings=bearings,
        radii=np.interp(bearings, np.angle(points), np.abs(points), period=math.tau),
        airspeed=float(performance.airspeeds[speed]),
        climb=float(climbs[path, speed]),
        level=float(levels[path]),
        peak=float(lifts[0, 0]),
    )
