"""Lift that stands still, told from thermals by being there each time that we come by."""

import cmath
import math
from collections import deque
from collections.abc import Iterable
from typing import Any, NamedTuple

from ardusoar_py.model.geo import Frame
from ardusoar_py.model.report import NEVER

SQUARE = 150.0  # Each square of this many metres has its own account.
LEAST_WIND = 2.5  # In less wind than this many m/s, a thermal may stand still too.
SAME_WIND = math.radians(40)
FRESH_AIR = 200.0  # Once this many metres of air have blown by, a square is visited anew.
KEPT_VISITS = 10
LEAST_VISITS = 3
LEAST_SPAN_S = 300.0  # This is measured from the first visit to the last.
SURE = 2.5  # Lift must be this many times its doubt.
WEAKEST = 0.2  # A spot is dropped with less than this many m/s, and needs twice as much to be proved.
FIRST_NOISE = 0.7  # Visits to one square are first taken to differ by this many m/s.
# That guess counts for so many, and so many are remembered.
FIRST_VISITS = 4
NOISE_VISITS = 60
HELD = 3.0  # A circle that is still here within this many changes of air has not drifted with a thermal.
MOST_SQUARES = 3000
MOST_SPOTS = 600

_RANGES = {
    "lat": (-90, 90),
    "lon": (-180, 180),
    "amsl": (-1000, 30000),
    "lowest_amsl": (-1000, 30000),
    "wind_from": (0, 360),
    "wind_speed": (0, 100),
    "lift": (-100, 100),
}

Square = tuple[int, int]


class Visit(NamedTuple):
    time: float
    lat: float
    lon: float
    amsl: float
    wind: complex  # This is north + i east.
    lift: float
    span: float
    straight: bool = True  # We circle where lift is best, so a circle is no fair sample.


class Spot(NamedTuple):
    """What one square gives in one wind."""

    lat: float
    lon: float
    amsl: float  # The lift was felt at this height.
    lowest: float  # We have flown there this low, above sea level.
    wind: complex
    lift: float
    visits: int = LEAST_VISITS

    def as_plain(self) -> dict[str, float]:
        wind_from = math.degrees(cmath.phase(-self.wind)) % 360
        numbers = (self.lat, self.lon, self.amsl, self.lowest, wind_from, abs(self.wind), self.lift)
        return dict(zip(_RANGES, numbers, strict=True))

    @staticmethod
    def from_plain(plain: Any) -> "Spot":
        """Raises ValueError, which names the key that is wrong."""
        for key, (low, high) in _RANGES.items():
            value = plain.get(key) if isinstance(plain, dict) else None
            if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
                raise ValueError(f"{key} is not a number from {low} to {high}")
        wind = -cmath.rect(plain["wind_speed"], math.radians(plain["wind_from"]))
        return Spot(plain["lat"], plain["lon"], plain["amsl"], plain["lowest_amsl"], wind, plain["lift"])


def is_same_wind(one: complex, other: complex) -> bool:
    return min(abs(one), abs(other)) >= LEAST_WIND and abs(cmath.phase(one / other)) < SAME_WIND


def _merged(visits: Iterable[Visit], weights: Iterable[float]) -> Visit:
    pairs = list(zip(visits, weights, strict=True))
    total = sum(weight for _, weight in pairs)
    first = pairs[0][0]
    shares = [(visit, weight / total) for visit, weight in pairs]
    east = sum(math.remainder(visit.lon - first.lon, 360) * share for visit, share in shares)
    return Visit(
        first.time,
        sum(visit.lat * share for visit, share in shares),
        math.remainder(first.lon + east, 360),
        sum(visit.amsl * share for visit, share in shares),
        sum(visit.wind * share for visit, share in shares),
        sum(visit.lift * share for visit, share in shares),
        total,
    )


class Spots:
    def __init__(self) -> None:
        self._frame: Frame | None = None
        self._visits: dict[Square, deque[Visit]] = {}
        self._standing: dict[Square, list[Spot]] = {}
        self.felt: dict[Square, Spot] = {}  # This has each square that is well known today, whatever it gives.
        # This has when we last came, in any way, and the lowest that we ever were.
        self._passes: dict[Square, tuple[float, float]] = {}
        self.noise = FIRST_NOISE
        self._noise_visits = FIRST_VISITS
        self.revision = 0  # It goes up when `standing` changes.

    @property
    def standing(self) -> list[Spot]:
        return [spot for spots in self._standing.values() for spot in spots]

    def square(self, lat: float, lon: float) -> Square:
        self._frame = self._frame or Frame(round(lat, 1), round(lon, 1))
        north, east = self._frame.to_local(lat, lon)
        return round(north / SQUARE), round(east / SQUARE)

    def recall(self, spots: Iterable[Spot]) -> None:
        """They take the place of any that we had, which may be of another site."""
        self._standing = {}
        for spot in spots:
            self._standing.setdefault(self.square(spot.lat, spot.lon), []).append(spot._replace(visits=LEAST_VISITS))

    def add(self, visit: Visit) -> None:
        square = self.square(visit.lat, visit.lon)
        fresh_s = FRESH_AIR / abs(visit.wind)
        last_at, _ = self._passes.get(square, (NEVER, 0.0))
        self._note_pass(square, visit, fresh_s)
        if not (visit.straight or fresh_s <= visit.time - last_at < HELD * fresh_s):
            return
        before = self._standing_in(square, visit.wind)
        visits = self._visits.get(square)
        if not (visits and is_same_wind(visits[-1].wind, visit.wind)):
            # What is remembered counts as a few visits, so a few more can overturn it.
            told = [Visit(NEVER, *before[:3], before.wind, before.lift, 0.0)] * LEAST_VISITS if before else []
            visits = self._visits[square] = deque(told, KEPT_VISITS)
        self._note(visits, visit, fresh_s)
        if len(visits) >= LEAST_VISITS:
            self._judge(square, visits, before)

    def _standing_in(self, square: Square, wind: complex) -> Spot | None:
        return next((spot for spot in self._standing.get(square, ()) if is_same_wind(spot.wind, wind)), None)

    def _note_pass(self, square: Square, visit: Visit, fresh_s: float) -> None:
        time, lowest = self._passes.pop(square, (NEVER, math.inf))
        self._passes[square] = (time if 0 <= visit.time - time < fresh_s else visit.time, min(lowest, visit.amsl))
        if len(self._passes) > MOST_SQUARES:
            oldest = next(iter(self._passes))
            for account in (self._passes, self._visits, self.felt):
                account.pop(oldest, None)

    def _note(self, visits: deque[Visit], visit: Visit, fresh_s: float) -> None:
        last = visits[-1] if visits else None
        if last and 0 <= visit.time - last.time < fresh_s:
            visits[-1] = _merged((last, visit), (last.span, visit.span))
            return
        if last and last.time > NEVER:
            self._noise_visits = min(self._noise_visits + 1, NOISE_VISITS)
            variance = self.noise**2
            self.noise = math.sqrt(variance + ((visit.lift - last.lift) ** 2 / 2 - variance) / self._noise_visits)
        visits.append(visit)

    def _judge(self, square: Square, visits: deque[Visit], before: Spot | None) -> None:
        count = len(visits)
        mean = _merged(visits, [1.0] * count)
        lowest = min(self._passes[square][1], before.lowest if before else math.inf)
        spot = self.felt[square] = Spot(mean.lat, mean.lon, mean.amsl, lowest, mean.wind, mean.lift, count)
        # One thermal must not prove a place, so the best visit is left out.
        usual = (mean.lift * count - max(visit.lift for visit in visits)) / (count - 1)
        lasted = visits[-1].time - visits[0].time >= LEAST_SPAN_S or count == KEPT_VISITS
        proved = lasted and usual > max(2 * WEAKEST, SURE * self.noise / math.sqrt(count))
        if before:
            self._standing[square].remove(before)
            self.revision += 1
        if proved or (before and usual > WEAKEST):
            self._keep(square, spot)

    def _keep(self, square: Square, spot: Spot) -> None:
        self.revision += 1
        self._standing[square] = [*self._standing.pop(square, ()), spot]
        if len(self._standing) > MOST_SPOTS:
            del self._standing[next(iter(self._standing))]
