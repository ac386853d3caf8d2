"""ardusoar.lua's twin, so that the simulator needs no Lua. The tests hold both to the same scenarios."""

import math
from collections.abc import Callable

from ardusoar_py.link.steer.script import BORROWED, COMMAND, PROTOCOL, Action
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, mav
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.autopilot.firmware import Firmware

BELOW = 30.0
QUIET_S, STALE_S, HOLD_S, SPIN_DOWN_S = 3.4, 2.5, 0.4, 1.2


class ScriptTwin:
    def __init__(self, firmware: Firmware) -> None:
        self._firmware = firmware
        self._holding = False
        self._heard, self._newest, self._floor = 0.0, -1.0, -math.inf

    @property
    def _ours(self) -> bool:
        return self._holding and self._firmware.mode == Mode.LOITER and self._firmware.reason == "script"

    def hear(self, m: Message, reply: Callable[[Message], None]) -> None:
        firmware = self._firmware
        if m.get_type() != "COMMAND_INT" or m.get_srcComponent() != COMPONENT:
            return
        if m.param1 != Action.HELLO and self._newest <= m.param2 <= firmware.time + STALE_S:
            self._newest = m.param2
            self._obey(m)
        state = (PROTOCOL, self._ours, int(firmware.mode), *(firmware.saved[name] for name in BORROWED), 0)
        reply(mav.MAVLink_command_long_message(m.get_srcSystem(), COMPONENT, COMMAND, 0, *state))

    def step(self) -> None:
        firmware = self._firmware
        quiet = firmware.time - self._heard > QUIET_S
        if quiet or firmware.mode != Mode.AUTO:
            self._set("SOAR_CRSE_ARSPD", 0)
        if not self._holding:
            if firmware.mode != Mode.AUTO:
                firmware.motor_held_until = -math.inf
        elif not self._ours:
            self._let_go()
        elif quiet or firmware.alt < self._floor:
            firmware.on_text(f"ardusoar.lua: {'service silent' if quiet else 'floor'}, back to AUTO")
            self._hand_back()
        else:
            firmware.motor_held_until = firmware.time + HOLD_S

    def _obey(self, m: Message) -> None:
        firmware, action = self._firmware, m.param1
        may_begin = firmware.mode == Mode.AUTO and firmware.armed and firmware.time - m.param2 <= STALE_S
        if action == Action.BEGIN and may_begin and not self._holding:
            self._holding = firmware.set_mode(Mode.LOITER, "script")
        if action in (Action.BEGIN, Action.STEER) and self._ours:
            self._heard, self._floor = firmware.time, m.z
            firmware.target = firmware.frame.to_local(m.x / 1e7, m.y / 1e7)
            firmware.target_alt = firmware.home_alt + max(m.z, firmware.alt - BELOW)
            firmware.motor_held_until = firmware.time + HOLD_S
            self._set("WP_LOITER_RAD", int(m.param3))
            self._set("AIRSPEED_CRUISE", m.param4)
        elif action == Action.HAND_BACK:
            self._hand_back()
        elif action == Action.LET_GO:
            self._let_go()
        elif action == Action.CRUISE and not self._holding:
            self._heard = firmware.time
            self._set("SOAR_CRSE_ARSPD", m.param4 if firmware.mode == Mode.AUTO else 0)

    def _set(self, name: str, value: float) -> None:
        """Zero puts the user's value back."""
        self._firmware.parameters[name] = value or self._firmware.saved[name]

    def _hand_back(self) -> None:
        firmware, ours = self._firmware, self._ours
        self._let_go()
        if ours:
            firmware.parameters["MIS_RESTART"] = 0
            firmware.set_mode(Mode.AUTO, "script")
            self._set("MIS_RESTART", 0)
            if firmware.alt > self._floor + 10:
                firmware.motor_held_until = firmware.time + SPIN_DOWN_S

    def _let_go(self) -> None:
        if self._ours:
            self._firmware.target_alt = self._firmware.glider.alt
        if self._holding:
            self._holding, self._firmware.motor_held_until = False, -math.inf
        self._set("WP_LOITER_RAD", 0)
        self._set("AIRSPEED_CRUISE", 0)
