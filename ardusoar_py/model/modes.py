"""ArduPlane's flight modes, and its soaring switch."""

from collections.abc import Mapping
from enum import IntEnum, IntFlag

SOARING = 88  # This is the number of the auxiliary function.
CHANNELS = range(1, 17)


class Mode(IntEnum):
    MANUAL = 0
    CIRCLE = 1
    STABILIZE = 2
    TRAINING = 3
    ACRO = 4
    FBWA = 5
    FBWB = 6
    CRUISE = 7
    AUTOTUNE = 8
    AUTO = 10
    RTL = 11
    LOITER = 12
    TAKEOFF = 13
    AVOID_ADSB = 14
    GUIDED = 15
    INITIALISING = 16
    THERMAL = 24


class Soared(IntFlag):
    """The bits of ASOAR_MODES."""

    LEGS = 1
    HOLDS = 2
    CRUISE = 4
    FBWB = 8


BY_HAND = int(Soared.CRUISE | Soared.FBWB)
SOARED_MODES = (Mode.AUTO, Mode.CRUISE, Mode.FBWB)  # The firmware glides in these modes.

# In these the pilot steers. The numbers are a QuadPlane's QSTABILIZE, QHOVER, QLOITER, QAUTOTUNE and QACRO.
PILOTS_MODES = (
    *(Mode.MANUAL, Mode.STABILIZE, Mode.TRAINING, Mode.ACRO, Mode.FBWA, Mode.FBWB, Mode.CRUISE, Mode.AUTOTUNE),
    *(17, 18, 19, 22, 23),
)


def mode_name(number: int) -> str:
    try:
        return Mode(number).name
    except ValueError:
        return f"mode {number}"


class Switch(IntEnum):
    """Auxiliary function 88."""

    LOW = 0  # Nobody soars.
    MIDDLE = 1  # We soar.
    HIGH = 2  # The firmware soars by itself.


def switch_channel(parameters: Mapping[str, float]) -> int | None:
    """The radio channel that carries the soaring switch."""
    return next((number for number in CHANNELS if parameters.get(f"RC{number}_OPTION") == SOARING), None)
