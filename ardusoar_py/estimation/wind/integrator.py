"""Wind as the integral of modelled minus measured acceleration (US 8,219,267, which may be in force)."""

import numpy as np

from ardusoar_py.estimation.wind.forces import WingForces
from ardusoar_py.model.arrays import Array
from ardusoar_py.settings.layers import Settings


class WindIntegrator:
    """`wind` is north, east and down. It follows gusts, and carries every error of the force model."""

    def __init__(self, settings: Settings, wind: Array, anti_windup: bool = True) -> None:
        self._settings = settings
        self._anti_windup = anti_windup
        self.wind = np.clip(wind, -self._clip, self._clip)
        self._integral = self.wind.copy()

    @property
    def _clip(self) -> Array:
        settings = self._settings
        return np.array([settings["ASOAR_INR_CLIP"], settings["ASOAR_INR_CLIP"], settings["ASOAR_INR_CLIP_D"]])

    def error(self, ground: Array, to_body: Array, measured: Array, thin_air: float, gliding: bool = True) -> Array:
        """The change of wind that would close the gap between the modelled force and the measured one.

        This is the gain without its eigenvalues. The model has no thrust, so under power only side force counts.
        """
        modelled, sensitivity = WingForces.of(self._settings).force(to_body @ (ground - self.wind), thin_air)
        if not gliding:
            return np.asarray(to_body[1] * (modelled[1] - measured[1]) / sensitivity[1, 1])
        return np.asarray(np.linalg.solve(sensitivity @ to_body, modelled - measured))

    def integrate(self, error: Array, span: float) -> None:
        settings = self._settings
        eigenvalues = np.array([settings["ASOAR_INR_EIG"], settings["ASOAR_INR_EIG"], settings["ASOAR_INR_EIG_D"]])
        # The exact step: the patent's 50 Hz sum would ring or diverge at the rate of telemetry.
        self._integral = self._integral - np.expm1(eigenvalues * span) * error
        most = settings["ASOAR_INR_RATE"] * span
        self.wind = np.clip(np.clip(self._integral, self.wind - most, self.wind + most), -self._clip, self._clip)
        if self._anti_windup:
            self._integral = self.wind
