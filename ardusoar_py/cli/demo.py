"""ardusoar demo"""

import asyncio
import math
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.replay import replay
from ardusoar_py.cli import common, simulated, web
from ardusoar_py.cli.broker import add_broker, broker_task
from ardusoar_py.cli.demo_days import Outcome, RehearsedDay, SimulatedDay
from ardusoar_py.errors import UserError
from ardusoar_py.extras import beside
from ardusoar_py.files.textfile import shown
from ardusoar_py.logs.decisions import add_plain_flight
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.service import Service
from ardusoar_py.ui.listing import climb_lines, verdict_lines
from ardusoar_py.ui.progress import ProgressBar
from ardusoar_py.ui.terminal import CLEAR, clock_time, printable

LEAST_MINUTES = 0.5


def configure(parser: ArgumentParser) -> None:
    simulated.add_simulator(parser)
    simulated.add_sitl(parser)
    common.add_strategy(parser)
    parser.add_argument("--minutes", type=common.positive, default=30.0, help="length of the day (default: 30)")
    meaning = "for the recording, picture and report, which a fleet does not make (default: ./%(default)s)"
    parser.add_argument("--out", type=Path, default=Path("ardusoar-demo"), metavar="DIR", help=meaning)
    parser.add_argument("--fleet", type=common.whole, metavar="N", help="fly N aircraft that share their lift")
    web.add_web(parser, f"{web.WATCHABLE:g} when there is something to watch, otherwise flat out")
    add_broker(parser)


def main(arguments: Namespace) -> int:
    simulated.check_size(arguments)
    if arguments.fleet is not None:
        if arguments.sitl:
            raise UserError("--sitl flies one aircraft. Leave out --fleet, or --sitl.")
        if arguments.web or arguments.speedup:
            raise UserError("--web and --speedup are for one aircraft. Watch a fleet through --mqtt.")
        from ardusoar_py.cli.fleet import fly_fleet

        return fly_fleet(arguments)
    if arguments.minutes < LEAST_MINUTES:
        raise UserError(f"that is too short a flight to report on. Give --minutes {LEAST_MINUTES:g} or more.")
    values = common.parameters(arguments)
    seconds = arguments.minutes * 60
    day = RehearsedDay(arguments, values) if arguments.sitl else SimulatedDay(arguments, values)
    options = simulated.make_options(arguments, values)
    with (
        web.live_page(arguments, f"A simulated day, flown by {options.strategy}") as feed,
        ProgressBar(f"Flying {arguments.minutes:g} simulated minutes") as progress,
    ):
        pace = web.Pace(arguments.speedup, watched=bool(feed or arguments.mqtt))

        def stepped(time: float) -> None:
            progress(time / seconds)
            pace(time)

        with day.soaring(stepped) as link:
            service = Service(link, options, arguments.out, keep_mb=math.inf)
            service.companion.on_event.append(_show_warning)
            if feed:
                web.watch(feed, service.companion, service.warn)
            broker = broker_task(arguments, service.companion)
            asyncio.run(beside(service.run(), {"MQTT": broker}, service.warn))

    recorder = service.recorder
    if recorder is None or recorder.path is None or recorder.trouble:
        why = recorder.trouble if recorder and recorder.trouble else "nothing was heard"
        raise UserError(f"the flight was not recorded in {shown(arguments.out)}: {why}. Check --out.")
    with ProgressBar("Flying the same day without soaring") as progress:
        plain = day.without_soaring(lambda time: progress(time / seconds))
    if plain.down_at is None and day.outcome.down_at is None:
        add_plain_flight(recorder.path, plain.motor_s)
    with ProgressBar("Replaying the recording") as progress:
        flight = replay(recorder.path, options.strategy, progress=progress)
    print("", *climb_lines(flight), "", *verdict_lines(flight), sep="\n")
    _compare(flight, day.outcome, plain)

    from ardusoar_py.ui.picture import save_track
    from ardusoar_py.ui.report import write_report

    print(f"Recording: {shown(recorder.path)}")
    print(f"Picture: {shown(save_track(flight, arguments.out / 'track.png'))}")
    print(f"Report: {shown(write_report(flight, arguments.out / 'report.html'))}")
    return 0


def _show_warning(event: Event) -> None:
    if event.kind is Kind.WARNING:
        if sys.stderr.isatty():  # This overwrites the progress line.
            print(CLEAR, end="", file=sys.stderr, flush=True)
        print(f"{clock_time(event.time):>8} {printable(event.text)}", flush=True)


def _compare(flight: LoggedFlight, soared: Outcome, plain: Outcome) -> None:
    strategy = flight.strategy
    if flight.shows_motor:
        print(f"Motor time: {flight.motor_s:.0f} s with {strategy}, {plain.motor_s:.0f} s without soaring.")
    print(f"Stalls: {soared.stalls} with {strategy}, {plain.stalls} without soaring.")
    for how, outcome in ((f"With {strategy}", soared), ("Without soaring", plain)):
        if outcome.down_at is not None:
            print(f"{how}, the flight ended on the ground after {outcome.down_at:.0f} s.")
