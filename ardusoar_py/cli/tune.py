"""ardusoar tune"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ardusoar_py.analysis.replay import measure
from ardusoar_py.analysis.tuning import Tuned, polar_k, tune
from ardusoar_py.cli import common
from ardusoar_py.cli.params_text import warn
from ardusoar_py.cli.replay import add_log_options
from ardusoar_py.errors import UserError
from ardusoar_py.files.paramwriter import write_parameters
from ardusoar_py.files.saving import check_outputs
from ardusoar_py.files.textfile import shown
from ardusoar_py.ui.progress import ProgressBar
from ardusoar_py.ui.terminal import printable

HEADING = "ardusoar tune"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("logs", type=Path, nargs="+", metavar="LOG", help=".tlog or .bin files, all of one aircraft")
    parser.add_argument("--out", type=Path, metavar="FILE.param", help="write the result for Mission Planner")
    parser.add_argument("--mass", type=common.positive, metavar="KG", help="as flown")
    parser.add_argument("--wing-area", type=common.positive, metavar="M2", help="in square metres")
    add_log_options(parser)


def main(arguments: Namespace) -> int:
    if (arguments.mass is None) != (arguments.wing_area is None):
        raise UserError("SOAR_POLAR_K needs both --mass and --wing-area. Give both, or neither to keep the log's.")
    k = polar_k(arguments.mass, arguments.wing_area) if arguments.mass else None
    check_outputs([arguments.out], [*arguments.logs, *arguments.params], f"# {HEADING}")
    values = common.parameters(arguments)
    flights = []
    for path in {path.resolve(): path for path in arguments.logs}.values():
        with ProgressBar(printable(f"Reading {path.name}")) as progress:
            flights.append(measure(path, values, arguments.system, progress))
        warn(printable(f"{shown(path)}: {note}") for note in flights[-1].log.notes)
    tuning = tune(flights, k)
    lines = list(_lines(tuning))
    print("\n".join(lines))
    if arguments.out:
        names = ", ".join(flight.log.path.name for flight in flights)
        write_parameters(arguments.out, tuning.values, [printable(f"{HEADING}, from {names}"), *lines])
        print(
            "\n" + printable(f"Wrote {shown(arguments.out)}. Load it in Mission Planner, or with ardusoar params push.")
        )
    return 0


def _lines(tuning: Tuned) -> Iterator[str]:
    fit = tuning.fit
    before = tuning.flown_with
    yield (
        f"Fitted to {fit.used_s:.0f} s of glide at {fit.slowest:.1f} to {fit.fastest:.1f} m/s, {fit.amsl:.0f} m above "
        f"sea level. Set aside in lift or sink: {fit.set_aside_s:.0f} s."
    )
    yield ""
    yield f"{'':15} {'before':>8} {'now':>8}  95% interval"
    notes = dict(zip(("SOAR_POLAR_CD0", "SOAR_POLAR_B"), (f"+/- {error:.2g}" for error in fit.errors), strict=True))
    if fit.noise is not None:
        notes["SOAR_R"] = f"(the noise measured is {fit.noise:.2f} m/s)"
    for name, value in tuning.values.items():
        yield f"{name:15} {before[name]:8.4g} {value:8.4g}  {notes.get(name, '')}".rstrip()
    yield ""
    for speed in np.unique(np.append(np.linspace(fit.slowest, fit.fastest, 4), before["AIRSPEED_CRUISE"]).round()):
        sinks = f"{before.polar.sink(speed):8.2f} {fit.polar.sink(speed):8.2f}  +/- {fit.sink_error(speed):.2g} m/s"
        yield f"{f'sink at {speed:.0f} m/s':15} {sinks}"
    yield ""
    yield from tuning.advice
    yield from tuning.cautions
