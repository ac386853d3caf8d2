"""ardusoar logbook"""

import gc
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from ardusoar_py.analysis.logbook.entry import entry_for
from ardusoar_py.analysis.logbook.folder import EntryCache, LogSeen, find_logs
from ardusoar_py.analysis.logbook.season import each_flight_once
from ardusoar_py.analysis.replay import replay
from ardusoar_py.analysis.saving import duration
from ardusoar_py.cli import common
from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.ui.progress import ProgressBar

PAGE = "logbook.html"
REPORTS = "logbook-reports"
SIGNATURE = b'content="ardusoar logbook"'


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a folder of logs, which may hold other folders")
    meaning = f"where to write {PAGE} and the reports (default: the folder of logs)"
    parser.add_argument("--out", type=Path, metavar="DIR", help=meaning)
    common.add_params(parser, "a parameter file to lay over the values in every log; repeatable")


def main(arguments: Namespace) -> int:
    folder: Path = arguments.folder
    out: Path = arguments.out or folder
    values = common.parameters(arguments)
    logs = list(find_logs(folder, out / REPORTS))
    if not logs:
        raise UserError(f"{shown(folder)} holds no logs. Give a folder with .tlog, .bin or .igc files.")
    _check_page(out / PAGE)
    ledger = EntryCache(out / REPORTS, values)
    lines = []
    new = 0
    for number, log in enumerate(logs, 1):
        name = log.relative_to(folder).as_posix()
        stamp = ledger.stamp(log)
        line = ledger.recall(name, stamp)
        if line is None:
            print(f"Reading {number} of {len(logs)}: {shown(name)}", file=sys.stderr, flush=True)
            line = _read(log, name, values, ledger.folder)
            ledger.keep(line, stamp)
            new += 1
            gc.collect()  # A flight and its charts must be gone before the next is read.
        lines.append(line)
    ledger.forget_all_but(lines)
    flights, skipped = each_flight_once(lines)

    from ardusoar_py.ui.logbook import write_logbook

    page = write_logbook(folder.resolve().name, flights, skipped, REPORTS, out / PAGE)
    for line in skipped:
        print(f"Skipped {shown(line.name)}: {shown(line.note, 600)}")
    airborne = duration(sum(entry.airborne_s for _, entry in flights))
    print(f"Flights: {len(flights)}, in {airborne}. Logs read anew: {new} of {len(logs)}.")
    print(f"Logbook: {shown(page)}")
    return 0


def _check_page(path: Path) -> None:
    try:
        with path.open("rb") as file:
            if SIGNATURE in file.read(500):
                return
    except OSError:  # Writing will give the reason, if there is one.
        return
    raise UserError(f"{shown(path)} exists, and this command did not write it. Choose another folder with --out.")


def _read(log: Path, name: str, values: Mapping[str, float], reports: Path) -> LogSeen:
    from ardusoar_py.ui.report import write_report

    try:
        with ProgressBar("Replaying", logged=False) as progress:
            flight = replay(log, parameters=values, progress=progress)
    except UserError as error:
        return LogSeen(name, note=str(error).replace(f"{shown(log)} ", "It ").replace(shown(log), "it"))
    try:
        line = LogSeen(name, entry_for(flight))
        write_report(flight, reports / line.report)
    except (ValueError, ArithmeticError, IndexError) as error:  # One odd flight must not cost the whole season.
        return LogSeen(name, note=f"Its report could not be drawn ({error}). Please report this, with the log.")
    return line
