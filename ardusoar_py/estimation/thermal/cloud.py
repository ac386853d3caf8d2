"""Many guesses at one thermal, weighed against each reading: a particle filter.

Each guess has a centre, a radius, a depth of surrounding sink and a way of moving with the wind. Strength enters
linearly, so each guess carries it as a Kalman filter instead of sampling it. Turbulence makes one reading much like
the last, so readings are compared with guesses only after that likeness is taken out.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ardusoar_py.estimation.updraft import Reading
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Point

Array = NDArray[np.float64]

NORTH, EAST, RADIUS, RING, CARRIED, LEAN, STRENGTH, VARIANCE = range(8)

FIRST_GUESSES, GUESSES = 2400, 500
LIKENESS = 0.88  # of the turbulence in successive readings
MISFIT = 0.06  # share of the lift by which real thermals depart from the model
USUAL_STRENGTH, STRENGTH_SPREAD = 2.6, 1.0
RADII = (20.0, 170.0)
THERMALS_PER_M2 = 5e-6
FELT = 3.5  # times the noise; a thermal that would have given less lift than this is not one that we have met
LEANING = 0.5  # share that stand on a fixed source; the rest are carried by the wind
WANDER, WANDER_PER_RADIUS = 0.25, 0.006  # of the centre, per root second
SWELL, FADE = 0.015, 0.04  # of log radius and of strength, per root second
ROUGH_AIR = 0.17  # the noise of a reading at which those rates hold
RETHINK = 0.02  # share of guesses, each second, that try another way of moving


def _profile(square: Array, ring: Array) -> Array:
    return (1 - ring * square) * np.exp(-square)


def _motions(random: np.random.Generator, count: int) -> tuple[Array, Array]:
    """The share of the wind that carries each guess, and its lean in seconds of wind for each metre of height."""
    leaning = random.random(count) < LEANING
    return ~leaning * random.uniform(0.6, 1.05, count), leaning * random.uniform(0.15, 0.65, count)


class Cloud:
    def __init__(self, readings: Sequence[Reading], track: float, wind: Point, random: np.random.Generator) -> None:
        """Guess from the readings so far. A straight pass leaves two swarms, one on each side."""
        self._random, self._last, self._wind = random, readings[-1], wind
        time, north, east, alt, lift, noise, _ = np.array(readings).T
        count = FIRST_GUESSES
        peak = int(np.argmax(lift - 0.02 * (time[-1] - time)))
        radius = np.exp(random.uniform(math.log(RADII[0]), math.log(RADII[1]), count))
        along, across = random.normal(0, 1, (2, count))
        carried, lean = _motions(random, count)
        ring = random.uniform(-0.5, 1.5, count).clip(0, 1)
        blown = np.outer(time - time[peak], carried) + np.outer(alt - alt[peak], lean)
        centre_north = north[peak] + radius * (0.4 * along * math.cos(track) - 0.8 * across * math.sin(track))
        centre_east = east[peak] + radius * (0.4 * along * math.sin(track) + 0.8 * across * math.cos(track))
        square = (north[:, None] - centre_north - wind[0] * blown) ** 2 + (
            east[:, None] - centre_east - wind[1] * blown
        ) ** 2
        shape = _profile(square / radius**2, ring)

        scale = 1 / np.hypot(noise, MISFIT * lift)[1:]
        seen, expected = (lift[1:] - LIKENESS * lift[:-1]) * scale, (shape[1:] - LIKENESS * shape[:-1]) * scale[:, None]
        precision = np.einsum("ij,ij->j", expected, expected) + STRENGTH_SPREAD**-2
        strength = (seen @ expected + USUAL_STRENGTH / STRENGTH_SPREAD**2) / precision
        # The odds of each guess against there being only turbulence.
        log_odds = 0.5 * (
            precision * strength**2 - (USUAL_STRENGTH / STRENGTH_SPREAD) ** 2 - np.log(precision * STRENGTH_SPREAD**2)
        )
        log_odds += np.log(THERMALS_PER_M2 * math.tau * 0.32 * radius**2 / count) + 0.5 * (along**2 + across**2)
        log_odds[shape.max(axis=0) * strength < FELT * noise.min()] = -1e3
        best = float(log_odds.max())
        weights = np.exp(log_odds - best)
        self.probability = 1 / (1 + math.exp(-max(-30.0, min(30.0, best + math.log(weights.sum())))))
        self._guesses = np.array(
            [
                centre_north + wind[0] * blown[-1],
                centre_east + wind[1] * blown[-1],
                radius,
                ring,
                carried,
                lean,
                strength,
                1 / precision,
            ]
        )
        self._resample(weights)
        guesses = self._guesses
        guesses[:2] += random.normal(0, 0.06, (2, GUESSES)) * guesses[RADIUS]
        guesses[RADIUS] *= np.exp(random.normal(0, 0.06, GUESSES))
        guesses[VARIANCE] += 0.04

    def update(self, reading: Reading, wind: Point) -> None:
        guesses, last, random = self._guesses, self._last, self._random
        self._last, self._wind = reading, wind
        span = reading.time - last.time
        rough = min(2.0, reading.noise / ROUGH_AIR)  # thermals shift and swell more on a rough day
        jitter = random.standard_normal((4, GUESSES)) * math.sqrt(span)
        guesses[:2] += jitter[:2] * (WANDER + WANDER_PER_RADIUS * guesses[RADIUS]) * rough
        guesses[RADIUS] = (guesses[RADIUS] * (1 + SWELL * rough * jitter[2])).clip(0.7 * RADII[0], 1.3 * RADII[1])
        guesses[RING] = (guesses[RING] + 0.03 * jitter[3]).clip(0, 1)
        rethinking = random.integers(GUESSES, size=round(RETHINK * span * GUESSES))
        guesses[CARRIED, rethinking], guesses[LEAN, rethinking] = _motions(random, len(rethinking))
        guesses[VARIANCE] += FADE**2 * span

        before = self._shape_at(last.north, last.east)
        blown = guesses[CARRIED] * span + guesses[LEAN] * (reading.alt - last.alt)
        guesses[NORTH] += wind[0] * blown
        guesses[EAST] += wind[1] * blown
        expected = self._shape_at(reading.north, reading.east) - LIKENESS * before
        surprise = reading.lift - LIKENESS * last.lift - expected * guesses[STRENGTH]
        spread = guesses[VARIANCE] * expected
        variance = spread * expected + reading.noise**2 + (MISFIT * reading.lift) ** 2
        guesses[STRENGTH] = (guesses[STRENGTH] + spread * surprise / variance).clip(0, 8)
        guesses[VARIANCE] -= spread * spread / variance
        # Heavy tails, so that one gust cannot wipe out the right guesses.
        self._resample((1 + surprise**2 / (6 * variance)) ** -3.5 / np.sqrt(variance))

    def thermal(self, climb: float) -> Thermal:
        """The mean guess, as a plain bell. `climb` says how fast a leaning thermal seems to move."""
        north, east, radius, ring, carried, lean, strength, _ = self._guesses.mean(axis=1).tolist()
        share = carried + lean * climb
        drift = (self._wind[0] * share, self._wind[1] * share)
        return Thermal(north, east, strength, radius / math.sqrt(1 + ring), self._last.time, drift)

    @property
    def motion(self) -> tuple[float, float]:
        """The share of the wind that carries it, and its lean in seconds of wind for each metre of height."""
        return float(self._guesses[CARRIED].mean()), float(self._guesses[LEAN].mean())

    def lift_on(self, centre: Point, radii: Array) -> Array:
        """The mean lift expected round each of these circles."""
        north, east, radius, ring, _, _, strength, _ = self._guesses[:, ::5]
        offset = ((centre[0] - north) ** 2 + (centre[1] - east) ** 2) / radius**2
        circle = (radii[:, None] / radius) ** 2
        # Two points of the circle, placed to give its mean and variance of squared distance, stand for all of it.
        swing = np.sqrt(2 * offset * circle)
        lift: Array = (_profile(offset + circle + swing, ring) + _profile(offset + circle - swing, ring)) @ strength
        return lift / (2 * len(strength))

    def centred_lift(self, radii: Array) -> Array:
        """What each guess would give if it were true and we were centred on it: radii x guesses."""
        _, _, radius, ring, _, _, strength, _ = self._guesses[:, ::5]
        lift: Array = _profile((radii[:, None] / radius) ** 2, ring) * strength
        return lift

    def _shape_at(self, north: float, east: float) -> Array:
        guesses = self._guesses
        return _profile(
            ((guesses[NORTH] - north) ** 2 + (guesses[EAST] - east) ** 2) / guesses[RADIUS] ** 2, guesses[RING]
        )

    def _resample(self, weights: Array) -> None:
        total = np.cumsum(weights)
        marks = (np.arange(GUESSES) + self._random.random()) * (total[-1] / GUESSES)
        self._guesses = self._guesses[:, np.minimum(np.searchsorted(total, marks), len(total) - 1)]
