"""The polar that the glides show.

It gives the sink that a variometer sees, at an indicated airspeed, at the height where the glides were flown. That is
how the firmware uses its polar: it makes no allowance for thin air.
"""

from dataclasses import dataclass

import numpy as np

from ardusoar_py.analysis.flight import Flight
from ardusoar_py.analysis.glides import PIECE_S, Glides
from ardusoar_py.analysis.track import Array, Mask
from ardusoar_py.model.polar import Polar

LEAST_GLIDE_S = 120.0
LEAST_END_S = 30.0  # at the slow end, and again at the fast end
LEAST_SPEED_RATIO = 1.25
WIDEST = 0.15  # the 95% interval of sink, as a share, anywhere between the speeds flown
NORMAL_MAD = 1.4826
BIWEIGHT = 3.5  # standard deviations at which a piece counts for nothing; tighter than usual, for thermals' skirts
LEAST_SCATTER = 0.04  # m/s; the formula is no truer than this
RESAMPLES = 200


class Unsupported(Exception):
    """The data cannot support a fit. The message says why, but not what to fly."""


@dataclass(frozen=True)
class PolarFit:
    polar: Polar
    resampled: Array  # rows of cd0 and b
    slowest: float
    fastest: float
    amsl: float
    used_s: float
    set_aside_s: float  # in lift or sink
    noise: float

    @property
    def errors(self) -> tuple[float, float]:
        """Half the 95% intervals of cd0 and b."""
        cd0, b = _half_interval(self.resampled)
        return float(cd0), float(b)

    def sink_error(self, airspeed: float) -> float:
        return float(_half_interval(self.resampled @ _terms(np.array([airspeed]), 0.0, self.polar.k)[0]))


def unfit_for_polar(flight: Flight) -> str | None:
    log = flight.log
    used = log.settings.vehicle.get("ARSPD_USE")
    if log.kind == "IGC file":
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
    # Each stretch of air is one draw, since the pieces in it are not independent.
    _, stretch = np.unique(glides.stretch, return_inverse=True)
    count = int(stretch.max()) + 1
    draws = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    (cd0, b), kept = _robust(terms, sink, np.ones(len(sink)))
    slowest, fastest = _speed_range(glides.airspeed[kept])
    if cd0 <= 0 or b <= 0:
        raise Unsupported("the sink does not follow a polar: the air was rising or sinking too much")
    resampled = np.array([_robust(terms, sink, draw[stretch].astype(float))[0] for draw in draws])
    fit = PolarFit(
        Polar(float(cd0), float(b), k),
        resampled,
        slowest,
        fastest,
        amsl=float(np.median(glides.amsl)),
        used_s=float(kept.sum() * PIECE_S),
        set_aside_s=float((~kept).sum() * PIECE_S),
        noise=float(np.median(glides.noise[kept])),
    )
    doubt, speed = max((fit.sink_error(v) / fit.polar.sink(v), v) for v in np.linspace(slowest, fastest, 5))
    if not doubt <= WIDEST:
        raise Unsupported(f"the sink at {speed:.0f} m/s is known only to {doubt:.0%}, and a fit needs {WIDEST:.0%}")
    return fit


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


def _robust(terms: Array, sink: Array, counts: Array) -> tuple[Array, Mask]:
    """Least absolute deviations to find the bulk of the pieces, then Tukey's biweight to drop the rest."""
    weights = np.ones(len(sink))
    for step in range(24):
        weighted = terms.T * (weights * counts)
        drag = np.linalg.lstsq(weighted @ terms, weighted @ sink, rcond=None)[0]
        miss = np.abs(sink - terms @ drag)
        if step < 12:
            weights = 1 / np.maximum(miss, LEAST_SCATTER / 2)
        else:
            scatter = max(NORMAL_MAD * float(np.median(np.repeat(miss, counts.astype(int)))), LEAST_SCATTER)
            weights = np.maximum(1 - (miss / (BIWEIGHT * scatter)) ** 2, 0) ** 2
    return drag.astype(float), weights > 0


def _half_interval(values: Array) -> Array:
    low, high = np.percentile(values, [2.5, 97.5], axis=0)
    half: Array = (high - low) / 2
    return half
