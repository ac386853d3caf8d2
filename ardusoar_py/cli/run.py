"""ardusoar run"""

import asyncio
import signal
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, suppress
from pathlib import Path

from ardusoar_py.cli import common, web
from ardusoar_py.cli.broker import add_broker, broker_task
from ardusoar_py.cli.config import apply_config
from ardusoar_py.cli.watchdog import feed_watchdog
from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.extras import Extra, beside
from ardusoar_py.link.wire.transport import Transport
from ardusoar_py.link.wire.url import SPELLINGS, parse_url
from ardusoar_py.logs.recorder import KEEP_MB
from ardusoar_py.service import Service
from ardusoar_py.station.saved import SavedSettings
from ardusoar_py.ui.terminal import Terminal


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", type=Path, metavar="FILE", help="these flags in a TOML file; the command line outranks it")
    common.add_link(parser, required=False)
    common.add_params(parser, "a parameter file to lay over the vehicle's values, for the service only; repeatable")
    common.add_strategy(parser)
    common.add_orbit(parser)
    add("--observe", action="store_true", help="estimate and report, but command nothing")
    add("--record", type=Path, default=Path("flights"), metavar="DIR", help="for recordings (default: ./flights)")
    meaning = "delete the oldest recordings beyond this size (default: %(default)g)"
    add("--keep", type=common.positive, default=KEEP_MB, metavar="MB", help=meaning)
    meaning = "where settings changed from a ground station are kept (default: ./%(default)s)"
    add("--saved", type=Path, default=Path("ardusoar-saved.param"), metavar="FILE", help=meaning)
    web.add_web(parser)
    add_broker(parser)
    parser.set_defaults(parser=parser)


def main(arguments: Namespace) -> int:
    if arguments.config:
        apply_config(arguments.config, arguments.parser, arguments)
    if arguments.connect is None:
        raise UserError(f"--connect is required, or `connect` in the --config file. Write it like {SPELLINGS}.")
    address, saved = parse_url(arguments.connect), SavedSettings(arguments.saved)
    given = common.parameters(arguments)
    overrides = common.ours(given | saved.values)
    options = Options(
        arguments.strategy, arguments.orbit, arguments.wind, arguments.observe, overrides, arguments.system
    )
    service = Service(Transport(address), options, arguments.record, common.signing_key(arguments), arguments.keep)
    broker = broker_task(arguments, service.companion)
    terminal = Terminal()
    service.companion.on_event.append(terminal.event)
    service.companion.on_step.append(terminal.snapshot)
    with ExitStack() as stack:
        stack.callback(terminal.close)
        stack.callback(saved.close)
        for line in saved.describe(given):
            terminal.line(line)
        try:
            if feed := stack.enter_context(web.live_page(arguments, str(address), terminal.line)):
                web.watch(feed, service.companion, service.warn)
        except UserError as error:  # this may be a restart in flight, with an orbit of ours still to end
            service.warn(f"Flying with no live page: {error}")
        how = ", observing only" if options.observe else ""
        terminal.line(f"Waiting for the autopilot on {address} (strategy {options.strategy}{how})")
        try:
            asyncio.run(_serve(service, saved, broker))
        finally:
            if service.recorder and service.recorder.path:
                terminal.line(f"Recorded {service.recorder.path}")
    return 0


async def _serve(service: Service, saved: SavedSettings, broker: Extra | None) -> None:
    loop = asyncio.get_running_loop()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) is not signal.SIG_IGN):  # honour nohup
            with suppress(NotImplementedError):
                loop.add_signal_handler(number, service.stop)

    def not_saved(text: str) -> None:
        with suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(service.warn, text)
            loop.call_soon_threadsafe(service.station.parameters.complain, "could not save the new setting")

    saved.on_trouble = not_saved
    service.station.parameters.on_change.append(saved.keep)
    await beside(service.run(), {"MQTT": broker, "The watchdog": feed_watchdog()}, service.warn)
