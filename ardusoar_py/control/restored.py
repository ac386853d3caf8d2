"""An orbit of ours that the autopilot set aside, and has brought back in place of the mode before it.

A failsafe, ADS-B avoidance, a fence and THERMAL all return to the mode that they found. The new orbit has no mark, and
MAVLink does not say why a mode was entered. A script that guards sees the reason, and ends that orbit itself.
Without one we know it by its timing: it comes back just as the cause goes away.
"""

import math

from ardusoar_py.control.hazards import RESUME_ONLY_AUTO
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Control
from ardusoar_py.model.report import NEVER, Report, Sighting
from ardusoar_py.settings.layers import Settings

TOGETHER_S = 2.5  # The news of a cause leads or trails its change of mode by no more than this.
NEARBY = 80.0  # GUIDED is restored about the place where the aircraft is.


class Restoration:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._orbit_mode: int | None = None  # It is set while the orbit is ours, or may be.
        self._set_aside: SetAside | None = None

    @property
    def restored(self) -> bool:
        return bool(self._set_aside and self._set_aside.restored)

    def follow(self, seen: Sighting, control: Control, asking: bool) -> None:
        """Watches for our orbit to give way to another mode."""
        if control is Control.MISSION and seen.mode != Mode.FBWB:  # A short failsafe can choose FBWB too.
            self._orbit_mode = None
            self._set_aside = None
        elif self._set_aside:
            self._set_aside.see(seen)
        elif control is Control.OURS or (control is Control.UNSURE and (asking or self._orbit_mode)):
            self._orbit_mode = seen.mode
        else:
            if self._orbit_mode is not None and self._orbit_mode != seen.mode:
                self._set_aside = SetAside(self._orbit_mode, seen)
            self._orbit_mode = None

    def step(self, report: Report, interrupted: int) -> bool:
        if report.script.guards and report.script.answering:
            self._set_aside = None
        if aside := self._set_aside:
            aside.see(report.seen)
            aside.step(report, self._settings, interrupted)
            self._set_aside = None if aside.over else aside
        return self.restored


class SetAside:
    """Made when our orbit gives way to another mode."""

    def __init__(self, orbit_mode: int, seen: Sighting) -> None:
        self._orbit_mode = orbit_mode
        self._away_mode = seen.mode
        self._since = seen.time
        self._cause_at = NEVER
        self._back: Sighting | None = None
        self.restored = False
        self.over = False

    def see(self, seen: Sighting) -> None:
        back = self._back
        if back is None and seen.mode == self._orbit_mode:
            self._back = seen
        elif seen.mode != (back.mode if back else self._away_mode):
            self.over = True
        elif back and seen.target:
            self.over |= back.target not in (None, seen.target)
            self._back = back._replace(target=seen.target)

    def step(self, report: Report, settings: Settings, interrupted: int) -> None:
        time = report.time
        back = self._back
        cause = self._cause(report)
        self.over |= report.radio.chose == self._orbit_mode or not report.aircraft.armed
        if self.restored:
            return
        if back is None:
            self._cause_at = time if cause or self._away_mode in (Mode.THERMAL, Mode.AVOID_ADSB) else self._cause_at
            self.over |= time - max(self._cause_at, self._since) > TOGETHER_S
            if self._away_mode == Mode.AVOID_ADSB and settings["AVD_F_RCVRY"] == RESUME_ONLY_AUTO:
                clear = not report.failsafes.critical and time - self._since > TOGETHER_S
                self.restored = clear and interrupted == Mode.AUTO
        elif time - back.time > TOGETHER_S:
            self.over = True
        elif back.mode == Mode.LOITER or _is_nearby(back, report):
            announced = back.time - report.failsafes.thermal_ended_at < TOGETHER_S
            self.restored = announced if self._away_mode == Mode.THERMAL else self._cause_at > NEVER and not cause

    def _cause(self, report: Report) -> bool:
        fenced_in = self._away_mode == Mode.GUIDED and report.fence.on and (report.fence.breached or self._cause_at > 0)
        return report.failsafes.in_force or fenced_in


def _is_nearby(seen: Sighting, report: Report) -> bool:
    frame = report.place.frame
    here = report.place.here
    if not (seen.target and frame and here):
        return False
    return math.dist(here, frame.to_local(seen.target[0] / 1e7, seen.target[1] / 1e7)) < NEARBY
