"""Every GUIDED target that we send is marked in its last digits, which moves it by under half a metre.

So any copy of the service, with no saved state, can tell our orbit from a ground station's fly-to.
"""

import math

from ardusoar_py.model.report import Target

MARK_STEP, MARK_LAT, MARK_LON, MARK_ALT = 64, 43, 21, 0.375


def marked(lat: float, lon: float, amsl: float) -> Target:
    return _mark(min(max(lat, -89.9), 89.9), MARK_LAT), _mark(lon, MARK_LON), math.ceil(amsl) + MARK_ALT


def is_marked(target: Target) -> bool:
    lat, lon, amsl = target
    return lat % MARK_STEP == MARK_LAT and lon % MARK_STEP == MARK_LON and abs(amsl % 1 - MARK_ALT) < 0.02


def _mark(degrees: float, mark: int) -> int:
    value = round((degrees * 1e7 - mark) / MARK_STEP) * MARK_STEP + mark
    return value - int(math.copysign(MARK_STEP, value)) if abs(value) > 180e7 else value
