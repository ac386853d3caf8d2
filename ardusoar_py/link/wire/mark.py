"""Every GUIDED target that we send is marked in its last digits, which moves it by under half a metre.

So any copy of the service, with no saved state, can tell our orbit from a ground station's fly-to, and knows which mode
it has interrupted.
"""

import math

from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.model.modes import SOARED_MODES
from ardusoar_py.model.report import Target

MARK_STEP = 64
MARK_LAT = 43
MARK_LON = 21
MARK_ALT = 0.375


def marked(lat: float, lon: float, amsl: float, interrupted: int) -> Target:
    lon_mark = MARK_LON + SOARED_MODES.index(interrupted)
    return _mark(min(max(lat, -89.9), 89.9), MARK_LAT), _mark(lon, lon_mark), math.ceil(amsl) + MARK_ALT


def mode_marked(target: Target) -> int | None:
    """The interrupted mode, or None for a target that is not ours."""
    lat, lon, amsl = target
    index = (lon - MARK_LON) % MARK_STEP
    ours = lat % MARK_STEP == MARK_LAT and index < len(SOARED_MODES) and abs(amsl % 1 - MARK_ALT) < 0.02
    return SOARED_MODES[index] if ours else None


def marked_question(lat: float, lon: float) -> tuple[int, int]:
    """A place whose height we ask for. The answer looks like a report of the ground beneath, but for this mark."""
    return _mark(min(max(lat, -89.9), 89.9), MARK_LAT), _mark(lon, MARK_LON)


def is_terrain_answer(message: Message) -> bool:
    is_report = message.get_type() == "TERRAIN_REPORT"
    return is_report and (message.lat % MARK_STEP, message.lon % MARK_STEP) == (MARK_LAT, MARK_LON)


def _mark(degrees: float, mark: int) -> int:
    value = round((degrees * 1e7 - mark) / MARK_STEP) * MARK_STEP + mark
    return value - int(math.copysign(MARK_STEP, value)) if abs(value) > 180e7 else value
