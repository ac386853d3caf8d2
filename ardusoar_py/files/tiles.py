"""A folder of SRTM tiles: .hgt files of one degree each, zipped or not."""

import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import METRES_PER_DEGREE
from ardusoar_py.model.terrain import VOID, Terrain

POINTS = 1200  # A degree has this many points. Finer tiles are thinned to this.
SIDES = {2 * side * side: side for side in (1201, 3601)}  # The size of a file tells its side.
REACH = 5500.0  # We read this many metres each way.
# No land lies outside these, so any other height is a void.
LOWEST = -500
HIGHEST = 9000
MOST_NONSENSE = 0.01  # This share of a tile's heights may be nonsense that is not marked as a void.
GET_ANOTHER = "Download that tile again"

_NAME = re.compile(r"([NS])(\d\d)([EW])(\d{3})(?!\d)", re.IGNORECASE)

Corner = tuple[int, int]  # A tile is named by its south-west corner, in degrees.


class Tile(NamedTuple):
    path: Path
    member: str | None  # This names it within a zip file.
    side: int


class Tiles:
    def __init__(self, folder: Path) -> None:
        """Checks each tile's name and size. Its heights are read only when they are needed."""
        self.folder = folder
        self._tiles: dict[Corner, Tile] = {}
        try:
            paths = [folder] if folder.is_file() else sorted(folder.iterdir())
        except OSError as error:
            raise UserError(
                f"cannot read {shown(folder)}: {error.strerror}. Give --terrain a folder of tiles."
            ) from None
        for path in paths:
            self._tiles |= dict(_tiles_in(path))
        if not self._tiles:
            raise UserError(f"{shown(folder)} holds no SRTM tile. Put files there like S36E149.hgt or S36E149.hgt.zip.")

    def __len__(self) -> int:
        return len(self._tiles)

    def lacks(self, lat: float, lon: float) -> str | None:
        """The name of the tile for this place, unless we have it."""
        south, west = math.floor(lat), (math.floor(lon) + 180) % 360 - 180
        name = f"{'NS'[south < 0]}{abs(south):02}{'EW'[west < 0]}{abs(west):03}.hgt"
        return None if (south, west) in self._tiles else name

    def check(self) -> None:
        """Reads every tile whole."""
        for tile in self._tiles.values():
            _read(tile, range(POINTS + 1), range(0, POINTS + 1, 8))

    def round_place(self, lat: float, lon: float) -> Terrain:
        reach = math.ceil(REACH / METRES_PER_DEGREE * POINTS)
        wide = math.ceil(reach / max(math.cos(math.radians(lat)), 0.1))
        rows = range(round(lat * POINTS) - reach, round(lat * POINTS) + reach + 1)
        columns = range(round(lon * POINTS) - wide, round(lon * POINTS) + wide + 1)
        heights = np.full((len(rows), len(columns)), np.nan)
        for south, own_rows, into_rows in _by_degree(rows):
            for west, own_columns, into_columns in _by_degree(columns):
                if tile := self._tiles.get((south, (west + 180) % 360 - 180)):
                    part = heights[into_rows, into_columns]
                    np.fmax(part, _read(tile, own_rows, own_columns), out=part)  # Neighbours share their edge.
        return Terrain(rows[0] / POINTS, columns[0] / POINTS, 1 / POINTS, 1 / POINTS, heights)


def _by_degree(points: range) -> Iterator[tuple[int, range, slice]]:
    """Each degree that these points touch, which of its own they are, and where they lie among `points`."""
    for degree in range((points[0] - 1) // POINTS, points[-1] // POINTS + 1):
        base = degree * POINTS
        first = max(points[0], base)
        end = min(points[-1], base + POINTS) + 1
        yield degree, range(first - base, end - base), slice(first - points[0], end - points[0])


def _tiles_in(path: Path) -> Iterator[tuple[Corner, Tile]]:
    if path.name.startswith(".") or path.suffix.lower() not in (".hgt", ".zip"):
        return
    with _explained(path):
        if path.suffix.lower() == ".hgt":
            yield _corner(path, path.name), Tile(path, None, _side(path, path.stat().st_size))
            return
        with zipfile.ZipFile(path) as archive:
            for member in archive.infolist():
                name = member.filename.rpartition("/")[2]
                if name.lower().endswith(".hgt") and not name.startswith("."):
                    yield _corner(path, name), Tile(path, member.filename, _side(path, member.file_size))


def _corner(path: Path, name: str) -> Corner:
    if found := _NAME.match(name):
        south = int(found[2]) * (1 if found[1] in "Nn" else -1)
        west = int(found[4]) * (1 if found[3] in "Ee" else -1)
        if -90 <= south < 90 and -180 <= west < 180:
            return south, west
    raise UserError(
        f"{shown(path)} does not say where it lies. Name a tile by its south-west corner, like S36E149.hgt."
    )


def _side(path: Path, size: int) -> int:
    if size not in SIDES:
        sizes = " or ".join(f"{size:,}" for size in SIDES)
        raise UserError(f"{shown(path)} is damaged: it has {size:,} bytes, and a tile has {sizes}. {GET_ANOTHER}.")
    return SIDES[size]


def _read(tile: Tile, rows: range, columns: range) -> Array:
    """Both count from the south-west. It goes row by row, since a fine tile would take 26 MB."""
    thinning = (tile.side - 1) // POINTS
    picked = np.array(columns) * thinning
    found = []
    with _explained(tile.path), ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(tile.path.open("rb"))
        if tile.member:
            file = stack.enter_context(stack.enter_context(zipfile.ZipFile(file)).open(tile.member))
        # The file begins in the north. A zip's checksum is tested only at its end.
        for from_south in reversed(range(tile.side)):
            line = np.frombuffer(file.read(2 * tile.side), ">i2").reshape(tile.side)
            if from_south % thinning == 0 and from_south // thinning in rows:
                found.append(line[picked])
    heights = np.array(found[::-1], dtype=float)
    is_land = (heights >= LOWEST) & (heights <= HIGHEST)
    if (~is_land & (heights != VOID)).mean() > MOST_NONSENSE:
        raise UserError(f"{shown(tile.path)} is damaged: its numbers are not heights in metres. {GET_ANOTHER}.")
    return np.where(is_land, heights, np.nan)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(f"cannot read {shown(path)}: {error.strerror or 'it is damaged'}. Check that file.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError):
        raise UserError(f"{shown(path)} is damaged, or cannot be unpacked. {GET_ANOTHER}.") from None
