"""Flying with no airspeed sensor: each sample gets its doubt, and too much of that keeps us from soaring."""

from dataclasses import replace

from ardusoar_py.estimation.airspeed_doubt import AirspeedDoubt, lifts_error
from ardusoar_py.model.report import Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

MOST_DOUBT = 0.25  # of AIRSPEED_MIN
SURE_AGAIN = 0.85  # of that


class NoPitot:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._doubt = AirspeedDoubt()
        self._unsure = True

    def wind_unknown(self, report: Report) -> bool:
        return report.sensors.airspeed_estimated and self._unsure

    def with_doubt(self, sample: Sample, report: Report) -> Sample:
        if not report.sensors.airspeed_estimated:
            return sample
        doubt = self._doubt.update(sample)
        self._unsure = doubt > MOST_DOUBT * self._settings["AIRSPEED_MIN"] * (SURE_AGAIN if self._unsure else 1.0)
        return replace(sample, airspeed_doubt=doubt + lifts_error(sample))
