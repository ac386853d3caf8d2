"""Where, how high and how slowly we may fly."""

from enum import StrEnum


class Limit(StrEnum):
    FLOOR = "floor"
    GROUND = "high ground"
    CEILING = "ceiling"
    APPROACH = "landing ahead"
    SINKING = "sinking"
    SLOW = "airspeed too low"
    STALL = "stall"
    UNSURE = "wind not known"
    MOTOR = "climbing under power"
    FAST = "airspeed too high"
    NO_GLIDE = "not a glide"
    PLACE = "out of bounds"
    FENCE = "fence"
    RADIUS = "SOAR_MAX_RADIUS"
    DRIFT = "SOAR_MAX_DRIFT"
    WIND = "wind too strong to return"
    GLIDE = "ASOAR_HOME_ALT"
    CHARGE = "battery too low to get home"
    COURSE = "off the pilot's course"
    LINE = "the line must be flown whole"
    TRAFFIC = "traffic"
