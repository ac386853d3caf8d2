"""Real ground: the hills round Jacksboro, Tennessee, whose heights come with matplotlib (USGS data)."""

import cmath
import math
import random
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from ardusoar_py.model.arrays import Array, Mask, Places
from ardusoar_py.model.geo import METRES_PER_DEGREE, Frame, Point
from ardusoar_py.model.grid import between
from ardusoar_py.model.terrain import Terrain

Heights = Callable[[float, float], float]  # It gives the height above the field, at north and east.
Sounding = Callable[[Places], Array]  # For each place, the height there from each of many fields.

ROW = METRES_PER_DEGREE / 1200  # The file's rows are this many metres apart.
COLUMN = ROW * math.cos(math.radians(36.6))
BORDER = 4500.0  # A field lies at least this many metres inside the file's edge.
TRIED = 4000  # We try this many fields at a time.
SPACING = 100.0  # This is the spacing of the autopilot's terrain.


@cache
def _elevation() -> Array:
    """Its rows run north."""
    import matplotlib

    with np.load(Path(matplotlib.get_data_path(), "sample_data", "jacksboro_fault_dem.npz")) as file:
        return np.ascontiguousarray(file["elevation"][::-1], dtype=float)


def _above_sea(places: Places) -> Array:
    return between(_elevation(), places.real / ROW, places.imag / COLUMN)


class Land:
    """The country is turned about the field, so that its slopes can face any way. Places are north + i east."""

    def __init__(self, field: complex, turn: complex) -> None:
        self._field = field
        self._turn = turn
        self._base = float(_above_sea(np.array(field)))

    def over(self, places: Places) -> Array:
        """Above the field."""
        return _above_sea(self._field + places * self._turn) - self._base

    def height(self, north: float, east: float) -> float:
        """As `over`, and far quicker for one place."""
        elevation = _elevation()
        rows, columns = elevation.shape
        place = self._field + complex(north, east) * self._turn
        row, ahead = divmod(min(max(place.real / ROW, 0.0), rows - 1.000001), 1)
        column, across = divmod(min(max(place.imag / COLUMN, 0.0), columns - 1.000001), 1)
        (a, b), (c, d) = elevation[int(row) : int(row) + 2, int(column) : int(column) + 2].tolist()
        return float((a + (b - a) * across) * (1 - ahead) + (c + (d - c) * across) * ahead - self._base)

    def terrain(self, frame: Frame, field_amsl: float) -> Terrain:
        """As an autopilot would hold it."""
        south, west = frame.to_global(-BORDER, -BORDER)
        north, east = frame.to_global(SPACING - BORDER, SPACING - BORDER)
        return Terrain(south, west, north - south, (east - west) % 360, self._coarse + field_amsl)

    @cached_property
    def _coarse(self) -> Array:
        steps = np.arange(-BORDER, BORDER + 1, SPACING)
        return self.over(steps[:, None] + 1j * steps).round()


def find_land(seed: int, suits: Callable[[Sounding], Mask], north_to: float = 0.0) -> Land:
    """A field that `suits`. What that test takes as north then lies on the bearing `north_to`."""
    draw = np.random.default_rng(random.Random(f"land {seed}").getrandbits(64))
    rows, columns = _elevation().shape
    while True:
        fields = draw.uniform(BORDER, rows * ROW - BORDER, TRIED) + 1j * draw.uniform(
            BORDER, columns * COLUMN - BORDER, TRIED
        )
        turns = np.exp(1j * draw.uniform(0, math.tau, TRIED))
        if len(found := np.flatnonzero(suits(_sounding(fields, turns)))):
            return Land(complex(fields[found[0]]), complex(turns[found[0]]) / cmath.rect(1, north_to))


def _sounding(fields: Places, turns: Places) -> Sounding:
    return lambda places: _above_sea(fields + places.reshape(-1, 1) * turns) - _above_sea(fields)


def _round(radius: float) -> Places:
    return np.asarray(radius * np.exp(1j * np.linspace(0, math.tau, 8, endpoint=False)))


_ACROSS = np.array([-250j, 0, 250j])


def below_a_ridge(sound: Sounding) -> Mask:
    """The field is level, with open country to the south, and a slope that begins 300 m or more to the north."""
    near = sound(np.append(_round(150), _ACROSS + 300))
    level = (near.max(axis=0) < 15) & (near.min(axis=0) > -35)
    steep = (sound(_ACROSS + 850) - sound(_ACROSS + 400)).min(axis=0) > 115
    return np.asarray(level & steep & (sound(np.append(_ACROSS - 400, -800)).max(axis=0) < 30))


def on_a_hill(sound: Sounding) -> Mask:
    """The field is the top, and the ground falls away to the south."""
    top = sound(np.concatenate([_round(100), _round(250)])).max(axis=0) < 5
    return np.asarray(top & (sound(_ACROSS - 400).max(axis=0) < -110) & (sound(np.array([-800])).max(axis=0) < -110))


def beside_hills(route: Sequence[Point], highest: float) -> Callable[[Sounding], Mask]:
    """The ground under this closed route is no higher than `highest`, and a hill stands near it."""
    corners = np.array([complex(*corner) for corner in route])
    legs = corners + (np.roll(corners, 1) - corners) * np.linspace(0, 1, 8, endpoint=False)[:, None]
    under = np.concatenate([legs.ravel(), (corners + _round(70)[::2, None]).ravel()])
    near = (legs[::4].ravel() + _round(350)[:, None]).ravel()
    return lambda sound: (sound(under).max(axis=0) < highest) & (sound(near).max(axis=0) > highest + 70)
