"""How the stand-in answers COMMAND_LONG and COMMAND_INT."""

from collections.abc import Sequence

from ardusoar_py.link.steer.motor_speed import USUAL
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.modes import SOARING, Mode, Switch, mode_name
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.autopilot.reasons import Reason

ACCEPTED = 0
DENIED = 2
UNSUPPORTED = 3
FAILED = 4

# These are bits of FLTMODE_GCSBLOCK.
_BLOCKABLE: dict[int, int] = {Mode.AUTO: 1 << 9, Mode.LOITER: 1 << 10, Mode.GUIDED: 1 << 13}
_BLOCKABLE |= {mode: 1 << mode for mode in (Mode.CIRCLE, Mode.FBWB, Mode.CRUISE)}


def set_mode(firmware: Firmware, mode: int) -> bool:
    if mode != firmware.mode and int(firmware.parameters["FLTMODE_GCSBLOCK"]) & _BLOCKABLE.get(mode, 0):
        firmware.on_text(f"Mode change to {mode_name(mode)} denied, GCS entry disabled")
        return False
    return firmware.set_mode(mode, Reason.GROUND)


def carry_out(firmware: Firmware, command: int, values: Sequence[float], above_home: bool) -> int:
    """`values` are the seven parameters, with latitude and longitude in degrees."""
    if command == mav.MAV_CMD_DO_SET_MODE:
        return ACCEPTED if set_mode(firmware, int(values[1])) else FAILED
    if command == mav.MAV_CMD_MISSION_START:
        return ACCEPTED if set_mode(firmware, Mode.AUTO) else FAILED
    if command == mav.MAV_CMD_DO_SET_MISSION_CURRENT:
        return ACCEPTED if firmware.set_item(int(values[0])) else FAILED
    if command == mav.MAV_CMD_DO_REPOSITION:
        return _reposition(firmware, values, above_home)
    if command == mav.MAV_CMD_COMPONENT_ARM_DISARM:
        firmware.armed = bool(values[0])
    elif command == mav.MAV_CMD_DO_AUX_FUNCTION and values[0] == SOARING and values[1] in (0, 1, 2):
        firmware.switch = Switch(int(values[1]))
    elif command == mav.MAV_CMD_DO_CHANGE_SPEED and values[1] == USUAL and firmware.mode in (Mode.AUTO, Mode.GUIDED):
        firmware.speed = 0.0
    elif command == mav.MAV_CMD_DO_CHANGE_SPEED:
        flyable = firmware.parameters["AIRSPEED_MIN"] <= values[1] <= firmware.parameters["AIRSPEED_MAX"]
        if firmware.mode not in (Mode.AUTO, Mode.GUIDED) or not flyable:
            return FAILED
        firmware.speed = values[1]
        firmware.on_text(f"Set airspeed {int(values[1])} m/s")
    elif command == mav.MAV_CMD_DO_FENCE_ENABLE:
        firmware.parameters["FENCE_ENABLE"] = float(values[0] == 1)
    elif command == mav.MAV_CMD_DO_SET_HOME:
        glider = firmware.glider
        firmware.home = firmware.position if values[0] else firmware.frame.to_local(values[4], values[5])
        firmware.home_alt = glider.alt if values[0] else values[6] - glider.ground_amsl
    else:
        return UNSUPPORTED
    return ACCEPTED


def _reposition(firmware: Firmware, values: Sequence[float], above_home: bool) -> int:
    target = firmware.frame.to_local(values[4], values[5])
    if firmware.fence.shape().clearance(target) < 0:
        return DENIED
    if not (int(values[1]) & 1 or firmware.mode == Mode.GUIDED):
        return FAILED
    set_mode(firmware, Mode.GUIDED)  # If that is blocked, the target is AUTO's, and is overwritten all the same.
    firmware.target = target
    firmware.target_alt = values[6] + (firmware.home_alt if above_home else -firmware.glider.ground_amsl)
    if values[2] > 0:
        firmware.radius = int(values[2])
        firmware.turn = -1 if values[3] > 0 else 1
    return ACCEPTED
