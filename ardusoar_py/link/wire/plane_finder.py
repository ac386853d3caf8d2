"""Choosing the one autopilot to listen to, among all the voices on a link."""

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.mavlink import Message, mav

PLANES = {mav.MAV_TYPE_FIXED_WING, *range(19, 26)}  # The rest are QuadPlanes.
PATIENCE = 4  # We give up after this many heartbeats from the wrong kind of vehicle.
PATIENCE_S = 3.0


class PlaneFinder:
    def __init__(self, system: int | None) -> None:
        self._system = system
        self._wrong = 0
        self._first_wrong = 0.0

    def is_our_plane(self, heartbeat: Message, wall: float) -> bool:
        """Raises UserError once it is plain that the only vehicle here is not an ArduPlane."""
        system = heartbeat.get_srcSystem()
        if heartbeat.autopilot == mav.MAV_AUTOPILOT_INVALID or self._system not in (None, system):
            return False
        if heartbeat.type in (mav.MAV_TYPE_GCS, mav.MAV_TYPE_GIMBAL, mav.MAV_TYPE_ANTENNA_TRACKER):
            return False
        ardupilot = heartbeat.autopilot == mav.MAV_AUTOPILOT_ARDUPILOTMEGA
        if ardupilot and heartbeat.type in PLANES:
            return True
        self._wrong += 1
        if self._wrong == 1:
            self._first_wrong = wall
        if self._wrong >= PATIENCE and wall - self._first_wrong >= PATIENCE_S:
            what = _describe(heartbeat.type) if ardupilot else "not running ArduPilot"
            raise UserError(f"vehicle {system} is {what}. Point --connect at a glider that runs ArduPlane.")
        return False


def _describe(kind: int) -> str:
    if kind in (2, 3, 4, 13, 14, 15, 29, 35):
        return "a copter, not a plane"
    return "a rover, not a plane" if kind in (10, 11) else "not a plane"
