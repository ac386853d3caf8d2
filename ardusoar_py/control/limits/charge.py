"""What the battery can still give before the owner's failsafe."""

import math

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.model.known import KnownAircraft
from ardusoar_py.model.report import Battery
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

FULL_OVER_LOW = 1.2  # A full cell has 4.2 V, and owners set the failsafe near 3.5.
ABOVE_LOW = 0.8  # This share of the charge lies between the two.
SAG_S = 10.0  # Only so early in a motor run is the drop in voltage all sag.


class Charge:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._full_volts = self._rest_volts = 0.0
        self._sag = LowPass(3.0)
        self._volts = LowPass(3.0)  # These are the volts as they would be under power.
        self._time = self._rested_at = -math.inf
        # This is in amp-seconds. It is None with no motor, or with no monitor that can tell.
        self.usable: float | None = None

    def update(self, sample: Sample, battery: Battery | None) -> None:
        settings = self._settings
        capacity = settings["BATT_CAPACITY"]
        self.usable = None
        if battery is None or settings.motorless or not capacity or not settings.is_given("BATT_CAPACITY"):
            return
        reserve = max(settings["BATT_LOW_MAH"], settings["BATT_CRT_MAH"]) / capacity
        shares = (battery.left / 100 - reserve, self._share_by_volts(sample, battery.volts))
        if known := [share for share in shares if math.isfinite(share)]:
            self.usable = 3.6 * capacity * min(max(min(known), 0.0), 1.0)

    def motor_s(self, aircraft: KnownAircraft) -> float | None:
        """The motor time left."""
        return None if self.usable is None or aircraft.amps.value <= 0 else self.usable / aircraft.amps.value

    def _share_by_volts(self, sample: Sample, volts: float) -> float:
        """The count of charge assumes a full battery at the start. The voltage does not."""
        low = max(self._settings["BATT_LOW_VOLT"], self._settings["BATT_CRT_VOLT"])
        if not (low and math.isfinite(volts)):
            return math.nan
        span = max(0.0, sample.time - self._time)
        self._time = sample.time
        if not sample.motor_on:
            self._rest_volts = volts
            self._rested_at = sample.time
            self._full_volts = max(self._full_volts, volts)
            volts -= self._sag.value
        elif sample.time - self._rested_at < SAG_S:
            self._sag.update(max(0.0, self._rest_volts - volts), span)
        full = max(self._full_volts, FULL_OVER_LOW * low)
        return ABOVE_LOW * (self._volts.update(volts, span) - low) / (full - low)
