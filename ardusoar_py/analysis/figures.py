"""What pilots compare between flights."""

from typing import NamedTuple

import numpy as np

from ardusoar_py.analysis.flight import Flight
from ardusoar_py.analysis.line import REACHED, line_flown
from ardusoar_py.model.arrays import Mask

LEAST_MOTOR_S, LEAST_MOTOR_CLIMB = 10.0, 0.5  # to show what the motor can do
LEAST_GLIDE = 20.0  # metres of height


class Saving(NamedTuple):
    plain_motor_s: float  # that the same time in the air would have taken, with no soaring
    motor_s: float
    charge: float | None  # mAh
    flown: bool  # the flight without soaring was simulated, and is no estimate


class Figures(NamedTuple):
    distance: float  # over the ground
    waypoints: int | None
    line_flown: float | None  # a share
    circling: float  # a share of the time
    mean_climb: float | None
    glide_ratio: float | None  # over the ground, between climbs
    charge: float | None  # mAh
    least_in_hand: float | None
    saving: Saving | None
    on_slope: float | None = None  # a share of the time


def measure_flight(flight: Flight) -> Figures:
    track, circling = flight.track, flight.circling
    joined = track.span > 0
    steps = np.abs(np.diff(track.north + 1j * track.east, prepend=0)) * joined
    gliding = joined & ~circling & ~track.motor & (track.on_slope == 0)
    lost = -float(np.diff(track.alt, prepend=0)[gliding].sum())
    circling_s = float(track.span[circling].sum())
    reached = sum(bool(REACHED.match(text)) for _, text in flight.log.texts)
    return Figures(
        distance=float(steps.sum()),
        waypoints=reached if reached or flight.log.plan.mission else None,
        line_flown=line_flown(flight),
        circling=circling_s / flight.airborne_s,
        mean_climb=sum(climb.gain for climb in flight.climbs) / circling_s if circling_s else None,
        glide_ratio=float(steps[gliding].sum()) / lost if lost > LEAST_GLIDE else None,
        charge=float(np.nansum(track.current * track.span)) / 3.6 if (track.current > 0).any() else None,
        least_in_hand=_least_in_hand(flight),
        saving=_saving(flight),
        on_slope=float(track.span @ track.on_slope) / flight.airborne_s or None,
    )


def _least_in_hand(flight: Flight) -> float | None:
    """In a glide, since every take-off begins with none."""
    track = flight.track
    known = np.isfinite(track.in_hand) & ~track.motor
    return float(track.in_hand[known].min()) if known.any() else None


def _saving(flight: Flight) -> Saving | None:
    plain = _plain_motor_s(flight) if flight.plain_motor_s is None else flight.plain_motor_s
    if plain is None:
        return None
    track, saved = flight.track, plain - flight.motor_s

    def current(mask: Mask) -> float:
        known = mask & np.isfinite(track.current) & (track.span > 0)
        return float(np.average(track.current[known], weights=track.span[known])) if known.any() else np.nan

    motors = current(track.motor) - current(~track.motor)
    return Saving(plain, saved, saved * motors / 3.6 if motors > 0 else None, flight.plain_motor_s is not None)


def _plain_motor_s(flight: Flight) -> float | None:
    """With no lift, the motor must make good the polar's sink for the whole flight, at the rate that it showed."""
    track, settings = flight.track, flight.log.settings
    powered = track.motor & (track.span > 0)
    soared = flight.climbs or track.on_slope.any()
    if not (soared and settings.is_given("SOAR_POLAR_CD0") and flight.log.throttle_known):
        return None
    if flight.motor_s < LEAST_MOTOR_S:
        return None
    climb = float(np.diff(track.energy, prepend=0)[powered].sum()) / flight.motor_s
    if climb < LEAST_MOTOR_CLIMB:
        return None
    thin_air = float(np.median(track.true_airspeed / np.maximum(track.airspeed, 1)))
    sink = settings.polar.sink(settings["AIRSPEED_CRUISE"]) * thin_air
    kept = min(track.alt[-1], (settings["SOAR_ALT_MIN"] + settings["SOAR_ALT_CUTOFF"]) / 2) - track.alt[0]
    return max(0.0, float(sink * flight.airborne_s + kept) / (climb + sink))
