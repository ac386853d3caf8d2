"""The sides of the fence, and the margin inside them."""

import math

from ardusoar_py.model.mission import Item
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.sim.soak.scene import Scene
from ardusoar_py.sim.soak.survey import Zones

# These are bits of FENCE_TYPE.
FENCE_CIRCLE = 2
FENCE_ZONES = 4


class FenceSides:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._gap = scene.computer.options.parameters.get("ASOAR_FENCE_GAP", PARAMETERS["ASOAR_FENCE_GAP"].default)
        self.nearest = math.inf  # This is the least that an orbit has had to spare, beyond FENCE_MARGIN.
        self._items: list[Item] = []
        self._zones = Zones([], 0.0, 0.0)
        self._measured = (0j, -math.inf)  # This is a place, and the zones' clearance there.

    def step(self) -> None:
        scene = self._scene
        known_since = scene.excuses.old_fence_until + scene.answer_s
        if not scene.owner["FENCE_ENABLE"] or scene.time <= known_since:
            return
        if scene.steered:
            spare = self._spare()
            self.nearest = min(self.nearest, spare)
            scene.require(spare >= self._gap, "an orbit came within ASOAR_FENCE_GAP of the fence's margin")
        elif scene.on_the_way_back and not scene.was_blinded and scene.ours_at > known_since:
            scene.require(self._spare() >= 0, "the way back came within the fence's margin")

    def _spare(self) -> float:
        scene = self._scene
        owner = scene.owner
        kinds = int(owner["FENCE_TYPE"])
        margin = owner.get("FENCE_MARGIN_XY") or owner["FENCE_MARGIN"]
        circle = owner["FENCE_RADIUS"] - abs(scene.here - complex(*scene.firmware.home))
        zones = self._zones_clearance(margin) if kinds & FENCE_ZONES else math.inf
        return min(zones, circle if kinds & FENCE_CIRCLE else math.inf) - margin

    def _zones_clearance(self, margin: float) -> float:
        """Measuring is slow, so it waits until the aircraft could be nearer than it has been before."""
        scene = self._scene
        firmware = scene.firmware
        place, clearance = self._measured
        if firmware.fence_items != self._items:
            self._items = list(firmware.fence_items)
            self._zones = Zones(self._items, firmware.frame.lat, firmware.frame.lon)
        elif clearance - abs(scene.here - place) - margin > max(self.nearest, self._gap):
            return clearance - abs(scene.here - place)
        self._measured = (scene.here, self._zones.clearance(scene.here))
        return self._measured[1]
