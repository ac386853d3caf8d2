"""The standard atmosphere, below 11 km."""

import math

G = 9.80665
SEA_LEVEL_DENSITY = 1.225


def density(amsl: float) -> float:
    return SEA_LEVEL_DENSITY / true_airspeed_ratio(amsl) ** 2


def true_airspeed_ratio(amsl: float) -> float:
    """True airspeed over indicated airspeed."""
    return math.pow(1.0 - 2.25577e-5 * (amsl if amsl < 11000.0 else 11000.0), -2.12794)
