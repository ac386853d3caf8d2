"""The flight that we interrupt, as a value: where it lets us go, which way to leave, and how to resume it."""

from typing import NamedTuple

from ardusoar_py.model.geo import Point, bearing, distance_to_segment, nearest_on_segment
from ardusoar_py.model.mission import forbids_soaring
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Control, Resume
from ardusoar_py.model.report import Report


class Leg(NamedTuple):
    """What is left of one leg of the mission."""

    resume: Resume = Resume(Mode.AUTO)
    start: Point = (0.0, 0.0)  # only ever moves towards the waypoint, so re-entering resets no drift
    waypoint: Point | None = None
    barred: str | None = None  # why it must be left alone

    @property
    def goal(self) -> Point:
        return self.waypoint or self.start

    def drift(self, place: Point) -> float:
        return distance_to_segment(place, self.start, self.goal)

    def exit_heading(self, here: Point) -> float | None:
        return bearing(here, self.waypoint) if self.waypoint else None


class LegFollower:
    def __init__(self) -> None:
        self.leg = Leg(barred="reading mission")

    def follow(self, report: Report, control: Control, here: Point | None) -> Leg:
        """`here` is None on a step that brought no position."""
        (items, current), frame, before = report.mission[:2], report.place.frame, self.leg
        start, waypoint = before.start, before.waypoint
        if here and items is not None:  # while it is read again, the leg has not changed
            item = items[current] if current < len(items) else None
            waypoint = frame.to_local(item.lat, item.lon) if frame and item and (item.lat or item.lon) else None
        if here and (waypoint is None or waypoint != before.waypoint or control is Control.OTHER):
            start = here
        elif here and waypoint and control is Control.MISSION:
            start = nearest_on_segment(here, start, waypoint)
        barred = "reading mission" if items is None else forbids_soaring(items, current)
        self.leg = Leg(Resume(Mode.AUTO, current), start, waypoint, barred)
        return self.leg
