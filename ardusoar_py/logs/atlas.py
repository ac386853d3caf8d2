"""Tiles for wherever the aircraft is. They are read in a thread, so that the flying never waits for the disk."""

import math
from collections import deque
from functools import partial

from ardusoar_py.companion import Companion
from ardusoar_py.errors import UserError
from ardusoar_py.files.scribe import Scribe
from ardusoar_py.files.textfile import shown
from ardusoar_py.files.tiles import Tiles
from ardusoar_py.logs.shelf import Warn
from ardusoar_py.model.events import Snapshot
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.terrain import Terrain

MOVED = 2000.0  # This is in metres.


class Atlas:
    def __init__(self, tiles: Tiles, companion: Companion, warn: Warn) -> None:
        self._tiles = tiles
        self._companion = companion
        self._warn = warn
        self._reader = Scribe("terrain")
        self._results: deque[Terrain | str] = deque()  # The thread puts its results here.
        self._read_at: Frame | None = None

    def step(self, snapshot: Snapshot) -> None:
        while self._results:
            result = self._results.popleft()
            if isinstance(result, str):
                self._warn(result)
            else:
                self._companion.take_tiles(result)
        sample = snapshot.sample
        if sample and not (self._read_at and math.hypot(*self._read_at.to_local(sample.lat, sample.lon)) < MOVED):
            self._read_at = Frame(sample.lat, sample.lon)
            self._reader.write(self, partial(self._read, sample.lat, sample.lon))

    def close(self) -> None:
        self._reader.close()

    def _read(self, lat: float, lon: float) -> None:
        instead = "We use the autopilot's terrain, if it has any."
        if name := self._tiles.lacks(lat, lon):
            self._results.append(f"{shown(self._tiles.folder)} has no tile for this place. Add {name}. {instead}")
        try:
            self._results.append(self._tiles.round_place(lat, lon))
        except UserError as error:
            self._results.append(f"{error} {instead}")
