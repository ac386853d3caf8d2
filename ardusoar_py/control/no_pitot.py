"""Flying with no airspeed sensor: each sample gets its doubt, and too much of that keeps us from soaring."""

import math
from dataclasses import replace

from ardusoar_py.estimation.airspeed_doubt import AirspeedDoubt, lifts_error
from ardusoar_py.estimation.learning.polar import lift_constant
from ardusoar_py.estimation.wing_airspeed import WingAirspeed
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.report import Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

MOST_DOUBT = 0.25  # This is a share of AIRSPEED_MIN.
SURE_AGAIN = 0.85  # We are sure again below this share of the most doubt.
MOST_ERROR = 2.5  # The error may be this many times the wind's doubt.
MOTOR_MARGIN = 1.35  # This multiplies AIRSPEED_MIN. A steep climb into lift makes the estimate up to 3 m/s too high.
RIGHTED_S = 8.0  # A turn takes about this long to put the autopilot's wind right.


class NoPitot:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._wind = AirspeedDoubt()
        self._wing = WingAirspeed()
        self.unsure = False  # We are unsure of the wind at this moment.
        self._ever_sure = False
        self._last_error = self._last_error_at = 0.0

    def wind_unknown(self, report: Report) -> bool:
        """Until the first turn. If it is lost later we do not stand by, since the margin is then needed most."""
        return report.sensors.airspeed_estimated and not self._ever_sure

    def motor_speed(self, now: Situation, planned: float | None) -> float | None:
        """The airspeed for a motor run, if there is one and the `planned` airspeed is too slow for it."""
        settings = self._settings
        if now.gliding_s or not now.sample.airspeed_doubt:
            return None
        safe = min(MOTOR_MARGIN * settings["AIRSPEED_MIN"], settings["AIRSPEED_MAX"])
        return safe if safe > (planned or settings["AIRSPEED_CRUISE"]) else None

    def with_doubt(self, sample: Sample, report: Report, circling: bool) -> Sample:
        """`circling` says that a turn is flown, or is about to be."""
        if not report.sensors.airspeed_estimated:
            self.unsure = False
            return sample
        settings = self._settings
        doubt = self._wind.update(sample)
        self.unsure = doubt > MOST_DOUBT * settings["AIRSPEED_MIN"] * (SURE_AGAIN if self.unsure else 1.0)
        self._ever_sure |= not self.unsure
        # A polar that changed as it was learned would pass for a change of airspeed.
        felt = self._wing.update(sample, replace(settings.polar, k=lift_constant(settings)), doubt)
        if felt and felt.doubt < doubt + abs(felt.value) and not circling:
            # A wrong polar can make the nose tell of an error that no wind could explain.
            self._last_error = min(max(felt.value, -MOST_ERROR * doubt), MOST_ERROR * doubt)
            self._last_error_at = sample.time
            return replace(sample, airspeed_error=self._last_error, airspeed_doubt=felt.doubt)
        # An error that has been on the safe side will be on the other one half a turn later.
        carried = abs(self._last_error) / 2 * math.exp(-abs(sample.time - self._last_error_at) / RIGHTED_S)
        return replace(sample, airspeed_error=lifts_error(sample), airspeed_doubt=max(doubt, carried))
