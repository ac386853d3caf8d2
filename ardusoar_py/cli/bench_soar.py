"""ardusoar bench soar"""

import difflib
import itertools
import json
import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from ardusoar_py import __version__
from ardusoar_py.bench.pool import Pool
from ardusoar_py.bench.soar import embedded, real, summary
from ardusoar_py.bench.soar.trial import FIRMWARE, NO_SOARING, TASKS, Trial
from ardusoar_py.cli import common, simulated
from ardusoar_py.control.preflight.aircraft import check_aircraft
from ardusoar_py.control.preflight.autopilot import check_soaring
from ardusoar_py.control.preflight.finding import Level
from ardusoar_py.errors import UserError
from ardusoar_py.files.saving import check_outputs, save_text
from ardusoar_py.guidance import DEFAULT_STRATEGY, STRATEGIES, find_strategy
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.sim.aircraft import from_files
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.aircraft.design import Design, design_for
from ardusoar_py.sim.plan import DEFAULTS
from ardusoar_py.sim.sitl import fitting
from ardusoar_py.sim.sitl.rehearsal import check_installed

FORMAT, VERSION = "ardusoar-bench", 1
OWN = "own"  # in place of an airframe's name, when it is made from the files


def _sweep(text: str) -> list[tuple[str, float]]:
    name, _, listed = text.upper().partition("=")
    if name not in PARAMETERS:
        near = difflib.get_close_matches(name, PARAMETERS, 1)
        raise ArgumentTypeError(f"there is no parameter {name!r}" + (f". Did you mean {near[0]}?" if near else ""))
    try:
        values = dict.fromkeys(float(value) for value in listed.split(","))
    except ValueError:
        raise ArgumentTypeError(f"write it like {name}=0.5,1,1.5, with decimal points") from None
    for value in values:
        if problem := PARAMETERS[name].problem(value):
            raise ArgumentTypeError(problem)
    return [(name, value) for value in values]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    names = f"{', '.join(STRATEGIES)}, module:Class, {FIRMWARE}, {NO_SOARING}, or all"
    add("contestants", nargs="*", metavar="NAME", help=f"{names} (default: {DEFAULT_STRATEGY} {FIRMWARE})")
    add("--task", choices=TASKS, default="day", help="a kind of day, a distance with no motor, or one thermal")
    simulated.add_realism(parser)
    add("--seeds", type=common.whole, default=12, metavar="N", help="how many skies (default: 12)")
    add("--first-seed", type=common.whole, default=1000, metavar="N", help="default: 1000")
    add("--minutes", type=common.positive, help="of each flight (default: by task)")
    add("--sweep", type=_sweep, action="append", default=[], metavar="NAME=A,B", help="try each value; repeatable")
    common.add_params(parser, "a parameter file laid over the airframe's; repeatable")
    add("--airframe", choices=AIRFRAMES, help="default: SITL's glider, or the SBXC for cross-country")
    add("--polar-error", type=float, default=0.0, metavar="PERCENT", help="make the polar parameters this wrong")
    add("--no-script", action="store_true", help="an autopilot with no ardusoar.lua on board")
    simulated.add_sitl(parser)
    add("--speedup", type=common.positive, metavar="N", help="the most times real time that SITL may go")
    add("--jobs", type=common.whole, default=0, metavar="N", help="flights at once (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--plot", type=Path, default=Path("bench.png"), metavar="FILE", help="default: bench.png")
    add("--json", type=Path, metavar="FILE", help="also save every flight's figures")


def main(arguments: Namespace) -> int:
    _check_flags(arguments)
    task = TASKS[arguments.task]
    values = common.parameters(arguments)
    own = arguments.sitl and arguments.airframe is None and from_files.describes_aircraft(values)
    arguments.airframe = OWN if own else arguments.airframe or task.airframe
    design = _design(arguments, values) if arguments.sitl else None
    trials = _trials(arguments, values, design)
    pool = Pool(arguments.jobs, arguments.scheduler)
    flights = [trial for row in trials.values() for trial in row]
    flown = iter(pool.map(f"Flying {len(flights)} flights", real.fly if arguments.sitl else embedded.fly, flights))
    results = {entrant: [next(flown) for _ in row] for entrant, row in trials.items()}
    where = f"the simulator's {arguments.airframe} airframe"
    if design:
        where = f"ArduPlane SITL with {'your own' if own else f'the {arguments.airframe}'} airframe"
    seeds = [trial.seed for trial in next(iter(trials.values()))]
    title = f"{arguments.task} on {where}, seeds {seeds[0]} to {seeds[-1]}"
    print(f"{title}\n\n{summary.table(results, task)}", flush=True)
    if arguments.json:
        record = {
            **{"format": FORMAT, "version": VERSION, "ardusoar": __version__, "task": arguments.task},
            **{"minutes": flights[0].minutes, "airframe": arguments.airframe, "sitl": arguments.sitl},
            **{"script": flights[0].script, "polar_error_percent": arguments.polar_error, "seeds": seeds},
            **{"sky": arguments.sky, "ideal_sensors": arguments.ideal_sensors or arguments.sitl},
            **({"mass_kg": round(design.mass, 3), "span_m": round(design.span, 3)} if design else {}),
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
    swept = [values[0][0] for values in arguments.sweep]
    if twice := next((name for name in swept if swept.count(name) > 1), None):
        raise UserError(f"{twice} is swept twice. Give all its values in one --sweep.")
    check_outputs([arguments.plot, arguments.json], arguments.params)


def _design(arguments: Namespace, values: dict[str, float]) -> Design:
    """The aircraft that real ArduPlane is to fly. Says on standard error what it had to assume."""
    notes: list[str] = []
    if arguments.airframe == OWN:
        airframe = from_files.airframe_from(from_files.for_autopilot(values), notes)
    else:
        airframe = AIRFRAMES[arguments.airframe]
    design = design_for(airframe, arguments.mass, arguments.span, notes)
    if not arguments.scheduler:  # On a cluster, it is the workers that need them.
        check_installed()
    simulated.show_notes([*notes, fitting.NOTE] if values else notes)
    return design


def _trials(arguments: Namespace, values: dict[str, float], design: Design | None) -> dict[str, list[Trial]]:
    given = arguments.contestants or [DEFAULT_STRATEGY, FIRMWARE]
    contestants = [one for name in given for one in ([*STRATEGIES, FIRMWARE, NO_SOARING] if name == "all" else [name])]
    for name in contestants:
        if name not in (FIRMWARE, NO_SOARING):
            find_strategy(name)
    flown = common.ours(values)
    if design:
        flown |= {name: value for name, value in values.items() if fitting.is_carried(name)}
    trials = {}
    for contestant, *swept in itertools.product(contestants, *arguments.sweep):
        entrant = " ".join([contestant, *(f"{name}={value:g}" for name, value in swept)])
        trials[entrant] = [
            Trial(
                arguments.task,
                contestant,
                seed,
                arguments.minutes or TASKS[arguments.task].minutes,
                arguments.airframe,
                flown | dict(swept),
                arguments.polar_error / 100,
                not arguments.no_script,
                arguments.speedup,
                kind_of_sky=arguments.sky,
                ideal_sensors=arguments.ideal_sensors,
                design=design,
            )
            for seed in range(arguments.first_seed, arguments.first_seed + arguments.seeds)
        ]
        settings = Settings(DEFAULTS | trials[entrant][0].vehicle_parameters)
        for finding in (*check_soaring(Report(), settings), *check_aircraft(settings, find_strategy(DEFAULT_STRATEGY))):
            if finding.level is Level.NO_GO:
                raise UserError(f"{entrant} could not soar. {finding.text}")
    return trials
