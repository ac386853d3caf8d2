"""What is known of this place: the ground all round, and the lift that stays put."""

import math

import numpy as np

from ardusoar_py.estimation.site.ground import REACH, Ground
from ardusoar_py.estimation.site.spots import FRESH_AIR, LEAST_WIND, Spots, Visit, is_same_wind
from ardusoar_py.estimation.site.standing import Stand, Standing
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.grid import nodes_round
from ardusoar_py.model.report import NEVER, Place
from ardusoar_py.model.sample import Sample
from ardusoar_py.model.terrain import Terrain

RECENTRE = 600.0  # This is in metres.
LOCAL_ERROR = 30.0  # Terrain may be this many metres too high at one place. Any more is an error in home's height.
WIND_S = 45.0  # A hill answers to the mean wind.
RENEW_S = 6.0
READ_S = 1.0
STRAIGHT = math.radians(15)
LEAST_VISIT_S = 5.0
FIRST_WEIGHT = 40.0  # The guess counts for as much as this many seconds in a lift of 1 m/s.
GAIN_S = 900.0
GAINS = (0.2, 1.5)


class Site:
    def __init__(self) -> None:
        self.spots = Spots()
        self.ground: Ground | None = None
        self.standing: Standing | None = None
        self.lift_here = 0.0
        self.wind = 0j
        self._source: object = None
        self._centre = 0j
        self._home_amsl = 0.0
        # They are kept by the source's spacing, for when home is out of its reach.
        self._home_errors: dict[float, float] = {}
        self._wind_s = 0.0
        self._renewed_at = self._read_at = NEVER
        self._square: tuple[int, int] | None = None
        self._readings: list[tuple[float, ...]] = []
        self._agreed = self._guessed = 0.0  # These are the two sums of a least-squares gain.

    def follow(self, sample: Sample, place: Place, wind: complex, span: float) -> None:
        """`span` is the time since the last sample."""
        self._wind_s = min(WIND_S, self._wind_s + span)
        self.wind += (wind - self.wind) * (min(1.0, span / self._wind_s) if self._wind_s else 1.0)
        if place.frame is None:
            return
        here = complex(*sample.position)
        home_amsl = sample.amsl - sample.alt
        source = (place.terrain, place.frame)
        moved = abs(here - self._centre) > RECENTRE or abs(home_amsl - self._home_amsl) > 1
        if source != self._source or moved:
            self._source = source
            self._centre = here
            self._home_amsl = home_amsl
            self.ground = self._survey(place, place.frame) if place.terrain else None
            self._renewed_at = NEVER
        if not 0 <= sample.time - self._renewed_at < RENEW_S:
            self._renew(sample.time, Stand(place.frame, here, home_amsl))
        if not 0 <= sample.time - self._read_at < READ_S:
            self._read_at = sample.time
            self.lift_here = float(self.standing.lift(np.array([here]), sample.alt)[0]) if self.standing else 0.0

    def feel(self, sample: Sample, lift: float, span: float) -> None:
        """A reading with the motor off."""
        straight = abs(sample.roll) < STRAIGHT
        kept = math.exp(-span / GAIN_S)
        guess = self.lift_here / self.standing.gain if self.standing and straight else 0.0
        self._agreed = self._agreed * kept + guess * lift * span
        self._guessed = self._guessed * kept + guess * guess * span
        if abs(self.wind) < LEAST_WIND:
            self._readings.clear()
            return
        square = self.spots.square(sample.lat, sample.lon)
        began = self._readings[0][1] if self._readings else sample.time
        if square != self._square or not 0 <= sample.time - began < FRESH_AIR / abs(self.wind):
            self._end_visit()
        self._square = square
        self._readings.append((span, sample.time, sample.lat, sample.lon, sample.amsl, straight, lift))

    def _end_visit(self) -> None:
        readings = self._readings
        self._readings = []
        span = sum(reading[0] for reading in readings)
        if span >= LEAST_VISIT_S:
            lift = sum(reading[0] * reading[-1] for reading in readings) / span
            lat, lon, amsl = readings[len(readings) // 2][2:5]
            straight = sum(reading[0] * reading[-2] for reading in readings) > span / 2
            self.spots.add(Visit(readings[0][1], lat, lon, amsl, self.wind, lift, span, straight))

    def _renew(self, time: float, stand: Stand) -> None:
        self._renewed_at = time
        spots = self.spots
        proved = [spot for spot in spots.standing if is_same_wind(spot.wind, self.wind)]
        gain = (FIRST_WEIGHT + self._agreed) / (FIRST_WEIGHT + self._guessed)
        standing = Standing(self.ground, self.wind, min(max(gain, GAINS[0]), GAINS[1]), stand)
        others = () if standing.is_empty else spots.felt.values()
        is_proved = set(proved).__contains__
        felt = [spot for spot in others if is_same_wind(spot.wind, self.wind) and not is_proved(spot)]
        standing = standing.corrected(proved, felt, spots.noise)
        self.standing = None if standing.is_empty else standing

    def _survey(self, place: Place, frame: Frame) -> Ground | None:
        nodes = nodes_round(self._centre, REACH)
        heights = np.full(nodes.shape, np.nan)
        for terrain in place.terrain:
            above_home = terrain.over(frame, nodes) - self._datum(terrain, place, frame)
            heights = np.where(np.isnan(heights), above_home, heights)
        return None if np.isnan(heights).all() else Ground(complex(nodes[0, 0]), heights)

    def _datum(self, terrain: Terrain, place: Place, frame: Frame) -> float:
        """Home's height and the terrain's may disagree. We take whichever makes the hills the higher."""
        at_home = float(terrain.over(frame, np.array([complex(*place.home)]))[0]) if place.home else math.nan
        if math.isfinite(at_home):
            self._home_errors[terrain.lat_step] = at_home - self._home_amsl
        error = self._home_errors.get(terrain.lat_step, 0.0)
        return self._home_amsl + (error if error < 0 else max(0.0, error - LOCAL_ERROR))
