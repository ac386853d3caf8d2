"""Whether a mission keeps inside its own fence and radius, and whether the limits leave room for a circle."""

import math
from collections.abc import Iterable, Iterator, Sequence

from ardusoar_py.control.limits.airspace import outer_radius
from ardusoar_py.control.preflight.finding import Finding, Level, caution, named_items
from ardusoar_py.guidance.turning import tightest_radius
from ardusoar_py.model.fence import (
    ABOVE_HOME,
    FENCE_CEILING,
    FENCE_CIRCLE,
    FENCE_FLOOR,
    FENCE_ZONES,
    Circle,
    Fence,
    fence_of,
)
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import HOLDS, WAYPOINT, Item
from ardusoar_py.model.mission_map import HOME, MissionMap, map_mission
from ardusoar_py.model.orders import Orbit
from ardusoar_py.settings.layers import Settings

STEP = 5.0  # A leg is tried at every so many metres, where it may pass from one zone into another.
MOST_STEPS = 2000


def check_bounds(
    items: Sequence[Item], fence: Sequence[Item], rallies: Sequence[Item], settings: Settings
) -> Iterator[Finding]:
    """To break a fence that is switched on is a no-go. To break one that is off is only a caution."""
    first = next((item for item in items if item.lat or item.lon), None)
    if first is None:
        return
    frame = Frame(first.lat, first.lon)
    home = (0.0, 0.0)
    mission = map_mission(items, frame, home, settings["WP_LOITER_RAD"])
    havens = [frame.to_local(rally.lat, rally.lon) for rally in rallies]
    kinds = settings.fence_kinds
    zones = fence_of(FENCE_ZONES, fence, frame, None, int(settings["FENCE_OPTIONS"]))
    for text in _against_zones(mission, havens, zones):
        yield Finding(Level.NO_GO if kinds & FENCE_ZONES else Level.CAUTION, "mission", text)
    if kinds & FENCE_CIRCLE:
        for text in _against_circle(mission, havens, settings["FENCE_RADIUS"]):
            yield Finding(Level.NO_GO, "mission", text)
    heights = {at: items[at].alt for at in mission.places if at != HOME and items[at].command in (WAYPOINT, *HOLDS)}
    yield from _against_heights(heights, settings)
    if beyond := beyond_radius(mission, settings["SOAR_MAX_RADIUS"]):
        yield caution("mission", beyond)


def beyond_radius(mission: MissionMap, radius: float) -> str | None:
    """What to say of a mission that goes where SOAR_MAX_RADIUS allows no climb."""
    distances = {at: math.dist(place, mission.places[HOME]) for at, place in mission.places.items()}
    beyond = [at for at, distance in distances.items() if 0 <= radius < distance]
    if not beyond:
        return None
    enough = math.ceil(max(distances.values()) / 100 + 1) * 100
    return (
        f"{_lie(beyond)} beyond SOAR_MAX_RADIUS ({radius:g} m), so we cannot climb there. "
        f"Raise it to {enough}, or bring the mission nearer."
    )


def check_room(settings: Settings) -> Iterator[Finding]:
    needed = outer_radius(Orbit(0.0, 0.0, tightest_radius(settings["AIRSPEED_MIN"], settings, 0.0)))
    gaps = {"SOAR_MAX_RADIUS": 0.0, "SOAR_MAX_DRIFT": 0.0}
    if settings.fence_kinds & FENCE_CIRCLE:
        gaps["FENCE_RADIUS"] = settings["ASOAR_FENCE_GAP"] + settings["FENCE_MARGIN"]
    for name, gap in gaps.items():
        limit = settings[name]
        if 0 <= limit < needed + gap:
            text = f"No circle fits within {name}, which is {limit:g} m. The tightest needs {needed + gap:.0f} m."
            cure = f"Did you mean {1000 * limit:.0f}?" if 0 < limit < 10 else f"Raise {name}."
            yield Finding(Level.NO_GO, "room", f"{text} {cure}")


def _against_zones(mission: MissionMap, havens: Sequence[Point], zones: Fence) -> Iterator[str]:
    cure = "Move the one or the other."
    room = {at: zones.clearance(place) for at, place in mission.places.items()}
    if room[HOME] < 0:
        yield f"Home is outside the fence. {cure}"
    if outside := [at for at in room if room[at] < 0 and at != HOME]:
        yield f"It leaves the fence at {named_items(outside)}. {cure}"
    inside = [(start, end) for start, end in mission.legs if min(room[start], room[end]) >= 0]
    keep_out = Fence(tuple(zone for zone in zones.zones if zone.keep_out))
    keep_in = Fence(tuple(zone for zone in zones.zones if not zone.keep_out), any_inclusion=zones.any_inclusion)
    for part, words in ((keep_out, "a keep-out zone"), (keep_in, "the fence")):
        if ends := {end for start, end in inside if _crosses(part, mission.places[start], mission.places[end])}:
            yield f"The leg to {named_items(sorted(ends))} crosses {words}. {cure}"
    if wide := [at for at, radius in mission.circles.items() if 0 <= room[at] < radius]:
        yield f"The circle of {named_items(wide)} crosses the fence. {cure}"
    yield from _stray_rallies(zones.clearance(haven) for haven in havens)


def _crosses(fence: Fence, start: Point, end: Point) -> bool:
    if fence.path_clearance(start, end) >= 0:
        return False
    if not fence.any_inclusion:
        return True
    steps = min(math.ceil(math.dist(start, end) / STEP), MOST_STEPS)
    along = (complex(*start) + (complex(*end) - complex(*start)) * step / steps for step in range(steps))
    return any(fence.clearance((place.real, place.imag)) < 0 for place in along)


def _against_circle(mission: MissionMap, havens: Sequence[Point], radius: float) -> Iterator[str]:
    circle = Circle(mission.places[HOME], radius)
    room = {at: circle.clearance(place) for at, place in mission.places.items()}
    limit = f"FENCE_RADIUS ({radius:g} m). Raise that, or bring the mission nearer."
    if beyond := [at for at in room if room[at] < 0]:
        yield f"{_lie(beyond)} beyond {limit}"
    if wide := [at for at, reach in mission.circles.items() if 0 <= room[at] < reach]:
        yield f"The circle of {named_items(wide)} crosses the fence at {limit}"
    yield from _stray_rallies(circle.clearance(haven) for haven in havens)


def _stray_rallies(clearances: Iterable[float]) -> Iterator[str]:
    for number, clearance in enumerate(clearances, 1):
        if clearance < 0:
            yield f"Rally point {number} is outside the fence. Move it inside."


def _against_heights(heights: dict[int, float], settings: Settings) -> Iterator[Finding]:
    """These are cautions, since a soaring aircraft keeps to the floor and the cutoff, and not to its waypoints."""
    top = settings["FENCE_ALT_MAX"]
    bottom = settings["FENCE_ALT_MIN"]
    has_top = settings.fence_kinds & FENCE_CEILING and settings["FENCE_ALT_MAX_TP"] == ABOVE_HOME
    has_bottom = settings.fence_kinds & FENCE_FLOOR and settings["FENCE_ALT_MIN_TP"] == ABOVE_HOME
    then = "With the soaring switch low, the aircraft would breach it."
    if has_top and (high := [at for at, alt in heights.items() if alt > top]):
        yield caution("mission", f"{_lie(high)} above FENCE_ALT_MAX ({top:g} m). {then} Lower each.")
    if has_bottom and (low := [at for at, alt in heights.items() if alt < bottom]):
        yield caution("mission", f"{_lie(low)} below FENCE_ALT_MIN ({bottom:g} m). {then} Raise each.")


def _lie(numbers: Sequence[int]) -> str:
    return f"{named_items(numbers).capitalize()} {'lie' if len(numbers) > 1 else 'lies'}"
