"""Liu and Gao's two filters as they give them (2018, eq. 1 to 31): the exponent as a seventh state of a point mass.

The state is airspeed, heading, path angle, height, x, y and the exponent. The wind blows along x, and heading runs
from y towards x. The controls are lift coefficient and bank. The readings are airspeed, height, x and y.
"""

from dataclasses import dataclass

import numpy as np

from ardusoar_py.estimation.wind.bayes import correct, normalised, survivors
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.atmosphere import SEA_LEVEL_DENSITY, G

MEASURED = [0, 3, 4, 5]
READING_VARIANCES = np.array([1.0, 5, 5, 5])
# These are variances of rates, and each is held for one step.
DISTURBANCE_VARIANCES = np.array([2, 0.17, 0.17, 5, 5, 5, 0.2])
LOWEST = 1.0  # This is in metres. The power law has no value under the ground.


@dataclass(frozen=True)
class PointMass:
    """Table 1."""

    mass: float = 81.7
    area: float = 4.2
    induced: float = 0.045
    cd0: float = 0.00873
    reference_height: float = 10.0
    reference_wind: float = 0.637

    @property
    def loading(self) -> float:
        """Acceleration for each unit of coefficient and of airspeed squared."""
        return SEA_LEVEL_DENSITY * self.area / (2 * self.mass)

    def rates(self, state: Array, control: Array) -> Array:
        """Eq. 2 to 11. Further axes of `state` are further aircraft."""
        speed, heading, path, height, _, _, exponent = state
        lift, bank = control
        height = np.maximum(height, LOWEST)
        wind = self.reference_wind * (height / self.reference_height) ** exponent
        cos_path = np.cos(path)
        sin_path = np.sin(path)
        cos_heading = np.cos(heading)
        sin_heading = np.sin(heading)
        freshening = exponent * wind / height * speed * sin_path
        pressure = self.loading * speed * speed
        return np.array(
            [
                -pressure * (self.cd0 + self.induced * lift**2) - G * sin_path - freshening * cos_path * sin_heading,
                (pressure * lift * np.sin(bank) - freshening * cos_heading) / (speed * cos_path),
                (pressure * lift * np.cos(bank) - G * cos_path + freshening * sin_path * sin_heading) / speed,
                speed * sin_path,
                speed * cos_path * sin_heading + wind,
                speed * cos_path * cos_heading,
                np.zeros_like(speed),
            ]
        )

    def jacobians(self, state: Array, control: Array) -> tuple[Array, Array]:
        """Of `rates`, by the state and by the controls."""
        speed, heading, path, height, _, _, exponent = state
        lift, bank = control
        aloft = height >= LOWEST
        height = max(height, LOWEST)
        log = np.log(height / self.reference_height)
        wind = self.reference_wind * np.exp(exponent * log)
        cp, sp, ch, sh, cb, sb = (f(angle) for angle in (path, heading, bank) for f in (np.cos, np.sin))
        gradient = exponent * wind / height
        freshening = gradient * speed * sp
        pull = self.loading * speed

        by_state = np.zeros((7, 7))
        by_state[:6, :3] = [
            [-2 * pull * (self.cd0 + self.induced * lift**2), -freshening * cp * ch, -G * cp + freshening * sp * sh],
            [
                self.loading * lift * sb / cp + freshening * ch / (speed**2 * cp),
                freshening * sh / (speed * cp),
                (pull * lift * sb - freshening * ch / speed) * sp / cp**2,
            ],
            [
                self.loading * lift * cb + (G * cp - freshening * sp * sh) / speed**2,
                freshening * sp * ch / speed,
                (G * sp + freshening * cp * sh) / speed,
            ],
            [sp, 0, speed * cp],
            [cp * sh, speed * cp * ch, -speed * sp * sh],
            [cp * ch, -speed * cp * sh, -speed * sp * ch],
        ]
        by_height = aloft * gradient * (exponent - 1) / height
        by_exponent = wind / height * (1 + exponent * log)
        of_freshening = [
            gradient * sp,
            0,
            gradient * speed * cp,
            by_height * speed * sp,
            0,
            0,
            by_exponent * speed * sp,
        ]
        by_state[:3] += np.outer([-cp * sh, -ch / (speed * cp), sp * sh / speed], of_freshening)
        by_state[4, [3, 6]] = aloft * gradient, wind * log

        by_control = np.zeros((7, 2))
        by_control[:3] = pull * np.array(
            [[-2 * speed * self.induced * lift, 0], [sb / cp, lift * cb / cp], [cb, -lift * sb]]
        )
        return by_state, by_control


class PaperParticles:
    """The bootstrap filter of steps 1 to 5, resampled at every reading."""

    def __init__(self, model: PointMass, state: Array, variances: Array, count: int, seed: int) -> None:
        self._model = model
        self._random = np.random.default_rng([seed, count])
        self._particles = state[:, None] + np.sqrt(variances)[:, None] * self._random.standard_normal((7, count))

    def step(self, control: Array, reading: Array, span: float) -> Array:
        particles = self._particles
        disturbance = np.sqrt(DISTURBANCE_VARIANCES)[:, None] * self._random.standard_normal(particles.shape)
        with np.errstate(all="ignore"):  # A wild exponent overflows, and that particle dies.
            particles = particles + span * (self._model.rates(particles, control) + disturbance)
            weights = normalised(-0.5 / READING_VARIANCES @ (particles[MEASURED] - reading[:, None]) ** 2)
            self._particles = particles[:, survivors(weights, self._random)]
            return np.asarray(particles[:, weights > 0] @ weights[weights > 0])


class PaperEkf:
    def __init__(self, model: PointMass, state: Array, variances: Array) -> None:
        self._model = model
        self.state = state.copy()
        self.covariance = np.diag(variances)

    def step(self, control: Array, reading: Array, span: float) -> Array:
        with np.errstate(all="ignore"):  # It can diverge, which shows as a state that is not finite.
            carry = np.eye(7) + span * self._model.jacobians(self.state, control)[0]
            self.state = self.state + span * self._model.rates(self.state, control)
            covariance = carry @ self.covariance @ carry.T
            self.covariance = (covariance + covariance.T) / 2 + np.diag(DISTURBANCE_VARIANCES) * span**2
            for index, value, noise in zip(MEASURED, reading, READING_VARIANCES, strict=True):
                correct(self.state, self.covariance, np.eye(7)[index], value - self.state[index], noise)
        return self.state.copy()
