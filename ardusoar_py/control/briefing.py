"""The preflight list as `run` uses it: checked again on each change, with each finding said once."""

from ardusoar_py.control.preflight import Finding, Level, check_settings, check_vehicle
from ardusoar_py.errors import UserError
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.orders import Way
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings

SCRIPTS_START_S = 25.0  # after boot


class Briefing:
    def __init__(self, settings: Settings, orbit: str, observe: bool, notify: Notify) -> None:
        self._settings, self._orbit, self._observe, self._notify = settings, orbit, observe, notify
        self._checked: object = None
        self._findings: list[Finding] = []
        self._no_go: str | None = None
        self._kind: str | None = None
        self._starting = True

    def way(self, report: Report) -> Way | None:
        """How the next orbit would be flown; None until we know whether the script is there."""
        if self._orbit != "auto":
            return Way(self._orbit)
        return None if report.script.present is None else Way.LOITER if report.script.present else Way.GUIDED

    def no_go(self, report: Report, kind: str | None, settled: bool) -> str | None:
        """Why soaring may not start. `settled` says that no orbit of ours would be left behind by an exit."""
        if not report.aircraft.parameters_read:
            return "reading parameters"
        script_may_start = not report.script.present and self._settings["SCR_ENABLE"] and report.time < SCRIPTS_START_S
        if not self._observe and (report.script.present is None or script_may_start):
            return "looking for the script"
        if self._starting and settled:
            self._starting = False
            self._refuse_to_start(report)
        if kind != self._kind:
            self._kind = kind
            why = (
                "as asked" if self._orbit != "auto" else "the script answers" if report.script.present else "no script"
            )
            self._notify(Event(report.time, Kind.INFO, f"Orbit: {kind} ({why})", {"orbit": str(kind)}))
        facts = (
            self._settings.revision,
            report.script.present,
            report.aircraft.firmware,
            report.fence.enabled,
            bool(report.fence.items),
        )
        if facts != self._checked:
            self._checked = facts
            self._check(report)
        return self._no_go

    def _check(self, report: Report) -> None:
        findings = check_settings(self._settings)
        if not self._observe:
            findings += check_vehicle(report, self._settings, self._orbit)
        for finding in findings:
            if finding.level is not Level.OK and finding not in self._findings:
                kind = Kind.WARNING if finding.level is Level.NO_GO else Kind.INFO
                self._notify(Event(report.time, kind, f"{finding.level.capitalize()}: {finding.text}"))
        self._findings = findings
        self._no_go = next((f"no-go: {found.topic}" for found in findings if found.level is Level.NO_GO), None)

    def _refuse_to_start(self, report: Report) -> None:
        """Two faults mean that the user asked for what this vehicle is not set up to do at all."""
        for finding in check_settings(self._settings) + check_vehicle(report, self._settings, self._orbit):
            if finding.level is Level.NO_GO and finding.topic in ("soaring", "script"):
                raise UserError(finding.text)
