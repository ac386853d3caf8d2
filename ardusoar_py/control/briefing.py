"""The preflight list as `run` uses it: checked again on each change, with each finding said once."""

import math

from ardusoar_py.control.hazards import choose_way
from ardusoar_py.control.preflight.aircraft import check_aircraft
from ardusoar_py.control.preflight.autopilot import check_autopilot
from ardusoar_py.control.preflight.bounds import check_bounds
from ardusoar_py.control.preflight.finding import Finding, Level, caution
from ardusoar_py.errors import UserError
from ardusoar_py.guidance.strategy import Strategy
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.orders import Way
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings

SCRIPTS_START_S = 25.0  # Scripts have started by this time after boot.
FATAL = ("soaring", "script")  # With these, the user asked for what this vehicle is not set up to do at all.


class Briefing:
    def __init__(self, settings: Settings, orbit: str, observe: bool, notify: Notify) -> None:
        self._settings = settings
        self._orbit = orbit
        self._observe = observe
        self._notify = notify
        self.way: Way | None = None  # The next orbit would be flown in this way.
        self.way_by_hand: Way | None = None
        self._checked: object = None
        self._findings: list[Finding] = []
        self._no_go: str | None = None
        self.cure = ""  # This is the cure for that no-go.
        self._starting = True

    def no_go(self, report: Report, strategy: type[Strategy], settled: bool) -> str | None:
        """Why soaring may not start. `settled` says that no orbit of ours would be left behind by an exit."""
        settings = self._settings
        script = report.script
        if not report.aircraft.parameters_read:
            return "reading parameters"
        script_may_start = not script.present and settings["SCR_ENABLE"] and report.time < SCRIPTS_START_S
        if not self._observe and (script.edition is None or script_may_start):
            return "looking for the script"
        if self._starting and settled:
            self._starting = False
            for finding in check_autopilot(report, settings, self._orbit):
                if finding.level is Level.NO_GO and finding.topic in FATAL:
                    raise UserError(finding.text)
        fence = report.fence
        unheard = report.failsafes.station_silent_s == math.inf
        lists = (fence.enabled, id(fence.items), id(report.mission.items))
        facts = (
            settings.revision,
            strategy,
            script.edition,
            script.loans_lost,
            report.aircraft.firmware,
            unheard,
            lists,
        )
        if facts != self._checked:
            self._checked = facts
            self._check(report, strategy)
        return self._no_go

    def _check(self, report: Report, strategy: type[Strategy]) -> None:
        findings = list(check_aircraft(self._settings, strategy))
        if not self._observe:
            self._choose_way(report, strategy)
            # In flight the switch speaks for itself, as a condition.
            findings += [f for f in check_autopilot(report, self._settings, self._orbit) if f.topic != "switch"]
        if not report.aircraft.flying:  # A long mission in a long fence takes too long to check in the air.
            findings += _mission_cautions(report, self._settings)
        for finding in findings:
            if finding.level is not Level.OK and finding not in self._findings:
                kind = Kind.WARNING if finding.level is Level.NO_GO else Kind.INFO
                text = f"{finding.level.capitalize()}: {finding.text}"
                data = {"no_go": finding.text} if finding.level is Level.NO_GO else {}
                self._notify(Event(report.time, kind, text, data, finding.brief))
        self._findings = findings
        first = next((found for found in findings if found.level is Level.NO_GO), None)
        self._no_go = f"no-go: {first.topic}" if first else None
        self.cure = first.brief if first else ""

    def _choose_way(self, report: Report, strategy: type[Strategy]) -> None:
        before = self.way
        self.way = choose_way(self._orbit, self._settings, report)
        self.way_by_hand = choose_way(self._orbit, self._settings, report, by_hand=True)
        if self.way and self.way is not before:
            if self._orbit != "auto":
                why = "as asked"
            elif self.way is Way.LOITER:
                why = "the script answers"
            else:
                why = "LOITER would not do as AUTO does" if report.script.present else "no script"
            self._notify(Event(report.time, Kind.INFO, f"Orbit: {self.way} ({why})", {"orbit": str(self.way)}))
            if strategy.sets_cruise_speed and self.way is Way.GUIDED and not report.script.guards:
                text = "Speed to fly needs the script. Between thermals, SOAR_CRSE_ARSPD sets the airspeed."
                self._notify(Event(report.time, Kind.INFO, text))


def _mission_cautions(report: Report, settings: Settings) -> list[Finding]:
    """None of these is a no-go, since the mission would be flown just the same without us."""
    found = check_bounds(report.mission.items or (), report.fence.items or (), (), settings)
    return [caution(finding.topic, finding.text) for finding in found]
