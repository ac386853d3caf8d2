"""The autopilot's own .bin log. Its records are put as telemetry would put them, so one Sampler checks both."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from types import SimpleNamespace

from ardusoar_py.companion import STEP_S
from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.sampler import Sampler
from ardusoar_py.logs.dataflash import Fields, Layout, Records
from ardusoar_py.logs.log import Log
from ardusoar_py.logs.plan import MISSION
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.report import Battery
from ardusoar_py.model.sample import Sample

GPS_EPOCH = 315964800 - 18  # This allows for the leap seconds, which have been 18 since 2017.
WEEK_S = 604800
STALE_S = 3.0
SAMPLE_S = STEP_S + 0.03  # With this, records at 10, 25 and 50 Hz all give 5 Hz.
LEAP_S = 10.0
THROTTLE = 70  # This is a value of SERVOn_FUNCTION.

# Only the latest of each matters.
_KEPT = {"ATT", "XKF1", "XKF2", "NKF1", "NKF2", "GPS", "CTUN", "ARSP", "RCOU", "IMU", "BAT"}
_OTHER_VEHICLE = re.compile(r"(?:APM:|Ardu)?(Copter|Rover|Sub|Blimp|AntennaTracker) V\d")
_NEXT_ITEM = re.compile(r"Mission: (\d{1,5}) (WP|SplineWP|Loit|Land$|RTL|Takeoff|VTOL)")
_RELAYED = re.compile(r"^SRC=\d+/\d+:")


class OnboardLog(Log):
    kind = "DataFlash log"
    largest = 2_000_000_000

    def samples(self) -> Iterator[Sample]:
        self._latest: dict[str, tuple[Layout, bytes]] = {}
        self._servos: dict[str, float] = {}
        self._arrivals = Arrivals()
        self._sampler = Sampler(self._arrivals, self.settings)
        self._time = self._doubted = -math.inf
        self._offset = 0.0
        self._positions = 0
        self._made = 0
        latest = self._latest
        kept = _KEPT if "accel" in self.needs else _KEPT - {"IMU"}
        records = Records(self.chunks(), {*kept, "POS", "PARM", "MSG", "MODE", "CMD"})
        for record in records:
            layout, body = record
            if layout.name in _KEPT:
                latest[layout.name] = record
                continue
            if layout.name == "POS" and 0 <= int.from_bytes(body[:8], "little") / 1e6 - self._time < SAMPLE_S:
                continue
            try:
                sample = self._take(layout.name, layout.unpack(body))
            except (KeyError, TypeError, ValueError, OverflowError, AttributeError):  # Damage can lay out anything.
                continue
            if sample:
                yield sample
        self._note_damage(records.skipped, records.cut_short)
        self._check()

    def _take(self, name: str, fields: Fields) -> Sample | None:
        if name == "POS":
            self._positions += 1
            return self._sample(fields) if self._due(fields["TimeUS"] / 1e6) else None
        if name == "MODE":
            self.mode = int(fields["ModeNum"]) & 255
        elif name == "CMD":
            place = (fields["Lat"], fields["Lng"])
            values = [float(fields[f"Prm{n}"]) for n in (1, 2, 3)]
            lat, lon = (part / 1e7 if max(map(abs, place)) > 180 else float(part) for part in place)
            if math.isfinite(sum(values)):
                self.plan.count(MISSION, int(fields["CTot"]))
                self.plan.add(MISSION, int(fields["CNum"]), Item(int(fields["CId"]), lat, lon, fields["Alt"], *values))
        elif name == "MSG":
            if other := _OTHER_VEHICLE.match(fields["Message"]):
                raise UserError(f"{shown(self.path)} is from {other[1]} firmware. Give a log from ArduPlane.")
            time = max(self._time + self._offset, 0.0)
            self._say(time, _RELAYED.sub("", fields["Message"]))
            if item := _NEXT_ITEM.match(fields["Message"]):
                self._come_to(time, int(item[1]))
        elif fields["Name"].startswith("SERVO"):
            self._servos[fields["Name"]] = fields["Value"]
        else:
            if fields["Name"] == "BATT2_MONITOR" and fields["Value"]:
                self.note("The aircraft has two batteries. The figures are for the first alone.")
            self._learn(fields["Name"], fields["Value"])
        return None

    def _due(self, time: float) -> bool:
        """A leap in time is believed when the next position agrees. A leap back means two logs were joined."""
        if not abs(time - self._time) <= LEAP_S:
            doubted = self._doubted
            self._doubted = time
            if not (0 < time - doubted <= LEAP_S and 0 < time < 1e7):
                return False
            if time < self._time:
                self._offset += self._time + LEAP_S - time
                self._arrivals = Arrivals()
                self._sampler = Sampler(self._arrivals, self.settings)
                self.breaks += 1
        elif time - self._time < SAMPLE_S:
            return False
        self._time = self._arrivals.time = time
        return True

    def _fresh(self, *names: str) -> Fields:
        for name in names:
            if record := self._latest.get(name):
                fields = record[0].unpack(record[1])
                if abs(fields["TimeUS"] / 1e6 - self._time) < STALE_S:
                    return fields
        return {}

    def _sample(self, position: Fields) -> Sample | None:
        attitude = self._fresh("ATT")
        velocity = self._velocity()
        if not (attitude and velocity):
            return None
        hear = self._sampler.hear
        wind = self._fresh("XKF2", "NKF2")
        air = (wind.get("VWN", 0.0), wind.get("VWE", 0.0), 0.0)
        if any(air):
            hear("WIND", SimpleNamespace(speed=math.hypot(*air), direction=math.degrees(math.atan2(-air[1], -air[0]))))
        rates = (0.0, 0.0, 0.0)
        if imu := self._fresh("IMU"):
            rates = (imu["GyrX"], imu["GyrY"], imu["GyrZ"])
            x, y, z = (round(imu[f"Acc{axis}"] * 1000 / G) for axis in "XYZ")
            hear("RAW_IMU", SimpleNamespace(xacc=x, yacc=y, zacc=z))
        angles = {name.lower(): math.radians((attitude[name] + 180) % 360 - 180) for name in ("Roll", "Pitch", "Yaw")}
        hear("ATTITUDE", SimpleNamespace(**angles, rollspeed=rates[0], pitchspeed=rates[1], yawspeed=rates[2]))
        upset = self._sampler.upset.time
        place = SimpleNamespace(time_boot_ms=self._time * 1000, lat=position["Lat"], lon=position["Lng"])
        place.alt = position["Alt"] * 1000
        place.relative_alt = position["RelHomeAlt" if "RelHomeAlt" in position else "RelAlt"] * 1000
        place.vx, place.vy, place.vz = (100 * part for part in velocity)
        hear("GLOBAL_POSITION_INT", place)
        control = self._fresh("CTUN")
        airspeed = self._airspeed(control)
        if airspeed is None:
            self.note("The log has no airspeed, so it is worked out from ground speed and wind.")
            airspeed = math.dist(velocity, air) / true_airspeed_ratio(position["Alt"])
        sample = hear("VFR_HUD", SimpleNamespace(airspeed=airspeed, throttle=self._throttle(control)))
        if sample is None:
            return None
        self.breaks += self._sampler.upset.time > upset
        self._made += 1
        if battery := self._fresh("BAT"):
            self.battery = Battery(battery.get("Volt", math.nan), battery.get("Curr", math.nan))
        if self.epoch is None and (gps := self._fresh("GPS")).get("GWk"):
            self._date(GPS_EPOCH + gps["GWk"] * WEEK_S + gps["GMS"] / 1000, gps["TimeUS"] / 1e6 + self._offset)
        return replace(sample, time=sample.time + self._offset) if self._offset else sample

    def _velocity(self) -> tuple[float, float, float] | None:
        if ekf := self._fresh("XKF1", "NKF1"):
            return ekf["VN"], ekf["VE"], ekf["VD"]
        if gps := self._fresh("GPS"):
            track = math.radians(gps["GCrs"])
            return gps["Spd"] * math.cos(track), gps["Spd"] * math.sin(track), gps["VZ"]
        return None

    def _airspeed(self, control: Fields) -> float | None:
        sensor = self._fresh("ARSP") if not (self.airspeed_sensed and "As" in control) else {}
        self.airspeed_sensed = self.airspeed_sensed or bool(sensor.get("U", bool(sensor)))
        speed = control.get("As", control.get("Aspd", sensor.get("Airspeed")))
        return None if speed is None else max(float(speed), 0.0)

    def _throttle(self, control: Fields) -> float:
        """CTUN has what the autopilot wants. In our LOITER orbits the script overrides that at the output."""
        wanted = control.get("ThO", control.get("ThrOut"))
        if wanted is not None and self.mode != Mode.LOITER:
            return abs(float(wanted))
        outputs = self._fresh("RCOU")
        servos = self._servos
        for n in range(1, 15):
            if servos.get(f"SERVO{n}_FUNCTION") == THROTTLE and f"C{n}" in outputs:
                low, high = servos.get(f"SERVO{n}_MIN", 1100), servos.get(f"SERVO{n}_MAX", 1900)
                share = min(max((outputs[f"C{n}"] - low) / max(high - low, 1), 0.0), 1.0)
                output = 100 * (1 - share if servos.get(f"SERVO{n}_REVERSED") else share)
                return float(output if wanted is None else min(output, abs(wanted)))
        if wanted is None:
            self.throttle_known = False
            self.note("The log has no throttle, so the motor is taken to be off. Add CTUN (16) to LOG_BITMASK.")
        return abs(float(wanted or 0))

    def _check(self) -> None:
        if self._made:
            return
        if self._positions and "ATT" not in self._latest:
            raise UserError(
                f"{shown(self.path)} has no ATT records, which a replay needs. Add 2 (attitude) to LOG_BITMASK."
            )
        if self._positions and not self._latest.keys() & {"XKF1", "NKF1", "GPS"}:
            raise UserError(
                f"{shown(self.path)} has no XKF1 or GPS records, which a replay needs. Add 4 to LOG_BITMASK."
            )
        raise UserError(
            f"{shown(self.path)} has no position (POS records), so it holds no flight that can be replayed. "
            "Give a log from ArduPlane 3.4 or later, made with a GPS fix and with attitude in LOG_BITMASK."
        )
