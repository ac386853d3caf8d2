"""What the stand-in believes: the truth, late and noisy, as telemetry messages."""

import math
import random
import time
from collections import deque
from collections.abc import Callable

from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import Point, wrap
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.sample import Vector
from ardusoar_py.sim.autopilot.failsafes import SimulatedFailsafes
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.autopilot.radio import SimulatedRadio
from ardusoar_py.sim.autopilot.terrain import TerrainStore
from ardusoar_py.sim.autopilot.wind_belief import WindBelief
from ardusoar_py.sim.land import Heights

AIRSPEED_NOISE = 0.08
CLIMB_NOISE = 0.04
FLAP = 3  # This is a servo's function.
WASH = 8.0  # Full throttle adds this many m/s to a pitot behind the propeller.
FULL_RPM = 9000.0

_PITOT = mav.MAV_SYS_STATUS_SENSOR_DIFFERENTIAL_PRESSURE
_GPS = mav.MAV_SYS_STATUS_SENSOR_GPS
_AHRS = mav.MAV_SYS_STATUS_AHRS
_RADIO = mav.MAV_SYS_STATUS_SENSOR_RC_RECEIVER
_BATTERY = mav.MAV_SYS_STATUS_SENSOR_BATTERY


def in_body_axes(vector: Vector, roll: float, pitch: float, heading: float) -> Vector:
    """From north, east and up to forward, right and down."""
    north, east, up = vector
    ahead = north * math.cos(heading) + east * math.sin(heading)
    right = east * math.cos(heading) - north * math.sin(heading)
    forward = ahead * math.cos(pitch) + up * math.sin(pitch)
    down = ahead * math.sin(pitch) - up * math.cos(pitch)
    return forward, right * math.cos(roll) + down * math.sin(roll), down * math.cos(roll) - right * math.sin(roll)


class SimulatedSensors:
    def __init__(
        self, firmware: Firmware, radio: SimulatedRadio, failsafes: SimulatedFailsafes, flaws: Flaws, seed: int
    ) -> None:
        self._firmware = firmware
        self._glider = firmware.glider
        self._radio = radio
        self._failsafes = failsafes
        self._noise = random.Random(f"sensors {seed}").gauss
        self.belief = WindBelief(self._noise)
        self.airspeed_failed = self.ekf_failed = self.hovering = self.internal_error = False
        self.terrain: Heights | None = None  # This is as the autopilot's card has it, with NaN for a gap.
        self._store = TerrainStore(firmware)
        self.date = time.time()  # This is the true Unix time, which runs on with the flight.
        self._airspeed = 0.0
        self._before = self._late = self._reading()
        self._dt = 0.1
        self._flaws = flaws
        self._climb_error = 0.0
        self._attitudes = deque([self._late[6:]], maxlen=1 + round(flaws.skew_s / self._dt))
        self.messages: dict[int, Callable[[], Message | None]] = {
            mav.MAVLINK_MSG_ID_HEARTBEAT: self._heartbeat,
            mav.MAVLINK_MSG_ID_ATTITUDE: self._attitude,
            mav.MAVLINK_MSG_ID_GLOBAL_POSITION_INT: self._position,
            mav.MAVLINK_MSG_ID_VFR_HUD: self._hud,
            mav.MAVLINK_MSG_ID_SYS_STATUS: self._status,
            mav.MAVLINK_MSG_ID_MISSION_CURRENT: self._mission,
            mav.MAVLINK_MSG_ID_SERVO_OUTPUT_RAW: self._servos,
            mav.MAVLINK_MSG_ID_RC_CHANNELS: self._channels,
            mav.MAVLINK_MSG_ID_RAW_IMU: self._imu,
            mav.MAVLINK_MSG_ID_GPS_RAW_INT: self._gps,
            mav.MAVLINK_MSG_ID_FENCE_STATUS: self._fence,
            mav.MAVLINK_MSG_ID_WIND: self._wind,
            mav.MAVLINK_MSG_ID_TERRAIN_REPORT: self._terrain,
            mav.MAVLINK_MSG_ID_EKF_STATUS_REPORT: self._ekf,
            mav.MAVLINK_MSG_ID_RPM: lambda: mav.MAVLink_rpm_message(FULL_RPM * self._glider.throttle ** (1 / 3), -1),
            mav.MAVLINK_MSG_ID_POSITION_TARGET_GLOBAL_INT: self._target,
            mav.MAVLINK_MSG_ID_EXTENDED_SYS_STATE: self._extended_state,
            mav.MAVLINK_MSG_ID_HOME_POSITION: self._home,
            mav.MAVLINK_MSG_ID_GPS_GLOBAL_ORIGIN: self._origin,
            mav.MAVLINK_MSG_ID_AUTOPILOT_VERSION: self._version,
            mav.MAVLINK_MSG_ID_SYSTEM_TIME: self._system_time,
        }

    def _reading(self) -> tuple[float, ...]:
        g = self._glider
        return g.north, g.east, g.alt, g.v_north, g.v_east, g.climb, g.roll, g.pitch, g.heading

    def step(self, dt: float) -> None:
        """Called before the glider moves, so that telemetry is one step late."""
        self._before = self._late
        self._late = self._reading()
        self._dt = dt
        self._airspeed = self._flaws.lagged(self._airspeed, self._glider.airspeed, dt)
        self.date += dt
        self._attitudes.append(self._late[6:])
        self._climb_error = self._flaws.wandered(self._climb_error, dt, self._noise)

    @property
    def _milliseconds(self) -> int:
        return round(self._firmware.time * 1000)

    def _degrees(self, point: Point) -> tuple[int, int]:
        lat, lon = self._firmware.frame.to_global(*point)
        return round(lat * 1e7), round(lon * 1e7)

    def _heartbeat(self) -> Message:
        firmware = self._firmware
        state = mav.MAV_STATE_ACTIVE if self._glider.flying else mav.MAV_STATE_STANDBY
        flags = mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED | (mav.MAV_MODE_FLAG_SAFETY_ARMED if firmware.armed else 0)
        state = mav.MAV_STATE_CRITICAL if self._failsafes.critical or self.internal_error else state
        return mav.MAVLink_heartbeat_message(1, mav.MAV_AUTOPILOT_ARDUPILOTMEGA, flags, int(firmware.mode), state, 3)

    def _attitude(self) -> Message:
        roll, pitch, heading = self._attitudes[0]
        if self._flaws.heading_offset:
            heading = wrap(heading + self._flaws.heading_offset)
        turn = self._glider.turn_rate
        pitching = (self._late[7] - self._before[7]) / self._dt
        rates = (self._glider.roll_rate, pitching + turn * math.sin(roll), turn * math.cos(roll))
        return mav.MAVLink_attitude_message(self._milliseconds, roll, pitch, heading, *rates)

    def _position(self) -> Message:
        north, east, alt, v_north, v_east, climb, _, _, heading = self._late
        firmware = self._firmware
        lat, lon = self._degrees((north, east))
        lat += round(firmware.parameters["SIM_GPS_GLITCH_X"] * 1e7)
        heights = round((alt + self._glider.ground_amsl) * 1000), round((alt - firmware.home_alt) * 1000)
        climb += self._flaws.climb_bias + self._climb_error
        speeds = round(v_north * 100), round(v_east * 100), round(-self._noise(climb, CLIMB_NOISE) * 100)
        course = round(math.degrees(heading) * 100) % 36000
        return mav.MAVLink_global_position_int_message(self._milliseconds, lat, lon, *heights, *speeds, course)

    def _hud(self) -> Message:
        firmware = self._firmware
        (_, _, alt, v_north, v_east, climb, _, _, heading) = self._late
        airspeed = firmware.parameters["SIM_ARSPD_FAIL"] or abs(self._noise(self._airspeed, AIRSPEED_NOISE))
        if firmware.saved["ARSPD_USE"] == 2:
            airspeed += WASH * self._glider.throttle
        if not firmware.parameters["ARSPD_TYPE"] and firmware.flies_by_estimate:
            airspeed = self._glider.airspeed + firmware.airspeed_error
        if firmware.soaring:  # As in ArduPlane, this turns into netto.
            climb += self._glider.sink
        course = round(math.degrees(heading)) % 360
        throttle = round(firmware.throttle * 100)
        amsl = alt + self._glider.ground_amsl
        return mav.MAVLink_vfr_hud_message(airspeed, math.hypot(v_north, v_east), course, throttle, amsl, climb)

    def _status(self) -> Message:
        values = self._firmware.parameters
        failsafes = self._failsafes
        pitot = "ARSPD2" if values["ARSPD_PRIMARY"] == 1 else "ARSPD"
        present = _GPS | _AHRS | _RADIO | _BATTERY | (_PITOT if values[f"{pitot}_TYPE"] else 0)
        present |= mav.MAV_SYS_STATUS_GEOFENCE if values["FENCE_ENABLE"] else 0
        use = values[f"{pitot}_USE"]
        used = present & ~(0 if use == 1 or (use and not self._firmware.throttle) else _PITOT)
        failed = (_PITOT if self.airspeed_failed else 0) | (_GPS if values["SIM_GPS_DISABLE"] else 0)
        firmware = self._firmware
        heard = firmware.radio_valid if firmware.version >= (4, 6) else firmware.time - firmware.radio_heard_at < 0.2
        failed |= (0 if heard else _RADIO) | (_BATTERY if failsafes.battery_low else 0)
        errors = (0, 16 * self.internal_error, 0, 0)
        pack = failsafes.battery
        battery = (min(round(pack.volts * 1000), 65000), min(round(pack.amps * 100), 32000), round(100 * pack.left))
        return mav.MAVLink_sys_status_message(present, used, present & ~failed, 200, *battery, 0, 0, *errors)

    def _ekf(self) -> Message:
        lost = self.ekf_failed or self._firmware.parameters["SIM_GPS_DISABLE"]
        return mav.MAVLink_ekf_status_report_message(167 if lost else 831, 0.05, 0.03, 0.02, 0.02, 0, 0.02)

    def _gps(self) -> Message:
        north, east, alt, v_north, v_east = self._late[:5]
        fix = 1 if self._firmware.parameters["SIM_GPS_DISABLE"] else 3
        place = (*self._degrees((north, east)), round((alt + self._glider.ground_amsl) * 1000))
        motion = (
            round(math.hypot(v_north, v_east) * 100),
            round(math.degrees(math.atan2(v_east, v_north)) * 100) % 36000,
        )
        return mav.MAVLink_gps_raw_int_message(self._milliseconds * 1000, fix, *place, 100, 150, *motion, 12)

    def _system_time(self) -> Message:
        date = 0 if self._firmware.parameters["SIM_GPS_DISABLE"] else round(self.date * 1e6)
        return mav.MAVLink_system_time_message(date, self._milliseconds)

    def _imu(self) -> Message:
        north, east, up = ((self._late[axis] - self._before[axis]) / self._dt for axis in (3, 4, 5))
        felt = in_body_axes((north, east, up + G), *self._late[6:])
        force = (max(-16000, min(16000, round(self._noise(a, 0.03) / G * 1000))) for a in felt)
        return mav.MAVLink_raw_imu_message(self._milliseconds * 1000, *force, 0, 0, 0, 0, 0, 0)

    def _mission(self) -> Message:
        return mav.MAVLink_mission_current_message(self._firmware.index, max(0, len(self._firmware.mission) - 1))

    def _servos(self) -> Message:
        motor = 1000 + round(1000 * self._glider.throttle)
        firmware = self._firmware
        ninth = firmware.flap / 100 if firmware.parameters["SERVO9_FUNCTION"] == FLAP else self._glider.airbrake
        return mav.MAVLink_servo_output_raw_message(
            self._milliseconds * 1000 % 2**32,
            0,
            1500,
            1500,
            motor,
            *[1500] * 5,
            1100 + round(800 * ninth),
        )

    def _channels(self) -> Message:
        count = len(self._radio.pulses) if self._radio.heard else 0
        return mav.MAVLink_rc_channels_message(self._milliseconds, count, *self._radio.pulses, 0, 0, 255)

    def _fence(self) -> Message | None:
        firmware = self._firmware
        if not firmware.parameters["FENCE_ENABLE"]:
            return None
        return mav.MAVLink_fence_status_message(
            firmware.fence.breached, firmware.fence.breaches, 3 * firmware.fence.breached, 0
        )

    def _wind(self) -> Message:
        north, east = self.belief.wind
        return mav.MAVLink_wind_message(math.degrees(math.atan2(-east, -north)), math.hypot(north, east), 0)

    def terrain_at(self, lat: int, lon: int) -> Message:
        return self._store.report(self.terrain, lat, lon, (self._late[0], self._late[1]), self._late[2])

    def _terrain(self) -> Message | None:
        return self.terrain_at(*self._degrees((self._late[0], self._late[1]))) if self.terrain else None

    def _target(self) -> Message | None:
        firmware = self._firmware
        if firmware.mode == Mode.MANUAL:
            return None
        place = (*self._degrees(firmware.target), int((firmware.target_alt + self._glider.ground_amsl) * 100) / 100)
        return mav.MAVLink_position_target_global_int_message(self._milliseconds, 0, 0xFFF8, *place, *[0.0] * 8)

    def _extended_state(self) -> Message:
        vtol = mav.MAV_VTOL_STATE_MC if self.hovering else mav.MAV_VTOL_STATE_UNDEFINED
        return mav.MAVLink_extended_sys_state_message(vtol, 2 if self._glider.flying else 1)

    def _home(self) -> Message:
        firmware = self._firmware
        amsl = round((firmware.home_alt + self._glider.ground_amsl) * 1000)
        return mav.MAVLink_home_position_message(*self._degrees(firmware.home), amsl, 0, 0, 0, (1, 0, 0, 0), 0, 0, 0)

    def _origin(self) -> Message:
        return mav.MAVLink_gps_global_origin_message(*self._degrees((0, 0)), round(self._glider.ground_amsl * 1000))

    def _version(self) -> Message:
        blank = (0,) * 8
        version = int.from_bytes((*self._firmware.version, 255))
        return mav.MAVLink_autopilot_version_message(0xF06F, version, 0, 0, 0, blank, blank, blank, 0, 0, 0)
