"""Position, attitude and airspeed messages into Samples. Line noise can pass the CRC, so every value is checked."""

import math
from collections import deque

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.model.air import Wind
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.report import FADE_S, NEVER, Upset
from ardusoar_py.model.sample import AirspeedSource, Sample, Vector
from ardusoar_py.settings.layers import Settings

JUMP = 25.0  # A fix has jumped if it is this many metres from where the last fix and its velocity lead.
HOME_SHIFT = 3.0
SPEED_JUMP = 12.0  # No gust changes the speed by this many m/s between two readings.
LONGEST_GAP_S = 3.0
FRAME_REACH = 50_000.0
FROZEN_S = 4.0
SLOW_SPAN_S = 3.7  # The last five positions may span this. A file download slows 5 Hz to 1.25, which must do.
OPTIONAL_STALE_S = 6.0
APART_S = 1.0  # An attitude this much older than a position is from before a fade.
# The propeller stops within WASH_S. The autopilot says within WASH_NEWS_S that it trusts the pitot again.
WASH_S = 1.5
WASH_NEWS_S = 3.0
AUTOPILOT_WIND_SIGMA = 1.0  # The autopilot gives no doubt of its own.


class Sampler:
    def __init__(self, arrivals: Arrivals, settings: Settings, by_radio: bool = False) -> None:
        self._by_radio = by_radio
        self._arrivals = arrivals
        self._settings = settings
        self._washed_at = NEVER
        self.frame: Frame | None = None
        self.upset = Upset()
        self.slow = self.airspeed_frozen = False
        self.motor_held = False  # VFR_HUD shows the throttle that the autopilot wants, not what we let through.
        self._position: Message | None = None  # It waits for the airspeed that is sent just after it.
        self._attitude: Message | None = None
        self._hud: Message | None = None
        self._wind: Wind | None = None
        self._terrain_amsl = 0.0
        self._accel: Vector | None = None
        self._rpm = 0.0
        self._last: Sample | None = None
        self._times: deque[float] = deque(maxlen=5)
        self._steady = (0.0, 0.0)  # This has an airspeed, and the time since which it has not changed.

    @property
    def here(self) -> Point | None:
        return self._last.position if self._last else None

    @property
    def track(self) -> float:
        return self._last.track if self._last else 0.0

    @property
    def pitot_washed(self) -> bool:
        """Whether the motor is why the autopilot does not use its airspeed sensor."""
        return self._arrivals.time - self._washed_at < WASH_NEWS_S

    @property
    def terrain_known(self) -> bool:
        return self._arrivals.age("TERRAIN_REPORT") < OPTIONAL_STALE_S

    def hear(self, kind: str, message: Message) -> Sample | None:
        sample = None
        if kind == "GLOBAL_POSITION_INT":
            if not _sound_position(message) or (self._times and message.time_boot_ms / 1000 <= self._times[-1]):
                return None
            sample = self._sample()
            self._position = message
            self._times.append(message.time_boot_ms / 1000)
            self.slow = self._times[-1] - self._times[0] > SLOW_SPAN_S + FADE_S * self._by_radio
        elif kind == "VFR_HUD":
            if not (0 <= message.airspeed < 150 and message.throttle <= 100):
                return None
            self._hud = message
            if message.throttle and not self.motor_held and self._settings.pitot_in_wash:
                self._washed_at = self._arrivals.time
            self._arrivals.note(kind)
            self._watch_airspeed(message.airspeed)
            return self._sample()
        elif not self._take(kind, message):
            return None
        self._arrivals.note(kind)
        return sample

    def _take(self, kind: str, m: Message) -> bool:
        if kind == "ATTITUDE":
            if all(abs(angle) <= 6.3 for angle in (m.roll, m.pitch, m.yaw)):
                self._attitude = m
                return True
        elif kind == "WIND":
            if 0 <= m.speed < 60 and abs(m.direction) <= 360:
                towards = math.radians(m.direction + 180)
                north, east = m.speed * math.cos(towards), m.speed * math.sin(towards)
                self._wind = Wind(north, east, "autopilot", AUTOPILOT_WIND_SIGMA)
                return True
        elif kind == "TERRAIN_REPORT":
            if m.spacing and self._last and abs(m.current_height) < 20_000:
                self._terrain_amsl = self._last.amsl - m.current_height
                return True
        elif kind == "RAW_IMU":
            self._accel = (m.xacc * G / 1000, m.yacc * G / 1000, m.zacc * G / 1000)
            return True
        elif kind == "RPM" and 0 <= m.rpm1 < 200_000:
            self._rpm = m.rpm1
            return True
        return False

    def _watch_airspeed(self, airspeed: float) -> None:
        time = self._arrivals.time
        if abs(airspeed - self._steady[0]) > 0.002:
            self._steady = (airspeed, time)
        self.airspeed_frozen = time - self._steady[1] > FROZEN_S

    def _sample(self) -> Sample | None:
        position = self._position
        attitude = self._attitude
        hud = self._hud
        arrivals = self._arrivals
        self._position = None
        if position is None or attitude is None or hud is None:
            return None
        if self._by_radio:
            # At these rates the one before a lost frame is too old to stand in for it.
            self._attitude = self._hud = None
            if abs(position.time_boot_ms - attitude.time_boot_ms) > 1000 * APART_S:
                return None
        lat = position.lat / 1e7
        lon = position.lon / 1e7
        amsl = position.alt / 1000
        north, east = self.frame.to_local(lat, lon) if self.frame else (math.inf, math.inf)
        if math.hypot(north, east) > FRAME_REACH:
            self.frame = Frame(lat, lon)
            north = 0.0
            east = 0.0
        rates = (attitude.rollspeed, attitude.pitchspeed, attitude.yawspeed)
        airspeed = hud.airspeed
        thin_air = true_airspeed_ratio(amsl)
        washed = arrivals.time - self._washed_at < WASH_S
        by_estimate = self._settings.flies_by_estimate
        # VFR_HUD shows any sensor that is fitted, even one that the autopilot does not fly by.
        if washed or (by_estimate and self._settings["ARSPD_TYPE"]):
            wind = self._wind or Wind()
            through_air = (position.vx / 100 - wind.north, position.vy / 100 - wind.east, position.vz / 100)
            airspeed = math.hypot(*through_air) / thin_air
        sample = Sample(
            time=position.time_boot_ms / 1000,
            north=north,
            east=east,
            alt=position.relative_alt / 1000,
            v_north=position.vx / 100,
            v_east=position.vy / 100,
            climb=-position.vz / 100,
            airspeed=airspeed,
            true_airspeed=airspeed * thin_air,
            roll=attitude.roll,
            pitch=attitude.pitch,
            heading=attitude.yaw,
            throttle=0.0 if self.motor_held or self._settings.motorless else hud.throttle / 100,
            lat=lat,
            lon=lon,
            amsl=amsl,
            wind=self._wind if arrivals.age("WIND") < OPTIONAL_STALE_S else None,
            agl=amsl - self._terrain_amsl if self.terrain_known else None,
            rates=rates if abs(rates[0]) + abs(rates[1]) + abs(rates[2]) < 100 else (0.0, 0.0, 0.0),
            accel=self._accel if arrivals.age("RAW_IMU") < 1.0 else None,
            rpm=self._rpm if arrivals.age("RPM") < 2.0 else None,
            airspeed_source=AirspeedSource.ESTIMATE if washed or by_estimate else AirspeedSource.SENSOR,
        )
        if self._last and (upset := _break_between(self._last, sample)):
            self.upset = Upset(arrivals.time, upset)
        self._last = sample
        return sample


def _sound_position(m: Message) -> bool:
    on_earth = abs(m.lat) <= 90e7 and abs(m.lon) <= 180e7 and (m.lat or m.lon)
    heights = -1e6 < m.alt < 3e7 and -1e7 < m.relative_alt < 3e7
    return bool(on_earth and heights and abs(m.vx) < 20000 and abs(m.vy) < 20000 and abs(m.vz) < 6000)


def _break_between(before: Sample, after: Sample) -> str | None:
    span = after.time - before.time
    if abs((after.amsl - after.alt) - (before.amsl - before.alt)) > HOME_SHIFT:
        return "home moved"
    if max(abs(after.airspeed - before.airspeed), abs(after.climb - before.climb)) > SPEED_JUMP + 3 * span:
        return "speed jumped"
    slack = JUMP + (5 * span * span if span < LONGEST_GAP_S else 60 * span)
    north = before.north + (before.v_north + after.v_north) / 2 * span
    east = before.east + (before.v_east + after.v_east) / 2 * span
    alt = before.alt + (before.climb + after.climb) / 2 * span
    return "position jumped" if math.dist((north, east, alt), (after.north, after.east, after.alt)) > slack else None
