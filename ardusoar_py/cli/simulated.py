"""The flags that describe a simulated aircraft and its day."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from pathlib import Path

from ardusoar_py.bench.soar.trial import TASKS, Trial
from ardusoar_py.cli import common
from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.files.missionfile import read_fence, read_mission
from ardusoar_py.files.route import Route
from ardusoar_py.model.fence import FENCE_ZONES
from ardusoar_py.model.geo import Frame
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.air import CONVECTIVE, SKIES, STRENGTHS
from ardusoar_py.sim.aircraft import from_files
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES, Airframe
from ardusoar_py.sim.aircraft.design import Design, design_for
from ardusoar_py.sim.autopilot import mission_notes
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.plan import HOME_AMSL, circuit, over_the_field
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sitl import fitting
from ardusoar_py.sim.sitl.outing import Outing
from ardusoar_py.sim.sitl.rehearsal import check_installed

USUAL_DAY = 1
FLAT_DAY = "day"
HILL_DAYS = [name for name, task in TASKS.items() if task.land]
MOST_WIND = 25.0
OWN = "own"  # This stands for an airframe's name, when the airframe is made from the files.


def add_realism(parser: ArgumentParser) -> None:
    meaning = "air that is nearly all rising or sinking, or still air with round thermals (default: %(default)s)"
    parser.add_argument("--sky", choices=SKIES, default=CONVECTIVE, help=meaning)
    parser.add_argument("--ideal-sensors", action="store_true", help="without a real aircraft's lag, bias and jitter")


def add_weather(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--day", choices=STRENGTHS, help="how strong the lift is (default: each seed has its own)")
    add("--wind-speed", type=_wind_speed, metavar="M/S", help="at 200 m, from any side (default: each seed's own)")


def _wind_speed(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (speed := float(text)) <= MOST_WIND:
            return speed
    raise ArgumentTypeError(f"give metres a second, from 0 to {MOST_WIND:g}")


def add_simulator(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", type=common.whole, default=USUAL_DAY, help="which day's sky (default: %(default)s)")
    meaning = "a square over flat ground, or one of the bench's days among hills (default: %(default)s)"
    parser.add_argument("--task", choices=[FLAT_DAY, *HILL_DAYS], default=FLAT_DAY, help=meaning)
    add_realism(parser)
    parser.add_argument("--airframe", choices=AIRFRAMES, help="default: the one in --params, or else SITL's glider")
    parser.add_argument("--no-script", action="store_true", help="an autopilot with no ardusoar.lua on board")
    common.add_params(parser, "a parameter file: the aircraft's polar, speeds and limits; repeatable")
    parser.add_argument("--as-is", action="store_true", help="assume no sensor or script that the files turn off")
    add_route(parser)


def add_route(parser: ArgumentParser) -> None:
    parser.add_argument("--mission", type=Path, metavar="FILE", help="a .waypoints or .plan file, flown from its home")
    parser.add_argument("--fence", type=Path, metavar="FILE", help="a fence for that mission, in place of its own")


def add_sitl(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--sitl", action="store_true", help="fly real ArduPlane, from `arduplane` on PATH, with JSBSim's physics")
    add("--mass", type=common.positive, metavar="KG", help="for --sitl (default: from the span and the polar)")
    add("--span", type=common.positive, metavar="M", help="for --sitl (default: from the mass, the airframe's, or 2)")


def check_route(arguments: Namespace) -> None:
    if arguments.fence and arguments.mission is None:
        raise UserError("a fence needs a mission that lies inside it. Give one with --mission FILE.")


def check_size(arguments: Namespace) -> None:
    if (arguments.mass or arguments.span) and not arguments.sitl:
        raise UserError("--mass and --span size the aircraft that real ArduPlane flies. Add --sitl, or leave them out.")


def make_simulator(arguments: Namespace, values: dict[str, float]) -> Simulator:
    """Says on standard error what it had to assume, the first time that it is called with these arguments."""
    notes: list[str] = []
    simulator, _ = _prepare(arguments, values, notes)
    if not getattr(arguments, "noted", False):
        arguments.noted = True
        show_notes(notes)
    return simulator


def make_outing(arguments: Namespace, values: dict[str, float]) -> tuple[Outing, Design]:
    """The same day for real ArduPlane. Says on standard error what it had to assume."""
    notes: list[str] = []
    simulator, outing = _prepare(arguments, values, notes)
    design = design_for(simulator.glider.airframe, arguments.mass, arguments.span, notes)
    check_installed()
    show_notes([*notes, fitting.NOTE] if values else notes)
    return outing, design


def for_bench(values: dict[str, float], named: bool, notes: list[str]) -> tuple[Airframe | None, dict[str, float]]:
    """The aircraft that the files describe, unless one is `named`, and those of their values that are flown."""
    vehicle = from_files.for_autopilot(values)
    flown = common.ours(values)
    if named or not from_files.describes_aircraft(values):
        return None, flown
    own = from_files.airframe_from(vehicle, notes)
    return own, flown | from_files.fit_for_soaring(vehicle, notes)


def show_notes(notes: list[str]) -> None:
    for note in notes:
        print(f"ardusoar: note: {note}", file=sys.stderr)


def _prepare(arguments: Namespace, values: dict[str, float], notes: list[str]) -> tuple[Simulator, Outing]:
    task = TASKS[arguments.task]
    values = from_files.for_autopilot(values)
    own = arguments.airframe is None and from_files.describes_aircraft(values)
    airframe = from_files.airframe_from(values, notes) if own else AIRFRAMES[arguments.airframe or task.airframe]
    if own and not arguments.as_is:
        values |= from_files.fit_for_soaring(values, notes)
    script = not (arguments.no_script or (arguments.as_is and values.get("SCR_ENABLE") == 0))
    if script and values.get("SCR_ENABLE", not own) == 0:
        values["SCR_ENABLE"] = 1
        notes.append("Assumed: ardusoar.lua is on board, with SCR_ENABLE=1. To fly without it, give --no-script.")
    values = {**task.limits, **values}
    route = _route(arguments, values, notes)
    values |= switch_fence_on(route, values, notes)
    from_files.check_speeds(airframe, {**airframe.parameters, **values})
    sky = Trial(arguments.task, "", arguments.seed, 0.0, kind_of_sky=arguments.sky).sky
    sitls_air = values.get("SIM_THML_SCENARI") and not task.land
    simulator = Simulator(
        airframe,
        None if sitls_air else sky,
        values,
        route.mission,
        script=ScriptTwin if script else None,
        seed=arguments.seed,
        frame=Frame(route.mission[0].lat, route.mission[0].lon),
        field_amsl=route.home_amsl,
        flaws=Flaws() if arguments.ideal_sensors else Flaws.real(arguments.seed),
    )
    simulator.firmware.fence_items = route.fence
    simulator.firmware.rally_items = route.rallies
    from_files.centre_soaring_switch(simulator, notes)
    if sitls_air:
        notes.append("The files set SIM_THML_SCENARI, so the air is SITL's one thermal, whatever the seed.")
    notes += mission_notes.obstacles(simulator.firmware)
    outing = Outing(
        simulator.sky,
        values,
        route.mission,
        route.fence,
        script,
        simulator.firmware.frame,
        route.home_amsl,
        route.rallies,
    )
    return simulator, outing


def make_options(arguments: Namespace, values: dict[str, float]) -> Options:
    return Options(arguments.strategy, wind=arguments.wind, parameters=common.ours(values))


def _route(arguments: Namespace, values: dict[str, float], notes: list[str]) -> Route:
    check_route(arguments)
    if arguments.mission is None:
        cutoff = values["SOAR_ALT_CUTOFF"]
        settings = Settings()
        for name, value in values.items():
            settings.learn(name, value)
        if settings.motorless:
            notes.append(f"It has no motor, so a winch launches it to SOAR_ALT_CUTOFF ({cutoff:g} m).")
        take_off = cutoff if settings.motorless else 30
        mission = over_the_field if TASKS[arguments.task].holds else circuit
        return Route(mission(alt=cutoff + 50, take_off=take_off), HOME_AMSL)
    if arguments.task in HILL_DAYS:
        raise UserError(f"the {arguments.task} task cannot fly your mission. Leave out --task or --mission.")
    return read_route(arguments, notes)


def read_route(arguments: Namespace, notes: list[str]) -> Route:
    route = read_mission(arguments.mission)
    notes += [f"{warning}." for warning in route.warnings]
    fence = read_fence(arguments.fence) if arguments.fence else route.fence
    mission = mission_notes.flyable(route.mission, notes, bool(fence), on_sitl=getattr(arguments, "sitl", False))
    return Route(mission, route.home_amsl, fence, rallies=route.rallies)


def switch_fence_on(route: Route, values: dict[str, float], notes: list[str]) -> dict[str, float]:
    """The parameters that do so, if the route has a fence."""
    if not route.fence:
        return {}
    notes.append("The fence is switched on.")
    return {"FENCE_ENABLE": 1, "FENCE_TYPE": int(values.get("FENCE_TYPE", 0)) | FENCE_ZONES}
