"""The polar that the glides of some logs show, by the same fit as is made in flight.

It gives the sink that a variometer sees, at an indicated airspeed, at the height where the glides were flown. That is
how the firmware uses its polar: it makes no allowance for thin air.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.glides import Glides
from ardusoar_py.estimation.learning.pieces import PIECE_S, drag_terms
from ardusoar_py.estimation.learning.polar import Belief, GlideEvidence, best_of, first_beliefs, weigh
from ardusoar_py.logs.igc import IgcLog
from ardusoar_py.model.polar import Polar
from ardusoar_py.settings.layers import Settings

LEAST_GLIDE_S = 120.0
LEAST_END_S = 30.0  # A fit needs this long at the slow end, and again at the fast end.
LEAST_SPEED_RATIO = 1.25
# A firm fit has the 95% interval of sink within one of these, at every speed flown.
WIDEST = 0.2
WIDEST_SHARE = 0.1
NINETY_FIVE = 1.96


@dataclass(frozen=True)
class PolarFit:
    belief: Belief
    k: float
    slowest: float  # This is the slowest speed that was held for long enough.
    fastest: float
    amsl: float
    used_s: float
    set_aside_s: float  # This time was spent in lone thermals.
    scatter: float  # This is the scatter of the air, on the calmest flight.
    noise: float | None  # This is the variometer's noise.

    @property
    def polar(self) -> Polar:
        return self.belief.polar(self.k)

    @property
    def errors(self) -> tuple[float, float]:
        """Half the 95% intervals of cd0 and b."""
        fast, slow = NINETY_FIVE * np.sqrt(np.diag(self.belief.covariance)[:2])
        return float(fast) * self.k, float(slow) / self.k

    @property
    def one_speed(self) -> bool:
        return self.fastest < LEAST_SPEED_RATIO * self.slowest

    @property
    def firm(self) -> bool:
        """Whether the glides alone have settled it."""
        speeds = np.linspace(self.slowest, self.fastest, 5)
        narrow = all(self.sink_error(v) <= max(WIDEST, WIDEST_SHARE * self.polar.sink(v)) for v in speeds)
        return narrow and self.used_s >= LEAST_GLIDE_S and not self.one_speed

    def sink_error(self, airspeed: float) -> float:
        return NINETY_FIVE * self.belief.sink(airspeed).doubt


def unfit_for_polar(flight: LoggedFlight) -> str | None:
    log = flight.log
    used = log.settings.vehicle.get("ARSPD_USE")
    if isinstance(log, IgcLog):
        return "an IGC file has no indicated airspeed or throttle. Give the autopilot's .tlog or .bin"
    if not log.throttle_known:
        return "it does not show when the motor ran. Add CTUN (16) to LOG_BITMASK, and fly again"
    if log.settings.flies_by_estimate:
        return None
    if used == 0 or (log.airspeed_sensed is False and used is None) or not log.settings["ARSPD_TYPE"]:
        return "no airspeed sensor was in use, so no airspeed was held. Fly with ARSPD_USE=1, or TECS_SYNAIRSPEED=1"
    if log.airspeed_sensed is False:
        return "it has no readings from a working airspeed sensor. Check the sensor, and fly again"
    return None


def fit_polar(flights: Sequence[Glides], settings: Settings, k: float) -> PolarFit:
    """It starts from the polar in `settings`. `k` only divides the drag between cd0 and b."""
    evidence = [evidence_of(glides) for glides in flights]
    kept = np.concatenate([one.kept for one in evidence])
    spreads = [one.spread for one in evidence]
    weight = np.sum([one.weight for one in evidence], axis=0)
    together = GlideEvidence(weight, np.sum([one.pull for one in evidence], axis=0), min(spreads), kept)
    _, belief = best_of(first_beliefs(settings), together)

    def of_all(name: str) -> list[float]:
        return sorted(np.concatenate([getattr(glides, name) for glides in flights])[kept].tolist())

    def middle(name: str, otherwise: float) -> float:
        return float(np.median(of_all(name) or otherwise))

    thin_air = middle("thin_air", 1.0)
    here = np.array([thin_air, thin_air, 1.0, 1.0])
    speeds = of_all("airspeed") or [settings["AIRSPEED_CRUISE"]]
    end = min(round(LEAST_END_S / PIECE_S), (len(speeds) + 1) // 2)
    return PolarFit(
        Belief(belief.mean * here, belief.covariance * np.outer(here, here)),
        k,
        slowest=speeds[end - 1],
        fastest=speeds[-end],
        amsl=middle("amsl", 0.0),
        used_s=float(kept.sum() * PIECE_S),
        set_aside_s=float((~kept).sum() * PIECE_S),
        scatter=together.spread,
        noise=middle("noise", 0.0) if kept.any() else None,
    )


def evidence_of(glides: Glides) -> GlideEvidence:
    pieces = zip(glides.airspeed, glides.bank, glides.thin_air, strict=True)
    terms = np.array([drag_terms(*piece) for piece in pieces]).reshape(-1, 2)
    return weigh(terms, glides.sink, glides.airspeed)
