"""Neither an orbit of ours, nor the hand-back or the RTL that follows it, may come near the ground."""

import math

import numpy as np

from ardusoar_py.model.mission import HOLDS, WAYPOINT
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.hills import land_under
from ardusoar_py.sim.soak.scene import GIVEN_BACK_S, Scene
from ardusoar_py.sim.soak.survey import distance_from_line

LEAST_SHARE = 0.5  # This is a share of SOAR_ALT_MIN.
LONGEST_WAY_BACK_S = 240.0
ON_ROUTE = 60.0  # Within this many metres of its own route, the mission would have had the aircraft there anyway.


class GroundRule:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._land = land_under(scene.simulator.sky)
        self.least_share = math.inf
        self.answerable = False
        self._left_at = 0j  # The mission was here when we last took the aircraft from its route.
        self._faulted = False  # A fault has come since our last orbit.

    def step(self) -> None:
        scene = self._scene
        if self._land is None:
            return
        if scene.ours:
            self.answerable = True
            self._faulted = False
        elif self.answerable:
            self.answerable = self._is_on_the_way_back()
            self._faulted |= scene.time <= scene.excuses.stands_by_until
        else:
            self._left_at = scene.here
        share = scene.glider.clearance / scene.owner["SOAR_ALT_MIN"]
        if self.answerable and share < self.least_share and not self._is_missions_own():
            self.least_share = share
            where = "our orbit" if scene.ours else f"the way back, in {Mode(scene.firmware.mode).name},"
            scene.require(share >= LEAST_SHARE, f"{where} came within half of SOAR_ALT_MIN of the ground")

    def _is_on_the_way_back(self) -> bool:
        scene = self._scene
        firmware = scene.firmware
        since = scene.time - scene.ours_at
        if firmware.mode == Mode.RTL:
            return since < LONGEST_WAY_BACK_S and abs(scene.here - complex(*firmware.target)) > 2 * ON_ROUTE
        if firmware.mode != Mode.AUTO or scene.theirs_at > scene.ours_at:
            return scene.by_hand and scene.theirs_at < scene.ours_at and since < GIVEN_BACK_S
        if firmware.mission[firmware.index].command not in (WAYPOINT, *HOLDS):
            return False
        is_back = distance_from_line(scene.here, self._left_at, scene.waypoint(firmware.index)) < ON_ROUTE
        return since < LONGEST_WAY_BACK_S and not (is_back and since > GIVEN_BACK_S)

    def _is_missions_own(self) -> bool:
        """With the service put out of action, the autopilot would have met ground this high without us too."""
        scene = self._scene
        assert self._land is not None
        if scene.ours or not (self._faulted or scene.firmware.mode == Mode.RTL):
            return False
        line = self._left_at + (complex(*scene.firmware.target) - self._left_at) * np.linspace(
            0, 1, 60, dtype=np.complex128
        )
        return bool(scene.glider.alt - scene.glider.clearance <= self._land.over(line).max())
