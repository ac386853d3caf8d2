"""ardusoar setup"""

import asyncio
import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ardusoar_py import cli
from ardusoar_py.cli import common
from ardusoar_py.cli.inspection import Inspected, findings_of, inspect_files, inspect_vehicle, print_findings
from ardusoar_py.cli.params_text import warn
from ardusoar_py.cli.params_vehicle import Held, agreed, download
from ardusoar_py.cli.setup.plan import Wish, first_mission, runs_scripts, wishes_for
from ardusoar_py.cli.setup.questions import GROUND, Answers, add_questions, answers_for, ask_the_rest
from ardusoar_py.cli.setup.work import Work, carry_out, read_mission
from ardusoar_py.control.preflight.autopilot import check_soaring
from ardusoar_py.errors import UserError
from ardusoar_py.files.changes import modernised, plan_update
from ardusoar_py.files.missionwriter import HeldItem, write_mission
from ardusoar_py.files.paramwriter import number_text, write_parameters
from ardusoar_py.files.saving import check_outputs
from ardusoar_py.files.textfile import shown
from ardusoar_py.guidance import DEFAULT_STRATEGY, find_strategy
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.model.report import Edition, Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS, PORTS, Owner

HEADING = "ardusoar setup"
VALUES = "rehearsal.param"
MISSION = "rehearsal.waypoints"
NEED_A_REBOOT = ("SCR_", "SERIAL")
REHEARSAL_MINUTES = 15


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    common.add_link(parser)
    add_questions(parser)
    add("--replace-mission", action="store_true", help="write the first mission even if the vehicle has one")
    add("-y", "--yes", action="store_true", help="write the changes without asking")
    add("--rehearse", action="store_true", help="then fly the result in the simulator")
    meaning = "for the backups and the rehearsal (default: ./%(default)s)"
    add("--out", type=Path, default=Path("ardusoar-setup"), metavar="DIR", help=meaning)
    add("--timeout", type=common.positive, default=15, metavar="S", help="to wait for an answer")


def main(arguments: Namespace) -> int:
    if arguments.connect is None:
        raise common.no_link()
    parse_url(arguments.connect)
    ask_the_rest(arguments)
    _make_folder(arguments.out)
    held = download(arguments, [name for name, one in PARAMETERS.items() if one.owner is not Owner.SERVICE], True)
    arguments.system = held.system
    inspected = _inspect(arguments)
    answers = answers_for(arguments, held.values, inspected.settings, inspected.report.sensors)
    wishes = wishes_for(answers, held.values, inspected.report)
    work = _work_for(wishes, arguments, held, inspected.report)
    if work:
        _show(work, wishes, held)
        if not (arguments.yes or agreed(f"Make these changes to system {held.system}? [y/N] ")):
            print("Nothing was written.")
            return 1
        asyncio.run(carry_out(work, arguments, held, arguments.out))
        inspected = _inspect(arguments)
    else:
        print("There is nothing to change.")
    print()
    if not print_findings(findings_of(inspected, find_strategy(DEFAULT_STRATEGY), "auto", answers.port)):
        return 1
    values = modernised(held.values | work.writes)
    _say_how_to_run(answers, values)
    return _offer_rehearsal(arguments, values, inspected.report)


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(f"cannot make {shown(folder)}: {error.strerror}. Give another --out.") from None
    check_outputs([folder / VALUES], [], f"# {HEADING}")
    if not (folder / VALUES).exists():  # A mission file has no comments, so only its neighbour shows that it is ours.
        check_outputs([folder / MISSION], [])


def _inspect(arguments: Namespace) -> Inspected:
    print("Checking the aircraft.", flush=True)
    inspected = inspect_vehicle(arguments, {}, from_ground=arguments.runs_on == GROUND)
    for found in check_soaring(inspected.report, inspected.settings):
        if not found.values:
            raise UserError(f"{found.text} Nothing was written.")
    return inspected


def _work_for(wishes: dict[str, Wish], arguments: Namespace, held: Held, report: Report) -> Work:
    update = plan_update({name: wish.value for name, wish in wishes.items()}, held.values, held.bits)
    warn(update.notes + [f"this vehicle has no {name}, so it is not set" for name in update.absent])
    settings = inspect_files(modernised(held.values | update.writes), from_ground=False).settings
    script = runs_scripts(held.values, report) and report.script.edition != max(Edition)
    reboot = script or any(name.startswith(NEED_A_REBOOT) for name in update.writes)
    return Work(update.writes, _mission_to_write(arguments, report, settings), script, reboot)


def _mission_to_write(arguments: Namespace, report: Report, settings: Settings) -> list[HeldItem]:
    frame = report.place.frame
    home = report.place.home
    old = read_mission(arguments, arguments.system)
    if len(old) > 1 and not arguments.replace_mission:
        print(f"The vehicle's mission of {len(old) - 1} items stays. --replace-mission would write a first one.")
        return []
    if frame is None or home is None:
        warn(["the autopilot has no GPS fix, so we cannot write a mission. Run setup again at the field"])
        return []
    return first_mission(*frame.to_global(*home), settings)


def _show(work: Work, wishes: dict[str, Wish], held: Held) -> None:
    if work.writes:
        print(f"\n{'':17} {'now':>8} {'new':>8}")
    for name, value in work.writes.items():
        why = wishes[name].why if name in wishes else ""
        print(f"{name:17} {number_text(held.values[name]):>8} {number_text(value):>8}  {why}".rstrip())
    print()
    if work.mission:
        hold = work.mission[-1]
        where = f"{hold.x / 1e7:.5f}, {hold.y / 1e7:.5f}"
        print(f"Mission: take off, then circle over {where} until you take over. It has no landing.")
    if work.script:
        print("Script: install ardusoar.lua on the SD card.")
    if work.reboot:
        print("Then reboot the autopilot.")


def _say_how_to_run(answers: Answers, values: dict[str, float]) -> None:
    if answers.port is None:
        print("\nTo soar, connect this computer to the radio, and run:\n  ardusoar run --from-ground --connect LINK")
    else:
        baud = values.get(PORTS[answers.port].replace("PROTOCOL", "BAUD"), 0)
        speed = {57: 57600, 115: 115200, 230: 230400, 460: 460800, 921: 921600}.get(int(baud), "BAUD")
        print(f"\nTo soar, run this on the companion computer:\n  ardusoar run --connect /dev/serial0,{speed}")
    if answers.switch:
        print(f"Take off in AUTO, with the switch on channel {answers.switch} in the middle.")


def _offer_rehearsal(arguments: Namespace, values: dict[str, float], report: Report) -> int:
    folder = arguments.out
    write_parameters(folder / VALUES, common.ours(values), [f"{HEADING}: this aircraft, for ardusoar demo"])
    command = ["demo", "--params", str(folder / VALUES), "--minutes", str(REHEARSAL_MINUTES), "--out", str(folder)]
    rows = read_mission(arguments, arguments.system)
    if len(rows) > 1:
        write_mission(folder / MISSION, rows)
        command += ["--mission", str(folder / MISSION)]
    command += ["--no-script"] * (not report.script.present)
    print(f"\nTo rehearse this flight in the simulator:\n  ardusoar {shown(shlex.join(command), 1000)}", flush=True)
    if arguments.rehearse or (not arguments.yes and _wants_rehearsal()):
        return cli.main(command)
    return 0


def _wants_rehearsal() -> bool:
    try:
        return input("Rehearse it now? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        return False
