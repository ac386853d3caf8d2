"""What a flight says to change, in plain words."""

import numpy as np

from ardusoar_py.analysis.flight import Flight
from ardusoar_py.analysis.glides import Glides
from ardusoar_py.analysis.polar_fit import PolarFit, unfit_for_polar
from ardusoar_py.analysis.tuning import what_to_fly
from ardusoar_py.estimation.learning.pieces import PIECE_S
from ardusoar_py.estimation.learning.polar import scatter_of
from ardusoar_py.logs.igc import IgcLog

LEAST_GLIDE_S = 60.0
POLAR_OFF = 0.15  # m/s
LIVELY_BIAS = 1.2
OFTEN = 3
NO_LIFT = 0.2  # m/s. A circle in weak lift may lose height and still beat a glide
LEAST_TURNS = 3  # for a side to be more than a gust

# A word in the reason for leaving, and what to do when it comes often.
_EXITS = (
    (("ceiling", "SOAR_ALT_MAX"), "at the ceiling. Raise SOAR_ALT_MAX if your airspace allows"),
    (("SOAR_MAX_DRIFT",), "by drifting too far. Raise SOAR_MAX_DRIFT, or lay the mission upwind"),
    (("fence", "SOAR_MAX_RADIUS"), "at the edge of the flying area. Lay the mission further upwind inside it"),
    (("high ground",), "near high ground. Raise SOAR_ALT_CUTOFF, or lay the mission further from the hill"),
    (("floor", "SOAR_ALT_MIN"), "at the floor. Raise SOAR_ALT_CUTOFF, so that thermals are met higher up"),
)


def advise(flight: Flight, glides: Glides, fit: PolarFit | None) -> list[str]:
    advice = [*_on_polar(flight, glides, fit), *_on_climbs(flight), *_on_wind(flight)]
    return advice or ["Nothing in this flight calls for a change."]


def _on_polar(flight: Flight, glides: Glides, fit: PolarFit | None) -> list[str]:
    settings = flight.log.settings
    if isinstance(flight.log, IgcLog):
        return []
    if why := unfit_for_polar(flight):
        return [f"The polar cannot be checked: {why}."]
    if len(glides) * PIECE_S < LEAST_GLIDE_S:
        return []
    cure = "Run ardusoar tune on this log." + ("" if fit else f" For a closer fit: {what_to_fly(settings)}")
    if not settings.is_given("SOAR_POLAR_CD0"):
        return [f"The log does not say which polar was set. {cure}"]
    misses = glides.sink - [settings.polar.sink(*piece) for piece in zip(glides.airspeed, glides.bank, strict=True)]
    # On a lively day the air between thermals sinks, by up to its own spread, and a few glides may all meet lift.
    error, at, doubt = float(np.median(misses)), "", LIVELY_BIAS * _liveliness(flight, scatter_of(misses))
    if fit:
        ends = {speed: fit.polar.sink(speed) - settings.polar.sink(speed) for speed in (fit.slowest, fit.fastest)}
        speed = max(ends, key=lambda v: abs(ends[v]))
        error, at = ends[speed], f" at {speed:.0f} m/s"
    if abs(error) < POLAR_OFF + doubt:
        return []
    way, result = ("faster", "weak thermals are missed") if error > 0 else ("slower", "still air looks like lift")
    return [f"The aircraft sinks {abs(error):.2f} m/s {way} than its polar says{at}, so {result}. {cure}"]


def _liveliness(flight: Flight, scatter: float) -> float:
    """Glides that all lie in sink look calm, but the rest of the flight gives the day away."""
    lift = flight.track.smooth(flight.track.netto, PIECE_S)
    return max(scatter, float(np.nanstd(lift))) if np.isfinite(lift).any() else scatter


def _on_climbs(flight: Flight) -> list[str]:
    climbs, advice = flight.climbs, []
    automatic = [climb for climb in climbs if climb.by]
    failed = sum(climb.gain <= 0 and (climb.lift or 0.0) < NO_LIFT for climb in automatic)
    if failed >= OFTEN and failed > len(automatic) / 2:
        advice.append(
            f"{failed} of {len(automatic)} tries at a thermal found no lift. "
            f"Raise SOAR_VSPEED from {flight.log.settings['SOAR_VSPEED']:g}."
        )
    gained = [climb for climb in climbs if climb.gain > 0]
    cores = [climb.core for climb in gained if climb.core is not None and climb.turns >= LEAST_TURNS]
    if (rim := sum(abs(core) > 0.99 for core in cores)) >= OFTEN and rim > len(cores) / 2:
        cure = "Calibrate the compass and the airspeed sensor, which give the wind that the circles follow."
        cure = cure if automatic else "Move the circle towards the surge."
        advice.append(f"In {rim} of {len(cores)} climbs the lift was stronger on one side. {cure}")
    for words, text in _EXITS:
        among = [climb for climb in automatic if climb.gain > 0 or "floor" in words]
        count = sum(any(word in climb.reason for word in words) for climb in among)
        if count >= OFTEN and count > len(among) / 2:
            advice.append(f"{count} of {len(among)} climbs ended {text}.")
    if not climbs and flight.would_circle:
        times = len(flight.would_circle)
        advice.append(f"No climb was flown. Places where {flight.strategy} would have tried: {times}. See the track.")
    return advice


def _on_wind(flight: Flight) -> list[str]:
    track = flight.track
    if track.on_slope.mean() > 0.5:  # There the wind is what holds us up.
        return []
    wind = np.hypot(track.wind_north, track.wind_east)
    if not np.isfinite(wind).any() or (usual := float(np.nanmedian(wind))) < 0.6 * np.median(track.true_airspeed):
        return []
    return [f"The wind, {usual:.0f} m/s, was over half the airspeed. The way back may cost all that a climb gains."]
