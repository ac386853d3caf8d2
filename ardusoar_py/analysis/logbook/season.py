"""What a season's flights show together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from ardusoar_py.analysis.logbook.entry import WING, Entry, LiftFound
from ardusoar_py.analysis.logbook.folder import LogSeen
from ardusoar_py.estimation.learning.polar import GlideEvidence, best_of, first_beliefs
from ardusoar_py.logs.igc import IgcLog
from ardusoar_py.model.air import Wind
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.known import Figure
from ardusoar_py.settings.layers import Settings

SAME_PATH = 60.0  # Two logs that keep within this many metres at the same times are of one flight.
SAME_SITE = 5000.0
CALM = 1.5  # A wind of fewer m/s has no side worth naming.
SIDES = ("north", "east", "south", "west")
LIGHT = "little wind"
UNKNOWN = "wind not known"


class Flown(NamedTuple):
    line: LogSeen
    entry: Entry


class Settling(NamedTuple):
    """The sink at cruise, after each flight of one aircraft."""

    name: str
    cruise: float
    owners: float
    sinks: list[Figure]


class SeasonSite(NamedTuple):
    frame: Frame
    flights: int
    lift: dict[str, list[LiftFound]]  # It is sorted by the wind.


def each_flight_once(lines: Sequence[LogSeen]) -> tuple[list[Flown], list[LogSeen]]:
    """The flights in order of date, and the logs that were skipped. Of two logs of one flight, the fuller is kept."""
    read = [Flown(line, line.entry) for line in lines if line.entry]
    skipped = [line for line in lines if not line.entry]
    flights: list[Flown] = []
    for flown in sorted(read, key=lambda each: _fullness(each.entry), reverse=True):
        twin = next((kept for kept in flights if _is_same_flight(kept.entry, flown.entry)), None)
        if twin:
            skipped.append(replace(flown.line, note=f"It is the same flight as {twin.line.name}."))
        else:
            flights.append(flown)
    flights.sort(key=lambda flown: (flown.entry.start or math.inf, flown.line.name))
    return flights, sorted(skipped, key=lambda line: line.name)


def _fullness(entry: Entry) -> tuple[float, ...]:
    return entry.ours, entry.kind != IgcLog.kind, entry.airborne_s


def _is_same_flight(first: Entry, second: Entry) -> bool:
    if (
        not (first.marks and second.marks)
        or first.marks[-1][0] < second.marks[0][0]
        or second.marks[-1][0] < first.marks[0][0]
    ):
        return False
    places = {time: Frame(lat, lon) for time, lat, lon in first.marks}
    apart = [math.hypot(*places[time].to_local(lat, lon)) for time, lat, lon in second.marks if time in places]
    # Two of our own recordings may be of two aircraft in one thermal, so those must agree closely.
    return len(apart) > 1 and median(apart) < (1.0 if first.ours and second.ours else SAME_PATH)


def settlings(flights: Sequence[Flown]) -> Iterator[Settling]:
    """It is the fit that is made in flight. As there, a new polar from the owner starts it afresh."""
    glides = [entry.glided for _, entry in flights if entry.glided]
    for system, wing in dict.fromkeys((glided.system, tuple(glided.wing)) for glided in glides):
        settings = Settings()
        for name, value in zip(WING, wing, strict=True):
            settings.learn(name, value)
        own = [glided for glided in glides if (glided.system, tuple(glided.wing)) == (system, wing)]
        weights = np.cumsum([glided.weight for glided in own], axis=0)
        pulls = np.cumsum([glided.pull for glided in own], axis=0)
        so_far = (
            GlideEvidence(weight, pull, 0.0, np.zeros(0, bool)) for weight, pull in zip(weights, pulls, strict=True)
        )
        cruise = settings["AIRSPEED_CRUISE"]
        sinks = [best_of(first_beliefs(settings), evidence)[1].sink(cruise) for evidence in so_far]
        name = f"{f'System {system}' if system else 'The aircraft'}, with SOAR_POLAR_K={settings.polar.k:g}"
        yield Settling(name, cruise, settings.polar.sink(cruise), sinks)


def sites(flights: Sequence[Flown]) -> list[SeasonSite]:
    """Those at which lift was found, with the most flown first."""
    launched: dict[Frame, list[Entry]] = {}
    for _, entry in flights:
        near = (frame for frame in launched if math.hypot(*frame.to_local(*entry.launch)) < SAME_SITE)
        launched.setdefault(next(near, Frame(*entry.launch)), []).append(entry)
    found = []
    for frame, entries in launched.items():
        by_wind: dict[str, list[LiftFound]] = {name: [] for name in (*map(_from, SIDES), LIGHT, UNKNOWN)}
        for lift in (lift for entry in entries for lift in entry.lift):
            by_wind[_wind_words(lift)].append(lift)
        if lifts := {name: some for name, some in by_wind.items() if some}:
            found.append(SeasonSite(frame, len(entries), lifts))
    return sorted(found, key=lambda site: -site.flights)


def _wind_words(lift: LiftFound) -> str:
    if lift.wind_north is None or lift.wind_east is None:
        return UNKNOWN
    wind = Wind(lift.wind_north, lift.wind_east)
    return LIGHT if wind.speed < CALM else _from(SIDES[round(wind.from_degrees / 90) % 4])


def _from(side: str) -> str:
    return f"wind from the {side}"
