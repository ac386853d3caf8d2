"""ardusoar demo"""

import asyncio
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ardusoar_py.cli import common, simulated
from ardusoar_py.companion import Options
from ardusoar_py.model.events import Event, Kind, Snapshot
from ardusoar_py.model.vehicle import Switch
from ardusoar_py.service import Service
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.ui.progress import Progress
from ardusoar_py.ui.terminal import clock_time, printable


def configure(parser: ArgumentParser) -> None:
    simulated.add_simulator(parser)
    common.add_strategy(parser)
    parser.add_argument("--minutes", type=common.positive, default=30.0, help="length of the day (default: 30)")
    parser.add_argument("--out", type=Path, default=Path("ardusoar-demo"), metavar="DIR", help="default: %(default)s")


def main(arguments: Namespace) -> int:
    values, seconds = common.parameters(arguments), arguments.minutes * 60
    simulator = simulated.make_simulator(arguments, values)
    ours = {name: value for name, value in values.items() if name in PARAMETERS}
    options = Options(arguments.strategy, wind=arguments.wind, parameters=ours)
    events: list[Event] = []
    track: list[Snapshot] = []
    with Progress(f"Flying {arguments.minutes:g} simulated minutes") as progress:
        service = Service(
            SimulatorLink(simulator, seconds, lambda: progress(simulator.time / seconds)), options, arguments.out
        )
        service.companion.on_event.append(events.append)
        service.companion.on_step.append(track.append)
        simulator.launch()
        asyncio.run(service.run())

    _print_climbs(events, track[-1] if track else None)
    plain = _motor_time_without_soaring(simulated.make_simulator(arguments, values), seconds)
    print(f"\nMotor time: {simulator.motor_s:.0f} s with {options.strategy}, {plain:.0f} s without soaring.")

    from ardusoar_py.ui.picture import save_track

    print(f"Picture: {save_track(track, arguments.out / 'track.png')}")
    if service.recorder and service.recorder.path:
        print(f"Recording: {service.recorder.path}")
    return 0


def _motor_time_without_soaring(simulator: Simulator, seconds: float) -> float:
    simulator.firmware.switch = Switch.MIDDLE
    simulator.launch()
    while simulator.time < seconds:
        simulator.step()
    return simulator.motor_s


def _print_climbs(events: list[Event], last: Snapshot | None) -> None:
    print(f"\n{'start':>8} {'lasted':>7} {'gain':>7} {'climb':>9}  ended by")
    entry = None
    for event in events:
        if event.kind is Kind.ENTER:
            entry = event
        elif event.kind is Kind.EXIT and entry:
            _print_climb(entry, event.time, float(event.data["gain"]), str(event.data["reason"]))
            entry = None
        elif event.kind is Kind.WARNING:
            print(f"{clock_time(event.time):>8} {printable(event.text)}")
    if entry and last and last.sample:
        _print_climb(entry, last.time, last.sample.alt - float(entry.data["alt"]), "the end of the day")


def _print_climb(entry: Event, end: float, gain: float, reason: str) -> None:
    lasted = max(end - entry.time, 0.1)
    print(f"{clock_time(entry.time):>8} {lasted:5.0f} s {gain:+5.0f} m {gain / lasted:+5.1f} m/s  {printable(reason)}")
