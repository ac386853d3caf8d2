"""The dialect, and who we are in it."""

from collections.abc import Callable
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mav

__all__ = ["COMPONENT", "Message", "Outbox", "Send", "mav", "speaker_of", "spoken_as"]

Message = Any  # These are pymavlink's generated classes.
Send = Callable[[Message], None]

COMPONENT = 191  # This is an onboard computer. As system 255 we would hide a lost ground station from the failsafe.


def spoken_as(system: int, message: Message) -> Message:
    """Marks a message that goes out under this system id, and not the vehicle's."""
    message.speaker = system
    return message


def speaker_of(message: Message) -> int | None:
    return getattr(message, "speaker", None)


class Outbox:
    """Addresses messages to the autopilot that we have locked on to."""

    def __init__(self, send: Send, system: int, component: int) -> None:
        self.send = send
        self.target = (system, component)

    def command(self, command: int, *values: float) -> None:
        self.send(mav.MAVLink_command_long_message(*self.target, command, 0, *values, *[0.0] * (7 - len(values))))

    def command_at(
        self, command: int, values: tuple[float, ...], lat: int, lon: int, z: float, spare: tuple[int, int] = (0, 0)
    ) -> None:
        frame = mav.MAV_FRAME_GLOBAL
        self.send(mav.MAVLink_command_int_message(*self.target, frame, command, *spare, *values, lat, lon, z))
