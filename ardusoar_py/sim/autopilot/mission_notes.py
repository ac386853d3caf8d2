"""A user's mission in the simulator, with a note of all that it will not fly as planned."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ardusoar_py.control.preflight.bounds import check_bounds, check_room
from ardusoar_py.control.preflight.finding import Level, named_items
from ardusoar_py.errors import UserError
from ardusoar_py.files.route import never_reached, repeats
from ardusoar_py.model.fence import FENCE_CEILING
from ardusoar_py.model.mission import (
    CAMERA_DISTANCE,
    CHANGE_SPEED,
    HOLDS,
    JUMP,
    JUMP_TO_TAG,
    LAND,
    LAND_START,
    LAST_NAVIGATION,
    RETURN_TO_LAUNCH,
    TAG,
    TAKEOFF,
    VTOL_LAND,
    VTOL_TAKEOFF,
    WAYPOINT,
    Item,
)
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.autopilot.firmware import Firmware

_FLOWN = (WAYPOINT, *HOLDS, RETURN_TO_LAUNCH, LAND, TAKEOFF, JUMP, JUMP_TO_TAG, TAG, LAND_START, CHANGE_SPEED)
_STAND_INS = {VTOL_TAKEOFF: TAKEOFF, VTOL_LAND: LAND}


def flyable(mission: Sequence[Item], notes: list[str], fenced: bool, on_sitl: bool) -> list[Item]:
    """The same items under the same numbers, in the commands that the stand-in knows. SITL carries out the rest."""
    odd = [index for index, item in enumerate(mission) if item.command not in _FLOWN]
    if changed := [index for index in odd if mission[index].command <= LAST_NAVIGATION]:
        notes.append(f"Flown as a plain waypoint, take-off or landing: {named_items(changed)}.")
    ignored = [index for index in odd if index not in changed and mission[index].command != CAMERA_DISTANCE]
    if ignored and not on_sitl:
        notes.append(f"The simulator passes over the command in {named_items(ignored)}.")
    spare = never_reached(mission)
    if not fenced and len(spare) >= 3 and all(mission[index].command == WAYPOINT for index in spare):
        notes.append(
            f"Items {spare[0]} to {spare[-1]} follow an endless jump and are never flown. "
            "They are a fence only if you give this file to --fence too."
        )
    if not repeats(mission):
        notes.append("The mission does not repeat, so soaring stops at its end. An endless DO_JUMP keeps it going.")
    return [
        replace(item, command=_STAND_INS.get(item.command, WAYPOINT)) if index in changed else item
        for index, item in enumerate(mission)
    ]


def obstacles(firmware: Firmware) -> Iterator[str]:
    """What in the mission and the fence will cut the soaring short."""
    values = firmware.parameters
    mission = firmware.mission
    fence = firmware.fence.shape()
    if fence.clearance(firmware.home) < 0:
        raise UserError("home is outside the fence, so the aircraft could not fly. Give this mission's own fence.")
    spare = never_reached(mission)
    cutoff = values["SOAR_ALT_CUTOFF"]
    flown = {
        at: item for at, item in enumerate(mission) if at and item.command in (WAYPOINT, *HOLDS) and at not in spare
    }
    if flown and all(item.alt <= cutoff for item in flown.values()):
        yield f"No waypoint is above SOAR_ALT_CUTOFF ({cutoff:g} m), so once the motor starts it will not stop."
    settings = Settings()
    for name, value in values.items():
        settings.learn(name, value)
    yield from (found.text for found in check_room(settings))
    for found in check_bounds(mission, firmware.fence_items, firmware.rally_items, settings):
        yield f"Expect a breach of the fence. {found.text}" if found.level is Level.NO_GO else found.text
    if values["FENCE_ENABLE"] and int(values["FENCE_TYPE"]) & FENCE_CEILING and values["FENCE_ALT_MAX"] <= cutoff:
        yield f"The motor climb to SOAR_ALT_CUTOFF ({cutoff:g} m) will breach FENCE_ALT_MAX."
