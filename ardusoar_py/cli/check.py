"""ardusoar check"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ardusoar_py.cli import common
from ardusoar_py.cli.inspection import findings_of, inspect_files, inspect_vehicle, print_findings
from ardusoar_py.cli.params_text import warn
from ardusoar_py.control.preflight.finding import Finding, Level
from ardusoar_py.files.missionfile import read_fence, read_mission
from ardusoar_py.files.paramwriter import write_parameters
from ardusoar_py.files.route import Route
from ardusoar_py.files.saving import check_outputs
from ardusoar_py.files.textfile import shown
from ardusoar_py.files.tiles import Tiles
from ardusoar_py.guidance import find_strategy
from ardusoar_py.model.report import Mission

HEADING = "ardusoar check"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    common.add_link(parser)
    add("--from-ground", action="store_true", help="for a service on a laptop, over a telemetry radio")
    meaning = "the n of the SERIALn that the companion computer is wired to (default: 2)"
    add("--companion-port", type=common.port_number, metavar="N", help=meaning)
    common.add_params(parser, "a parameter file: checked alone, or laid over the vehicle's values; repeatable")
    add("--mission", type=Path, metavar="FILE", help="a .waypoints or .plan file, for the vehicle's")
    add("--fence", type=Path, metavar="FILE", help="a fence file, for the vehicle's or the mission's")
    common.add_terrain(parser)
    common.add_strategy(parser, wind=False)
    common.add_orbit(parser)
    meaning = "how long to wait for the autopilot (default: %(default)s)"
    add("--timeout", type=common.positive, default=15, metavar="S", help=meaning)
    add("--out", type=Path, metavar="FILE.param", help="write the cures as a parameter file")


def main(arguments: Namespace) -> int:
    if not (arguments.connect or arguments.params or arguments.mission):
        raise common.no_link("there is nothing to check. Give --connect URL, --params FILE or --mission FILE.")
    inputs = [*arguments.params, *filter(None, (arguments.mission, arguments.fence))]
    check_outputs([arguments.out], inputs, f"# {HEADING}")
    values = common.parameters(arguments)
    strategy = find_strategy(arguments.strategy)
    route = read_mission(arguments.mission) if arguments.mission else Route()
    zones = read_fence(arguments.fence) if arguments.fence else route.fence
    tiles = Tiles(arguments.terrain) if arguments.terrain else None
    if tiles:
        tiles.check()
    warn(route.warnings)
    if arguments.connect:
        inspected = inspect_vehicle(arguments, values, arguments.from_ground)
    else:
        inspected = inspect_files(values, arguments.from_ground)
    report = inspected.report
    report = report._replace(
        mission=Mission(tuple(route.mission)) if route.mission else report.mission,
        fence=report.fence._replace(items=tuple(zones)) if zones else report.fence,
    )
    findings = findings_of(
        inspected._replace(report=report, rallies=route.rallies),
        strategy,
        arguments.orbit,
        arguments.companion_port,
        tiles,
    )
    if arguments.out:
        _write_cures(arguments.out, findings)
    return 0 if print_findings(findings) else 1


def _write_cures(path: Path, findings: list[Finding]) -> None:
    troubles = sorted((found for found in findings if found.level is not Level.OK), key=lambda found: found.level)
    # A no-go comes last, so its cure wins.
    values = {name: value for found in troubles for name, value in found.values}
    comments = [f"{HEADING}: its cures. Read them before you load them."]
    for found in troubles:
        if found.values or found.level is Level.NO_GO:
            comments.append(f"{found.level.upper()}{'' if found.values else ', left for you'}: {found.text}")
    write_parameters(path, values, comments)
    how = "Load them in Mission Planner, or with ardusoar params push"
    print(f"Wrote {len(values)} cures to {shown(path)}. {how}.", file=sys.stderr)
