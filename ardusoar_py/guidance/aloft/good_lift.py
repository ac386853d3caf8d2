"""The GoodLift latch: quick to engage, slow to let go."""

from ardusoar_py.estimation.thermal.trail import Trail

CONFIDENT = 0.5  # This is a value of r-squared.
ENGAGE_S = (5.0, 10.0)
DISENGAGE_S = (20.0, 45.0)
HYSTERESIS = 0.5  # This is in m/s.


def strong(trail: Trail, threshold: float) -> bool:
    return any(trail.seconds >= seconds and trail.mean(seconds) > threshold for seconds in ENGAGE_S)


def faded(trail: Trail, threshold: float, latched_s: float) -> bool:
    """Only what was met since latching counts."""
    return all(trail.mean(min(seconds, latched_s)) < threshold - HYSTERESIS for seconds in DISENGAGE_S)
