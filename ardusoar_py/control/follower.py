"""Keeps track of the flight that we interrupt: a leg, a hold, or the pilot's own course."""

from collections.abc import Sequence

from ardusoar_py.control.hold_clock import HoldClock
from ardusoar_py.control.interrupted import Leg, survey
from ardusoar_py.model.geo import nearest_on_segment
from ardusoar_py.model.mission import HOLDS, Item, Progress, camera_fires, hold_radius, planned_airspeed, previous_place
from ardusoar_py.model.mission_map import map_mission
from ardusoar_py.model.modes import SOARED_MODES, Mode, Soared
from ardusoar_py.model.orders import IN_FLIGHT_S, Control, Resume
from ardusoar_py.model.report import NEVER, Report
from ardusoar_py.settings.layers import Settings

RESTART_S = 1.5  # With MIS_RESTART=1, the news of the mission's item can trail the return to AUTO by this long.


class LegFollower:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._clock = HoldClock(settings)
        self.leg = self._planned = Leg(barred="reading mission")
        self._surveyed: object = None
        self._mode: int | None = None
        self._ours_at = self._theirs_at = NEVER

    def follow(self, report: Report, control: Control, homeward: bool) -> None:
        before = self.leg
        here = report.place.here
        mode = self._mode or Mode.AUTO
        if mode != Mode.AUTO:
            if here and (before.resume.mode != mode or control in (Control.MISSION, Control.OTHER)):
                self.leg = Leg(Resume(mode), here, where=Soared[Mode(mode).name], course=report.place.track)
            return
        leg = self._clock.follow(self._plan(report), report, control)
        if control is Control.OTHER:
            self._theirs_at = report.time
        elif self._settings["MIS_RESTART"] and report.time - self._theirs_at < RESTART_S + report.link.delay_s:
            leg = leg._replace(barred=leg.barred or "reading mission")
        if homeward and here and report.place.havens:
            haven = report.place.havens.nearest(here)
            leg = leg._replace(waypoint=haven, given_up=leg.waypoint, gates=(), holding=False, homeward=True)
            leg = leg._replace(keeps_line=False, radius=0.0)
        start = before.start
        if leg.holding:
            start = leg.goal
        elif here and (leg.waypoint is None or leg.waypoint != before.waypoint or control is Control.OTHER):
            start = here
        elif here and control is Control.MISSION:
            start = nearest_on_segment(here, start, leg.goal)
        self.leg = leg._replace(start=start)

    def interrupted_mode(self, report: Report, control: Control) -> int:
        """Call first at each step, with `control` as it stood at the last."""
        seen = report.seen
        sent = report.sent
        self._mode = self._mode or seen.resumes  # A restarted service learns it from the mark.
        if control.maybe_ours:
            self._ours_at = report.time
        if seen.mode in SOARED_MODES and seen.mode != self._mode:
            # A command of ours may yet land on top of this mode, and a failsafe may yet restore our orbit.
            settled = report.time - max(self._ours_at, sent.moved_at, sent.returned_at) > IN_FLIGHT_S
            if settled and (seen.mode == Mode.AUTO or not report.failsafes.in_force):
                self._mode = seen.mode
        return self._mode or Mode.AUTO

    def _plan(self, report: Report) -> Leg:
        items, progress = report.mission
        frame = report.place.frame
        source = (items, progress, frame, report.place.home, self._settings.revision)
        if source == self._surveyed:
            return self._planned
        self._surveyed = source
        if items is None:  # While it is read again, the leg has not changed.
            self._planned = self._planned._replace(resume=Resume(Mode.AUTO, progress.current), barred="reading mission")
            return self._planned
        item = items[progress.current] if progress.current < len(items) else None
        waypoint = frame.to_local(item.lat, item.lon) if frame and item and (item.lat or item.lon) else None
        resume = Resume(Mode.AUTO, progress.current, planned_airspeed(items, progress.current))
        where = Soared.HOLDS if item and item.command in HOLDS else Soared.LEGS
        barred, gates = survey(items, progress, self._settings)
        radius = hold_radius(item, self._settings["WP_LOITER_RAD"]) if item and where is Soared.HOLDS else 0.0
        self._planned = Leg(resume, self.leg.start, waypoint, barred=barred, gates=gates, where=where, radius=radius)
        if frame and report.place.home and where is Soared.HOLDS:
            route = map_mission(items, frame, report.place.home, radius)
            onward = tuple(route.places[end] for start, end in route.legs if start == progress.current)
            self._planned = self._planned._replace(onward=onward)
        if frame and waypoint and where is Soared.LEGS and self._is_survey(items, progress):
            before = previous_place(items, progress)
            line_from = frame.to_local(before.lat, before.lon) if before else None
            self._planned = self._planned._replace(keeps_line=True, line_from=line_from)
        return self._planned

    def _is_survey(self, items: Sequence[Item], progress: Progress) -> bool:
        firing = camera_fires(items, progress)
        if firing is None:
            firing = self._settings["CAM1_TRIGG_DIST"] > 0
        return firing or self._settings["ASOAR_SEARCH_ALT"] == 0
