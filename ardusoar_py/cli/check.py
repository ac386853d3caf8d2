"""ardusoar check"""

import asyncio
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ardusoar_py.cli import common
from ardusoar_py.companion import Options
from ardusoar_py.control.preflight.aircraft import check_aircraft
from ardusoar_py.control.preflight.autopilot import check_autopilot, check_health
from ardusoar_py.control.preflight.finding import Level, caution
from ardusoar_py.control.preflight.mission import check_mission
from ardusoar_py.errors import UserError
from ardusoar_py.files.missionfile import read_fence, read_mission
from ardusoar_py.files.route import Route
from ardusoar_py.guidance import find_strategy
from ardusoar_py.link.wire.transport import Transport
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.model.events import Event, Snapshot
from ardusoar_py.model.report import Edition, Geofence, Mission, Report, Script
from ardusoar_py.service import Service
from ardusoar_py.settings.layers import Settings

WATCH_S = 6.0  # of the vehicle's time, to see every stream
GIVE_UP_S = 40.0
FILES_ALONE = (
    "Names that the files lack were taken at their defaults, and SCR_ENABLE=1 to mean today's script. "
    "The firmware, the streams and the script need --connect."
)


def configure(parser: ArgumentParser) -> None:
    common.add_link(parser, required=False)
    common.add_params(parser, "a parameter file: checked alone, or laid over the vehicle's values; repeatable")
    parser.add_argument("--mission", type=Path, metavar="FILE", help="a .waypoints or .plan file, for the vehicle's")
    parser.add_argument("--fence", type=Path, metavar="FILE", help="a fence file, for the vehicle's or the mission's")
    common.add_strategy(parser, wind=False)
    common.add_orbit(parser)
    meaning = "how long to wait for the autopilot (default: %(default)s)"
    parser.add_argument("--timeout", type=common.positive, default=15, metavar="S", help=meaning)


def main(arguments: Namespace) -> int:
    if not (arguments.connect or arguments.params or arguments.mission):
        raise UserError("there is nothing to check. Give --connect URL, --params FILE or --mission FILE.")
    values, strategy = common.parameters(arguments), find_strategy(arguments.strategy)
    route = read_mission(arguments.mission) if arguments.mission else Route()
    zones = read_fence(arguments.fence) if arguments.fence else route.fence
    for warning in route.warnings:
        print(f"ardusoar: warning: {warning}", file=sys.stderr)
    report, settings = asyncio.run(_ask_vehicle(arguments, values)) if arguments.connect else _from_files(values)
    report = report._replace(
        mission=Mission(tuple(route.mission)) if route.mission else report.mission,
        fence=report.fence._replace(items=tuple(zones)) if zones else report.fence,
    )
    findings = list(check_autopilot(report, settings, arguments.orbit))
    if arguments.connect:
        findings += check_health(report, settings)
    else:
        findings = [found for found in findings if found.topic != "firmware"]
    findings += check_aircraft(settings, strategy)
    if report.mission.items is not None:
        findings += check_mission(report.mission.items, report.fence.items or (), settings)
    elif arguments.connect:
        findings.append(caution("mission", "It could not be read in time. Check again, or give --mission FILE."))
    if not arguments.connect:
        findings.append(caution("files", FILES_ALONE))
    for finding in findings:
        lead = f"{finding.level.upper():8}{finding.topic:11}"
        print(textwrap.fill(finding.text, 110, initial_indent=lead, subsequent_indent=" " * len(lead)))
    go = all(finding.level is not Level.NO_GO for finding in findings)
    print("\nGO" if go else "\nNO-GO")
    return 0 if go else 1


def _from_files(values: dict[str, float]) -> tuple[Report, Settings]:
    settings = Settings()
    for name, value in values.items():
        settings.learn(name, value)
    fenced, scripted = bool(settings["FENCE_ENABLE"] or settings["FENCE_AUTOENABLE"]), bool(settings["SCR_ENABLE"])
    return Report(fence=Geofence(fenced), script=Script(max(Edition) if scripted else Edition.NONE)), settings


async def _ask_vehicle(arguments: Namespace, values: dict[str, float]) -> tuple[Report, Settings]:
    address = parse_url(arguments.connect)
    options = Options(observe=True, parameters=values, system=arguments.system)
    service = Service(Transport(address), options, key=common.signing_key(arguments))
    companion = service.companion
    first: list[float] = []

    def watch(snapshot: Snapshot) -> None:
        autopilot = companion.autopilot
        assert autopilot is not None
        report = companion.report
        autopilot.script.maintain()  # only greets it
        if not report.aircraft.parameters_read:
            return
        first[:] = first or [report.time]
        answered = report.aircraft.firmware and None not in (
            report.script.edition,
            report.fence.items,
            report.mission.items,
        )
        if report.time - first[0] > (WATCH_S if answered else 3 * WATCH_S):
            service.stop()

    def report_link(event: Event) -> None:
        if companion.source is None:
            print(event.text, file=sys.stderr)

    def give_up_unless_connected() -> None:
        if companion.source is None:
            service.stop()

    companion.on_step.append(watch)
    companion.on_event.append(report_link)
    loop = asyncio.get_running_loop()
    loop.call_later(arguments.timeout, give_up_unless_connected)
    loop.call_later(arguments.timeout + GIVE_UP_S, service.stop)
    await service.run()
    report, settings = companion.report, companion.settings
    if companion.source is None:
        raise UserError(f"no plane answered on {address} in {arguments.timeout:g} s. Check its power and the link.")
    if not report.aircraft.parameters_read:
        raise UserError(f"the autopilot on {address} does not answer us. Check our transmit wire, and --signing-key.")
    return report, settings
