"""How much of its mission a flight flew: the waypoints, the share of the line, and the distance lost to soaring."""

import re
from itertools import pairwise

import numpy as np

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.model.mission import HOLDS, TAKEOFF, Progress, camera_fires, planned_airspeed, uses_camera
from ardusoar_py.model.modes import Mode

NEAR = 30.0  # The line counts as flown within this many metres to either side.
CORNER = 100.0  # The autopilot cuts or overshoots this many metres at each end of a leg.
ON_COURSE = 0.5  # A step that gains this share of its length is not turning round.
SPACING = 10.0
MOST_POINTS = 500  # A leg is judged at no more than this many points.
REACHED = re.compile(r"(?:Reached|Passed) waypoint #?(\d{1,5})\b", re.IGNORECASE)


def waypoints_reached(flight: LoggedFlight) -> list[tuple[float, int]]:
    """The time and the number of each. Old firmware does not announce them, but it does go on to the next."""
    log = flight.log
    track = flight.track
    if announced := [(time, int(found[1])) for time, text in log.texts if (found := REACHED.match(text))]:
        return announced
    places = _places(flight)
    reached = []
    for (began, item), (ended, _) in pairwise([*log.items, (np.inf, 0)]):
        during = track.between(began, ended)
        in_auto = during.start + np.flatnonzero(track.mode[during] == Mode.AUTO)
        if item in places and len(in_auto):
            gaps = np.abs(track.north[in_auto] + 1j * track.east[in_auto] - places[item])
            if gaps.min() < (2 * CORNER if ended < np.inf else NEAR):
                reached.append((float(track.time[in_auto[gaps.argmin()]]), item))
    return reached


def distance_lost(flight: LoggedFlight) -> float | None:
    """The metres of the mission that the time spent soaring would have covered. None where there was no route."""
    track = flight.track
    mission = flight.log.plan.mission
    places = {at: place for at, place in _places(flight).items() if mission[at].command not in HOLDS}
    closed = np.full(len(track), np.nan)  # This is how much nearer each step came to its waypoint.
    for (began, item), (ended, _) in pairwise([*flight.log.items, (np.inf, 0)]):
        during = track.between(began, ended)
        if item in places and during.stop > during.start:
            to_go = np.abs(track.north[during] + 1j * track.east[during] - places[item])
            closed[during] = -np.diff(to_go, prepend=to_go[0])
    on_route = np.isfinite(closed) & (track.span > 0)
    soaring = on_route & (flight.circling | (track.searching > 0))
    plain = on_route & ~soaring & (track.mode == Mode.AUTO)
    steps = np.abs(np.diff(track.north + 1j * track.east, prepend=0))
    on_course = plain & (closed > ON_COURSE * steps)
    if not (on_course.any() and soaring.any()):
        return None
    # We choose our own speed between climbs too, where the autopilot would have kept to its cruise.
    usual = planned_airspeed(mission, len(mission)) or flight.log.settings["AIRSPEED_CRUISE"]
    pace = usual * closed[on_course].sum() / (track.span[on_course] @ track.airspeed[on_course])
    either = plain | soaring
    return max(0.0, float(pace * track.span[either].sum() - closed[either].sum()))


def _places(flight: LoggedFlight) -> dict[int, complex]:
    frame = flight.frame
    items = list(enumerate(flight.log.plan.mission))[1:]
    flown_to = [(at, item) for at, item in items if item.command != TAKEOFF and (item.lat or item.lon)]
    return {at: complex(*frame.to_local(item.lat, item.lon)) for at, item in flown_to}


def line_flown(flight: LoggedFlight) -> float | None:
    """Passed over in AUTO, between two waypoints that were reached. With a camera, only legs where it fires count."""
    track = flight.track
    mission = flight.log.plan.mission
    places = _places(flight)
    reached = waypoints_reached(flight)
    surveys = uses_camera(mission)
    flown = length = 0.0
    for (start, before), (end, after) in pairwise(reached):
        if not {before, after} <= places.keys():
            continue
        if surveys and not camera_fires(mission, Progress(after, before)):
            continue
        leg = places[after] - places[before]
        counted = abs(leg) - 2 * CORNER
        if counted <= 0:
            continue
        during = track.between(start, end)
        in_auto = track.mode[during] == Mode.AUTO
        passed = (track.north[during] + 1j * track.east[during])[in_auto]
        along = np.linspace(CORNER, CORNER + counted, min(MOST_POINTS, 2 + int(counted / SPACING)))
        points = places[before] + leg / abs(leg) * along
        flown += counted * float(np.mean([np.abs(passed - point).min(initial=np.inf) < NEAR for point in points]))
        length += counted
    return flown / length if length else None
