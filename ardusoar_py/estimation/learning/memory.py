"""What is carried from one flight to the next, and its form as plain numbers."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ardusoar_py.estimation.learning.polar import UNKNOWNS, Belief
from ardusoar_py.model.known import Figure
from ardusoar_py.model.polar import Polar

FIGURES = ("turn", "climb", "amps", "idle_amps")
LARGEST = 1e9


@dataclass(frozen=True)
class Memory:
    owners_polar: Polar  # This is the polar as it was set at the time.
    glide_s: float  # This is the whole time spent in straight glides.
    belief: Belief
    figures: Mapping[str, Figure]

    def as_plain(self) -> dict[str, Any]:
        return {
            "owners_polar": list(astuple(self.owners_polar)),
            "glide_s": self.glide_s,
            "drag": self.belief.mean.tolist(),
            "drag_covariance": self.belief.covariance.tolist(),
            **{name: list(figure) for name, figure in self.figures.items()},
        }

    @staticmethod
    def from_plain(plain: Any) -> "Memory":
        """Raises ValueError, which names the key that is wrong."""
        belief = Belief(_numbers(plain, "drag", (UNKNOWNS,)), _numbers(plain, "drag_covariance", (UNKNOWNS, UNKNOWNS)))
        owners_polar = _numbers(plain, "owners_polar", (3,))
        glide_s = float(_numbers(plain, "glide_s", ()))
        figures = {name: Figure(*_numbers(plain, name, (2,)).tolist()) for name in FIGURES}
        fast, slow = belief.mean[:2].tolist()
        sound = {
            "owners_polar": owners_polar.min() > 0,
            "glide_s": glide_s >= 0,
            # The best glide ratio follows from the two drags, and so does its speed.
            "drag": min(fast, slow) > 0 and 1 < 0.5 / math.sqrt(fast * slow) < 500 and 1 < slow / fast < 1e8,
            "drag_covariance": _is_covariance(belief.covariance),
            **{name: figure.doubt > 0 for name, figure in figures.items()},
        }
        for key in (key for key, is_sound in sound.items() if not is_sound):
            raise ValueError(f"{key} is out of range")
        return Memory(Polar(*owners_polar.tolist()), glide_s, belief, figures)


def _numbers(plain: Any, key: str, shape: tuple[int, ...]) -> Any:
    try:
        numbers = np.array(plain[key], dtype=float)
    except (KeyError, TypeError, ValueError, OverflowError):
        raise ValueError(f"{key} is missing, or is not numbers") from None
    if numbers.shape != shape or not (np.abs(numbers) < LARGEST).all():
        raise ValueError(f"{key} is out of range")
    return numbers


def _is_covariance(matrix: Any) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return bool(np.allclose(matrix, matrix.T, rtol=1e-6, atol=0))
