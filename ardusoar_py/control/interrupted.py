"""The flight that we interrupt, as a value: where it lets us go, which way to leave, and how to resume it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ardusoar_py.model.approach import Gate, after_land_start, find_approach
from ardusoar_py.model.geo import Point, bearing, distance_to_segment, nearest_on_segment
from ardusoar_py.model.mission import HOLDS, REWIND, TAKEOFF, VTOL_TAKEOFF, WAYPOINT, Item, Progress
from ardusoar_py.model.modes import Mode, Soared
from ardusoar_py.model.orders import ChangeMode, NextItem, Resume
from ardusoar_py.settings.layers import Settings

TAKING_OFF = "taking off"
LANDING = "landing"
STRAIGHT_TO_LANDING = (2, 4)  # These are values of RTL_AUTOLAND.


class Leg(NamedTuple):
    """What is left of one leg of the mission. A hold is a leg of no length, and so is a climb by hand."""

    resume: Resume = Resume(Mode.AUTO)
    start: Point = (0.0, 0.0)  # It only ever moves towards the waypoint, so re-entering resets no drift.
    waypoint: Point | None = None
    barred: str | None = None  # This says why the leg must be left alone.
    gates: tuple[Gate, ...] = ()  # These belong to an approach that lies ahead.
    where: Soared = Soared.LEGS
    course: float | None = None  # This is the pilot's course.
    holding: bool = False  # A hold has been reached.
    ends_at: float = math.inf
    overdue: NextItem | ChangeMode | None = None  # This follows a hold whose time is up.
    onward: tuple[Point, ...] = ()  # The mission may make for any of these when a hold is over.
    homeward: bool = False  # We have turned back for want of height, so the waypoint is home.
    given_up: Point | None = None  # AUTO will then make for this waypoint again.
    keeps_line: bool = False  # The leg is to be flown whole, as on a survey.
    line_from: Point | None = None  # This is the waypoint before.
    radius: float = 0.0  # This is the radius of a hold.

    @property
    def by_hand(self) -> bool:
        return self.course is not None

    @property
    def goal(self) -> Point:
        return self.waypoint or self.start

    @property
    def left_at(self) -> Point:
        """How far along its line the mission had got."""
        return nearest_on_segment(self.start, self.line_from or self.start, self.goal)

    @property
    def direction(self) -> float:
        return bearing(self.line_from or self.start, self.goal)

    def drift(self, place: Point) -> float:
        return distance_to_segment(place, self.start, self.goal)

    def highest(self, here: Point, slope: float, still_to_hold: float = 0.0) -> float:
        """The height from which a glide this steep still comes down to the approach."""
        to_go = max(math.dist(here, self.goal), still_to_hold)
        return min((gate.alt + slope * (to_go + gate.distance) for gate in self.gates), default=math.inf)

    def exit_heading(self, here: Point) -> float | None:
        return bearing(here, self.waypoint) if self.waypoint else None


def survey(items: Sequence[Item], progress: Progress, settings: Settings) -> tuple[str | None, tuple[Gate, ...]]:
    """Why the leg to the current item must be left alone, if it must, and the gates beyond it."""
    if not 0 < progress.current < len(items):
        return "no mission", ()
    item = items[progress.current]
    command = item.command
    if command in (TAKEOFF, VTOL_TAKEOFF):
        return TAKING_OFF, ()
    rtl_lands = settings["RTL_AUTOLAND"] in STRAIGHT_TO_LANDING
    approach = find_approach(items, progress, settings["SOAR_ALT_CUTOFF"], rtl_lands)
    # A hold has the time in which to come down again.
    if approach.begun and (command not in HOLDS or after_land_start(items, progress.current)):
        return LANDING, ()
    if command not in (WAYPOINT, *HOLDS):
        return "not a waypoint or a hold", ()
    if command in HOLDS and not (item.lat or item.lon):
        return "the hold has no position, so each climb would move it", ()
    if any(earlier.command == REWIND and earlier.param1 > 0 for earlier in items[: progress.current]):
        return "DO_SET_RESUME_REPEAT_DIST would rewind the mission", ()
    return None, approach.gates
