"""An orbit of ours that the autopilot set aside, and has brought back in place of the mode before it.

A failsafe, ADS-B avoidance, a fence and THERMAL all return to the mode that they found. The new orbit has no mark, and
MAVLink does not say why a mode was entered. So we know it by its timing: it comes back just as the cause goes away.
"""

import math

from ardusoar_py.control.hazards import RESUME_ONLY_AUTO
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.report import NEVER, Report, Sighting
from ardusoar_py.settings.layers import Settings

TOGETHER_S = 2.5  # the most by which the news of a cause leads or trails its change of mode
NEARBY = 80.0  # GUIDED is restored about the place where the aircraft is


class SetAside:
    """Made when our orbit gives way to another mode."""

    def __init__(self, orbit_mode: int, seen: Sighting) -> None:
        self._orbit_mode, self._away_mode = orbit_mode, seen.mode
        self._since, self._cause_at = seen.time, NEVER
        self._back: Sighting | None = None
        self.restored = self.over = False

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
        time, back, cause = report.time, self._back, self._cause(report)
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
        failsafes = report.failsafes
        fenced_in = self._away_mode == Mode.GUIDED and report.fence.on and (report.fence.breached or self._cause_at > 0)
        return failsafes.radio_lost or (failsafes.critical and not failsafes.battery) or fenced_in


def _is_nearby(seen: Sighting, report: Report) -> bool:
    frame, here = report.place.frame, report.place.here
    if not (seen.target and frame and here):
        return False
    return math.dist(here, frame.to_local(seen.target[0] / 1e7, seen.target[1] / 1e7)) < NEARBY
