"""Whose aircraft it is. Nothing else decides this: the link reports what it sees, and is told the answer."""

from collections.abc import Callable
from typing import NamedTuple

from ardusoar_py.control.restored import SetAside
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import IN_FLIGHT_S, Choice, Control, Way
from ardusoar_py.model.report import NEVER, Aim, Report, Sighting
from ardusoar_py.settings.layers import Settings

UNSURE_S = 5.0
DISPLACED_S = 15.0  # for which we remember a choice that a command of ours may have overtaken
_SURE = (Control.MISSION, Control.OURS)


class Evidence(NamedTuple):
    seen: Sighting
    report: Report
    interrupted: int  # the mode of the flight that we interrupt
    orbit_modes: tuple[int, ...]  # the one that we asked for, or both kinds if we have asked for none
    given_up: bool
    restored: bool = False
    fly_to: bool = False
    waited_s: float = 0.0


class Rule(NamedTuple):
    control: Control
    when: str
    test: Callable[[Evidence], object]


def _in_loiter(e: Evidence, holds: bool | None) -> bool:
    return e.seen.mode == Mode.LOITER and e.seen.script_holds is holds


# The first rule that holds gives the answer.
RULES = (
    Rule(Control.MISSION, "The mode is the one that we soar from", lambda e: e.seen.mode == e.interrupted),
    Rule(Control.OTHER, "An older copy of the service is on the link", lambda e: e.report.link.senior_copy),
    Rule(Control.OTHER, "The pilot's switch chose our mode, or we could not leave it", lambda e: e.given_up),
    Rule(Control.OURS, "The autopilot has restored an orbit of ours that it set aside", lambda e: e.restored),
    Rule(Control.OTHER, "The mode is not that of our orbit", lambda e: e.seen.mode not in e.orbit_modes),
    Rule(Control.OTHER, "A fly-to came and went since the last step", lambda e: e.fly_to),
    Rule(Control.OURS, "GUIDED's target has our mark", lambda e: e.seen.aim is Aim.MARKED),
    Rule(Control.OTHER, "GUIDED's target lacks our mark", lambda e: e.seen.aim is Aim.UNMARKED),
    Rule(Control.OURS, "The script says that it began this LOITER", lambda e: _in_loiter(e, True)),
    Rule(Control.OTHER, "The script says that it did not", lambda e: _in_loiter(e, False)),
    Rule(Control.OTHER, "LOITER, and no script", lambda e: _in_loiter(e, None) and e.report.script.present is False),
    Rule(Control.OTHER, f"No word has come for {UNSURE_S:g} s", lambda e: e.waited_s > UNSURE_S),
    Rule(Control.UNSURE, "Otherwise", lambda e: True),
)


def _apply(evidence: Evidence) -> Control:
    for rule in RULES:
        if rule.test(evidence):
            return rule.control
    raise AssertionError("the last rule always holds")


class Ownership:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.control = Control.OTHER
        self.displaced: Choice | None = None  # someone's choice, made while a command of ours was on its way
        self.undone: Choice | None = None  # for one step: our return was accepted on top of that choice
        self._displaced_at = NEVER
        self._pilots: int | None = None  # the mode of an orbit that the pilot has made their own
        self._stuck = -1  # the count of changes at an orbit that we could not end
        self._waited_s = self._time = 0.0
        self._orbit_mode: int | None = None  # while the orbit is ours, or may be
        self._set_aside: SetAside | None = None
        self._settled: object = None

    def judge(self, report: Report, interrupted: int, way: Way | None) -> Control:
        """`way` is that of the orbit that we are asking for, if any."""
        seen, modes = report.seen, (way.mode,) if way else (Mode.LOITER, Mode.GUIDED)
        if self.control is Control.OURS and report.radio.chose == seen.mode:
            self._pilots = seen.mode
        if self.control is Control.OURS and report.sent.return_refused:
            self._stuck = seen.changes
        self.undone, fly_to = None, False
        same = (seen[1:], interrupted, way, report.link, report.script.present, self._pilots, self._stuck)
        if same == self._settled and not (report.meanwhile or self.displaced):  # nothing that a rule reads has changed
            self._time = report.time
            return self.control
        for past in report.meanwhile:
            control = _apply(Evidence(past, report, interrupted, modes, self._is_given_up(past)))
            fly_to |= self._note(past, control, report) and seen.mode == Mode.GUIDED
            self._follow(past, control, way)
        restored = self._is_restored(report, interrupted)
        waited = self._waited_s + min(report.time - self._time, 1.0)  # not across a gap in the link
        given_up = self._is_given_up(seen)
        self.control = _apply(Evidence(seen, report, interrupted, modes, given_up, restored, fly_to, waited))
        self._follow(seen, self.control, way)
        no_word = self.control is Control.UNSURE or (waited > UNSURE_S and self.control is Control.OTHER)
        self._waited_s, self._time = waited if no_word and not report.meanwhile else 0.0, report.time
        self._note(seen, self.control, report)
        self._settled = same if self.control in _SURE and not (self._set_aside or report.meanwhile) else None
        return self.control

    def _follow(self, seen: Sighting, control: Control, way: Way | None) -> None:
        """Watches for our orbit to give way to another mode."""
        if control is Control.MISSION and seen.mode != Mode.FBWB:  # which a short failsafe can also choose
            self._orbit_mode = self._set_aside = None
        elif self._set_aside:
            self._set_aside.see(seen)
        elif control is Control.OURS or (control is Control.UNSURE and (way or self._orbit_mode)):
            self._orbit_mode = seen.mode
        else:
            if self._orbit_mode is not None and self._orbit_mode != seen.mode:
                self._set_aside = SetAside(self._orbit_mode, seen)
            self._orbit_mode = None

    def _is_restored(self, report: Report, interrupted: int) -> bool:
        if aside := self._set_aside:
            aside.see(report.seen)
            aside.step(report, self._settings, interrupted)
            self._set_aside = None if aside.over else aside
        return bool(self._set_aside and self._set_aside.restored)

    def _is_given_up(self, seen: Sighting) -> bool:
        if seen.mode != self._pilots:
            self._pilots = None
        return self._pilots is not None or seen.changes == self._stuck

    def _note(self, seen: Sighting, control: Control, report: Report) -> bool:
        """Remembers what a late command of ours could undo. True if that is a fly-to."""
        sent = report.sent
        if seen.return_accepted and self.displaced and seen.time - sent.returned_at < IN_FLIGHT_S:
            self.undone = self.displaced
        if self._set_aside and self._set_aside.restored:
            self.displaced = None
        elif control is Control.OTHER and seen.time - max(sent.moved_at, sent.returned_at) < IN_FLIGHT_S:
            if seen.aim is not Aim.MARKED:
                self.displaced, self._displaced_at = Choice(seen.mode, seen.target), seen.time
                return seen.target is not None
        elif control is Control.MISSION or seen.time - self._displaced_at > DISPLACED_S:
            self.displaced = None
        return False
