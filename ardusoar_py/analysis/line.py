"""The share of a mission's line that was flown, which is what a survey is judged by."""

import re
from itertools import pairwise

import numpy as np

from ardusoar_py.analysis.flight import Flight
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.mission import Progress, camera_fires, uses_camera
from ardusoar_py.model.modes import Mode

NEAR = 30.0  # metres to either side of the line
CORNER = 100.0  # The autopilot cuts or overshoots this many metres at each end of a leg.
SPACING = 10.0
MOST_POINTS = 500  # on a leg
REACHED = re.compile(r"(?:Reached|Passed) waypoint #?(\d{1,5})\b", re.IGNORECASE)


def line_flown(flight: Flight) -> float | None:
    """Passed over in AUTO, between two waypoints that were reached. With a camera, only legs where it fires count."""
    track = flight.track
    mission = flight.log.plan.mission
    frame = Frame(float(track.lat[0]), float(track.lon[0]))
    places = {
        at: complex(*frame.to_local(item.lat, item.lon)) for at, item in enumerate(mission) if item.lat or item.lon
    }
    reached = [(time, int(found[1])) for time, text in flight.log.texts if (found := REACHED.match(text))]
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
