"""What the motor adds to the variometer, learned in flight, so that lift can be seen during a powered climb."""

import math

import numpy as np

AIR_NOISE = 2.0  # This is in m/s. It is generous, since one thermal colours many readings in a row.
FORGETTING = 1e-4  # Each reading adds this variance, as the battery sags.


class MotorModel:
    """Power as a sum of throttle, its square, and throttle times airspeed, fitted by recursive least squares."""

    def __init__(self) -> None:
        self._weights = np.zeros(3)
        self._covariance = np.diag([100.0, 25.0, 100.0])

    def air_motion(self, netto: float, throttle: float, airspeed: float, surge: float) -> tuple[float, float]:
        """The part of `netto` that the motor does not explain, and the doubt in it."""
        terms = np.array([throttle, throttle * throttle, throttle * airspeed / 10])
        spread = self._covariance @ terms
        doubt = float(terms @ spread)
        surprise = netto - float(terms @ self._weights)
        noise = (AIR_NOISE + 3 * surge) ** 2 * max(1.0, surprise**2 / (doubt + 1.0))  # A thermal is an outlier.
        self._weights += spread * surprise / (doubt + noise)
        self._covariance += FORGETTING * np.eye(3) - np.outer(spread, spread) / (doubt + noise)
        return surprise / (1.0 + doubt), math.sqrt(doubt)
