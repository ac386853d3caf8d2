"""The account of one spell of circling."""

import math

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.model.geo import bearing, wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.sample import Sample

GREATEST_LOSS = 30.0
HAND_BACK_S = 3.5  # This allows for a slow link, and two lost tries.
SPARE = 2.0  # These metres allow for the error of our instruments.
LONGEST_DETOUR_S = 120.0
FELT_WITHIN = 120.0  # The lift here says nothing of a thermal more than this many metres away.


def loss_in_handing_back(sink: float, more_s: float = 0.0) -> float:
    return min(max(sink, 1.0), 5.0) * (HAND_BACK_S + more_s) + SPARE


def is_far(sample: Sample, orbit: Orbit) -> bool:
    return math.dist(sample.position, orbit.centre) > 2 * orbit.radius + 20


class Climb:
    def __init__(self, first: Sample, before: "Climb | None" = None) -> None:
        """If it follows straight on from other circling, what that cost `before` still counts."""
        self.first = self.last = first
        self._best: float = max(first.energy_height, before._best if before else -math.inf)
        self._detour_s = self._detour_loss = 0.0

    def follow(self, now: Situation, orbit: Orbit) -> None:
        sample = now.sample
        before = self.last
        self.last = sample
        # A straight glide to a distant thermal is not circling, so what it costs is not held against the circle.
        heading_there = abs(wrap(bearing(sample.position, orbit.centre) - sample.track)) < 0.5
        if is_far(sample, orbit) and heading_there and self._detour_s < LONGEST_DETOUR_S:
            self._detour_s += now.lift.span
            self._best += min(0.0, sample.energy_height - before.energy_height)
            self._detour_loss += max(0.0, before.alt - sample.alt)
        self._best = max(self._best, sample.energy_height)

    def sinking(self, now: Situation, more_s: float = 0.0) -> bool:
        """Whether, by the time a hand-back takes effect, circling would have cost all that it may."""
        # Height traded for speed is not lost, but it is what the pilot sees gone.
        lost = max(self._best - self.last.energy_height, self.first.alt - self._detour_loss - self.last.alt)
        return lost + loss_in_handing_back(now.sink - now.updraft, more_s + now.late_s) > GREATEST_LOSS

    def entry_event(self, kind: Kind, now: Situation, orbit: Orbit) -> Event:
        first = self.first
        netto = now.updraft
        if (distance := math.dist(first.position, orbit.centre)) > FELT_WITHIN:
            found = f"{distance:.0f} m away"
        else:
            found = f"lift {netto:z.1f} m/s" if now.gliding_s else "under power"
        verb = "Thermal" if kind is Kind.ENTER else "Would circle"
        data = {"lat": first.lat, "lon": first.lon, "alt": first.alt, "netto": netto}
        return Event(first.time, kind, f"{verb} at {first.alt:z.0f} m, {found}", data)

    def exit_event(self, kind: Kind, time: float, reason: str) -> Event:
        last = self.last
        gain = last.alt - self.first.alt
        verb = "Left" if kind is Kind.EXIT else "Would leave"
        data: dict[str, float | str] = {"reason": reason, "start": self.first.time, "gain": gain}
        data |= {"lat": last.lat, "lon": last.lon, "alt": last.alt}
        return Event(time, kind, f"{verb} {gain:+z.0f} m: {reason}", data)
