"""Telling the fleet of the thermal that we are in, and passing its word to our strategy and to control."""

import math
from collections import deque
from dataclasses import replace

from ardusoar_py.companion import Companion
from ardusoar_py.control.limits.traffic import Neighbour
from ardusoar_py.fleet.centre_track import CentreTrack, Mark
from ardusoar_py.fleet.report import LiftReport, within_range
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.hint import Hint
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.sample import Sample

REPORT_S = 2.0
CLIMB_S = 20.0  # This covers a whole turn or more.
CENTRED_S = 24.0
TRACK_S = 160.0
PROVEN_S = 12.0  # The climb says nothing of the thermal until we have circled for this long.
EARSHOT = 3000.0
USUAL_RADIUS = 80.0  # This serves a strategy that has no estimate of its own.
CORE_RATIO = 1.6  # A core is believed to beat the air that the climb shows by no more than this factor.


class Teller:
    def __init__(self, companion: Companion) -> None:
        self._companion = companion
        self._heights: deque[tuple[float, float]] = deque(maxlen=round(CLIMB_S / REPORT_S) + 1)
        self._centres = CentreTrack(round(TRACK_S / REPORT_S))
        self._told: LiftReport | None = None

    def news(self) -> LiftReport | None:
        """A report, if one is due."""
        companion = self._companion
        told = self._told
        sample = companion.snapshot.sample
        orbit = companion.snapshot.orbit
        since = companion.core.traffic.since
        frame = companion.report.place.frame
        if not (sample and orbit and frame) or since is None:
            elapsed = sample.time - self._heights[-1][0] if sample and told else 0.0
            self._told = None
            self._heights.clear()
            return told and replace(told, circling=False, age_s=within_range("age_s", told.age_s + elapsed))
        if told and told.clockwise == orbit.clockwise and 0 <= sample.time - self._heights[-1][0] < REPORT_S:
            return None
        self._heights.append((sample.time, sample.amsl))
        self._told = self._report(sample, orbit, frame, sample.time - since)
        return self._told

    def _report(self, sample: Sample, orbit: Orbit, frame: Frame, circling_s: float) -> LiftReport:
        snapshot = self._companion.snapshot
        (began, start) = self._heights[0]
        climb = (sample.amsl - start) / max(sample.time - began, 3 * REPORT_S)
        thermal = snapshot.thermal
        wind = snapshot.wind.vector if snapshot.wind else (0.0, 0.0)
        if thermal is None or math.dist(thermal.centre_at(sample.time), orbit.centre) > orbit.radius + 30:
            thermal = Thermal(*orbit.centre, snapshot.netto, USUAL_RADIUS, sample.time)
        if circling_s < CENTRED_S:  # Until then the estimate moves more than the thermal does.
            self._centres.clear()
        self._centres.note(Mark(sample.time, thermal.centre_at(sample.time), sample.amsl, wind))
        drift, lean = self._centres.drift_and_lean(thermal.strength)
        lat, lon = frame.to_global(*thermal.centre_at(sample.time))
        numbers = {"lat": lat, "lon": lon, "amsl": sample.amsl, "climb": climb, "circling_s": circling_s, "age_s": 0.0}
        numbers |= {"orbit_radius": orbit.radius, "strength": thermal.strength, "radius": thermal.radius}
        numbers |= {"drift_north": drift[0], "drift_east": drift[1], "lean_north": lean[0], "lean_east": lean[1]}
        numbers = {name: within_range(name, value) for name, value in numbers.items()}
        return LiftReport(**numbers, circling=True, clockwise=orbit.clockwise)


def heed(companion: Companion, sender: str, report: LiftReport) -> None:
    """Ages stand in for times, so the fleet's clocks need not agree. Heights are above sea level for a like reason."""
    sample = companion.snapshot.sample
    frame = companion.report.place.frame
    if not (sample and frame):
        return
    centre = frame.to_local(report.lat, report.lon)
    time = sample.time - report.age_s
    near = math.dist(centre, sample.position) < EARSHOT
    neighbour = None
    if near and report.circling:
        orbit = Orbit(*centre, report.orbit_radius, report.clockwise)
        neighbour = Neighbour(time, orbit, report.amsl, report.climb, time - report.circling_s)
    companion.hear_neighbour(sender, neighbour)
    if near and report.circling_s >= PROVEN_S:
        sink = companion.settings.polar.sink(companion.settings["AIRSPEED_CRUISE"])
        strength = min(report.strength, CORE_RATIO * max(0.0, report.climb + sink))
        drift = (report.drift_north, report.drift_east)
        alt = report.amsl - (sample.amsl - sample.alt)
        lean = (report.lean_north, report.lean_east)
        companion.hear_hint(Hint(*centre, strength, report.radius, time, drift, alt, lean))
