"""A gap in the radio, in a climb from CRUISE or FBWB with no script to see it coming.

With FS_SHORT_ACTN=0 those modes go to CIRCLE until the radio is back, and our orbit does not. So we do that for it.
"""

from ardusoar_py.control.conditions import Facts
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import IN_FLIGHT_S, ChangeMode, HandBack
from ardusoar_py.model.report import NEVER


class RadioGap:
    def __init__(self) -> None:
        self._owed_at = NEVER  # when CIRCLE was last known to be of our asking

    def hand_back(self, facts: Facts) -> HandBack:
        report = facts.report
        unseen = facts.leg.by_hand and facts.settings["FS_SHORT_ACTN"] == 0 and not report.script.guards
        if not (unseen and report.failsafes.radio_lost):
            return HandBack()
        self._owed_at = report.time
        return HandBack(Mode.CIRCLE)

    def afterwards(self, facts: Facts) -> ChangeMode | None:
        report = facts.report
        if report.seen.mode != Mode.CIRCLE or report.time - self._owed_at > IN_FLIGHT_S or report.radio.chose:
            self._owed_at = NEVER
        elif report.failsafes.radio_lost:
            self._owed_at = report.time
        else:
            return ChangeMode(facts.leg.resume.mode)
        return None
