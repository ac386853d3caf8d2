"""ardusoar run"""

import asyncio
import signal
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from ardusoar_py.cli import common, web
from ardusoar_py.cli.broker import add_broker, broker_task
from ardusoar_py.cli.config import apply_config
from ardusoar_py.cli.watchdog import feed_watchdog
from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.extras import Extra, beside, expendable
from ardusoar_py.files.tiles import Tiles
from ardusoar_py.link.wire.transport import Transport
from ardusoar_py.link.wire.url import Address, parse_url
from ardusoar_py.logs.atlas import Atlas
from ardusoar_py.logs.hangar import Hangar
from ardusoar_py.logs.recorder import KEEP_MB
from ardusoar_py.logs.sites import Sites
from ardusoar_py.model.events import Kind
from ardusoar_py.service import Service
from ardusoar_py.station.relay import USUAL_STATION, Relay
from ardusoar_py.station.saved import SavedSettings
from ardusoar_py.ui.terminal import Terminal


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", type=Path, metavar="FILE", help="these flags in a TOML file; the command line outranks it")
    common.add_link(parser)
    add("--from-ground", action="store_true", help="run on a laptop, over a telemetry radio")
    meaning = f"with --from-ground: the UDP port on which your ground station listens (default: {USUAL_STATION})"
    add("--station", metavar="HOST:PORT", help=meaning)
    common.add_params(parser, "a parameter file to lay over the vehicle's values, for the service only; repeatable")
    common.add_strategy(parser)
    common.add_orbit(parser)
    add("--observe", action="store_true", help="estimate and report, but command nothing")
    add("--record", type=Path, default=Path("flights"), metavar="DIR", help="for recordings (default: ./flights)")
    meaning = "delete the oldest recordings beyond this size (default: %(default)g)"
    add("--keep", type=common.positive, default=KEEP_MB, metavar="MB", help=meaning)
    meaning = "where settings changed from a ground station are kept (default: ./%(default)s)"
    add("--saved", type=Path, default=Path("ardusoar-saved.param"), metavar="FILE", help=meaning)
    meaning = "where what is learned of each aircraft and site is kept (default: ./%(default)s)"
    add("--learned", type=Path, default=Path("aircraft"), metavar="DIR", help=meaning)
    common.add_terrain(parser)
    web.add_web(parser)
    add_broker(parser)
    parser.set_defaults(parser=parser)


def main(arguments: Namespace) -> int:
    if arguments.config:
        apply_config(arguments.config, arguments.parser, arguments)
    if arguments.connect is None:
        raise common.no_link("--connect is required, or `connect` in the --config file.")
    address = parse_url(arguments.connect)
    saved = SavedSettings(arguments.saved)
    given = common.parameters(arguments)
    overrides = common.ours(given | saved.values)
    options = Options(
        arguments.strategy,
        arguments.orbit,
        arguments.wind,
        arguments.observe,
        overrides,
        arguments.system,
        arguments.from_ground,
    )
    key = common.signing_key(arguments)
    tiles = Tiles(arguments.terrain) if arguments.terrain else None
    station = _station(arguments, address)
    relay = Relay(station, key) if station else None
    service = Service(Transport(address), options, arguments.record, key, arguments.keep, relay)
    inform = partial(service.warn, kind=Kind.INFO)
    keepers: dict[str, Hangar | Sites | Atlas] = {
        "Keeping what is learned": Hangar(arguments.learned, service.companion, service.warn, inform),
        "Keeping the site": Sites(arguments.learned, service.companion, service.warn, inform),
    }
    if tiles:
        keepers["Reading the terrain"] = Atlas(tiles, service.companion, service.warn)
    broker = broker_task(arguments, service.companion)
    terminal = Terminal()
    service.companion.on_event.append(terminal.event)
    service.companion.on_step.append(terminal.snapshot)
    with ExitStack() as stack:
        stack.callback(terminal.close)
        stack.callback(saved.close)
        for job, keeper in keepers.items():
            service.companion.on_step.append(expendable(job, keeper.step, service.warn))
            stack.callback(keeper.close)
        if relay and station:
            stack.callback(relay.close)
            terminal.line(f"Have your ground station listen on UDP port {station.number} at {station.place}")
        for line in saved.describe(given):
            terminal.line(line)
        try:
            if feed := stack.enter_context(web.live_page(arguments, str(address), terminal.line)):
                web.watch(feed, service.companion, service.warn)
        except UserError as error:  # This may be a restart in flight, with an orbit of ours still to end.
            service.warn(f"Flying with no live page: {error}")
        how = ", observing only" if options.observe else ""
        terminal.line(f"Waiting for the autopilot on {address} (strategy {options.strategy}{how})")
        try:
            asyncio.run(_serve(service, saved, broker))
        finally:
            if service.recorder and service.recorder.path:
                terminal.line(f"Recorded {service.recorder.path}")
            watched = options.from_ground and not options.observe and service.companion.settings["FS_GCS_ENABL"]
            if watched and service.companion.report.aircraft.armed:
                terminal.line("The aircraft is still armed, and its ground station failsafe is about to fire.")
    return 0


def _station(arguments: Namespace, link: Address) -> Address | None:
    if not arguments.from_ground:
        if arguments.station:
            raise UserError("--station is for a ground station that shares our radio. Add --from-ground.")
        return None
    try:
        station = parse_url(arguments.station or USUAL_STATION)
        if station.kind not in ("udp", "udpout"):
            raise UserError
    except UserError:
        raise UserError(f"--station {arguments.station!r} is not a UDP port. Write it like {USUAL_STATION}.") from None
    is_here = station.place in ("127.0.0.1", "localhost", "::1", link.place)
    if link.kind == "udp" and link.number == station.number and is_here:
        cure = f"Give --station 127.0.0.1:{station.number + 1}, and have the ground station listen there."
        raise UserError(f"--connect listens on port {link.number}, so the ground station cannot. {cure}")
    return station


async def _serve(service: Service, saved: SavedSettings, broker: Extra | None) -> None:
    loop = asyncio.get_running_loop()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) is not signal.SIG_IGN):  # This honours nohup.
            with suppress(NotImplementedError):
                loop.add_signal_handler(number, service.stop)

    def not_saved(text: str) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            loop.call_soon_threadsafe(service.warn, text)
            loop.call_soon_threadsafe(service.station.parameters.complain, "could not save the new setting")

    saved.on_trouble = not_saved
    service.station.parameters.on_change.append(saved.keep)
    await beside(service.run(), {"MQTT": broker, "The watchdog": feed_watchdog()}, service.warn)
