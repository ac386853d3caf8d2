"""From samples to the situation that a strategy sees."""

import math

from ardusoar_py.control.interrupted import LANDING, Leg
from ardusoar_py.control.limits.airspace import FIELD, Airspace
from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.learning.learner import Learner
from ardusoar_py.estimation.learning.pieces import STILL
from ardusoar_py.estimation.site import Site
from ardusoar_py.estimation.vario import measure_lift, sink_between
from ardusoar_py.estimation.wind import make_wind_estimator
from ardusoar_py.estimation.wind.estimator import WindEstimator
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Wind
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.report import LinkHealth, Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

LONGEST_SPAN_S = 15.0  # IGC loggers may fix this rarely.
SPIN_DOWN_S = 2.0  # Thrust outlasts the throttle.
STRONGEST_S = 1800.0  # The day's strongest lift is remembered for this long.


class Instruments:
    def __init__(
        self, settings: Settings, wind: str, notify: Notify, learner: Learner | None = None, site: Site | None = None
    ) -> None:
        self._site = site or Site()
        self._learner = learner or Learner(settings, notify)
        self._settings = settings
        self._notify = notify
        self.wind_estimator = make_wind_estimator(wind, settings)
        self.airspace = Airspace(settings)
        self._netto = LowPass(2.0)
        self._updraft = LowPass(2.0)
        self._before: Sample | None = None
        self._said_field = False
        self._motor_time = -math.inf
        self._strongest = 0.0

    def forget(self) -> None:
        """Position, height or time has jumped, so nothing may be differenced across it."""
        self._before = None
        self._netto.value = self._updraft.value = 0.0
        self._learner.cut()

    def read(
        self, sample: Sample, report: Report | None = None, leg: Leg | None = None, slowest: float = 0.0
    ) -> Situation | None:
        before = self._before
        self._before = sample
        wind = self._wind(sample)
        aircraft = self._learner.known
        site = self._site
        if report:
            span = min(max(sample.time - before.time, 0.0), LONGEST_SPAN_S) if before else 0.0
            site.follow(sample, report.place, complex(*wind.vector), span)
        self.airspace.update(sample, wind, report, leg, aircraft, site)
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
        sink = sink_between(before, sample, aircraft.polar)
        updraft = self._updraft.update(lift.energy_rate + sink if gliding_s else 0.0, lift.span)
        if report and _shows_the_aircraft(report, leg):
            amps = report.battery.amps if report.battery else math.nan
            if gliding_s:
                site.feel(sample, lift.energy_rate + sink, lift.span)
            if gliding_s and abs(site.lift_here) > STILL:
                self._learner.cut()
            else:
                self._learner.watch(sample, gliding_s > 0, wind.vector, amps)
        self._strongest = max(updraft, self._strongest * (1 - lift.span / STRONGEST_S))
        link = report.link if report else LinkHealth()
        return Situation(
            sample,
            lift,
            wind,
            self.airspace,
            netto,
            gliding_s,
            aircraft,
            updraft=updraft,
            sink=sink,
            strongest=self._strongest,
            slowest=max(slowest, self._settings["AIRSPEED_MIN"]),
            delay_s=link.delay_s,
            late_s=link.late_s,
            standing=site.standing,
            standing_here=site.lift_here,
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


def _shows_the_aircraft(report: Report, leg: Leg | None) -> bool:
    """A failed pitot would teach us nonsense, and so would the flaps and airbrakes of an approach."""
    sensors = report.sensors
    failed = sensors.airspeed_present and not sensors.airspeed_trusted
    return not failed and not (leg and leg.barred == LANDING)
