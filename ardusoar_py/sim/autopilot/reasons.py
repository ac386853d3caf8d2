"""Why the stand-in is in its mode, under the numbers that ArduPlane gives to a script."""

from enum import IntEnum


class Reason(IntEnum):
    PILOT = 1
    GROUND = 2
    RADIO_LOST = 3
    BATTERY = 4
    STATION_LOST = 5
    MISSION_END = 8
    FENCE = 10
    AVOIDING = 14
    AVOIDED = 15
    THERMAL_FOUND = 21
    THERMAL_OVER = 22
    BOOT = 26
    SCRIPT = 32
    FENCE_OFF = 43
    RADIO_BACK = 48
