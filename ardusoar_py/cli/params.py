"""ardusoar params"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ardusoar_py.cli import common, params_vehicle
from ardusoar_py.cli.params_text import load, print_changes
from ardusoar_py.errors import UserError
from ardusoar_py.files.changes import differences, is_for_vehicle, modernised
from ardusoar_py.files.paramfile import is_soaring
from ardusoar_py.files.paramwriter import parameter_lines
from ardusoar_py.files.reference import reference
from ardusoar_py.settings.table import PARAMETERS, Owner

_SOARING_ONLY = "only the soaring settings, and the autopilot's that soaring depends on"


def configure(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")

    def add(name: str, summary: str) -> ArgumentParser:
        return actions.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")

    show = add("show", "print the soaring settings that result from files")
    show.add_argument("files", type=Path, nargs="+", metavar="FILE", help="later ones win")
    show.add_argument("--given", action="store_true", help="leave out defaults, which the files do not set")
    show.add_argument("--all", action="store_true", help="print the files' other parameters too")

    diff = add("diff", "compare two files, or a file and a vehicle")
    diff.add_argument("files", type=Path, nargs="+", metavar="FILE", help="two; or with --connect, one or more")
    diff.add_argument("--soaring", action="store_true", help=_SOARING_ONLY)

    pull = add("pull", "save a vehicle's parameters")
    pull.add_argument("file", type=Path, nargs="?", metavar="FILE", help="default: standard output")
    pull.add_argument("--force", action="store_true", help="replace the file if it exists")
    pull.add_argument("--soaring", action="store_true", help=_SOARING_ONLY)

    push = add("push", "write files to a disarmed vehicle, after asking and keeping a backup")
    push.add_argument("files", type=Path, nargs="+", metavar="FILE", help="later ones win")
    push.add_argument("-y", "--yes", action="store_true", help="do not ask")
    push.add_argument("--backup", type=Path, metavar="FILE", help="default: backup-DATE-TIME.param, in this folder")
    push.add_argument("--soaring", action="store_true", help=_SOARING_ONLY)

    for action in (diff, pull, push):
        common.add_link(action)
        action.add_argument("--timeout", type=common.positive, default=15, metavar="S", help="to wait for an answer")
    add("reference", "print every parameter that we read, as Markdown")


def main(arguments: Namespace) -> int:
    if arguments.action in ("pull", "push") and arguments.connect is None:
        raise common.no_link()
    actions = {
        "show": _show,
        "diff": _diff,
        "pull": params_vehicle.pull,
        "push": params_vehicle.push,
        "reference": _reference,
    }
    return actions[arguments.action](arguments)


def _reference(arguments: Namespace) -> int:
    print(reference(), end="")
    return 0


def _show(arguments: Namespace) -> int:
    values = load(arguments.files, strict=True)
    if not arguments.all:
        values = {name: value for name, value in values.items() if name in PARAMETERS or name == "SOAR_THML_FLAP"}
    if not arguments.given:
        # A default for the fence or the sensor would be a guess at the vehicle, not a setting.
        settings = (p for p in PARAMETERS.values() if p.owner is not Owner.VEHICLE or p.name.startswith("SOAR_"))
        values = {parameter.name: parameter.default for parameter in settings} | values
    for line in parameter_lines(values):
        print(line)
    return 0


def _diff(arguments: Namespace) -> int:
    if arguments.connect:
        new = {name: value for name, value in load(arguments.files).items() if is_for_vehicle(name)}
        held = modernised(params_vehicle.download(arguments, new).values)
        old = {name: held[name] for name in new if name in held}
        heads = ("vehicle", "file")
    elif len(arguments.files) == 2:
        first, second = arguments.files
        old = load([first])
        new = load([second])
        heads = (str(first), str(second))
    else:
        raise UserError("diff compares two things. Give two files, or a file and --connect URL.")
    changes = [change for change in differences(old, new) if is_soaring(change.name) or not arguments.soaring]
    if changes:
        print_changes(changes, *heads)
    else:
        print("No differences.")
    return 1 if changes else 0
