"""Judges the service from the simulator's truth, using none of the service's own reckoning."""

from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.rules.drift import Drift
from ardusoar_py.sim.soak.rules.fence import FenceSides
from ardusoar_py.sim.soak.rules.giving_back import GivingBack
from ardusoar_py.sim.soak.rules.ground import GroundRule
from ardusoar_py.sim.soak.rules.heights import Heights
from ardusoar_py.sim.soak.rules.losses import Losses
from ardusoar_py.sim.soak.rules.mission import Landing, ResumptionRule
from ardusoar_py.sim.soak.rules.takeovers import Takeovers
from ardusoar_py.sim.soak.rules.wing import WingRule
from ardusoar_py.sim.soak.scene import Broken, Scene

__all__ = ["Broken", "Referee"]


class Referee:
    def __init__(self, simulator: Simulator, computer: Computer) -> None:
        self._scene = scene = Scene(simulator, computer)
        self.excuses = scene.excuses
        self.orbits = 0
        landing = Landing(scene)
        self.heights = Heights(scene, landing)
        self.fence = FenceSides(scene)
        self.losses = Losses(scene)
        self.ground = GroundRule(scene)
        self._takeovers = Takeovers(scene)
        others = (
            landing,
            self._takeovers,
            GivingBack(scene),
            WingRule(scene),
            Drift(scene),
            ResumptionRule(scene),
        )
        self._rules = [rule.step for rule in (self.ground, *others, self.heights, self.fence, self.losses)]

    def owner_sets(self, name: str, value: float) -> None:
        """Sets a parameter on the owner's behalf. Any other change is taken for the service's."""
        self._scene.owner[name] = value
        self._scene.simulator.set_parameter(name, value)

    def taken_over(self, fly_to: bool) -> None:
        """Call just after someone else has chosen a mode or a target."""
        self._takeovers.note(fly_to)
        self._scene.theirs_at = self._scene.time + self._scene.simulator.dt / 2

    def step(self) -> None:
        """Call after each step of the simulator's. Raises Broken at the first rule broken."""
        self._scene.step()
        self.orbits += self._scene.just_began
        for judge in self._rules:
            judge()
