"""Values on a square grid over the ground. Places are complex numbers, north + i east."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ardusoar_py.model.arrays import Array, Places

CELL = 50.0  # This is in metres.


def between(values: NDArray[Any], rows: Array, columns: Array, layers: NDArray[np.intp] | int = 0) -> NDArray[Any]:
    """Bilinear, over the last two axes. Beyond an edge it gives the edge's value."""
    height, width = values.shape[-2:]
    rows = np.minimum(np.maximum(rows, 0.0), height - 1.000001)
    columns = np.minimum(np.maximum(columns, 0.0), width - 1.000001)
    row = rows.astype(np.intp)
    column = columns.astype(np.intp)
    first = (layers * height + row) * width + column
    across = columns - column
    near = values.take(first)
    near = near + (values.take(first + 1) - near) * across
    far = values.take(first + width)
    far = far + (values.take(first + (width + 1)) - far) * across
    return np.asarray(near + (far - near) * (rows - row))


def nodes_round(centre: complex, reach: int) -> Places:
    """A square that goes `reach` cells each way. All such squares share their nodes."""
    steps = CELL * np.arange(-reach, reach + 1)
    middle = CELL * complex(round(centre.real / CELL), round(centre.imag / CELL))
    return np.asarray(middle + steps[:, None] + 1j * steps)


class Grid:
    """It never changes, so another thread may read it. Rows run north from `corner`, and columns east."""

    def __init__(self, corner: complex, values: Array) -> None:
        self.corner = corner
        self.values = values
        self._side = len(values)

    def at(self, place: complex) -> float:
        """As `over`, and far quicker for one place."""
        side = self._side
        cells = (place - self.corner) / CELL
        row, ahead = divmod(min(max(cells.real, 0.0), side - 1.000001), 1)
        column, across = divmod(min(max(cells.imag, 0.0), side - 1.000001), 1)
        first = int(row) * side + int(column)
        value = self.values.item
        near = value(first) * (1 - across) + value(first + 1) * across
        far = value(first + side) * (1 - across) + value(first + side + 1) * across
        return float(near + (far - near) * ahead)

    def most_within(self, place: complex, reach: float) -> float:
        """No less than any value that near."""
        cells = (place - self.corner) / CELL
        last = self._side - 1
        row = min(max(round(cells.real), 0), last)
        column = min(max(round(cells.imag), 0), last)
        wide = int(reach / CELL + 1.5)
        return float(self.values[max(row - wide, 0) : row + wide + 1, max(column - wide, 0) : column + wide + 1].max())

    def over(self, places: Places) -> Array:
        cells = (places - self.corner) / CELL
        return between(self.values, cells.real, cells.imag)
