"""The heartbeat that the autopilot's ground station failsafe watches."""

from ardusoar_py.link.wire.mavlink import Send, mav, spoken_as
from ardusoar_py.model.report import NEVER

BEAT_S = 0.45  # At the usual one a second, two fades in a row would fire the failsafe.


class StationBeat:
    def __init__(self, send: Send) -> None:
        self._send = send
        self._wall = self._time = NEVER

    def maintain(self, system: int, wall: float, time: float) -> None:
        """It keeps both clocks. The vehicle's stands still for us in a fade, and may run far faster than ours."""
        if wall - self._wall >= BEAT_S or abs(time - self._time) >= BEAT_S:
            self._wall = wall
            self._time = time
            beat = mav.MAVLink_heartbeat_message(
                mav.MAV_TYPE_GCS, mav.MAV_AUTOPILOT_INVALID, 0, 0, mav.MAV_STATE_ACTIVE, 3
            )
            self._send(spoken_as(system, beat))
