"""Filters whose response does not depend on the rate of telemetry."""

import math


class LowPass:
    def __init__(self, time_constant: float, value: float = 0.0) -> None:
        self.time_constant = time_constant
        self.value = value

    def update(self, reading: float, span: float) -> float:
        self.value += (reading - self.value) * -math.expm1(-span / self.time_constant)
        return self.value
