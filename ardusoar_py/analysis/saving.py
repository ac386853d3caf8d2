"""The one verdict on a flight: the motor that soaring saved, the doubt in that, and the distance that it cost."""

import math
from typing import NamedTuple

import numpy as np

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.line import distance_lost
from ardusoar_py.model.arrays import Mask

LEAST_MOTOR_S = 10.0  # A shorter run does not show what the motor can do.
LEAST_MOTOR_CLIMB = 0.5
ESTIMATE_DOUBT = 0.2  # The polar and the day's air may put an estimate out by this share.
LUCK = 0.1  # Another path through the same simulated air may change the motor's time by this share.


class Saving(NamedTuple):
    plain_motor_s: float  # The same time in the air would have taken this, with no soaring.
    motor_s: float
    doubt_s: float
    charge: float | None  # This is in mAh.
    flown: bool  # The flight without soaring was simulated, and is no estimate.
    distance: float | None  # It cost this many metres of the mission.

    @property
    def is_sure(self) -> bool:
        return self.motor_s > self.doubt_s

    @property
    def share(self) -> float:
        return self.motor_s / max(self.plain_motor_s, 1)


class SavingVerdict(NamedTuple):
    headline: str
    detail: str


def measure_saving(flight: LoggedFlight) -> Saving | None:
    """None where nothing was soared, or where the log does not show what the motor does."""
    track = flight.track
    settings = flight.log.settings
    known = flight.log.gives("SOAR_POLAR_CD0") and flight.log.throttle_known
    if not (flight.was_soared and known) or flight.motor_s < LEAST_MOTOR_S:
        return None
    climb = float(np.diff(track.energy, prepend=0)[track.motor & (track.span > 0)].sum()) / flight.motor_s
    if climb < LEAST_MOTOR_CLIMB:
        return None
    thin_air = float(np.median(track.true_airspeed / np.maximum(track.airspeed, 1)))
    sink = settings.polar.sink(settings["AIRSPEED_CRUISE"]) * thin_air
    floor = settings["SOAR_ALT_MIN"]
    cutoff = settings["SOAR_ALT_CUTOFF"]
    flown = flight.plain_motor_s is not None
    if flight.plain_motor_s is None:
        # With no lift, the motor must make good the polar's sink for the whole flight, at the rate that it showed.
        kept = min(track.alt[-1], (floor + cutoff) / 2) - track.alt[0]
        plain = max(0.0, float(sink * flight.airborne_s + kept) / (climb + sink))
    else:
        plain = flight.plain_motor_s
    # A flight may end just before a motor run, or just after one.
    doubt = math.hypot((LUCK if flown else ESTIMATE_DOUBT) * plain, (cutoff - floor) / (climb + sink) / 2)
    saved = round(plain) - round(flight.motor_s)
    amps = _current(flight, track.motor) - _current(flight, ~track.motor)
    return Saving(plain, saved, doubt, saved * amps / 3.6 if amps > 0 else None, flown, distance_lost(flight))


def verdict_on(flight: LoggedFlight, saving: Saving | None) -> SavingVerdict | None:
    if saving is None:
        if flight.was_soared or not flight.told or not flight.motor_s:
            return None
        return SavingVerdict("Soaring saved no motor on this flight", "No lift was soared.")
    doubt = f"The doubt in that is {duration(saving.doubt_s)}."
    cost = "" if saving.distance is None else f" Soaring cost about {saving.distance / 1000:.1f} km of the mission."
    if saving.is_sure:
        charge = f" The battery saved is about {round(saving.charge, -1):.0f} mAh." if saving.charge else ""
        headline = f"Soaring saved about {duration(saving.motor_s)} of motor, or {saving.share:.0%}"
        return SavingVerdict(headline, f"{doubt}{charge}{cost}")
    difference = f"{duration(abs(saving.motor_s))} {'less' if saving.motor_s >= 0 else 'more'}"
    return SavingVerdict(
        "No saving of motor can be shown", f"It ran for {difference} than with no soaring. {doubt}{cost}"
    )


def duration(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {second} s" if minutes else f"{second} s"


def _current(flight: LoggedFlight, mask: Mask) -> float:
    track = flight.track
    known = mask & np.isfinite(track.current) & (track.span > 0)
    return float(np.average(track.current[known], weights=track.span[known])) if known.any() else np.nan
