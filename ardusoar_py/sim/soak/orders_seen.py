"""Telling, from outside, which of the service's messages could move the aircraft."""

from ardusoar_py.link.steer.script import COMMAND, Action
from ardusoar_py.link.wire.mavlink import Message, mav

_QUESTIONS = ("PARAM_REQUEST_READ", "MISSION_REQUEST_LIST", "MISSION_REQUEST_INT", "TIMESYNC", "TERRAIN_CHECK")
_NEWS = ("HEARTBEAT", "STATUSTEXT", "TUNNEL", "NAMED_VALUE_INT", "NAMED_VALUE_FLOAT")


def moves_aircraft(m: Message) -> bool:
    """Anything not known to be harmless counts. The script hands back only a LOITER of its own."""
    if m.get_type() not in ("COMMAND_LONG", "COMMAND_INT"):
        return m.get_type() not in _QUESTIONS + _NEWS
    if m.command == COMMAND:
        return bool(
            m.param1 in (Action.BEGIN, Action.STEER, Action.STOP_MOTOR) or (m.param1 == Action.CRUISE and m.param4)
        )
    if m.command == mav.MAV_CMD_DO_AUX_FUNCTION:  # The middle position starts nothing.
        return bool(m.param2 != 1)
    return m.command not in (mav.MAV_CMD_SET_MESSAGE_INTERVAL, mav.MAV_CMD_REQUEST_MESSAGE)


def begins_orbit(m: Message) -> bool:
    if m.get_type() != "COMMAND_INT":
        return False
    return bool(m.param1 == Action.BEGIN if m.command == COMMAND else m.param2 == 1 and m.param3 > 0)
