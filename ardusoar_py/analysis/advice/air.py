"""Advice on the polar and the wind."""

import numpy as np

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.glides import Glides
from ardusoar_py.analysis.polar_fit import PolarFit, unfit_for_polar
from ardusoar_py.analysis.tuning import what_to_fly
from ardusoar_py.estimation.learning.pieces import PIECE_S
from ardusoar_py.estimation.learning.polar import scatter_of
from ardusoar_py.logs.igc import IgcLog

LEAST_GLIDE_S = 60.0
POLAR_OFF = 0.15  # A polar may be out by this many m/s, even in still air.
LIVELY_BIAS = 1.2


def on_polar(flight: LoggedFlight, glides: Glides, fit: PolarFit | None) -> list[str]:
    settings = flight.log.settings
    if isinstance(flight.log, IgcLog) or flight.track.span[flight.gliding].sum() < LEAST_GLIDE_S:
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
    doubt = LIVELY_BIAS * _liveliness(flight, scatter_of(misses))
    error = float(np.median(misses))
    at = ""
    if fit:
        ends = {speed: fit.polar.sink(speed) - settings.polar.sink(speed) for speed in (fit.slowest, fit.fastest)}
        speed = max(ends, key=lambda v: abs(ends[v]))
        error = ends[speed]
        at = f" at {speed:.0f} m/s"
    if abs(error) < POLAR_OFF + doubt:
        return []
    way, result = ("faster", "weak thermals are missed") if error > 0 else ("slower", "still air looks like lift")
    return [f"The aircraft sinks {abs(error):.2f} m/s {way} than its polar says{at}, so {result}. {cure}"]


def _liveliness(flight: LoggedFlight, scatter: float) -> float:
    """Glides that all lie in sink look calm, but the rest of the flight gives the day away."""
    lift = flight.track.smooth(flight.track.netto, PIECE_S)
    return max(scatter, float(np.nanstd(lift))) if np.isfinite(lift).any() else scatter


def on_wind(flight: LoggedFlight) -> list[str]:
    track = flight.track
    if track.on_slope.mean() > 0.5:  # There the wind is what holds us up.
        return []
    wind = np.hypot(track.wind_north, track.wind_east)
    if not np.isfinite(wind).any() or (usual := float(np.nanmedian(wind))) < 0.6 * np.median(track.true_airspeed):
        return []
    return [f"The wind, {usual:.0f} m/s, was over half the airspeed. The way back may cost all that a climb gains."]
