"""The standard atmosphere, below 11 km."""

G = 9.80665
SEA_LEVEL_DENSITY = 1.225


def density(amsl: float) -> float:
    return SEA_LEVEL_DENSITY / true_airspeed_ratio(amsl) ** 2


def true_airspeed_ratio(amsl: float) -> float:
    """True airspeed over indicated airspeed."""
    return float((1.0 - 2.25577e-5 * min(amsl, 11000.0)) ** -2.12794)
