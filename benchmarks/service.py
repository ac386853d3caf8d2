"""What the service costs: speed, step time, CPU and memory at real time, start-up, and growth. Linux only.

python benchmarks/service.py [--strategy NAME] [--hours 10] [--seconds 30] [--tile] [FIGURE ...]
"""

import argparse
import asyncio
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from ardusoar_py.bench.soar.embedded import simulator_for
from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.companion import Options
from ardusoar_py.files.tiles import Tiles
from ardusoar_py.guidance import DEFAULT_STRATEGY
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.service import Service
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.air.sky import sitl_sky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight, SimulatorLink
from ardusoar_py.sim.plan import DAY, HOME, HOME_AMSL, circuit
from ardusoar_py.sim.server import Server
from ardusoar_py.sim.simulator import Simulator

Figure = tuple[str, float, str, float]  # A figure has a name, a value, "<" or ">", and a target.
DAY_S = 1800
# The first is for `ardusoar`, and the second for the heavier strategies.
TARGETS = {"speed": (200, 100), "step": (1, 5), "cpu": (2, 3)}


def aim(figure: str, arguments: argparse.Namespace) -> float:
    return TARGETS[figure][arguments.strategy != "ardusoar"]


def simulated_day() -> Simulator:
    simulator = Simulator(AIRFRAMES["sitl"], ConvectiveSky.of_the_day(1), DAY, circuit(alt=250), seed=1)
    simulator.launch()
    return simulator


def ridge_day(folder: str) -> Simulator:
    """It also writes the tile of its ground into `folder`."""
    simulator = simulator_for(Trial("ridge", DEFAULT_STRATEGY, 1000, 60, "radian"))
    steps = np.linspace(0, 1, 1201)
    north, east = HOME.to_local(-35 - steps[:, None], 149 + steps)
    heights = HOME_AMSL + simulator.sky.land.over(north + 1j * east)
    with zipfile.ZipFile(Path(folder, "S36E149.hgt.zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("S36E149.hgt", heights.round().astype(">i2").tobytes())
    return simulator


def megabytes(process: int | str = "self", field: str = "VmRSS") -> float:
    return int(Path(f"/proc/{process}/status").read_text().split(f"{field}:")[1].split()[0]) / 1024


def cpu_seconds(process: int) -> float:
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{process}/task").glob("*/schedstat")) / 1e9


def serve(strategy: str, simulator: Simulator, seconds: float, on_step: Callable[[], None] = lambda: None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        service = Service(SimulatorLink(simulator, seconds, on_step), Options(strategy), Path(folder))
        asyncio.run(service.run())


def speed(arguments: argparse.Namespace) -> Iterator[Figure]:
    began = time.process_time()
    serve(arguments.strategy, simulated_day(), DAY_S)
    yield (
        "times real time, with bytes and recording",
        DAY_S / (time.process_time() - began),
        ">",
        aim("speed", arguments),
    )


def step(arguments: argparse.Namespace) -> Iterator[Figure]:
    spent = array("d")
    with tempfile.TemporaryDirectory() as folder:
        flight = Flight(ridge_day(folder) if arguments.tile else simulated_day(), Options(arguments.strategy))
        if arguments.tile:
            flight.companion.take_tiles(Tiles(Path(folder)).round_place(HOME.lat, HOME.lon))
            flight.simulator.launch()
    companion = flight.companion
    hear = companion.hear

    def timed(message: Message, wall: float) -> None:
        before = companion.snapshot
        began = time.thread_time()
        hear(message, wall)
        if companion.snapshot is not before:
            spent.append(time.thread_time() - began)

    companion.hear = timed
    flight.fly(DAY_S)
    yield "decision step, median, ms", 1000 * np.median(spent), "<", 1
    yield "decision step, 99th percentile, ms", 1000 * np.percentile(spent, 99), "<", aim("step", arguments)


def live(arguments: argparse.Namespace) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        yield from asyncio.run(_live(arguments, folder))


async def _live(arguments: argparse.Namespace, folder: str) -> list[Figure]:
    """`ardusoar run` as a process of its own, over TCP, as the aircraft flies into a thermal or to a slope."""
    simulator = Simulator(AIRFRAMES["sitl"], sitl_sky(1), mission=circuit([(-3000, -260)]))
    simulator.start_aloft((150, -260), 200, np.pi)
    if arguments.tile:
        simulator = ridge_day(folder)
        simulator.start_aloft((0, 0), 170)
    for _ in range(200):  # The autopilot has long since booted.
        simulator.step()
    server = Server(simulator)
    command = ["-m", "ardusoar_py", "run", "--connect", f"tcp:127.0.0.1:{await server.listen(0)}"]
    command += ["--learned", folder, *(["--terrain", folder] if arguments.tile else [])]
    serving = asyncio.create_task(server.run())
    began = time.monotonic()
    service = await asyncio.create_subprocess_exec(
        sys.executable, *command, "--strategy", arguments.strategy, "--record", folder, stdout=subprocess.PIPE
    )
    try:
        async with asyncio.timeout(60):
            while not simulator.ports:
                await asyncio.sleep(0.002)
            ready = time.monotonic() - began
            ready_cpu = cpu_seconds(service.pid)
            while b"Looking for lift" not in (line := await service.stdout.readline()):
                if not line:
                    sys.exit("The service stopped.")
        soaring = time.monotonic() - began
        cpu = cpu_seconds(service.pid)
        await asyncio.sleep(arguments.seconds)
        share = (cpu_seconds(service.pid) - cpu) / arguments.seconds
        memory = megabytes(service.pid, "VmHWM")
    finally:
        with suppress(ProcessLookupError):
            service.terminate()
        await service.wait()
        serving.cancel()
    return [
        ("start to link open, s", ready, "<", 1),
        ("start to link open, CPU s", ready_cpu, "<", 1),
        ("start to looking for lift, s", soaring, "<", np.inf),
        ("CPU at real time, % of a core", 100 * share, "<", aim("cpu", arguments)),
        ("peak memory, MB", memory, "<", 80),
    ]


def growth(arguments: argparse.Namespace) -> Iterator[Figure]:
    simulator = simulated_day()
    sizes = []
    tenth = round(arguments.hours * 360 / simulator.dt)

    def weigh() -> None:
        if simulator.steps % tenth == 0:
            sizes.append(megabytes())

    serve(arguments.strategy, simulator, arguments.hours * 3600 + 1, weigh)
    print("MB at each tenth:", *(f"{size:.1f}" for size in sizes))
    yield f"growth over the second half of {arguments.hours:g} h, MB", sizes[-1] - sizes[4], "<", 1


FIGURES = {"speed": speed, "step": step, "live": live, "growth": growth}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("figures", nargs="*", metavar="FIGURE", help=f"{', '.join(FIGURES)} (default: all)")
    parser.add_argument("--strategy", default=DEFAULT_STRATEGY)
    parser.add_argument("--hours", type=float, default=10, help="simulated, for growth")
    parser.add_argument("--seconds", type=float, default=30, help="at real time, for live")
    parser.add_argument("--tile", action="store_true", help="for step and live: on a ridge, with its tile loaded")
    arguments = parser.parse_args()
    if unknown := set(arguments.figures) - set(FIGURES):
        parser.error(f"no figure {', '.join(unknown)}")
    missed = False
    for name in arguments.figures or FIGURES:
        for label, value, sense, target in FIGURES[name](arguments):
            met = value < target if sense == "<" else value > target
            missed |= not met
            verdict = f"{sense} {target:g} {'ok' if met else 'MISSED'}" if target < np.inf else ""
            print(f"{label:48}{value:8.3f}  {verdict}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
