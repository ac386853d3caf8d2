"""ardusoar bench soar"""

import json
import math
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from ardusoar_py import __version__
from ardusoar_py.bench.pool import Pool
from ardusoar_py.bench.soar import embedded, real, summary
from ardusoar_py.bench.soar.sense import check_trial
from ardusoar_py.bench.soar.trial import FIRMWARE, MOTOR, NO_SOARING, TASKS, Trial
from ardusoar_py.cli import common, hops, simulated, sweep
from ardusoar_py.errors import UserError
from ardusoar_py.files.route import repeats
from ardusoar_py.files.saving import check_outputs, save_text
from ardusoar_py.guidance import DEFAULT_STRATEGY, STRATEGIES
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.aircraft.design import design_for
from ardusoar_py.sim.autopilot import mission_notes
from ardusoar_py.sim.sitl import fitting
from ardusoar_py.sim.sitl.rehearsal import check_installed

FORMAT = "ardusoar-bench"
VERSION = 1
MISSION_MINUTES = 240.0  # A mission that ends by itself is allowed this long.


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    names = f"{', '.join(STRATEGIES)}, module:Class, {FIRMWARE}, {NO_SOARING}, or all"
    add("contestants", nargs="*", metavar="NAME", help=f"{names} (default: {DEFAULT_STRATEGY} {FIRMWARE})")
    add("--task", choices=TASKS, default="day", help="a kind of day, a distance with no motor, or one thermal")
    simulated.add_route(parser)
    simulated.add_weather(parser)
    simulated.add_realism(parser)
    add("--seeds", type=common.whole, default=12, metavar="N", help="how many skies (default: 12)")
    add("--first-seed", type=common.whole, default=1000, metavar="N", help="default: 1000")
    add("--minutes", type=common.positive, help="of each flight (default: by task)")
    meaning = "try each value of a parameter or a tunable; repeatable"
    add("--sweep", type=sweep.parse, action="append", default=[], metavar="NAME=A,B", help=meaning)
    common.add_params(parser, "a parameter file: the aircraft's polar, speeds, limits and battery; repeatable")
    add("--airframe", choices=AIRFRAMES, help="default: the one in --params, or else the task's own")
    add("--polar-error", type=float, default=0.0, metavar="PERCENT", help="make the polar parameters this wrong")
    add("--no-script", action="store_true", help="an autopilot with no ardusoar.lua on board")
    simulated.add_sitl(parser)
    add("--speedup", type=common.positive, metavar="N", help="the most times real time that SITL may go")
    hops.add_pool(parser)
    add("--plot", type=Path, default=Path("bench.png"), metavar="FILE", help="default: bench.png")
    add("--json", type=Path, metavar="FILE", help="also save every flight's figures")


def main(arguments: Namespace) -> int:
    _check_flags(arguments)
    task = TASKS[arguments.task]
    notes: list[str] = []
    case = _case(arguments, notes)
    design = case.design
    trials = _trials(arguments, case)
    simulated.show_notes(notes)
    pool = Pool(arguments.jobs, arguments.scheduler)
    flights = [trial for row in trials.values() for trial in row]
    flown = iter(pool.map(f"Flying {len(flights)} flights", real.fly if arguments.sitl else embedded.fly, flights))
    results = {entrant: [next(flown) for _ in row] for entrant, row in trials.items()}
    where = f"the simulator's {case.airframe} airframe"
    if design or case.own:
        airframe = "your own" if case.own else f"the {case.airframe}"
        where = f"{'ArduPlane SITL' if design else 'the simulator'} with {airframe} airframe"
    seeds = [trial.seed for trial in next(iter(trials.values()))]
    title = f"{'your mission' if case.route else arguments.task} on {where}, seeds {seeds[0]} to {seeds[-1]}"
    print(f"{title}\n\n{summary.table(results, task)}", flush=True)
    if arguments.json:
        record = {
            **{"format": FORMAT, "version": VERSION, "ardusoar": __version__, "task": arguments.task},
            **{"minutes": flights[0].minutes, "airframe": case.airframe, "sitl": arguments.sitl},
            **{"script": flights[0].script, "polar_error_percent": arguments.polar_error, "seeds": seeds},
            **{"sky": arguments.sky, "ideal_sensors": arguments.ideal_sensors or arguments.sitl},
            **({"mass_kg": round(design.mass, 3), "span_m": round(design.span, 3)} if design else {}),
            **{"mission": arguments.mission and str(arguments.mission), "day": arguments.day},
            "wind_speed": arguments.wind_speed,
            "parameters": {entrant: row[0].parameters for entrant, row in trials.items()},
            "results": results,
        }
        save_text(arguments.json, [json.dumps(record, indent=1), "\n"])
    summary.plot(results, task, title, arguments.plot)
    print(f"Plot: {arguments.plot}")
    return 0


def _check_flags(arguments: Namespace) -> None:
    """Before the flying, which can take a long time."""
    if arguments.seeds < 1:
        raise UserError("--seeds is how many skies to fly. Give 1 or more.")
    if not (math.isfinite(arguments.polar_error) and -90 <= arguments.polar_error <= 300):
        raise UserError("--polar-error is a percentage of the sink. Give one from -90 to 300.")
    simulated.check_size(arguments)
    if arguments.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise UserError(f"cannot draw to {arguments.plot}. Give --plot a .png, .svg or .pdf file.")
    simulated.check_route(arguments)
    task = TASKS[arguments.task]
    if arguments.mission and (task.land or not (task.side and task.score == MOTOR)):
        raise UserError(f"the {arguments.task} task cannot fly your mission. Leave out --task or --mission.")
    check_outputs(
        [arguments.plot, arguments.json], [*arguments.params, *filter(None, [arguments.mission, arguments.fence])]
    )


def _case(arguments: Namespace, notes: list[str]) -> Trial:
    """What all the flights share."""
    task = TASKS[arguments.task]
    values = common.parameters(arguments)
    own, flown = simulated.for_bench(values, bool(arguments.airframe), notes)
    if arguments.sitl:
        flown = {name: value for name, value in values.items() if fitting.is_carried(name)} | flown
    route = simulated.read_route(arguments, notes) if arguments.mission else None
    if route:
        flown |= simulated.switch_fence_on(route, values, notes)
    case = Trial(
        arguments.task,
        NO_SOARING,
        arguments.first_seed,
        arguments.minutes or (MISSION_MINUTES if route and not repeats(route.mission) else task.minutes),
        simulated.OWN if own else arguments.airframe or task.airframe,
        flown,
        arguments.polar_error / 100,
        not arguments.no_script,
        arguments.speedup,
        kind_of_sky=arguments.sky,
        ideal_sensors=arguments.ideal_sensors,
        own=own,
        route=route,
        wind_speed=arguments.wind_speed,
        strength=arguments.day,
    )
    if route:
        notes += mission_notes.obstacles(embedded.simulator_for(case).firmware)
    if values and not flown.get("BATT_CAPACITY") and task.is_day:
        notes.append("The files give no BATT_CAPACITY, so the endurance is for a usual pack, which never runs flat.")
    if not arguments.sitl:
        return case
    design = design_for(case.aircraft, arguments.mass, arguments.span, notes)
    if not arguments.scheduler:  # On a cluster, it is the workers that need them.
        check_installed()
    notes += [fitting.NOTE] if values else []
    return replace(case, design=design)


def _trials(arguments: Namespace, case: Trial) -> dict[str, list[Trial]]:
    given = arguments.contestants or [DEFAULT_STRATEGY, FIRMWARE]
    contestants = [one for name in given for one in ([*STRATEGIES, FIRMWARE, NO_SOARING] if name == "all" else [name])]
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    trials = {}
    for entrant in sweep.entrants(contestants, arguments.sweep):
        entered = replace(case, contestant=entrant.contestant, parameters={**case.parameters, **entrant.parameters})
        check_trial(entered)
        trials[entrant.label] = [replace(entered, seed=seed) for seed in seeds]
    return trials
