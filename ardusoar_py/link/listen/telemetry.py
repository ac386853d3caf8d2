"""The autopilot's status messages into the Vehicle record."""

import math

from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.vehicle import Vehicle
from ardusoar_py.settings.layers import Settings

BLIND_S = 2.0  # a longer gap between heartbeats could hide a change of mode and back
HOME_MOVED = 5.0
LATE_FRAMES = 48

_EKF_NEEDS = mav.EKF_ATTITUDE | mav.EKF_VELOCITY_HORIZ | mav.EKF_VELOCITY_VERT | mav.EKF_POS_HORIZ_ABS
_EKF_FAULTS = mav.EKF_CONST_POS_MODE | mav.EKF_UNINITIALIZED | 32768  # the last is a GPS glitch


class Telemetry:
    def __init__(self, vehicle: Vehicle, settings: Settings) -> None:
        self._vehicle, self._settings = vehicle, settings
        self._home: tuple[float, float] | None = None
        self._fence_on = False
        self._ahrs_healthy = False
        self._last_frame = (-1, -1)
        self._late = 0
        self.handlers = {
            "HEARTBEAT": self._heartbeat,
            "SYS_STATUS": self._system_status,
            "EKF_STATUS_REPORT": self._ekf,
            "EXTENDED_SYS_STATE": self._extended_state,
            "MISSION_CURRENT": self._mission_current,
            "HOME_POSITION": self._home_position,
            "FENCE_STATUS": self._fence_status,
            "AUTOPILOT_VERSION": self._version,
        }

    def in_order(self, message: Message) -> bool:
        """False for a doubled or overtaken frame: a stale heartbeat would look like a change of mode."""
        frame = (message.get_seq(), message.id)
        behind = (self._last_frame[0] - frame[0]) % 256
        if self._last_frame[0] >= 0 and (0 < behind <= LATE_FRAMES or frame == self._last_frame):
            self._late += 1
            if self._late <= 12:  # more in a row is a gap in the link, not a shuffle
                return False
        self._last_frame, self._late = frame, 0
        return True

    def refresh(self) -> None:
        """Bring up to date what depends on more than one message."""
        vehicle, settings = self._vehicle, self._settings
        vehicle.fence_enabled = bool(self._fence_on or settings["FENCE_ENABLE"] or settings["FENCE_AUTOENABLE"])
        vehicle.fence_breached &= vehicle.age("FENCE_STATUS") < 5  # it stops when the fence is turned off
        if self._home and vehicle.frame:
            vehicle.home = vehicle.frame.to_local(*self._home)

    def _heartbeat(self, m: Message) -> None:
        vehicle = self._vehicle
        if m.custom_mode != vehicle.mode or vehicle.age("HEARTBEAT") > BLIND_S or vehicle.silent:
            vehicle.mode, vehicle.mode_count = m.custom_mode, vehicle.mode_count + 1
        vehicle.armed = bool(m.base_mode & mav.MAV_MODE_FLAG_SAFETY_ARMED)
        vehicle.failsafe = m.system_status in (mav.MAV_STATE_CRITICAL, mav.MAV_STATE_EMERGENCY)
        vehicle.flying = m.system_status == mav.MAV_STATE_ACTIVE or (vehicle.flying and vehicle.failsafe)
        vehicle.silent = False

    def _system_status(self, m: Message) -> None:
        vehicle = self._vehicle
        present, used = m.onboard_control_sensors_present, m.onboard_control_sensors_enabled
        healthy, pitot = m.onboard_control_sensors_health, mav.MAV_SYS_STATUS_SENSOR_DIFFERENTIAL_PRESSURE
        vehicle.airspeed_present, vehicle.airspeed_used = bool(present & pitot), bool(used & pitot)
        vehicle.airspeed_healthy = bool(healthy & pitot)
        vehicle.gps_healthy = bool(healthy & mav.MAV_SYS_STATUS_SENSOR_GPS)
        self._ahrs_healthy = bool(healthy & mav.MAV_SYS_STATUS_AHRS)
        vehicle.ekf_healthy &= self._ahrs_healthy
        vehicle.internal_error = bool(m.errors_count1 or m.errors_count2)
        self._fence_on = bool(used & mav.MAV_SYS_STATUS_GEOFENCE)

    def _ekf(self, m: Message) -> None:
        solved = m.flags & _EKF_NEEDS == _EKF_NEEDS and not m.flags & _EKF_FAULTS
        variances = (m.velocity_variance, m.pos_horiz_variance, m.pos_vert_variance)
        self._vehicle.ekf_healthy = solved and self._ahrs_healthy and all(variance < 1.0 for variance in variances)

    def _extended_state(self, m: Message) -> None:
        self._vehicle.vtol = m.vtol_state not in (mav.MAV_VTOL_STATE_UNDEFINED, mav.MAV_VTOL_STATE_FW)

    def _mission_current(self, m: Message) -> None:
        self._vehicle.mission_index = m.seq

    def _home_position(self, m: Message) -> None:
        vehicle = self._vehicle
        if abs(m.latitude) > 90e7 or abs(m.longitude) > 180e7:
            return
        self._home = (m.latitude / 1e7, m.longitude / 1e7)
        if vehicle.home and vehicle.frame and math.dist(vehicle.home, vehicle.frame.to_local(*self._home)) > HOME_MOVED:
            vehicle.upset, vehicle.upset_time = "home moved", vehicle.time

    def _fence_status(self, m: Message) -> None:
        self._vehicle.fence_breached = bool(m.breach_status)

    def _version(self, m: Message) -> None:
        version = m.flight_sw_version
        self._vehicle.firmware = (version >> 24, version >> 16 & 255, version >> 8 & 255)
