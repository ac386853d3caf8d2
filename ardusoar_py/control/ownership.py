"""Whose aircraft it is. Nothing else decides this: the link reports what it sees, and is told the answer."""

from collections.abc import Callable
from typing import NamedTuple

from ardusoar_py.control.overtaken import Overtaken
from ardusoar_py.control.restored import Restoration
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Control, Way
from ardusoar_py.model.report import Aim, Edition, Report, Sighting
from ardusoar_py.settings.layers import Settings

UNSURE_S = 5.0


class Evidence(NamedTuple):
    seen: Sighting
    report: Report
    interrupted: int  # This is the mode of the flight that we interrupt.
    orbit_modes: tuple[int, ...]  # This has the mode that we asked for, or both kinds if we have asked for none.
    given_up: bool
    restored: bool = False
    fly_to: bool = False
    waited_s: float = 0.0


class OwnerRule(NamedTuple):
    control: Control
    when: str
    test: Callable[[Evidence], object]


def _in_loiter(e: Evidence, holds: bool | None) -> bool:
    return e.seen.mode == Mode.LOITER and e.seen.script_holds is holds


def _no_script(report: Report) -> bool:
    return report.script.edition is Edition.NONE


# The first rule that holds gives the answer.
RULES = (
    OwnerRule(Control.MISSION, "The mode is the one that we soar from", lambda e: e.seen.mode == e.interrupted),
    OwnerRule(Control.OTHER, "An older copy of the service is on the link", lambda e: e.report.link.senior_copy),
    OwnerRule(Control.OTHER, "The pilot's switch chose our mode, or we could not leave it", lambda e: e.given_up),
    OwnerRule(Control.OURS, "The autopilot has restored an orbit of ours that it set aside", lambda e: e.restored),
    OwnerRule(Control.OTHER, "The mode is not that of our orbit", lambda e: e.seen.mode not in e.orbit_modes),
    OwnerRule(Control.OTHER, "A fly-to came and went since the last step", lambda e: e.fly_to),
    OwnerRule(Control.OURS, "GUIDED's target has our mark", lambda e: e.seen.aim is Aim.MARKED),
    OwnerRule(Control.OTHER, "GUIDED's target lacks our mark", lambda e: e.seen.aim is Aim.UNMARKED),
    OwnerRule(Control.OURS, "The script says that it began this LOITER", lambda e: _in_loiter(e, True)),
    OwnerRule(Control.OTHER, "The script says that it did not", lambda e: _in_loiter(e, False)),
    OwnerRule(Control.OTHER, "LOITER, and no script", lambda e: _in_loiter(e, None) and _no_script(e.report)),
    OwnerRule(Control.OTHER, f"No word has come for {UNSURE_S:g} s", lambda e: e.waited_s > UNSURE_S),
    OwnerRule(Control.UNSURE, "Otherwise", lambda e: True),
)


def _apply(evidence: Evidence) -> Control:
    return next(rule.control for rule in RULES if rule.test(evidence))


class Ownership:
    def __init__(self, settings: Settings) -> None:
        self.control = Control.OTHER
        self.overtaken = Overtaken()
        self._restoration = Restoration(settings)
        self._pilots: int | None = None  # This is the mode of an orbit that the pilot has made their own.
        self._stuck = -1  # This is the count of changes at an orbit that we could not end.
        self._waited_s = 0.0  # We have waited this long for word of whose orbit it is.
        self._time = 0.0

    def judge(self, report: Report, interrupted: int, way: Way | None) -> Control:
        """`way` is that of the orbit that we are asking for, if any."""
        seen = report.seen
        modes = (way.mode,) if way else (Mode.LOITER, Mode.GUIDED)
        if self.control is Control.OURS and report.radio.chose == seen.mode:
            self._pilots = seen.mode
        if self.control is Control.OURS and report.sent.return_refused:
            self._stuck = seen.changes

        self.overtaken.undone = None
        fly_to = False
        for past in report.meanwhile:
            control = _apply(Evidence(past, report, interrupted, modes, self._is_given_up(past)))
            fly_to |= self._note(past, control, report, way) and seen.mode == Mode.GUIDED

        restored = self._restoration.step(report, interrupted)
        waited = self._waited_s + min(report.time - self._time, 1.0)  # A gap in the link does not count.
        evidence = Evidence(seen, report, interrupted, modes, self._is_given_up(seen), restored, fly_to, waited)
        self.control = _apply(evidence)
        self._note(seen, self.control, report, way)
        no_word = self.control is Control.UNSURE or (waited > UNSURE_S and self.control is Control.OTHER)
        self._waited_s = waited if no_word and not report.meanwhile else 0.0
        self._time = report.time
        return self.control

    def _is_given_up(self, seen: Sighting) -> bool:
        if seen.mode != self._pilots:
            self._pilots = None
        return self._pilots is not None or seen.changes == self._stuck

    def _note(self, seen: Sighting, control: Control, report: Report, way: Way | None) -> bool:
        """True for a fly-to that a command of ours may overtake."""
        self._restoration.follow(seen, control, asking=way is not None)
        fly_to = self.overtaken.see(seen, control, report.sent)
        if self._restoration.restored:  # The change of mode was the autopilot's, and nobody's choice.
            self.overtaken.displaced = None
            return False
        return fly_to
