"""Going through the preflight list, for a vehicle or for files. `check` and `setup` share it."""

import asyncio
import sys
import textwrap
from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ardusoar_py.cli import common
from ardusoar_py.companion import Options
from ardusoar_py.control.conditions import LONGEST_DELAY_S
from ardusoar_py.control.preflight.aircraft import check_aircraft
from ardusoar_py.control.preflight.autopilot import check_autopilot, check_health
from ardusoar_py.control.preflight.bounds import check_bounds, check_room
from ardusoar_py.control.preflight.finding import Finding, Level, caution, ok
from ardusoar_py.control.preflight.mission import check_mission
from ardusoar_py.control.preflight.port import check_port
from ardusoar_py.control.preflight.terrain import check_terrain
from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.files.tiles import Tiles
from ardusoar_py.guidance.strategy import Strategy
from ardusoar_py.link.radio.gears import HEAVY_LOSS
from ardusoar_py.link.radio.meter import Meter
from ardusoar_py.link.wire.transport import Transport
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.model.events import Event, Snapshot
from ardusoar_py.model.mission import Item
from ardusoar_py.model.report import Edition, Geofence, LinkHealth, Report, Script
from ardusoar_py.service import Service
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PORTS

WATCH_S = 6.0  # Every stream shows within this much of the vehicle's time.
GIVE_UP_S = 40.0
RADIO_GIVE_UP_S = 150.0
WIRED_S = 0.5  # A wire never has this much delay.
FILES_ALONE = (
    "Names that the files lack were taken at their defaults, and SCR_ENABLE=1 to mean today's script. "
    "The firmware, the streams and the script need --connect."
)


class Inspected(NamedTuple):
    report: Report
    settings: Settings
    meter: Meter | None = None  # Files have none.
    rallies: Sequence[Item] = ()


def inspect_files(values: Mapping[str, float], from_ground: bool) -> Inspected:
    settings = Settings()
    for name, value in values.items():
        settings.learn(name, value)
    fence = Geofence(bool(settings["FENCE_ENABLE"] or settings["FENCE_AUTOENABLE"]))
    script = Script(max(Edition) if settings["SCR_ENABLE"] else Edition.NONE)
    return Inspected(
        Report(link=LinkHealth(watched=from_ground, by_radio=from_ground), fence=fence, script=script), settings
    )


def inspect_vehicle(arguments: Namespace, values: Mapping[str, float], from_ground: bool) -> Inspected:
    """`values` are laid over the vehicle's."""
    options = Options(observe=True, parameters=values, system=arguments.system, from_ground=from_ground)
    return asyncio.run(_listen(arguments, options))


def findings_of(
    inspected: Inspected, strategy: type[Strategy], orbit: str, port: int | None, tiles: Tiles | None = None
) -> list[Finding]:
    report, settings, meter, rallies = inspected
    findings = list(check_autopilot(report, settings, orbit))
    if meter:
        findings += [_link(meter, report.link.by_radio), *check_health(report, settings)]
    else:
        findings = [found for found in findings if found.topic != "firmware"]
    if not report.link.by_radio:
        findings += check_port(settings, port)
    place = _flying_place(report)
    findings += check_terrain(report, len(tiles or ()), tiles.lacks(*place) if tiles and place else None)
    findings += check_aircraft(settings, strategy)
    findings += check_room(settings)
    if report.mission.items is not None:
        findings += check_mission(report.mission.items, settings)
        findings += check_bounds(report.mission.items, report.fence.items or (), rallies, settings)
    elif meter:
        findings.append(caution("mission", "It could not be read in time. Check again, or give --mission FILE."))
    if not meter:
        findings.append(caution("files", FILES_ALONE))
    return findings


def _flying_place(report: Report) -> tuple[float, float] | None:
    if report.place.frame:
        return report.place.frame.lat, report.place.frame.lon
    return next(((item.lat, item.lon) for item in report.mission.items or () if item.lat or item.lon), None)


def print_findings(findings: Iterable[Finding]) -> bool:
    """True for a GO."""
    go = True
    for finding in findings:
        go &= finding.level is not Level.NO_GO
        lead = f"{finding.level.upper():8}{finding.topic:11}"
        print(textwrap.fill(finding.text, 110, initial_indent=lead, subsequent_indent=" " * len(lead)))
    print("\nGO" if go else "\nNO-GO")
    return go


def _link(meter: Meter, by_radio: bool) -> Finding:
    delay = meter.delay_s
    there_and_back = "not known" if delay is None else f"{delay:.2f} s there and back"
    text = f"The delay is {there_and_back}, the loss {meter.loss:.0%}, and the load {meter.load:.0f} bytes a second."
    if meter.buffer_free is not None:
        text += f" The radio's buffer is {100 - meter.buffer_free}% full."
    longest = LONGEST_DELAY_S / 2 if by_radio else WIRED_S
    if delay is not None and delay < longest and meter.loss < HEAVY_LOSS:
        return ok("link", text)
    cure = "Raise the radio's air rate, or check its aerials" if by_radio else "If this is a radio, add --from-ground"
    return caution("link", f"{text} {cure}.")


async def _listen(arguments: Namespace, options: Options) -> Inspected:
    address = parse_url(arguments.connect)
    service = Service(Transport(address), options, key=common.signing_key(arguments))
    companion = service.companion
    first: list[float] = []

    def watch(snapshot: Snapshot) -> None:
        autopilot = companion.autopilot
        assert autopilot is not None
        report = companion.report
        autopilot.metered = True
        autopilot.script.maintain()  # This only greets the script.
        if not options.from_ground:
            autopilot.parameters.also_read(*PORTS)
        if not report.aircraft.parameters_read:
            return
        first[:] = first or [report.time]
        lists = (report.script.edition, report.fence.items, report.mission.items)
        answered = report.aircraft.firmware and None not in lists and not report.place.surveying
        if report.time - first[0] > (WATCH_S if answered else 3 * WATCH_S):
            service.stop()

    def report_link(event: Event) -> None:
        if companion.source is None:
            print(shown(event.text), file=sys.stderr)

    def give_up_unless_connected() -> None:
        if companion.source is None:
            service.stop()

    companion.on_step.append(watch)
    companion.on_event.append(report_link)
    loop = asyncio.get_running_loop()
    loop.call_later(arguments.timeout, give_up_unless_connected)
    loop.call_later(arguments.timeout + (RADIO_GIVE_UP_S if options.from_ground else GIVE_UP_S), service.stop)
    await service.run()
    if companion.autopilot is None:
        raise UserError(f"no plane answered on {address} in {arguments.timeout:g} s. Check its power and the link.")
    if not companion.report.aircraft.parameters_read:
        if companion.settings.vehicle and not options.from_ground:
            raise UserError(f"the link on {address} is too slow for this. If it is a radio, add --from-ground.")
        raise UserError(f"the autopilot on {address} does not answer us. Check our transmit wire, and --signing-key.")
    return Inspected(companion.report, companion.settings, companion.autopilot.meter)
