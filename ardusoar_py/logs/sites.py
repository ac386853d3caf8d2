"""One file for each flying site, with the lift that stood still there. docs/reference.md gives the format."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from ardusoar_py.companion import Companion
from ardusoar_py.estimation.site.spots import Spot
from ardusoar_py.logs.shelf import SAVE_S, Damaged, Shelf, Warn, read_learned, write_learned
from ardusoar_py.model.events import Snapshot
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.report import NEVER

KIND = "site"
VERSION = 1
SAME_SITE = 2000.0  # Two launches within this many metres share a site.

_NAME = re.compile(r"site-([NS])(\d\d?\.\d+)-([EW])(\d{1,3}\.\d+)\.json")


def read_site(path: Path) -> Sequence[Spot]:
    listed = read_learned(path, KIND, VERSION).get("spots")
    if not isinstance(listed, list):
        raise Damaged("it has no list of spots")
    try:
        return [Spot.from_plain(plain) for plain in listed]
    except ValueError as error:
        raise Damaged(error) from None


def write_site(path: Path, spots: Sequence[Spot]) -> None:
    plain = [spot.as_plain().items() for spot in spots]
    rounded = [{key: round(value, 6 if key in ("lat", "lon") else 2) for key, value in spot} for spot in plain]
    write_learned(path, KIND, VERSION, {"spots": rounded})


def _distance(home: Frame, path: Path) -> float:
    """The name gives the place, so that even a damaged file can be matched to its site."""
    found = _NAME.fullmatch(path.name)
    if found is None:
        return math.inf
    lat = float(found[2]) * (1 if found[1] == "N" else -1)
    lon = float(found[4]) * (1 if found[3] == "E" else -1)
    return math.hypot(*home.to_local(lat, lon))


class Sites:
    def __init__(self, folder: Path, companion: Companion, warn: Warn, inform: Warn) -> None:
        self._folder = folder
        self._companion = companion
        self._inform = inform
        self._shelf = Shelf(folder, "site-*.json", KIND, read_site, write_site, warn)
        self._path: Path | None = None
        self._home: Frame | None = None
        self._saved_at = NEVER
        self._saved_revision = 0

    def step(self, snapshot: Snapshot) -> None:
        report = self._companion.report
        place = report.place
        self._shelf.tell_troubles()
        if place.frame and place.home and report.aircraft.armed:
            home = place.frame.to_global(*place.home)
            if self._home is None or math.hypot(*self._home.to_local(*home)) > SAME_SITE:
                self._arrive(Frame(*home))
        if abs(snapshot.time - self._saved_at) >= SAVE_S or not report.aircraft.armed:
            self._saved_at = snapshot.time
            self._save()

    def close(self) -> None:
        self._save()
        self._shelf.close()

    def _arrive(self, home: Frame) -> None:
        self._save()
        name = f"site-{'NS'[home.lat < 0]}{abs(home.lat):.3f}-{'EW'[home.lon < 0]}{abs(home.lon):.3f}.json"
        near = [path for path in self._shelf.found if _distance(home, path) < SAME_SITE]
        self._path = min(near, key=lambda path: _distance(home, path), default=self._folder / name)
        spots = self._shelf.take(self._path) or ()
        if spots or self._home:
            self._companion.recall_site(spots)
        if spots:
            self._inform(f"Remembered from {self._path}: lift that stood still, in {len(spots)} places")
        self._home = home

    def _save(self) -> None:
        spots = self._companion.core.site.spots
        if self._path and spots.revision != self._saved_revision:
            self._saved_revision = spots.revision
            self._shelf.put(self._path, spots.standing)
