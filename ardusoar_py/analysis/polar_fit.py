"""The polar that the glides show.

It gives the sink that a variometer sees, at an indicated airspeed, at the height where the glides were flown. That is
how the firmware uses its polar: it makes no allowance for thin air.
"""

from dataclasses import dataclass

import numpy as np

from ardusoar_py.analysis.flight import Flight
from ardusoar_py.analysis.glides import PIECE_S, Glides
from ardusoar_py.logs.igc import IgcLog
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.polar import Polar

LEAST_GLIDE_S = 120.0
LEAST_END_S = 30.0  # at the slow end, and again at the fast end
LEAST_SPEED_RATIO = 1.25
WIDEST, WIDEST_SHARE = 0.2, 0.1  # the 95% interval of sink must be within one of these, at every speed flown
LIVELY = 0.15  # m/s of scatter
NORMAL_MAD = 1.4826
BIWEIGHT = 3.5  # standard deviations at which a piece counts for nothing; tighter than usual, for thermals' skirts
LEAST_SCATTER = 0.04  # m/s; the formula is no truer than this
STEPS, RESAMPLES, FEW = 12, 200, 6
NINETY_FIVE = 1.96


class Unsupported(Exception):
    """The data cannot support a fit. The message says why, but not what to fly."""


@dataclass(frozen=True)
class PolarFit:
    polar: Polar
    covariance: Array  # of cd0 and b
    slowest: float
    fastest: float
    amsl: float
    used_s: float
    set_aside_s: float  # in lift or sink
    scatter: float  # of the pieces about the polar
    noise: float

    @property
    def errors(self) -> tuple[float, float]:
        """Half the 95% intervals of cd0 and b."""
        cd0, b = NINETY_FIVE * np.sqrt(np.diag(self.covariance))
        return float(cd0), float(b)

    def sink_error(self, airspeed: float) -> float:
        terms = _terms(np.array([airspeed]), 0.0, self.polar.k)[0]
        return NINETY_FIVE * float(np.sqrt(abs(terms @ self.covariance @ terms)))


def unfit_for_polar(flight: Flight) -> str | None:
    log = flight.log
    used = log.settings.vehicle.get("ARSPD_USE")
    if isinstance(log, IgcLog):
        return "an IGC file has no indicated airspeed or throttle. Give the autopilot's .tlog or .bin"
    if used == 0 or (log.airspeed_sensed is False and used is None) or not log.settings["ARSPD_TYPE"]:
        return "no airspeed sensor was in use, so its airspeeds are guesses. Fly with one, and ARSPD_USE=1"
    if log.airspeed_sensed is False:
        return "it has no readings from a working airspeed sensor. Check the sensor, and fly again"
    if not log.throttle_known:
        return "it does not show when the motor ran. Add CTUN (16) to LOG_BITMASK, and fly again"
    return None


def fit_polar(glides: Glides, k: float) -> PolarFit:
    """`k` only divides the drag between cd0 and b: any value gives the same sink."""
    if len(glides) * PIECE_S < LEAST_GLIDE_S:
        seconds = len(glides) * PIECE_S
        raise Unsupported(f"there are {seconds:.0f} s of straight, steady glide, and a fit needs {LEAST_GLIDE_S:.0f}")
    _speed_range(glides.airspeed)
    thin_air = np.median(glides.thin_air)
    terms, sink = _terms(glides.airspeed, glides.bank, k), glides.sink * thin_air / glides.thin_air
    drag, scatter = _robust(terms, sink)
    (cd0, b), kept = drag, _biweight(sink - terms @ drag, scatter) > 0
    slowest, fastest = _speed_range(glides.airspeed[kept])
    if cd0 <= 0 or b <= 0:
        raise Unsupported("the sink does not follow a polar: the air was rising or sinking too much")
    fit = PolarFit(
        Polar(float(cd0), float(b), k),
        _covariance(terms, sink, glides.stretch, drag, scatter),
        slowest,
        fastest,
        amsl=float(np.median(glides.amsl)),
        used_s=float(kept.sum() * PIECE_S),
        set_aside_s=float((~kept).sum() * PIECE_S),
        scatter=scatter,
        noise=float(np.median(glides.noise[kept])),
    )
    for speed in np.linspace(slowest, fastest, 5):
        doubt, allowed = fit.sink_error(speed), max(WIDEST, WIDEST_SHARE * fit.polar.sink(speed))
        if not doubt <= allowed:
            known = f"the sink at {speed:.0f} m/s is known only to {doubt:.2f} m/s"
            raise Unsupported(f"the air was so lively that {known}, and a fit needs {allowed:.2f}")
    return fit


def scatter_of(misses: Array) -> float:
    """A standard deviation that a few thermals do not move."""
    return NORMAL_MAD * float(np.median(np.abs(misses - np.median(misses))))


def _speed_range(airspeeds: Array) -> tuple[float, float]:
    """The slowest and the fastest speeds that were each held for long enough."""
    speeds, count = np.sort(airspeeds), round(LEAST_END_S / PIECE_S)
    if len(speeds) < 2 * count:
        raise Unsupported("too few of the glides were in still air")
    slow, fast = float(speeds[count - 1]), float(speeds[-count])
    if fast < LEAST_SPEED_RATIO * slow:
        flown = f"{slow:.0f}" if round(slow) == round(fast) else f"{slow:.0f} to {fast:.0f}"
        raise Unsupported(f"the glides were all at about {flown} m/s, which cannot tell the two kinds of drag apart")
    return slow, fast


def _terms(airspeed: Array, bank: Array | float, k: float) -> Array:
    return np.column_stack([airspeed**3 / k, k / airspeed / np.cos(bank) ** 2])


def _least_squares(terms: Array, sink: Array, weights: Array) -> Array:
    """A row of cd0 and b for each row of weights."""
    normal = (weights @ (terms[:, :, None] * terms[:, None, :]).reshape(-1, 4)).reshape(-1, 2, 2)
    drags: Array = (np.linalg.pinv(normal) @ (weights @ (terms * sink[:, None]))[:, :, None])[:, :, 0]
    return drags


def _biweight(misses: Array, scatter: float) -> Array:
    return np.maximum(1 - (misses / (BIWEIGHT * max(scatter, LEAST_SCATTER))) ** 2, 0) ** 2


def _robust(terms: Array, sink: Array) -> tuple[Array, float]:
    """Least absolute deviations to find the bulk of the pieces, then Tukey's biweight to drop the rest."""
    weights = np.ones(len(sink))
    for step in range(2 * STEPS):
        drag = _least_squares(terms, sink, weights[None])[0]
        misses = sink - terms @ drag
        scatter = scatter_of(misses)
        weights = 1 / np.maximum(np.abs(misses), LEAST_SCATTER / 2) if step < STEPS else _biweight(misses, scatter)
    return drag, scatter


def _covariance(terms: Array, sink: Array, stretch: Array, drag: Array, scatter: float) -> Array:
    """By a Bayesian bootstrap over stretches of air, since the pieces within one are not independent."""
    _, which = np.unique(stretch, return_inverse=True)
    count = int(which.max()) + 1
    shares = np.random.default_rng(0).exponential(size=(RESAMPLES, count))[:, which]
    drags = np.tile(drag, (RESAMPLES, 1))
    for _ in range(STEPS // 2):
        drags = _least_squares(terms, sink, shares * _biweight(sink - drags @ terms.T, scatter))
    # A few stretches understate their own spread. This widening was set so that 95% intervals hold on made-up glides.
    return np.cov(drags.T) * (1 + FEW / count) ** 2
