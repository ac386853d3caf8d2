"""ardusoar.lua's twin, so that the simulator needs no Lua. The tests hold both to the same scenarios."""

import math
from collections.abc import Callable

from ardusoar_py.control.hazards import CONTINUE, TO_AUTO
from ardusoar_py.link.steer.script import (
    BORROWED,
    COMMAND,
    ENDING,
    ENDINGS,
    LENT_IN_ORBIT,
    PROTOCOL,
    WORDS,
    Action,
    Sign,
)
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, mav
from ardusoar_py.model.modes import SOARED_MODES, Mode, mode_name
from ardusoar_py.model.report import Ending
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.autopilot.reasons import Reason

BELOW = 30.0
LEASE_S = 3.4
STALE_S = 2.5
HOLD_S = 0.4
SPIN_DOWN_S = 1.2
SETTLE_S = 3.0
CUTOFF_S = 0.3
SHORT_LEAVES_ALONE = (0, 3)  # These are values of FS_SHORT_ACTN.
FLAP = ("FLAP_2_PERCNT", "FLAP_2_SPEED")
RESTORED = (Reason.AVOIDED, Reason.THERMAL_OVER, Reason.FENCE_OFF, Reason.RADIO_BACK)


class ScriptTwin:
    def __init__(self, firmware: Firmware) -> None:
        self._firmware = firmware
        self._loitering = self._guarding = self._lent = False
        self._owed: int | None = None
        self._back = int(Mode.AUTO)
        self._lost = (False, False)  # These are for the radio, and the ground station.
        self._lost_at = 0.0
        self._heard = self._cutoff_until = 0.0
        self._newest = -1.0
        self._floor = -math.inf
        self._ending = self._endings = 0
        self._reply: Callable[[Message], None] = lambda message: None
        self._system = 0

    @property
    def _still_ours(self) -> bool:
        return self._loitering and self._firmware.mode == Mode.LOITER and self._firmware.reason is Reason.SCRIPT

    @property
    def _ours(self) -> bool:
        return self._still_ours or (self._guarding and self._firmware.in_marked_guided)

    def hear(self, m: Message, reply: Callable[[Message], None]) -> None:
        firmware = self._firmware
        if m.get_srcComponent() != COMPONENT:
            return
        if m.get_type() == "TUNNEL" and m.payload_type == WORDS:
            firmware.on_text(bytes(m.payload[: m.payload_length]).decode(errors="replace"))
        if m.get_type() != "COMMAND_INT":
            return
        self._reply = reply
        self._system = m.get_srcSystem()
        if m.param1 != Action.HELLO and self._newest <= m.param2 <= firmware.time + STALE_S:
            self._newest = m.param2
            self._obey(m)
        self._report()

    def stop(self) -> None:
        self._hand_back(Ending.STOPPED)
        self._give_back("AVD_F_RCVRY")

    def _report(self) -> None:
        firmware = self._firmware
        kept = any(firmware.parameters[name] != firmware.saved[name] for name in ("AVD_F_RCVRY", "SOAR_ALT_CUTOFF"))
        loans = self._lent or kept
        signs = Sign.GUARDS.value + Sign.FAILSAFE_NEAR.value * self._failsafe_near() + Sign.LOANS.value * loans
        signs += Sign.OUT_OF_RANGE.value * self._out_of_range()
        signs += Sign.LEASES.value + Sign.SURVEYS.value + ENDING * self._ending + ENDINGS * self._endings
        state = (PROTOCOL, self._ours, int(firmware.mode), *(firmware.saved[name] for name in BORROWED), signs)
        self._reply(mav.MAVLink_command_long_message(self._system, COMPONENT, COMMAND, 0, *state))

    def step(self) -> None:
        firmware = self._firmware
        ours = self._watch_orbit()
        quiet = firmware.time - self._heard > LEASE_S
        if not (ours or self._owed) and firmware.mode in SOARED_MODES:
            self._back = firmware.mode
        self._watch_links()
        self._guarding &= ours or not quiet
        if self._cutoff_until and firmware.time > self._cutoff_until:
            self._cutoff_until = 0.0
            self._give_back("SOAR_ALT_CUTOFF")
        if quiet or firmware.mode != Mode.AUTO:
            self._give_back("SOAR_CRSE_ARSPD")
        if ours and quiet:
            self._hand_back(Ending.SERVICE_SILENT)
        elif ours and self._failsafe_near():
            self._hand_back(Ending.FAILSAFE_NEAR)
        elif self._loitering and firmware.alt < self._floor:
            self._hand_back(Ending.FLOOR)
        elif self._loitering:
            firmware.motor_held_until = firmware.time + HOLD_S
        elif firmware.mode != self._back:
            firmware.motor_held_until = -math.inf

    def _watch_orbit(self) -> bool:
        firmware = self._firmware
        values = self._firmware.parameters
        if self._ours:
            if not self._lent:
                self._owed = firmware.mode
                self._lent = True
                for name, bit in (("USE_REV_THRUST", 32), ("TECS_OPTIONS", 2), ("FLIGHT_OPTIONS", 4096)):
                    values[name] = int(values[name]) & ~bit
                values |= {"THROTTLE_NUDGE": 0, "STALL_PREVENTION": 1}
                values |= {name: 1 for name in ("ARSPD_USE", "ARSPD2_USE") if self._loitering and values[name] == 2}
                if self._back == Mode.AUTO:
                    values["MIS_RESTART"] = 0
                    values["CAM_AUTO_ONLY"] = 1
                    values["AVD_F_RCVRY"] = 1 if values["AVD_F_RCVRY"] == 3 else values["AVD_F_RCVRY"]
            return True
        if self._lent or self._loitering:
            self._let_go()
        by_failsafe = firmware.mode != Mode.AUTO and firmware.reason is Reason.RADIO_LOST
        resumed = firmware.mode in SOARED_MODES and not by_failsafe
        if self._owed and (firmware.mode == self._owed or resumed or not firmware.armed):
            if firmware.mode == self._owed and firmware.reason in RESTORED:
                self._go_back(Ending.ORBIT_RESTORED)
            self._owed = None
        if firmware.reason is not Reason.AVOIDING:
            self._give_back("AVD_F_RCVRY")
        return False

    def _watch_links(self) -> None:
        firmware = self._firmware
        values = self._firmware.parameters
        silent = firmware.time - firmware.station_heard_at
        timeout = values["FS_LONG_TIMEOUT"]
        watched = values["FS_GCS_ENABL"] and (values["FS_GCS_ENABL"] != 3 or self._back == Mode.AUTO)
        station = watched and firmware.station_heard_at and silent > max(0.7, timeout - min(1.0, timeout / 4))
        lost = (not firmware.radio_valid and values["THR_FAILSAFE"] == 1, bool(station))
        if lost != self._lost or not (self._lent or firmware.mode == Mode.AUTO):
            self._lost = lost
            self._lost_at = firmware.time

    def _out_of_range(self) -> bool:
        firmware = self._firmware
        values = self._firmware.parameters
        goes_on = any(self._lost) and self._back == Mode.AUTO and values["FS_LONG_ACTN"] in (CONTINUE, TO_AUTO)
        return goes_on and firmware.time - self._lost_at > values["FS_LONG_TIMEOUT"] + SETTLE_S

    def _failsafe_near(self) -> bool:
        radio, station = self._lost
        near = station or (radio and self._firmware.parameters["FS_SHORT_ACTN"] in SHORT_LEAVES_ALONE)
        return near and not self._out_of_range()

    def _obey(self, m: Message) -> None:
        firmware = self._firmware
        values = self._firmware.parameters
        action = m.param1
        back = m.current if m.current in SOARED_MODES else Mode.AUTO
        climbing = m.autocontinue == 1
        may_begin = firmware.mode == self._back == back and firmware.armed and firmware.time - m.param2 <= STALE_S
        if action == Action.BEGIN and may_begin and not (self._loitering or self._failsafe_near()):
            self._loitering = firmware.set_mode(Mode.LOITER, Reason.SCRIPT)
        if action in (Action.BEGIN, Action.STEER) and self._still_ours:
            self._heard = firmware.time
            self._floor = m.z
            firmware.target = firmware.frame.to_local(m.x / 1e7, m.y / 1e7)
            firmware.target_alt = firmware.home_alt + max(m.z, firmware.alt - BELOW)
            firmware.motor_held_until = firmware.time + HOLD_S
            values["WP_LOITER_RAD"] = int(m.param3)
            values["AIRSPEED_CRUISE"] = m.param4 or firmware.saved["AIRSPEED_CRUISE"]
            self._set_climb(climbing)
        elif action == Action.GUARD:
            self._heard = firmware.time
            self._guarding = True
            self._back = self._back if self._lent else back
            self._set_climb(climbing and self._lent)
        elif action == Action.HAND_BACK:
            self._hand_back()
        elif action == Action.STOP_MOTOR and firmware.mode == self._back and firmware.time - m.param2 < STALE_S:
            values["SOAR_ALT_CUTOFF"] = math.floor(firmware.alt) - 10
            self._cutoff_until = firmware.time + CUTOFF_S
        elif action == Action.LET_GO:
            self._let_go()
            self._owed = None
        elif action == Action.CRUISE and not (self._loitering or self._ours):
            self._heard = firmware.time
            values["SOAR_CRSE_ARSPD"] = (firmware.mode == Mode.AUTO and m.param4) or firmware.saved["SOAR_CRSE_ARSPD"]

    def _set_climb(self, climbing: bool) -> None:
        values = self._firmware.parameters
        saved = self._firmware.saved
        values["MIN_GROUNDSPEED"] = 0 if climbing else saved["MIN_GROUNDSPEED"]
        down = climbing and values["SOAR_THML_FLAP"]
        values |= zip(FLAP, (values["SOAR_THML_FLAP"], 100) if down else map(saved.__getitem__, FLAP), strict=True)

    def _give_back(self, name: str) -> None:
        self._firmware.parameters[name] = self._firmware.saved[name]

    def _go_back(self, ending: Ending | None) -> None:
        self._firmware.parameters["MIS_RESTART"] = 0
        self._firmware.set_mode(self._back, Reason.SCRIPT)
        self._give_back("MIS_RESTART")
        if ending:
            self._ending = ending
            self._endings = self._endings % 63 + 1
            self._report()
            self._firmware.on_text(f"ardusoar.lua: {ending.words}, back to {mode_name(self._back)}")

    def _hand_back(self, ending: Ending | None = None) -> None:
        firmware = self._firmware
        spin_down = self._still_ours and self._firmware.alt > self._floor + 10
        if self._ours:
            self._go_back(ending)
        self._let_go()
        if spin_down:
            firmware.motor_held_until = firmware.time + SPIN_DOWN_S

    def _let_go(self) -> None:
        firmware = self._firmware
        if self._still_ours:
            firmware.target_alt = firmware.glider.alt
        if self._loitering:
            firmware.motor_held_until = -math.inf
        self._loitering = self._guarding = self._lent = False
        for name in (*BORROWED, *LENT_IN_ORBIT, *FLAP):
            if name != "AVD_F_RCVRY" or firmware.reason is not Reason.AVOIDING:
                self._give_back(name)
