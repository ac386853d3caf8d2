"""The autopilot's word on itself: armed, flying, healthy, and where home is."""

import math

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.report import NEVER, Aircraft, Battery, Sensors, Upset

HOME_MOVED = 5.0
GPS_BLINK_S = 2.5  # Two late frames are enough for the autopilot to call its GPS unhealthy for a moment.
BREACH_KEPT_S = 5.0  # FENCE_STATUS stops when the fence is turned off.

_PITOT = mav.MAV_SYS_STATUS_SENSOR_DIFFERENTIAL_PRESSURE
_EKF_NEEDS = mav.EKF_ATTITUDE | mav.EKF_VELOCITY_HORIZ | mav.EKF_VELOCITY_VERT | mav.EKF_POS_HORIZ_ABS
_EKF_FAULTS = mav.EKF_CONST_POS_MODE | mav.EKF_UNINITIALIZED | 32768  # The last bit is a GPS glitch.


def read_battery(m: Message) -> Battery:
    volts = m.voltage_battery / 1000 if 0 < m.voltage_battery < 65535 else math.nan
    amps = m.current_battery / 100 if m.current_battery >= 0 else math.nan
    return Battery(volts, amps, m.battery_remaining if m.battery_remaining >= 0 else math.nan)


class Status:
    def __init__(self, arrivals: Arrivals) -> None:
        self._arrivals = arrivals
        self.firmware: tuple[int, int, int] | None = None
        self._board = ""
        self._pitot_flown = False  # The autopilot has flown by the pitot in this flight.
        self.home: tuple[float, float] | None = None  # This is in degrees.
        self.upset = Upset()
        self.battery = Battery()
        self._gps_healthy_at = NEVER
        self.origin_amsl: float | None = None
        self.armed = self._flying = self._in_air = self._vtol = False
        self._ekf_solved = self._breached = False
        self._present = self._used = self._healthy = 0  # These are SYS_STATUS's bits.
        self.handlers = {
            "GPS_GLOBAL_ORIGIN": self._origin,
            "EKF_STATUS_REPORT": self._ekf,
            "EXTENDED_SYS_STATE": self._extended_state,
            "HOME_POSITION": self._home_position,
            "FENCE_STATUS": self._fence_status,
            "AUTOPILOT_VERSION": self._version,
        }

    def aircraft(self, parameters_read: bool) -> Aircraft:
        return Aircraft(self.firmware, parameters_read, self.armed, self._flying, self._vtol, self._board)

    def sensors(self, airspeed_frozen: bool, pitot_washed: bool, by_estimate: bool) -> Sensors:
        """The autopilot may turn off a sensor that has failed, which is no choice of the owner's to fly without."""
        return Sensors(
            airspeed_present=bool(self._present & _PITOT),
            airspeed_used=bool(self._used & _PITOT) or pitot_washed,
            airspeed_healthy=bool(self._healthy & _PITOT),
            airspeed_frozen=airspeed_frozen,
            gps_healthy=self._arrivals.at("SYS_STATUS") - self._gps_healthy_at < GPS_BLINK_S,
            ekf_healthy=self._ekf_solved and bool(self._healthy & mav.MAV_SYS_STATUS_AHRS),
            airspeed_estimated=by_estimate and not self._pitot_flown,
        )

    @property
    def fence_on(self) -> bool:
        return bool(self._used & mav.MAV_SYS_STATUS_GEOFENCE)

    @property
    def breached(self) -> bool:
        return self._breached and self._arrivals.age("FENCE_STATUS") < BREACH_KEPT_S

    def hear_heartbeat(self, m: Message) -> None:
        self.armed = bool(m.base_mode & mav.MAV_MODE_FLAG_SAFETY_ARMED)
        # A failsafe hides the usual status.
        hidden = m.system_status in (mav.MAV_STATE_CRITICAL, mav.MAV_STATE_EMERGENCY)
        self._flying = m.system_status == mav.MAV_STATE_ACTIVE or (hidden and self._in_air)

    def hear_status(self, m: Message) -> None:
        self._present = m.onboard_control_sensors_present
        self._used = m.onboard_control_sensors_enabled
        self._healthy = m.onboard_control_sensors_health
        self._pitot_flown = self.armed and (self._pitot_flown or bool(self._used & self._present & _PITOT))
        self.battery = read_battery(m)
        if self._healthy & mav.MAV_SYS_STATUS_SENSOR_GPS:
            self._gps_healthy_at = self._arrivals.time

    def _ekf(self, m: Message) -> None:
        solved = m.flags & _EKF_NEEDS == _EKF_NEEDS and not m.flags & _EKF_FAULTS
        variances = (m.velocity_variance, m.pos_horiz_variance, m.pos_vert_variance)
        self._ekf_solved = solved and all(variance < 1.0 for variance in variances)

    def _extended_state(self, m: Message) -> None:
        self._vtol = m.vtol_state not in (mav.MAV_VTOL_STATE_UNDEFINED, mav.MAV_VTOL_STATE_FW)
        self._in_air = m.landed_state > mav.MAV_LANDED_STATE_ON_GROUND

    def _origin(self, m: Message) -> None:
        self.origin_amsl = m.altitude / 1000

    def _home_position(self, m: Message) -> None:
        if abs(m.latitude) > 90e7 or abs(m.longitude) > 180e7:
            return
        before = self.home
        self.home = (m.latitude / 1e7, m.longitude / 1e7)
        if before and math.hypot(*Frame(*before).to_local(*self.home)) > HOME_MOVED:
            self.upset = Upset(self._arrivals.time, "home moved")

    def _fence_status(self, m: Message) -> None:
        self._breached = bool(m.breach_status)

    def _version(self, m: Message) -> None:
        version = m.flight_sw_version
        self.firmware = (version >> 24, version >> 16 & 255, version >> 8 & 255)
        self._board = bytes(m.uid2).strip(b"\0").hex() or (f"{m.uid:x}" if m.uid else "")
