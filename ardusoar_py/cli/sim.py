"""ardusoar sim"""

import asyncio
import signal
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from ardusoar_py.cli import common, simulated
from ardusoar_py.sim.server import LOOPBACK, Server


def configure(parser: ArgumentParser) -> None:
    simulated.add_simulator(parser)
    parser.add_argument("--port", type=common.whole, default=5762, help="TCP, on loopback (default: %(default)s)")
    parser.add_argument("--speedup", type=common.speedup, default=1.0, metavar="N", help="times real time (default: 1)")
    parser.add_argument("--parked", action="store_true", help="stay on the ground until a client arms it in AUTO")


def main(arguments: Namespace) -> int:
    asyncio.run(_serve(arguments))
    return 0


async def _serve(arguments: Namespace) -> None:
    simulator = simulated.make_simulator(arguments, common.parameters(arguments))
    server = Server(simulator, arguments.speedup)
    stopped = asyncio.Event()
    url = f"tcp:{LOOPBACK}:{await server.listen(arguments.port)}"
    print(f"Serving a glider on {url}. Try: ardusoar run --connect {url}", flush=True)
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):
            asyncio.get_running_loop().add_signal_handler(number, stopped.set)
    if not arguments.parked:
        simulator.launch()
    await server.run(until=stopped.is_set)
