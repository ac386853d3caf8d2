"""ardusoar run"""

import asyncio
import signal
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

from ardusoar_py.cli import common
from ardusoar_py.companion import Options
from ardusoar_py.link.transport import Transport
from ardusoar_py.link.url import parse_url
from ardusoar_py.service import Service
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.ui.terminal import Terminal


def configure(parser: ArgumentParser) -> None:
    common.add_link(parser, required=True)
    common.add_params(parser, "a parameter file to lay over the vehicle's values, for the service only; repeatable")
    common.add_strategy(parser)
    common.add_orbit(parser)
    parser.add_argument("--observe", action="store_true", help="estimate and report, but command nothing")
    parser.add_argument("--record", type=Path, default=Path("flights"), metavar="DIR", help="default: ./flights")


def main(arguments: Namespace) -> int:
    address = parse_url(arguments.connect)
    overrides = {name: value for name, value in common.parameters(arguments).items() if name in PARAMETERS}
    options = Options(
        arguments.strategy, arguments.orbit, arguments.wind, arguments.observe, overrides, arguments.system
    )
    service = Service(Transport(address), options, arguments.record, common.signing_key(arguments))
    terminal = Terminal()
    service.companion.on_event.append(terminal.event)
    service.companion.on_step.append(terminal.snapshot)
    how = ", observing only" if options.observe else ""
    terminal.line(f"Waiting for the autopilot on {address} (strategy {options.strategy}{how})")
    try:
        asyncio.run(_serve(service))
    finally:
        if service.recorder and service.recorder.path:
            terminal.line(f"Recorded {service.recorder.path}")
        terminal.close()
    return 0


async def _serve(service: Service) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) is not signal.SIG_IGN):  # honour nohup
            with suppress(NotImplementedError):
                asyncio.get_running_loop().add_signal_handler(number, service.stop)
    await service.run()
