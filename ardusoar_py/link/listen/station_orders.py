"""Which of a ground station's messages steer the aircraft."""

from ardusoar_py.link.wire.mavlink import Message, mav

FLY_TO = 2  # This is a value of a mission item's `current`.
_MESSAGES = {"SET_MODE", "SET_POSITION_TARGET_GLOBAL_INT", "SET_POSITION_TARGET_LOCAL_NED"}
_COMMANDS = {
    mav.MAV_CMD_DO_SET_MODE,
    mav.MAV_CMD_DO_REPOSITION,
    mav.MAV_CMD_MISSION_START,
    mav.MAV_CMD_NAV_RETURN_TO_LAUNCH,
    mav.MAV_CMD_NAV_LOITER_UNLIM,
    mav.MAV_CMD_DO_LAND_START,
}


def command_in(message: Message) -> int | None:
    return message.command if message.get_type() in ("COMMAND_LONG", "COMMAND_INT") else None


def steers(message: Message) -> bool:
    kind = message.get_type()
    if kind in ("MISSION_ITEM", "MISSION_ITEM_INT"):
        return bool(message.current >= FLY_TO)
    return kind in _MESSAGES or command_in(message) in _COMMANDS
