"""The mission must go on from the item that we left, and its landing must be left alone."""

import math
from itertools import pairwise

from ardusoar_py.model.events import State
from ardusoar_py.model.mission import JUMP, LAND, LAND_START, LOITER_TIME, WAYPOINT
from ardusoar_py.sim.air.hills import land_under
from ardusoar_py.sim.soak.scene import Scene

RESUMED_S = 12.0  # By this long after a hand-back, the mission must be on its item.
SAME_SPELL_S = 15.0  # An orbit this soon after another must go back to the same item.
TOO_LATE_S = 1.5  # An orbit that was asked for just as the approach began takes this long to end.


class ResumptionRule:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._item = self._reached = self._index = 0
        self._held_since = self._moved_on_at = 0.0
        self._ours_at = -math.inf

    def step(self) -> None:
        scene = self._scene
        firmware = scene.firmware
        if firmware.index not in (self._index, 1):  # MIS_RESTART shows item 1 until the service puts it right.
            self._index = firmware.index
            self._held_since = self._moved_on_at
            self._moved_on_at = scene.time
        # A reboot, or someone else's return to AUTO, may itself restart the mission.
        afresh = scene.time - self._ours_at > min(SAME_SPELL_S, firmware.time - 1) or scene.theirs_at > self._ours_at
        if scene.just_began and afresh:
            self._item = firmware.index
            self._reached = firmware.waypoints_reached
        if self._hold_is_over():  # From now on it is the next item that must be resumed.
            self._item = firmware.index
        self._ours_at = scene.ours_at
        due = RESUMED_S < scene.time - scene.ours_at < RESUMED_S + 1
        if due and scene.theirs_at < scene.ours_at and not scene.was_blinded:
            on_item = firmware.index == self._item or firmware.waypoints_reached > self._reached
            rule = f"the mission left item {self._item} and went on at {firmware.index}"
            scene.require(on_item, rule)

    def _hold_is_over(self) -> bool:
        """Whether the mission went on from a timed hold to the next item, and no sooner than it should have."""
        firmware = self._scene.firmware
        held = firmware.mission[self._item]
        long_enough = self._moved_on_at - self._held_since >= held.param1
        return held.command == LOITER_TIME and firmware.index == self._item + 1 and long_enough


class Landing:
    """Judges a mission that has no jump, and ends in a landing."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._entry_alt = 0.0
        mission = scene.firmware.mission
        self._lands = mission[-1].command == LAND and all(item.command != JUMP for item in mission)
        self._route = [index for index, item in enumerate(mission) if index and item.command in (WAYPOINT, LAND)]
        descents = [after for before, after in pairwise(self._route) if mission[after].alt < mission[before].alt]
        marks = [index for index, item in enumerate(mission) if item.command == LAND_START]
        self._approach = min(descents + marks, default=len(mission))

    def has_begun(self) -> bool:
        return self._lands and not self._scene.by_hand and self._scene.firmware.index >= self._approach

    def step(self) -> None:
        scene = self._scene
        firmware = scene.firmware
        # Among hills a pilot or a mission can do this unaided, so there the rule on the ground judges our part.
        among_hills = land_under(scene.simulator.sky) is not None
        scene.require(scene.glider.flying or firmware.on_final or among_hills, "the aircraft hit the ground")
        if scene.just_began:
            self._entry_alt = firmware.alt
        if not (self._lands and scene.steered) or scene.by_hand:
            return
        ending = scene.time - scene.began_at < TOO_LATE_S + 2 * scene.answer_s
        scene.require(firmware.index < self._approach or ending, "soaring on the approach")
        if scene.state is State.CIRCLING and firmware.alt > self._entry_alt and not ending:
            scene.require(firmware.alt < self._height_that_can_be_lost(), "climbed too high to land")

    def _height_that_can_be_lost(self) -> float:
        scene = self._scene
        places = [scene.here, *(scene.waypoint(index) for index in self._route if index >= scene.firmware.index)]
        distance = sum(abs(end - start) for start, end in pairwise(places))
        cruise = scene.owner["AIRSPEED_CRUISE"]
        return distance * scene.glider.airframe.polar.sink(cruise) / cruise
