"""The flight that we interrupt, as a value: where it lets us go, which way to leave, and how to resume it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ardusoar_py.model.approach import Gate, find_approach
from ardusoar_py.model.geo import Point, bearing, distance_to_segment, nearest_on_segment
from ardusoar_py.model.mission import REWIND, TAKEOFF, VTOL_TAKEOFF, WAYPOINT, Item, Progress, planned_airspeed
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Control, Resume
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings

LANDING = "landing"
STRAIGHT_TO_LANDING = (2, 4)  # RTL_AUTOLAND


class Leg(NamedTuple):
    """What is left of one leg of the mission."""

    resume: Resume = Resume(Mode.AUTO)
    start: Point = (0.0, 0.0)  # only ever moves towards the waypoint, so re-entering resets no drift
    waypoint: Point | None = None
    barred: str | None = None  # why it must be left alone
    gates: tuple[Gate, ...] = ()  # of an approach that lies ahead

    @property
    def goal(self) -> Point:
        return self.waypoint or self.start

    def drift(self, place: Point) -> float:
        return distance_to_segment(place, self.start, self.goal)

    def highest(self, here: Point, slope: float) -> float:
        """The height from which a glide this steep still comes down to the approach."""
        to_go = math.dist(here, self.goal)
        return min((gate.alt + slope * (to_go + gate.distance) for gate in self.gates), default=math.inf)

    def exit_heading(self, here: Point) -> float | None:
        return bearing(here, self.waypoint) if self.waypoint else None


def survey(items: Sequence[Item], progress: Progress, settings: Settings) -> tuple[str | None, tuple[Gate, ...]]:
    """Why the leg to the current item must be left alone, if it must, and the gates beyond it."""
    if not 0 < progress.current < len(items):
        return "no mission", ()
    command = items[progress.current].command
    if command in (TAKEOFF, VTOL_TAKEOFF):
        return "taking off", ()
    rtl_lands = settings["RTL_AUTOLAND"] in STRAIGHT_TO_LANDING
    approach = find_approach(items, progress, settings["SOAR_ALT_CUTOFF"], rtl_lands)
    if approach.begun:
        return LANDING, ()
    if command != WAYPOINT:
        return "not on a plain waypoint", ()
    if any(item.command == REWIND and item.param1 > 0 for item in items[: progress.current]):
        return "DO_SET_RESUME_REPEAT_DIST would rewind the mission", ()
    return None, approach.gates


class LegFollower:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.leg = Leg(barred="reading mission")
        self._surveyed: object = None

    def follow(self, report: Report, control: Control) -> Leg:
        (items, progress), (frame, here), leg = report.mission, report.place[:2], self.leg
        source = (items, progress, frame, self._settings.revision)
        if source != self._surveyed:
            self._surveyed, leg = source, self._survey(report)
        if here and (leg.waypoint is None or leg.waypoint != self.leg.waypoint or control is Control.OTHER):
            leg = Leg(leg.resume, here, *leg[2:])
        elif here and control is Control.MISSION:
            leg = Leg(leg.resume, nearest_on_segment(here, leg.start, leg.goal), *leg[2:])
        self.leg = leg
        return leg

    def _survey(self, report: Report) -> Leg:
        (items, progress), frame = report.mission, report.place.frame
        if items is None:  # while it is read again, the leg has not changed
            return self.leg._replace(resume=Resume(Mode.AUTO, progress.current), barred="reading mission")
        item = items[progress.current] if progress.current < len(items) else None
        waypoint = frame.to_local(item.lat, item.lon) if frame and item and (item.lat or item.lon) else None
        resume = Resume(Mode.AUTO, progress.current, planned_airspeed(items, progress.current))
        return Leg(resume, self.leg.start, waypoint, *survey(items, progress, self._settings))
