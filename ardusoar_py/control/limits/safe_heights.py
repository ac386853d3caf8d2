"""For each place nearby, the least height from which every way out still clears the ground.

The ways out are the straight line on which AUTO resumes, RTL, and the glide home.
"""

import cmath
from typing import NamedTuple

import numpy as np

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.estimation.site.ground import Ground
from ardusoar_py.model.arrays import Array, Places
from ardusoar_py.model.glide_cone import LEAST_HEADWAY
from ardusoar_py.model.grid import CELL, Grid, nodes_round

REACH = 18  # The map reaches this many cells each way.
LEE = 2.0  # A lee may sink this many times as fast as the guess.
LIFT = 0.6  # We count on this share of the guessed lift.
LEAST_SINK = 0.25  # We count on this share of the glide's sink, whatever the lift.
LEE_S = 6.0  # We may sink in a lee for this long before anything answers.
MOTOR_S = 6.0  # The motor climbs this long after our call.
FEARED = 800.0  # Farther along a line than this many metres, only known ground counts.
BY_HAND = 400.0  # We look this many metres along the pilot's course.
CORRIDOR = 50.0  # Ground this near the mission's line is the mission's own.
# Ground begins to count, and counts in full, at these shares of the clearance above the mission's own.
COUNTS = (0.1, 0.4)
LAST_SHARE = 0.85  # RTL's slope ends at its circle round home, at about this share of the way.

_ALONG = np.array([0, 40, 80, 130, 190, 260, 330, 400, 480, 560, 640, 720, 800, 900, 1000, 1100, 1200, 1300, 1400.0])
_RING = np.exp(1j * np.linspace(0, cmath.tau, 16, endpoint=False))


class Ability(NamedTuple):
    """What the aircraft does once it is no longer ours."""

    clearance: float
    motor_floor: float  # The firmware starts the motor at this height above home.
    rtl_alt: float  # It is negative where RTL stays level.
    speed: float  # This is true airspeed.
    sink: float  # This includes the margin for sinking air.
    climb: float  # It is 0 with no motor.


class _Lines(NamedTuple):
    """One straight line from each node. The first axis runs along them."""

    distance: Array
    length: Array
    known: Array
    feared: Array
    lost: Array  # A glide loses this much.
    gained: Array  # The motor gains this much.


class SafeHeights:
    def __init__(
        self, ground: Ground, here: complex, leg: Leg, haven: complex, wind: complex, ability: Ability
    ) -> None:
        self._ground = ground
        self._wind = wind
        self._ability = ability
        self._nodes = nodes = nodes_round(here, REACH)
        self._middle = complex(nodes[REACH, REACH])
        lift = ground.low_lift(wind)
        self._sinking = -lift * np.where(lift < 0, LEE, LIFT)
        start = complex(*leg.start)
        ahead = 0j if leg.course is None else cmath.rect(BY_HAND, leg.course)
        goal = complex(*leg.goal) + ahead

        onward = self._lines(nodes + ahead if ahead else goal)
        homeward = onward if abs(goal - haven) < 1 else self._lines(haven)
        own = self._highest(start, goal)
        known = onward.known
        if leg.radius:
            ring = float(ground.known_tops.over(goal + leg.radius * _RING).max())
            own = max(own, ring)
            known = np.where(onward.length - onward.distance <= leg.radius, np.maximum(known, ring), known)
        floor = ((known - onward.gained).max(axis=0) if ability.climb else known[0]) + ability.clearance
        lee = LEE_S * np.maximum(self._sinking.take(self._cells(nodes)), 0.0)
        beneath = onward.feared[0] + lee + ability.clearance
        ways_out = (self._resuming(onward, own), self._returning(homeward, self._highest(start, haven)))

        corner = complex(nodes[0, 0])
        self.floor = Grid(corner, floor)  # Below this, the mission needs the motor.
        self.lowest = Grid(corner, np.maximum.reduce([floor, beneath, *ways_out]))  # An orbit of ours may go no lower.
        glide = homeward.known + homeward.lost + ability.clearance
        self.glide_home = Grid(corner, (glide * self._counting(homeward.known, -np.inf)).max(axis=0))

    def over(self, places: Places) -> Array:
        """Far off, where the ways out have not been worked out, it goes by the ground beneath."""
        is_near = np.abs(places - self._middle) < REACH * CELL
        if is_near.all():
            return self.lowest.over(places)
        far = self._ground.feared_tops.over(places) + self._ability.clearance
        return np.where(is_near, self.lowest.over(places), far)

    def _resuming(self, lines: _Lines, own: float) -> Array:
        """AUTO glides on down to its own floor. So with us gone, a hill on the way must be cleared with no motor."""
        counting = self._counting(lines.feared, own)
        powered = lines.feared - lines.gained if self._ability.climb else np.minimum(lines.feared, 0.0)
        needed = powered + counting * (lines.feared + lines.lost - powered)
        return np.asarray(needed.max(axis=0) + self._ability.clearance)

    def _returning(self, lines: _Lines, own: float) -> Array:
        """RTL climbs at once to its height, or comes down to it on a straight slope."""
        ability = self._ability
        over = lines.feared + ability.clearance
        if not ability.climb:
            needed = over + lines.lost
        elif ability.rtl_alt < 0:
            needed = over
        else:
            share = np.minimum(lines.distance / np.maximum(lines.length, 1.0), LAST_SHARE)
            sloping = ability.rtl_alt + (over - ability.rtl_alt) / (1 - share)
            needed = np.where(over > ability.rtl_alt, sloping, over - lines.gained)
        least = ability.motor_floor
        return np.asarray(least + (self._counting(lines.feared, own) * (needed - least)).max(axis=0))

    def _counting(self, heights: Array, own: float) -> Array:
        """From 0 to 1. Ground no higher than the mission crosses anyway is no reason to refuse a climb."""
        ability = self._ability
        begins, full = COUNTS
        above = (heights - max(own, ability.motor_floor - ability.clearance)) / ability.clearance
        return np.asarray(np.clip((above - begins) / (full - begins), 0.0, 1.0))

    def _highest(self, start: complex, end: complex) -> float:
        length = abs(end - start)
        way = (end - start) / length if length else 1.0
        line = start + way * np.linspace(0.0, min(length, _ALONG[-1] + REACH * CELL / 2), 48)
        return float(self._ground.known_tops.over(line + way * CORRIDOR * np.array([[-1j], [0], [1j]])).max())

    def _lines(self, ends: Places | complex) -> _Lines:
        ability = self._ability
        gaps = ends - self._nodes
        length = np.abs(gaps)
        ways = gaps / np.maximum(length, 1e-6)
        wind = self._wind * ways.conjugate()
        headway = wind.real + np.sqrt(np.maximum(ability.speed**2 - wind.imag**2, 0.0))
        distance = np.minimum(_ALONG[:, None, None], length)
        seconds = distance / np.maximum(headway, LEAST_HEADWAY * ability.speed)
        cells = self._cells(self._nodes + ways * distance)
        sinking = self._sinking.take(cells)
        known = self._ground.known_tops.values.take(cells)
        feared = np.where(distance <= FEARED, self._ground.feared_tops.values.take(cells), known)
        sink = np.maximum(ability.sink + sinking, LEAST_SINK * ability.sink)
        climb = np.clip(ability.climb - sinking, 0.0, ability.climb)
        lost = np.cumsum(sink * np.diff(seconds, axis=0, prepend=0.0), axis=0)
        gained = np.cumsum(climb * np.diff(np.maximum(seconds - MOTOR_S, 0.0), axis=0, prepend=0.0), axis=0)
        return _Lines(distance, length, known, feared, lost, gained)

    def _cells(self, places: Places) -> np.ndarray:
        """The nearest of the ground's nodes."""
        side = len(self._sinking)
        cells = (places - self._ground.corner) * (1 / CELL) + (0.5 + 0.5j)
        rows = np.clip(cells.real, 0, side - 1).astype(np.intp)
        return np.asarray(rows * side + np.clip(cells.imag, 0, side - 1).astype(np.intp))
