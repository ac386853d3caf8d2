"""Lift that stands still, told from thermals by being there each time that we glide by."""

import cmath
import math
from collections import deque
from collections.abc import Iterable
from typing import Any, NamedTuple

from ardusoar_py.model.geo import Frame
from ardusoar_py.model.report import NEVER

SQUARE = 150.0  # metres; each has its own account
LEAST_WIND = 2.5  # m/s; in less, a thermal may stand still too
SAME_WIND = math.radians(40)
FRESH_AIR = 200.0  # Once this many metres of air have blown by, a square is visited anew.
KEPT_VISITS, LEAST_VISITS = 6, 3
LEAST_SPAN_S = 300.0  # from the first visit to the last
SURE = 2.5  # Lift must stand this many of its doubts above the weakest.
WEAKEST = 0.3  # m/s
FIRST_NOISE, NOISE_VISITS = 0.7, 40  # m/s between visits to one square, and over how many it is learned
MOST_SQUARES, MOST_SPOTS = 3000, 600

_RANGES = {
    "lat": (-90, 90),
    "lon": (-180, 180),
    "amsl": (-1000, 30000),
    "lowest_amsl": (-1000, 30000),
    "wind_from": (0, 360),
    "wind_speed": (0, 100),
    "lift": (-100, 100),
}


class Visit(NamedTuple):
    time: float
    lat: float
    lon: float
    amsl: float
    wind: complex  # north + i east
    lift: float
    span: float


class Spot(NamedTuple):
    """What one square gives in one wind."""

    lat: float
    lon: float
    amsl: float  # at which it was felt
    lowest: float  # at which we have flown there, above sea level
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
        self._visits: dict[tuple[int, int], deque[Visit]] = {}
        self._standing: dict[tuple[int, int], list[Spot]] = {}
        self.felt: dict[tuple[int, int], Spot] = {}  # each square that is well known today, whatever it gives
        self.noise = FIRST_NOISE
        self.revision = 0  # of `standing`

    @property
    def standing(self) -> list[Spot]:
        return [spot for spots in self._standing.values() for spot in spots]

    def square(self, lat: float, lon: float) -> tuple[int, int]:
        self._frame = self._frame or Frame(round(lat, 1), round(lon, 1))
        north, east = self._frame.to_local(lat, lon)
        return round(north / SQUARE), round(east / SQUARE)

    def recall(self, spots: Iterable[Spot]) -> None:
        for spot in spots:
            self._standing.setdefault(self.square(spot.lat, spot.lon), []).append(spot._replace(visits=LEAST_VISITS))

    def add(self, visit: Visit) -> None:
        square = self.square(visit.lat, visit.lon)
        known = self._standing.get(square, [])
        before = next((spot for spot in known if is_same_wind(spot.wind, visit.wind)), None)
        visits = self._visits.pop(square, None)
        if not (visits and is_same_wind(visits[-1].wind, visit.wind)):
            # What is remembered counts as a few visits, so a few more can overturn it.
            told = [Visit(NEVER, *before[:3], before.wind, before.lift, 0.0)] * LEAST_VISITS if before else []
            visits = deque(told, KEPT_VISITS)
        self._visits[square] = visits
        self._note(visits, visit)
        if len(visits) >= LEAST_VISITS:
            self._judge(square, visits, before)
        if len(self._visits) > MOST_SQUARES:
            oldest = next(iter(self._visits))
            del self._visits[oldest]
            self.felt.pop(oldest, None)

    def _note(self, visits: deque[Visit], visit: Visit) -> None:
        last = visits[-1] if visits else None
        if last and 0 <= visit.time - last.time < FRESH_AIR / abs(visit.wind):
            visits[-1] = _merged((last, visit), (last.span, visit.span))
            return
        if last and last.time > NEVER:
            self.noise = math.sqrt(self.noise**2 + ((visit.lift - last.lift) ** 2 / 2 - self.noise**2) / NOISE_VISITS)
        visits.append(visit)

    def _judge(self, square: tuple[int, int], visits: deque[Visit], before: Spot | None) -> None:
        count = len(visits)
        mean = _merged(visits, [1.0] * count)
        lowest = min(*(visit.amsl for visit in visits), before.lowest if before else math.inf)
        spot = self.felt[square] = Spot(mean.lat, mean.lon, mean.amsl, lowest, mean.wind, mean.lift, count)
        if before:
            stands = mean.lift > WEAKEST
        else:
            # One thermal must not prove a place, so the best visit is left out.
            usual = (mean.lift * count - max(visit.lift for visit in visits)) / (count - 1)
            lasted = visits[-1].time - visits[0].time >= LEAST_SPAN_S or count == KEPT_VISITS
            stands = lasted and usual > WEAKEST + SURE * self.noise / math.sqrt(count)
        if stands or before:
            self.revision += 1
            others = [other for other in self._standing.pop(square, []) if other is not before]
            if kept := others + [spot] * stands:
                self._standing[square] = kept
            if len(self._standing) > MOST_SPOTS:
                del self._standing[next(iter(self._standing))]
