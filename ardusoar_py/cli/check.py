"""ardusoar check"""

import asyncio
import sys
import textwrap
from argparse import ArgumentParser, Namespace

from ardusoar_py.cli import common
from ardusoar_py.companion import Options
from ardusoar_py.control.preflight import Finding, Level, check_health, check_settings, check_vehicle
from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.transport import Transport
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.model.events import Event, Snapshot
from ardusoar_py.model.report import Geofence, Report, Script
from ardusoar_py.service import Service
from ardusoar_py.settings.layers import Settings

WATCH_S = 6.0  # of the vehicle's time, to see every stream
GIVE_UP_S = 40.0


def configure(parser: ArgumentParser) -> None:
    common.add_link(parser, required=False)
    common.add_params(parser, "a parameter file: checked alone, or laid over the vehicle's values; repeatable")
    common.add_orbit(parser)
    meaning = "how long to wait for the autopilot (default: %(default)s)"
    parser.add_argument("--timeout", type=common.positive, default=15, metavar="S", help=meaning)


def main(arguments: Namespace) -> int:
    if not (arguments.connect or arguments.params):
        raise UserError("there is nothing to check. Give --connect URL, --params FILE, or both.")
    values = common.parameters(arguments)
    findings = asyncio.run(_check_vehicle(arguments, values)) if arguments.connect else _check_files(arguments, values)
    for finding in findings:
        lead = f"{finding.level.upper():8}{finding.topic:11}"
        print(textwrap.fill(finding.text, 110, initial_indent=lead, subsequent_indent=" " * len(lead)))
    go = all(finding.level is not Level.NO_GO for finding in findings)
    print("\nGO" if go else "\nNO-GO")
    return 0 if go else 1


def _check_files(arguments: Namespace, values: dict[str, float]) -> list[Finding]:
    settings = Settings()
    for name, value in values.items():
        settings.learn(name, value)
    fenced = bool(settings["FENCE_ENABLE"] or settings["FENCE_AUTOENABLE"])
    report = Report(fence=Geofence(fenced), script=Script(arguments.orbit == "loiter" and bool(settings["SCR_ENABLE"])))
    unseen = ("firmware", "script") if report.script.present else ("firmware",)
    findings = [found for found in check_vehicle(report, settings, arguments.orbit) if found.topic not in unseen]
    note = "Names that the files lack were taken at their defaults. Firmware, streams and the script need --connect."
    return [*check_settings(settings), *findings, Finding(Level.CAUTION, "files", note)]


async def _check_vehicle(arguments: Namespace, values: dict[str, float]) -> list[Finding]:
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
        answered = report.script.present is not None and report.aircraft.firmware and report.fence.items is not None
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
    return [
        *check_vehicle(report, settings, arguments.orbit),
        *check_health(report, settings),
        *check_settings(settings),
    ]
