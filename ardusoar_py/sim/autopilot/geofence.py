"""The stand-in's fence: its shape, its heights, and what a breach does."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ardusoar_py.model.fence import (
    ABOVE_HOME,
    ABOVE_SEA,
    ABOVE_TERRAIN,
    FENCE_CEILING,
    FENCE_CIRCLE,
    FENCE_FLOOR,
    FENCE_ZONES,
    Circle,
    Fence,
    zones_from,
)
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.autopilot.reasons import Reason

if TYPE_CHECKING:
    from ardusoar_py.sim.autopilot.firmware import Firmware


class SimulatedFence:
    def __init__(self, firmware: "Firmware") -> None:
        self._firmware = firmware
        self.breached = False
        self.breaches = 0
        self._shape: tuple[object, Fence] = (None, Fence())

    def shape(self) -> Fence:
        firmware = self._firmware
        values = self._firmware.parameters
        source = (self._kinds, tuple(firmware.fence_items), firmware.home, values["FENCE_RADIUS"])
        if source != self._shape[0]:
            zones = zones_from(firmware.fence_items, firmware.frame) if self._kinds & FENCE_ZONES else ()
            circle = Circle(firmware.home, values["FENCE_RADIUS"]) if self._kinds & FENCE_CIRCLE else None
            self._shape = (source, Fence(zones, circle))
        return self._shape[1]

    def check(self, terrain: Callable[[float, float], float] | None) -> None:
        firmware = self._firmware
        values = self._firmware.parameters
        kinds = self._kinds
        if not kinds:
            self.breached = False
            if firmware.reason is Reason.FENCE and firmware.mode == Mode.GUIDED:
                firmware.set_mode(firmware.previous_mode, Reason.FENCE_OFF)
            return
        alt = firmware.glider.alt
        ground = terrain(*firmware.position) if terrain else 0.0
        too_high = kinds & FENCE_CEILING and alt > self._height("FENCE_ALT_MAX", ground)
        too_low = kinds & FENCE_FLOOR and alt < self._height("FENCE_ALT_MIN", ground) and not firmware.on_final
        breached = bool(too_high or too_low or self.shape().clearance(firmware.position) < 0)
        if breached and not self.breached and firmware.armed:
            self.breaches += 1
            firmware.on_text("Fence breached")
            if action := values["FENCE_ACTION"]:
                firmware.set_mode(Mode.GUIDED if action in (6, 7) else Mode.RTL, Reason.FENCE)
                firmware.target = firmware.home
                firmware.target_alt = firmware.home_alt + values["RTL_ALTITUDE"]
        self.breached = breached

    @property
    def _kinds(self) -> int:
        values = self._firmware.parameters
        return int(values["FENCE_TYPE"]) if values["FENCE_ENABLE"] else 0

    def _height(self, name: str, ground: float) -> float:
        """Above the field, which is also the origin."""
        firmware = self._firmware
        datum = firmware.parameters.get(f"{name}_TP", ABOVE_HOME)
        zeros = {ABOVE_SEA: -firmware.glider.ground_amsl, ABOVE_HOME: firmware.home_alt, ABOVE_TERRAIN: ground}
        return firmware.parameters[name] + zeros.get(int(datum), 0.0)
