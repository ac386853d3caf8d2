"""ardusoar demo --fleet"""

import asyncio
import math
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace

from ardusoar_py.cli import broker, common, simulated
from ardusoar_py.control.limits import Limit
from ardusoar_py.errors import UserError
from ardusoar_py.fleet.member import Member
from ardusoar_py.model.events import Kind
from ardusoar_py.sim.air import DRAWN
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.fleet import EXCHANGE_S, THIN_DAY, Fleet, spread_out
from ardusoar_py.sim.flight import Flight
from ardusoar_py.ui.progress import ProgressBar
from ardusoar_py.ui.terminal import clock_time, printable

MOST_AIRCRAFT = 100
SPEED_UP = 20.0  # Any faster, and a real broker's delay would be long in the aircraft's seconds.


def fly_fleet(arguments: Namespace) -> int:
    if not 2 <= arguments.fleet <= MOST_AIRCRAFT:
        raise UserError(f"--fleet takes from 2 to {MOST_AIRCRAFT} aircraft.")
    values = common.parameters(arguments)
    seconds = arguments.minutes * 60
    flights = _launch(arguments, values)
    stem = arguments.mqtt_name or "glider"
    names = [f"{stem}-{number + 1}" for number in range(len(flights))]
    members = [broker.make_member(arguments, one.companion, name) for one, name in zip(flights, names, strict=True)]
    sharing = Fleet(flights, members)
    story = _Story(names, sharing)
    if broker.wants_broker(arguments):
        asyncio.run(_fly_on_broker(arguments, sharing, seconds, story.watch))
    else:
        _fly(sharing, seconds, f"Flying {len(flights)} aircraft that share their lift", story.watch)
    alone = Fleet(_launch(arguments, values))
    _fly(alone, seconds, "Flying them again, each alone")

    story.tell()
    width = max(10, len(names[-1]))
    print(f"\n{'Motor time':{width}} {'sharing':>9} {'alone':>9}")
    rows = [(a.simulator.motor_s, b.simulator.motor_s) for a, b in zip(flights, alone.flights, strict=True)]
    for name, (shared, lone) in zip([*names, "all"], [*rows, map(sum, zip(*rows, strict=True))], strict=True):
        print(f"{name:{width}} {shared:7.0f} s {lone:7.0f} s")
    print("One day says little: try others with --seed. Sharing is no collision avoidance.")
    return 0


def _launch(arguments: Namespace, values: dict[str, float]) -> list[Flight]:
    simulators = [simulated.make_simulator(arguments, values) for _ in range(arguments.fleet)]
    if not values.get("SIM_THML_SCENARI"):
        sky = simulators[0].sky
        if arguments.sky == DRAWN:
            sky = Sky(replace(Weather.of_the_day(arguments.seed), density=THIN_DAY), arguments.seed)
        for simulator in simulators:
            simulator.sky = sky
    spread_out(simulators)
    return [Flight(one, simulated.make_options(arguments, values)) for one in simulators]


def _fly(fleet: Fleet, seconds: float, label: str, watch: Callable[[], None] = lambda: None) -> None:
    with ProgressBar(label) as progress:
        while fleet.time < seconds:
            fleet.step()
            fleet.relay()
            watch()
            progress(fleet.time / seconds)


async def _fly_on_broker(arguments: Namespace, fleet: Fleet, seconds: float, watch: Callable[[], None]) -> None:
    clients = [broker.make_client(arguments, member) for member in fleet.members]
    for client in clients:
        client.start()
    try:
        await _connected(fleet.members)
        with ProgressBar(f"Flying {len(clients)} aircraft on the broker, at {SPEED_UP:g} times real time") as progress:
            while fleet.time < seconds:
                due = time.monotonic() + EXCHANGE_S / SPEED_UP
                fleet.step()
                watch()
                progress(fleet.time / seconds)
                await asyncio.sleep(max(0.001, due - time.monotonic()))
    finally:
        await asyncio.gather(*(client.stop() for client in clients))


async def _connected(members: Sequence[Member]) -> None:
    """An aircraft flies on without its broker, but this comparison would mean nothing."""
    while not all(member.mailbox.notices for member in members):  # Each hears, one way or the other, within seconds.
        await asyncio.sleep(0.02)
    for member in members:
        kind, text = member.mailbox.notices[0]
        if kind is Kind.WARNING:
            raise UserError(f"{text.partition(' Flying on')[0]} Mend that, or leave out --mqtt.")


class _Story:
    """The climbs, the meetings in thermals and the warnings, in order."""

    def __init__(self, names: Sequence[str], fleet: Fleet) -> None:
        self._names = names
        self._fleet = fleet
        self._met: dict[tuple[int, int], float] = {}
        self._lines: list[tuple[float, str]] = []

    def watch(self) -> None:
        now = self._fleet.time
        for one, other, above, same_way in self._fleet.pairs():
            if now - self._met.get((one, other), -math.inf) > 60:
                how = f"{abs(above):.0f} m apart, turning {'the same way' if same_way else 'opposite ways'}"
                self._lines.append((now, f"{self._names[one]} and {self._names[other]} share a thermal, {how}"))
            self._met[one, other] = now

    def tell(self) -> None:
        for name, flight in zip(self._names, self._fleet.flights, strict=True):
            for event in flight.events:
                ended = event.kind is Kind.EXIT and (
                    float(event.data["gain"]) > 20 or event.data["reason"] == Limit.TRAFFIC
                )
                if ended or event.kind is Kind.WARNING:
                    self._lines.append((event.time, f"{name} {printable(event.text)}"))
        for when, line in sorted(self._lines):
            print(f"{clock_time(when):>8} {line}")
