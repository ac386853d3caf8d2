"""The height of the ground as its source gives it: above sea level, by latitude and longitude."""

import base64
import math
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from ardusoar_py.model.arrays import Array, Places
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.grid import between

VOID = -32768  # This is SRTM's mark for a height that it lacks.
MOST_POINTS = 1_000_000


@dataclass(frozen=True, eq=False)
class Terrain:
    south: float
    west: float
    lat_step: float  # The rows run north, this many degrees apart.
    lon_step: float
    heights: Array  # A height that is not known is NaN.

    def over(self, frame: Frame, places: Places) -> Array:
        north, east = frame.to_local(self.south, self.west)
        row_gap, column_gap = frame.to_local(frame.lat + self.lat_step, frame.lon + self.lon_step)
        rows = (places.real - north) / row_gap
        columns = (places.imag - east) / column_gap
        height, width = self.heights.shape
        inside = (rows >= 0) & (rows <= height - 1) & (columns >= 0) & (columns <= width - 1)
        return np.where(inside, between(self.heights, rows, columns), np.nan)

    def as_plain(self) -> list[Any]:
        """In whole metres, as tiles have them."""
        whole = np.nan_to_num(self.heights, nan=VOID).round().astype("<i2")
        packed = base64.b64encode(zlib.compress(whole.tobytes(), 1)).decode()
        return [self.south, self.west, self.lat_step, self.lon_step, whole.shape[1], packed]

    @staticmethod
    def from_plain(plain: Any) -> "Terrain":
        """Raises ValueError or TypeError."""
        south, west, lat_step, lon_step, width, packed = plain
        try:
            data = zlib.decompressobj().decompress(base64.b64decode(packed), 2 * MOST_POINTS)
        except zlib.error as error:
            raise ValueError(error) from None
        whole = np.frombuffer(data, "<i2").reshape(-1, width)
        if not (math.isfinite(south + west) and 1e-6 < lat_step < 1 and 1e-6 < lon_step < 1 and min(whole.shape) > 1):
            raise ValueError("it is no grid")
        return Terrain(south, west, lat_step, lon_step, np.where(whole == VOID, np.nan, whole))
