"""How the aircraft is given back. The first row that holds is the way."""

from collections.abc import Callable
from typing import NamedTuple

from ardusoar_py.control.conditions import Facts
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import IN_FLIGHT_S, ChangeMode, Control, HandBack, Means
from ardusoar_py.model.report import NEVER, Report


class HandBackRule(NamedTuple):
    means: Means
    when: str
    test: Callable[[Report, Facts], object]


def _unseen(r: Report, f: Facts) -> bool:
    return r.link.silent or f.control is not Control.OURS


def _script_may_hold(r: Report, f: Facts) -> object:
    return _unseen(r, f) and r.script.present and (r.link.silent or r.seen.mode != Mode.GUIDED)


def _circle_is_due(r: Report, f: Facts) -> bool:
    """CRUISE and FBWB go to CIRCLE until the radio is back, and our orbit does not. So we do that for it."""
    return f.leg.by_hand and f.settings["FS_SHORT_ACTN"] == 0 and r.failsafes.radio_lost and not r.script.guards


RULES = (
    HandBackRule(Means.BLIND, "We cannot see whose orbit it is, but the script can", _script_may_hold),
    HandBackRule(Means.WAIT, "We cannot see whose orbit it is", _unseen),
    HandBackRule(Means.PUT_BACK, "A command of ours has overtaken someone's choice", lambda r, f: f.displaced),
    HandBackRule(Means.SCRIPT, "The script holds the orbit", lambda r, f: r.seen.script_holds and r.script.answering),
    HandBackRule(Means.CIRCLE, "The radio is lost in a climb by hand, with FS_SHORT_ACTN=0", _circle_is_due),
    HandBackRule(Means.RESUME, "Otherwise", lambda r, f: True),
)


class Return:
    def __init__(self) -> None:
        self._circle_at = NEVER  # CIRCLE was last known to be of our asking at this time.

    def order(self, facts: Facts) -> HandBack:
        means = next(rule.means for rule in RULES if rule.test(facts.report, facts))
        if means is Means.CIRCLE:
            self._circle_at = facts.report.time
        return HandBack(means, facts.displaced)

    def after_circle(self, facts: Facts) -> ChangeMode | None:
        """The pilot's mode, once the radio is back."""
        report = facts.report
        if report.seen.mode != Mode.CIRCLE or report.time - self._circle_at > IN_FLIGHT_S or report.radio.chose:
            self._circle_at = NEVER
        elif report.failsafes.radio_lost:
            self._circle_at = report.time
        else:
            return ChangeMode(facts.leg.resume.mode)
        return None
