"""A map of lift and sink, with its doubt: a Gaussian process over the readings, which drift with the air and fade.

Two readings are alike as 1 / (1 + (distance / width)^2), where their gap in time counts as distance too. Lift
stands in columns, so height does not. The mean of that round a circle has a closed form, so the map answers the
pilot's question: what would a circle there give? Places are complex numbers, north + i east.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ardusoar_py.estimation.updraft import READING_S, Reading
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.arrays import Array, Places


class Texture(NamedTuple):
    width: float  # The air is half alike at this many metres.
    ageing: float  # This is in m/s. A reading that is one second old says as much as one this many metres away.
    roughness: float  # This share of a reading's variance is noise, and gusts too small to use.


RAGGED = 0.5  # A ragged patch has this share of the usual width.
SMOOTH = Texture(57.0, 0.15, 0.005)  # This is a round thermal that keeps its shape.
# More points win nothing, and older ones have faded.
POINTS = 40
MEMORY_S = 240.0
CARRIED_DOUBT = 0.6  # This is the doubt in the share of the wind at which lift moves. Over a hot field it stands still.
# Each point moves that share this far towards what a climb shows, and this far back to the usual.
SETTLING = 0.7
FORGETTING = 0.04

_SHARES = np.linspace(0.0, 1.15, 6)
_LEAST_MISFIT = 0.1
_BORDER = 1e9  # It is greater than any misfit.
_HEARSAY = 4.0  # Another aircraft's report has this many times the noise of our own reading.
# These count the readings in a point, the points in the last few turns, and those in the last turn.
_MERGED = 2
_RECENT = 30
_KEPT_WHOLE = 8


class Picture:
    """The map at one moment."""

    def __init__(self, air: Texture, places: Places, times: Array, noise: Array, lift: Array) -> None:
        """`times` count from now."""
        self._places = places
        self._width = air.width
        self._stale = (air.ageing * times) ** 2
        self._inverse = np.linalg.inv(_alike(places, times, noise, *air))
        self._weights = self._inverse @ lift

    def lift(self, centres: Places | complex, radius: Array | float) -> Array:
        """The mean lift round each circle."""
        return self._weights @ self._alike_round(centres, radius)

    def lift_and_doubt(self, centres: Places, radius: float) -> tuple[Array, Array]:
        """The doubt is a share of the air's own spread: near 1 where nothing is known."""
        alike = self._alike_round(centres, radius)
        unknown = 1 / np.hypot(1, 2 * radius / self._width)
        left = unknown - (alike * (self._inverse @ alike)).sum(axis=0)
        return self._weights @ alike, np.sqrt(np.maximum(left, 1e-4))

    def _alike_round(self, centres: Places | complex, radius: Array | float) -> Array:
        apart = _squared(self._places[:, None] - centres)
        width = self._width**2
        return np.asarray(
            width / np.sqrt((apart + (self._stale[:, None] + width + radius**2)) ** 2 - 4 * radius**2 * apart)
        )


class AirMap:
    def __init__(self, usual: Texture, carried: float) -> None:
        """`carried` is the share of the wind at which lift is taken to move, until we learn better."""
        self.carried = float(carried)
        self._textures = np.array([usual, usual._replace(width=RAGGED * usual.width), SMOOTH])
        self._chances = np.array([1.0, 0.0, 0.0])  # Each texture has this chance.
        self._points = np.empty((0, 5))  # The columns are time, north, east, lift and noise.
        self._waiting: list[tuple[float, ...]] = []

    def __len__(self) -> int:
        return len(self._points)

    @property
    def texture(self) -> Texture:
        return Texture(*np.exp(self._chances @ np.log(self._textures)).tolist())

    def add(self, reading: Reading) -> bool:
        """True when the map has changed."""
        self._waiting.append((*reading[:4], 1 / reading.trust))
        if len(self._waiting) < _MERGED and reading.span < _MERGED * READING_S:
            return False
        points = self._points[self._points[:, 0] > reading.time - MEMORY_S]
        # We thin out the old points, so that the map reaches far back and is fine where it is fresh.
        if len(points) == POINTS:
            times = points[: 1 - _KEPT_WHOLE, 0]
            points = np.delete(points, 1 + np.argmin((times[2:] - times[:-2]) / (reading.time - times[1:-1])), axis=0)
        self._points = np.vstack([points, np.mean(self._waiting, axis=0)])
        self._waiting = []
        return True

    def learn(self, wind: complex, circling: bool, usually_carried: float) -> None:
        """Weighs each way in which the lift might move, and each texture, by how well it explains the last turns.

        A straight glide cannot tell a drift along the track from a wider thermal, so it teaches nothing.
        """
        if not circling:
            self.carried += (usually_carried - self.carried) * FORGETTING
            self._chances += ((1, 0, 0) - self._chances) * FORGETTING
            return
        times, north, east, lift, noise = self._points[-_RECENT:].T
        places = north + 1j * east - wind * _SHARES[:, None] * (times - times[-1])
        alike = _alike(places, times, noise, *self._textures.T[..., None, None, None])
        misfit, log_determinant = _fit(alike, lift)
        # Lift of any strength is allowed, which leaves the logarithm of the misfit.
        cost = log_determinant + len(lift) * np.log(misfit + _LEAST_MISFIT)
        cost += ((_SHARES - usually_carried) / CARRIED_DOUBT) ** 2
        chances = np.exp((cost.min() - cost) / 2)
        chances /= chances.sum()
        self.carried += (float(chances.sum(axis=0) @ _SHARES) - self.carried) * SETTLING
        self._chances += (chances.sum(axis=1) - self._chances) * SETTLING

    def picture(self, time: float, drift: complex, hearsay: Sequence[Thermal] = ()) -> Picture:
        """`hearsay` is lift that others report, as it would stand at our height. It has its own drift."""
        times, north, east, lift, noise = self._points.T
        columns: list[Any] = [north + 1j * east + drift * (time - times), times - time, noise, lift]
        if hearsay:
            told = [(complex(*one.centre_at(time)), one.time - time, _HEARSAY, one.strength) for one in hearsay]
            columns = list(map(np.append, columns, zip(*told, strict=True)))
        return Picture(self.texture, *columns)


def _fit(alike: Array, lift: Array) -> tuple[Array, Array]:
    """The misfit, and the logarithm of the determinant. One Cholesky factor gives both, with the lift as a last row."""
    count = len(lift)
    bordered = np.empty((*alike.shape[:-2], count + 1, count + 1))
    bordered[..., :count, :count] = alike
    bordered[..., count, :count] = bordered[..., :count, count] = lift
    bordered[..., count, count] = _BORDER
    factor = np.linalg.cholesky(bordered)
    diagonal = np.diagonal(factor, axis1=-2, axis2=-1)[..., :count]
    return (factor[..., count, :count] ** 2).sum(axis=-1), 2 * np.log(diagonal).sum(axis=-1)


def _squared(gaps: Places) -> Array:
    return gaps.real**2 + gaps.imag**2


def _alike(places: Places, times: Array, noise: Array, *texture: Array | float) -> Array:
    width, ageing, roughness = texture
    stale = (ageing * (times[:, None] - times)) ** 2
    apart = _squared(places[..., :, None] - places[..., None, :])
    return np.asarray(width**2 / (apart + (width**2 + stale)) + roughness * np.diag(noise))
