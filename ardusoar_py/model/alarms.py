"""What a pilot must know of at once, and for as long as it lasts."""

from enum import StrEnum


class Alarm(StrEnum):
    """The most urgent comes first."""

    RADIO = "Radio lost"
    FAILSAFE = "Failsafe"
    FENCE = "Fence breached"
    HEIGHT = "Too little height in hand"
    BATTERY = "Battery low"
