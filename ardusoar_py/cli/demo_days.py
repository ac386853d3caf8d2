"""The demo's day, under our stand-in autopilot or under real ArduPlane. Each is flown with soaring, then without."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ardusoar_py.cli import simulated
from ardusoar_py.link.wire.transport import Link
from ardusoar_py.model.modes import Switch
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sitl.rehearsal import Rehearsal, RehearsalLink

OnStep = Callable[[float], None]  # It is given the flight's time.


class Outcome(NamedTuple):
    motor_s: float
    stalls: int
    down_at: float | None = None  # The ground ended the flight at this time.


class SimulatedDay:
    outcome: Outcome  # It is set once `soaring` is over.

    def __init__(self, arguments: Namespace, values: dict[str, float]) -> None:
        self._seconds = arguments.minutes * 60
        self._simulator = simulated.make_simulator(arguments, values)
        self._plain = simulated.make_simulator(arguments, values)

    @contextmanager
    def soaring(self, on_step: OnStep) -> Iterator[Link]:
        simulator = self._simulator
        down_at = None

        def step() -> None:
            nonlocal down_at
            down_at = down_at or _down_now(simulator)
            on_step(simulator.time)

        link = SimulatorLink(simulator, self._seconds, step)
        simulator.launch()
        yield link
        self.outcome = Outcome(simulator.motor_s, simulator.glider.stalls, down_at)

    def without_soaring(self, on_step: OnStep) -> Outcome:
        simulator = self._plain
        simulator.firmware.switch = Switch.MIDDLE
        simulator.launch()
        while simulator.time < self._seconds and not _down_now(simulator):
            simulator.step()
            on_step(simulator.time)
        return Outcome(simulator.motor_s, simulator.glider.stalls, _down_now(simulator))


def _down_now(simulator: Simulator) -> float | None:
    glider = simulator.glider
    has_flown = bool(glider.north or glider.east)
    return simulator.time if has_flown and not glider.flying else None


class RehearsedDay:
    outcome: Outcome  # It is set once `soaring` is over.

    def __init__(self, arguments: Namespace, values: dict[str, float]) -> None:
        self._seconds = arguments.minutes * 60
        self._outing, self._design = simulated.make_outing(arguments, values)

    @contextmanager
    def soaring(self, on_step: OnStep) -> Iterator[Link]:
        with Rehearsal(self._outing, self._design) as flight:
            yield self._launch(flight, on_step)
            self.outcome = _outcome(flight)

    def without_soaring(self, on_step: OnStep) -> Outcome:
        with Rehearsal(self._outing, self._design) as flight:
            self._launch(flight, on_step).run_alone()
            return _outcome(flight)

    def _launch(self, flight: Rehearsal, on_step: OnStep) -> RehearsalLink:
        flight.launch(Switch.MIDDLE)
        return RehearsalLink(flight, lambda: flight.time >= self._seconds, lambda: on_step(flight.time))


def _outcome(flight: Rehearsal) -> Outcome:
    return Outcome(flight.motor_s, flight.glider.stalls, flight.time if flight.landed else None)
