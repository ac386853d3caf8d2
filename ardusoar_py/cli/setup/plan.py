"""From the owner's answers to the parameters and the mission of a first flight."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ardusoar_py.cli.inspection import Inspected, findings_of, inspect_files
from ardusoar_py.cli.setup.questions import Answers
from ardusoar_py.control.preflight.autopilot import OLDEST_FOR_SCRIPT, SCRIPT_HEAP
from ardusoar_py.control.preflight.finding import Level
from ardusoar_py.control.preflight.port import MAVLINK
from ardusoar_py.files.changes import is_for_vehicle, modernised
from ardusoar_py.files.missionwriter import ABOVE_HOME, ABOVE_SEA, HeldItem
from ardusoar_py.guidance import DEFAULT_STRATEGY, find_strategy
from ardusoar_py.model.mission import LOITER_UNLIMITED, TAKEOFF, WAYPOINT
from ardusoar_py.model.modes import CHANNELS, SOARING
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS, PORTS

UNDER_THE_LAW = 20.0  # This is in metres.
FLOORS = (40.0, 80.0)  # We take a third of the ceiling, within these.
LONGEST_RUN = 120.0  # This is in metres of climb under power.
ABOVE_CUTOFF = 20.0  # The hold lies this far above the cutoff, so that the motor reaches it.
TAKE_OFF = (15.0, 30.0)  # These are degrees of pitch, and metres of height.
COMPANION_BAUD = 921
PASSES = 3  # One cure can call for another.


class Wish(NamedTuple):
    value: float
    why: str


def runs_scripts(vehicle: Mapping[str, float], report: Report) -> bool:
    return "SCR_ENABLE" in vehicle and (report.aircraft.firmware or (0,)) >= OLDEST_FOR_SCRIPT


def wishes_for(answers: Answers, vehicle: Mapping[str, float], report: Report) -> dict[str, Wish]:
    """What the answers call for, and then the preflight list's cures for all that would spoil the flight."""
    vehicle = modernised(vehicle)
    wishes = dict(_answered(answers, vehicle, runs_scripts(vehicle, report)))
    for _ in range(PASSES):
        values = vehicle | {name: wish.value for name, wish in wishes.items()}
        planned = inspect_files(values, from_ground=answers.port is None)
        foreseen = planned.report._replace(aircraft=report.aircraft, mission=report.mission)
        for found in findings_of(Inspected(foreseen, planned.settings), find_strategy(DEFAULT_STRATEGY), "auto", None):
            if found.level is Level.NO_GO or found.brief:
                why = found.text.partition(". ")[0].rstrip(".")
                wishes |= {name: Wish(value, why) for name, value in found.values if is_for_vehicle(name)}
    return wishes


def first_mission(lat: float, lon: float, settings: Settings) -> list[HeldItem]:
    """A take-off, and then a hold over home."""
    place = (round(lat * 1e7), round(lon * 1e7))
    alt = min(settings["SOAR_ALT_CUTOFF"] + ABOVE_CUTOFF, settings["SOAR_ALT_MAX"])
    # At half the bank of a gentle turn, the hold costs little more than a straight glide.
    radius = round(min(max(settings["AIRSPEED_CRUISE"] ** 2 / 2, 60.0), settings["SOAR_MAX_RADIUS"] / 2))
    pitch, height = TAKE_OFF
    return [
        HeldItem(ABOVE_SEA, WAYPOINT, (0, 0, 0, 0), *place),
        HeldItem(ABOVE_HOME, TAKEOFF, (pitch, 0, 0, 0), z=height),
        HeldItem(ABOVE_HOME, LOITER_UNLIMITED, (0, 0, radius, 0), *place, alt),
    ]


def _answered(answers: Answers, vehicle: Mapping[str, float], scripts: bool) -> Iterator[tuple[str, Wish]]:
    yield "SOAR_ENABLE", Wish(1, "In AUTO it will glide, and use the motor only to climb")
    yield "SOAR_POLAR_K", Wish(answers.k, "From the mass and the wing area")
    yield "SOAR_MAX_RADIUS", Wish(answers.sight, "As far as you can see")
    yield from _heights(answers.ceiling - UNDER_THE_LAW, vehicle)
    yield from _airspeed(answers.pitot, vehicle)
    if answers.switch:
        for channel in CHANNELS:
            if channel == answers.switch:
                yield f"RC{channel}_OPTION", Wish(SOARING, "The soaring switch. In the middle, we soar")
            elif vehicle.get(f"RC{channel}_OPTION") == SOARING:
                yield f"RC{channel}_OPTION", Wish(0, "There can be only one soaring switch")
    if scripts:
        yield "SCR_HEAP_SIZE", Wish(max(vehicle.get("SCR_HEAP_SIZE", 0), SCRIPT_HEAP), "Memory for the script")
        yield "SCR_ENABLE", Wish(1, "The script gives the aircraft back if the service dies")
    if answers.port:
        name = PORTS[answers.port]
        yield name, Wish(2, "MAVLink 2, for the companion computer")
        if vehicle[name] not in MAVLINK:
            yield name.replace("PROTOCOL", "BAUD"), Wish(COMPANION_BAUD, "921,600 baud")


def _heights(ceiling: float, vehicle: Mapping[str, float]) -> Iterator[tuple[str, Wish]]:
    yield "SOAR_ALT_MAX", Wish(ceiling, f"The ceiling, {UNDER_THE_LAW:g} m under the law's")
    names = ("SOAR_ALT_MIN", "SOAR_ALT_CUTOFF")
    floor, cutoff = (vehicle.get(name, PARAMETERS[name].default) for name in names)
    chosen = (floor, cutoff) != tuple(PARAMETERS[name].default for name in names)
    if not (chosen and floor < cutoff < ceiling):
        floor = round(min(max(ceiling / 3, FLOORS[0]), FLOORS[1]))
        yield "SOAR_ALT_MIN", Wish(floor, "The floor, where the motor starts")
        yield "SOAR_ALT_CUTOFF", Wish(round(floor + min((ceiling - floor) * 0.6, LONGEST_RUN)), "Where it stops")


def _airspeed(pitot: bool, vehicle: Mapping[str, float]) -> Iterator[tuple[str, Wish]]:
    in_use = [name for name in ("ARSPD_USE", "ARSPD2_USE") if vehicle.get(name)]
    if not pitot:
        yield "TECS_SYNAIRSPEED", Wish(1, "Pitch holds an estimated airspeed")
        yield from ((name, Wish(0, "You fly with no sensor")) for name in in_use)
    elif not in_use:
        yield "ARSPD_USE", Wish(1, "Pitch holds the sensor's airspeed. Calibrate that sensor before you fly")
