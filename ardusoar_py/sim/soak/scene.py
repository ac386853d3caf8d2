"""What every rule needs to know: whose the aircraft is, what its owner set, and what is excused."""

import math

from ardusoar_py.model.events import State
from ardusoar_py.model.modes import SOARED_MODES, Mode
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak.excuses import Excuses
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.survey import place_of

STEP_S = 0.35  # This is one step of the service's, and one of the simulator's.
RADIO_STEP_S = 0.65  # The same, at the lowest rate that the service asks of a radio.
LOSSY_S = 3.0  # News or an order takes this much longer on a link that loses frames.
ON_ITS_WAY_S = 1.0  # An order can arrive this long after the service that gave it has died.
WAY_BACK_S = 60.0  # For this long after a hand-back to AUTO, the aircraft is still where we took it.
GIVEN_BACK_S = 4.0  # After a climb by hand, where the aircraft goes is soon up to the pilot.


class Broken(Exception):
    """A rule that the service has broken."""


class Scene:
    def __init__(self, simulator: Simulator, computer: Computer) -> None:
        self.simulator = simulator
        self.firmware = simulator.firmware
        self.glider = simulator.glider
        self.computer = computer
        self.excuses = Excuses()
        # The simulator's faults are parameters too, but they are not the owner's.
        self.owner = {name: value for name, value in self.firmware.saved.items() if not name.startswith("SIM_")}
        self.time = simulator.time
        self.here = complex(*self.firmware.position)
        self.ours = False
        self.by_hand = False
        self.began_at = -math.inf  # When our last orbit began.
        self.ours_at = -math.inf  # The last instant of it.
        self.theirs_at = -math.inf  # The last instant in a mode that is neither ours nor one that we soar from.
        self.lossy_at = -math.inf
        self.heard_at = self.time  # The last instant at which the service was alive, and its orders could arrive.

    def step(self) -> None:
        firmware = self.firmware
        computer = self.computer
        self.time = time = self.simulator.time
        self.here = complex(*firmware.position)
        self.excuses.step(time)
        if firmware.in_our_orbit and not self.ours:
            self.began_at = time
        self.ours = firmware.in_our_orbit
        if self.ours:
            self.ours_at = time
        elif firmware.mode in SOARED_MODES:
            self.by_hand = firmware.mode != Mode.AUTO
        else:
            self.theirs_at = time
        if computer.down.lossy or computer.up.lossy:
            self.lossy_at = time
        if computer.snapshot and not computer.up.cut:
            self.heard_at = time

    @property
    def just_began(self) -> bool:
        return self.began_at == self.time

    @property
    def state(self) -> State | None:
        """What the service says that it is doing. None while it is dead."""
        snapshot = self.computer.snapshot
        return snapshot.state if snapshot else None

    @property
    def notice_s(self) -> float:
        """How long the service may take to learn of something."""
        lost = self.time - max(self.lossy_at, self.excuses.blinded_at) < LOSSY_S
        return self._step_s + self.computer.down.lag(self.time) + (LOSSY_S if lost else 0.0)

    @property
    def _step_s(self) -> float:
        return RADIO_STEP_S if self.computer.options.from_ground else STEP_S

    @property
    def answer_s(self) -> float:
        """How long it may take for its answer to arrive."""
        return self.notice_s + self.computer.up.lag(self.time)

    @property
    def was_blinded(self) -> bool:
        """Whether a fault has kept the service from flying its last orbit. One that it begins later has no excuse."""
        return self.began_at <= self.excuses.blinded_at + ON_ITS_WAY_S

    @property
    def steered(self) -> bool:
        """Whether the aircraft is in an orbit of ours that the service is able to fly."""
        return self.ours and not (self.was_blinded and self.time <= self.excuses.blind_until + self.answer_s)

    @property
    def on_the_way_back(self) -> bool:
        """Whether the aircraft has just been handed back, and nobody else has had it since."""
        lasts = GIVEN_BACK_S if self.by_hand else WAY_BACK_S
        return not self.ours and self.time - self.ours_at < lasts and self.theirs_at < self.ours_at

    def waypoint(self, index: int) -> complex:
        return place_of(self.firmware.mission[index], self.firmware.frame.lat, self.firmware.frame.lon)

    def require(self, kept: object, rule: str) -> None:
        if not kept:
            raise Broken(f"{self.time:.1f} s: {rule}")
