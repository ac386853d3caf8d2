"""The little that a logbook keeps of one flight, so that a season fits in memory."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ardusoar_py.analysis.advice import on_troubles
from ardusoar_py.analysis.figures import measure_flight
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.glides import find_glides
from ardusoar_py.analysis.polar_fit import evidence_of, unfit_for_polar

MARK_S = 60.0  # Its place is kept this often, to tell when two logs are of one flight.
SLOPE_S = 30.0  # A slope is marked once for each so many seconds on it.
LEAST_GAIN = 5.0
WING = ("SOAR_POLAR_CD0", "SOAR_POLAR_B", "SOAR_POLAR_K", "AIRSPEED_MIN", "AIRSPEED_CRUISE")


class LiftFound(NamedTuple):
    lat: float
    lon: float
    rate: float  # This is the climb in a thermal, or the lift on a slope.
    wind_north: float | None
    wind_east: float | None
    on_slope: bool


class Glided(NamedTuple):
    """What a flight's straight glides say of the polar."""

    system: str
    wing: list[float]  # These are the owner's values, in the order of WING.
    weight: list[list[float]]
    pull: list[float]


@dataclass(frozen=True)
class Entry:
    kind: str
    ours: bool  # The service recorded it.
    start: float | None  # This is Unix time.
    launch: tuple[float, float]
    airborne_s: float
    motor_s: float | None
    distance: float
    highest: float
    climbs: int
    gain: float
    saved_s: float | None  # It is given only beyond its doubt.
    troubles: list[str]
    lift: list[LiftFound]
    marks: list[tuple[float, float, float]]  # Each is a Unix time, a latitude and a longitude.
    glided: Glided | None

    @staticmethod
    def from_plain(plain: dict[str, Any]) -> "Entry":
        glided = plain["glided"] and Glided(*plain["glided"])
        rebuilt: dict[str, Any] = {"lift": [LiftFound(*lift) for lift in plain["lift"]], "glided": glided}
        return Entry(**plain | rebuilt)


def entry_for(flight: LoggedFlight) -> Entry:
    track = flight.track
    epoch = flight.log.epoch
    figures = measure_flight(flight)
    return Entry(
        kind=flight.log.kind,
        ours=bool(flight.told),
        start=None if epoch is None else epoch + float(track.time[0]),
        launch=flight.log.plan.known_home or (float(track.lat[0]), float(track.lon[0])),
        airborne_s=flight.airborne_s,
        motor_s=flight.motor_s if flight.shows_motor else None,
        distance=figures.distance,
        highest=float(track.alt.max()),
        climbs=len(flight.climbs),
        gain=sum(round(climb.gain) for climb in flight.climbs),
        saved_s=figures.saving.motor_s if figures.saving and figures.saving.is_sure else None,
        troubles=on_troubles(flight),
        lift=_lift(flight),
        marks=[] if epoch is None else _marks(flight, epoch),
        glided=_glided(flight),
    )


def _lift(flight: LoggedFlight) -> list[LiftFound]:
    track = flight.track
    found = [_lift_at(flight, climb.points, climb.rate, False) for climb in flight.climbs if climb.gain >= LEAST_GAIN]
    for run in track.runs((track.on_slope > 0) & np.isfinite(track.netto)):
        for start in np.arange(track.time[run.start], track.time[run.stop - 1] - SLOPE_S, SLOPE_S):
            points = track.between(start, start + SLOPE_S)
            if (lift := float(track.netto[points].mean())) > 0:
                found.append(_lift_at(flight, points, lift, True))
    return found


def _lift_at(flight: LoggedFlight, points: slice, rate: float, on_slope: bool) -> LiftFound:
    """A thermal is marked where it was met, which is nearest to its source."""
    track = flight.track
    known = np.isfinite(track.wind_north[points])
    north, east = (
        float(np.median(part[points][known])) if known.any() else None for part in (track.wind_north, track.wind_east)
    )
    return LiftFound(float(track.lat[points.start]), float(track.lon[points.start]), rate, north, east, on_slope)


def _marks(flight: LoggedFlight, epoch: float) -> list[tuple[float, float, float]]:
    track = flight.track
    step = MARK_S if flight.airborne_s > 10 * MARK_S else MARK_S / 6
    times = np.arange(math.ceil((epoch + track.time[0]) / step) * step, epoch + track.time[-1], step)[:2000]
    lats, lons = (np.interp(times - epoch, track.time, part).round(6).tolist() for part in (track.lat, track.lon))
    return list(zip(times.tolist(), lats, lons, strict=True))


def _glided(flight: LoggedFlight) -> Glided | None:
    glides = find_glides(None if unfit_for_polar(flight) else flight)
    if not len(glides) or not (evidence := evidence_of(glides)).kept.any():
        return None
    wing = [flight.log.settings[name] for name in WING]
    return Glided(flight.log.facts.get("System", ""), wing, evidence.weight.tolist(), evidence.pull.tolist())
