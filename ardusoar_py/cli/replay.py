"""ardusoar replay"""

import json
import sys
import time
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

from ardusoar_py.analysis import exports
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.replay import replay, show
from ardusoar_py.cli import common, web
from ardusoar_py.errors import UserError
from ardusoar_py.estimation.wind import DEFAULT_WIND, WIND_ESTIMATORS
from ardusoar_py.files.saving import check_outputs, save_text
from ardusoar_py.guidance import DEFAULT_STRATEGY, STRATEGIES
from ardusoar_py.logs import decisions
from ardusoar_py.ui.listing import flight_lines
from ardusoar_py.ui.progress import ProgressBar
from ardusoar_py.ui.terminal import printable

EXPORTS = {"igc": exports.as_igc, "kml": exports.as_kml, "csv": exports.as_csv}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("log", type=Path, metavar="LOG", help="a .tlog, a DataFlash .bin or an IGC file")
    names = f"{', '.join(STRATEGIES)}, or module:Class (default: the one that flew, or {DEFAULT_STRATEGY})"
    parser.add_argument("--strategy", metavar="NAME", help=names)
    parser.add_argument("--wind", choices=WIND_ESTIMATORS, help=f"default: the one that flew, or {DEFAULT_WIND}")
    add_log_options(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="write a report that works offline")
    for kind in EXPORTS:
        parser.add_argument(f"--{kind}", type=Path, metavar=f"FILE.{kind}", help=f"export the flight as {kind.upper()}")
    web.add_web(parser, "1")


def add_log_options(parser: ArgumentParser) -> None:
    common.add_params(parser, "a parameter file to lay over the values in the log; repeatable")
    parser.add_argument("--system", type=common.whole, metavar="ID", help="in a .tlog (default: the first plane)")


def main(arguments: Namespace) -> int:
    log: Path = arguments.log
    wanted = {kind: path for kind in EXPORTS if (path := getattr(arguments, kind))}
    if arguments.speedup and not arguments.web:
        raise UserError("--speedup sets the pace of the live page. Add --web, or leave it out.")
    inputs = [log, decisions.beside(log), *arguments.params]
    check_outputs([arguments.report, *wanted.values()], inputs, exports.IGC_SIGNATURE)
    values = common.parameters(arguments)
    with ProgressBar("Replaying") as progress:
        flight = replay(log, arguments.strategy, arguments.wind, values, arguments.system, progress)
    written = [save_text(path, EXPORTS[kind](flight)) for kind, path in wanted.items()]
    if arguments.report:
        with ProgressBar("Drawing the report") as progress:
            from ardusoar_py.ui.report import write_report

            written.append(write_report(flight, arguments.report, progress))
    print(json.dumps(exports.as_json(flight), indent=1) if arguments.json else "\n".join(flight_lines(flight)))
    for path in written:
        print(printable(f"Wrote {path}"), file=sys.stderr if arguments.json else sys.stdout)
    if arguments.web:
        sys.stdout.flush()
        _play(arguments, flight)
    return 0


def _play(arguments: Namespace, flight: LoggedFlight) -> None:
    from ardusoar_py.ui.live.playback import Playback

    playback = Playback(flight, f"A replay of {printable(flight.log.path.name)}", arguments.speedup or 1.0)
    with web.serving(arguments, playback), suppress(KeyboardInterrupt):
        print("The page stays until you press Ctrl-C.", file=sys.stderr, flush=True)
        show(flight, playback)
        playback.filled = True
        while True:
            time.sleep(60)
