"""A simulator, a companion computer and a referee, stepped together."""

from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.referee import Referee


class RefereedFlight:
    def __init__(self, simulator: Simulator, computer: Computer) -> None:
        self.simulator = simulator
        self.computer = computer
        self.referee = Referee(simulator, computer)
        self._telemetry: list[Message] = []
        self.port = simulator.open_port(self._telemetry.append)

    def fly(self, seconds: float) -> None:
        """Ends early on landing. Raises Broken at the first rule broken."""
        for _ in range(round(seconds / self.simulator.dt)):
            if self.simulator.glider.flying:
                self.step()

    def step(self) -> None:
        self.simulator.step()
        heard = self._telemetry.copy()
        self._telemetry.clear()
        for message in self.computer.exchange(self.simulator.time, heard):
            self.port.hear(message)
        self.referee.step()
