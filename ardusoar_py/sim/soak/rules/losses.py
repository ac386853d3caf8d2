"""What a circle or a search may cost, in metres of energy height."""

import cmath
import math

from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.events import State
from ardusoar_py.sim.soak.scene import Scene

GREATEST_LOSS = 30.0
HOMEWARD = math.radians(20)
# A search that turns more radians than that, in about that time, is circling.
TURNING_S = 20.0
GOING_ROUND = 3.5


class Losses:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.in_a_circle = self.in_a_search = 0.0  # These are the greatest so far.
        self._best = self._still_air = self._turned = 0.0
        self._searching = False

    def step(self) -> None:
        scene = self._scene
        glider = scene.glider
        energy = glider.alt + glider.true_airspeed**2 / (2 * G)
        self._turned += (glider.turn_rate - self._turned / TURNING_S) * scene.simulator.dt
        if scene.state is not State.HANDING_BACK:  # A search goes on until its hand-back has taken effect.
            self._searching = scene.state is State.SEARCHING
        judged = scene.steered and not scene.just_began

        self._best = max(self._best, energy) if judged and self._is_circling() else energy
        self.in_a_circle = max(self.in_a_circle, self._best - energy)
        scene.require(self._best - energy <= GREATEST_LOSS, "circling cost more than 30 m")

        searching = judged and self._searching and not self._is_gliding_home()
        self._still_air = self._still_air - glider.sink * scene.simulator.dt if searching else energy
        self.in_a_search = max(self.in_a_search, self._still_air - energy)
        scene.require(self._still_air - energy <= GREATEST_LOSS, "a search lost 30 m more than in still air")

    def _is_gliding_home(self) -> bool:
        """The glide home is flown as a search, but to give it up in sink would be worse than to go on."""
        scene = self._scene
        if not scene.computer.options.parameters.get("ASOAR_HOME_ALT"):
            return False
        course = complex(*scene.firmware.target) - scene.here
        homeward = complex(*scene.firmware.home) - scene.here
        return abs(cmath.phase(course * homeward.conjugate())) < HOMEWARD

    def _is_circling(self) -> bool:
        scene = self._scene
        firmware = scene.firmware
        snapshot = scene.computer.snapshot
        radius = abs(firmware.radius or firmware.parameters["WP_LOITER_RAD"])
        arrived = abs(scene.here - complex(*firmware.target)) < 2 * radius + 20
        means_to_sink = snapshot is not None and snapshot.reason == "ceiling"
        passing = scene.state is State.SEARCHING and abs(self._turned) <= GOING_ROUND
        return arrived and not (means_to_sink or passing)
