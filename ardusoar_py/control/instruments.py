"""From samples to the situation that a strategy sees."""

import math

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits.airspace import FIELD, Airspace
from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.sink_check import SinkCheck
from ardusoar_py.estimation.vario import measure_lift
from ardusoar_py.estimation.wind import make_wind_estimator
from ardusoar_py.estimation.wind.estimator import WindEstimator
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Wind
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.report import Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

LONGEST_SPAN_S = 15.0  # IGC loggers may fix this rarely
SPIN_DOWN_S = 2.0  # thrust outlasts the throttle
STRONGEST_S = 1800.0  # for which the day is remembered
WRONG_POLAR = 1.35  # the sink between thermals alone makes a true polar look 15% too good
WRONG_POLAR_AFTER_S = 300.0  # of glides, since a patch of steady sink can take two minutes to cross


class Instruments:
    def __init__(self, settings: Settings, wind: str, notify: Notify) -> None:
        self._settings = settings
        self._notify = notify
        self.wind_estimator = make_wind_estimator(wind, settings)
        self.airspace = Airspace(settings)
        self._netto = LowPass(2.0)
        self._before: Sample | None = None
        self._said_field = False
        self._motor_time = -math.inf
        self._strongest = 0.0
        self._take_polar()

    def _take_polar(self) -> None:
        self._polar = self._settings.polar
        self._sink_check = SinkCheck()
        self._warned = False

    def forget(self) -> None:
        """Position, height or time has jumped, so nothing may be differenced across it."""
        self._before = None
        self._netto.value = 0.0

    def read(
        self, sample: Sample, report: Report | None = None, leg: Leg | None = None, slowest: float = 0.0
    ) -> Situation | None:
        before = self._before
        self._before = sample
        wind = self._wind(sample)
        self.airspace.update(sample, wind, report, leg, self._sink_check.scale)
        if report and report.aircraft.parameters_read and self.airspace.unbounded and not self._said_field:
            self._said_field = True
            text = f"No area is set: within {FIELD:.0f} m of the hold"
            self._notify(Event(sample.time, Kind.INFO, f"{text}. Set SOAR_MAX_DRIFT to change that.", brief=text))
        if sample.motor_on or self._motor_time == -math.inf:
            self._motor_time = sample.time
        if before is None or not 0 < sample.time - before.time < LONGEST_SPAN_S:
            return None
        lift = measure_lift(before, sample, self._settings.polar)
        gliding_s = max(0.0, sample.time - self._motor_time - SPIN_DOWN_S)
        netto = self._netto.update(lift.netto if gliding_s else 0.0, lift.span)
        if self._settings.polar is not self._polar and self._settings.polar != self._polar:
            self._take_polar()
        if gliding_s > 3 and abs(sample.roll) < 0.15 and sample.airspeed < 1.4 * self._settings["AIRSPEED_CRUISE"]:
            self._sink_check.update(lift)
            self._doubt_polar(sample.time)
        self._strongest = max(netto, self._strongest * (1 - lift.span / STRONGEST_S))
        return Situation(
            sample,
            lift,
            wind,
            self.airspace,
            netto,
            gliding_s,
            sink_scale=self._sink_check.scale,
            strongest=self._strongest,
            slowest=max(slowest, self._settings["AIRSPEED_MIN"]),
        )

    def _wind(self, sample: Sample) -> Wind:
        try:
            wind = self.wind_estimator.update(sample)
            if not wind.speed < 100:
                raise ValueError(f"a wind of {wind.speed} m/s")
        except Exception as error:
            self._notify(Event(sample.time, Kind.WARNING, f"Wind estimator failed, so using the autopilot's: {error}"))
            self.wind_estimator = WindEstimator(self._settings)
            return sample.wind or Wind()
        return wind

    def _doubt_polar(self, time: float) -> None:
        check = self._sink_check
        unsure = check.seconds < WRONG_POLAR_AFTER_S or abs(check.scale - 1) < 3 * check.doubt
        if self._warned or unsure or 1 / WRONG_POLAR < check.scale < WRONG_POLAR:
            return
        self._warned = True
        better = self._polar.scaled(check.scale)
        text = (
            f"Sink is {check.scale:.0%} of what the polar says. "
            f"Try SOAR_POLAR_CD0={better.cd0:.3f} and SOAR_POLAR_B={better.b:.3f}."
        )
        brief = f"Try SOAR_POLAR_CD0={better.cd0:.3f} and _B={better.b:.3f}"
        self._notify(Event(time, Kind.WARNING, text, {"sink_scale": check.scale}, brief))
