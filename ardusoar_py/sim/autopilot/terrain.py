"""The stand-in's terrain. Like ArduPlane's, it is a coarse grid, and a block is loaded only once it is asked for."""

import math

from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.geo import Point
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.land import SPACING, Heights

BLOCK = 2500.0  # This is in metres.
LOAD_S = 0.5


class TerrainStore:
    def __init__(self, firmware: Firmware) -> None:
        self._firmware = firmware
        self._asked_at: dict[tuple[int, int], float] = {}

    def report(self, source: Heights | None, lat: int, lon: int, here: Point, alt: float) -> Message:
        """On the place at `lat` and `lon`. `source` gives NaN where the card has nothing."""
        firmware = self._firmware
        there = self._height(source, firmware.frame.to_local(lat / 1e7, lon / 1e7))
        beneath = self._height(source, here)
        known = math.isfinite(there)
        amsl = there + firmware.glider.ground_amsl if known else 0.0
        above = alt - beneath if math.isfinite(beneath) else 0.0
        return mav.MAVLink_terrain_report_message(lat, lon, round(SPACING) * known, amsl, above, 0, 100 * bool(source))

    def _height(self, source: Heights | None, place: Point) -> float:
        time = self._firmware.time
        asked_at = self._asked_at.setdefault((math.floor(place[0] / BLOCK), math.floor(place[1] / BLOCK)), time)
        if source is None or 0 <= time - asked_at < LOAD_S:
            return math.nan
        row, ahead = divmod(place[0] / SPACING, 1)
        column, across = divmod(place[1] / SPACING, 1)
        a, b, c, d = (source((row + up) * SPACING, (column + on) * SPACING) for up in (0, 1) for on in (0, 1))
        return (a + (b - a) * across) * (1 - ahead) + (c + (d - c) * across) * ahead
