"""Short names for numpy's types, and geometry for many places at once."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Places = NDArray[np.complex128]  # A place is north + i east.


def distances_to_segment(places: Places, start: complex, end: complex) -> Array:
    leg = end - start or 1e-6
    return np.abs(places - start - leg * np.clip(((places - start) / leg).real, 0, 1))


def indexes_every(seconds: float, time: Array) -> list[int]:
    """The first point of each stretch that lasts so long. Rounding never puts one beyond the last point."""
    starts = np.minimum(np.arange(time[0], time[-1], seconds), time[-1])
    return sorted(set(np.searchsorted(time, starts).tolist()))
