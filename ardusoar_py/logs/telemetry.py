"""A telemetry log from any ground station, through the same Sampler as a live link."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ardusoar_py.companion import STEP_S
from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.clock import VehicleClock
from ardusoar_py.link.listen.sampler import Sampler
from ardusoar_py.link.listen.status import read_battery
from ardusoar_py.link.steer import script
from ardusoar_py.link.wire.mark import is_terrain_answer
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, mav
from ardusoar_py.link.wire.plane_finder import PLANES
from ardusoar_py.logs.gps_date import boot_date
from ardusoar_py.logs.log import Log, Progress
from ardusoar_py.logs.tlog import Frames, Wanted
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import SOARED_MODES, Mode
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

# Each needed message, with the parameter that streams it.
NEEDED = {"GLOBAL_POSITION_INT": "SRn_POSITION", "ATTITUDE": "SRn_EXTRA1", "VFR_HUD": "SRn_EXTRA2"}
_READ = (*NEEDED, "WIND", "TERRAIN_REPORT", "HEARTBEAT", "SYS_STATUS", "PARAM_VALUE", "STATUSTEXT", "COMMAND_LONG")
_READ_TOO = ("MISSION_COUNT", "MISSION_ITEM", "MISSION_ITEM_INT", "HOME_POSITION", "SYSTEM_TIME")
_FLAGS = ("MISSION_CURRENT", "FENCE_STATUS")
_EXTRAS = {"accel": "RAW_IMU", "rpm": "RPM"}
_NOT_VEHICLES = (mav.MAV_TYPE_GCS, mav.MAV_TYPE_GIMBAL, mav.MAV_TYPE_ANTENNA_TRACKER)
STALE_S = 3.0  # An older attitude or airspeed makes no sample.
LONGEST_REBOOT_S = 86_400.0


class TelemetryLog(Log):
    kind = "telemetry log"
    largest = 500_000_000
    lossless = False

    def __init__(self, path: Path, settings: Settings, progress: Progress, system: int | None = None) -> None:
        super().__init__(path, settings, progress)
        self.system = system
        self.source: tuple[int, int] | None = None
        self.offset = 0.0  # This is the log's time at the last boot.
        self.boots = [0.0]  # These are its times at all of them.
        self._vehicles: dict[int, bool] = {}  # This says whether each system heard is an ArduPlane.
        self._heard: set[str] = set()
        self._time = self._wall = 0.0
        self._ours = False  # The service is circling.
        self._any_sample = False
        self._system_time: Message | None = None  # This waits for a sample of the same boot.
        self._dated_by_gps = False

    def samples(self) -> Iterator[Sample]:
        names = (*_READ, *_READ_TOO, *_FLAGS, *(_EXTRAS[need] for need in self.needs if need in _EXTRAS))
        numbers = {getattr(mav, f"MAVLINK_MSG_ID_{name}") for name in names}
        arrivals = Arrivals()
        clock = VehicleClock()
        sampler = Sampler(arrivals, self.settings)
        last = -1e9
        upset = -1e9
        for wall, message in self.messages(lambda number, component: number in numbers):
            kind = message.get_type()
            if (message.get_srcSystem(), message.get_srcComponent()) != self.source or is_terrain_answer(message):
                continue
            if kind in ("GLOBAL_POSITION_INT", "ATTITUDE") and not clock.stamp(message.time_boot_ms):
                if clock.rebooted:
                    self.reboot(wall, message.time_boot_ms / 1000)
                    arrivals = Arrivals()
                    clock = VehicleClock()
                    sampler = Sampler(arrivals, self.settings)
                    last = -1e9
                    upset = -1e9
                continue
            arrivals.time = clock.time
            sampler.motor_held = self._ours and self.mode == Mode.LOITER
            sample = sampler.hear(kind, message)
            if sample and sample.time - last >= STEP_S and max(map(arrivals.age, ("ATTITUDE", "VFR_HUD"))) < STALE_S:
                self.breaks += sampler.upset.time > upset
                last = sample.time
                upset = sampler.upset.time
                yield self.place(sample, wall)
        self.check()

    def messages(self, wanted: Wanted) -> Iterator[tuple[float, Message]]:
        """Everything wanted, from every sender, after taking from it what the Log keeps."""
        frames = Frames(self.chunks(), wanted)
        for wall, message in frames:
            kind = message.get_type()
            source = (message.get_srcSystem(), message.get_srcComponent())
            if source == self.source:
                self._heard.add(kind)
                self._listen(kind, message)
            elif kind == "HEARTBEAT":
                self._meet(source, message)
            elif kind == "STATUSTEXT" and self.source and source == (self.source[0], COMPONENT):
                self._ours = message.text.startswith("Soar: Thermal") or (self._ours and "Left" not in message.text)
                self._say(self._time, message.text)
            yield wall, message
        self._note_damage(frames.skipped, frames.cut_short)

    def place(self, sample: Sample, wall: float) -> Sample:
        """The sample on the log's clock."""
        self._time = sample.time + self.offset
        self._wall = wall
        self._any_sample = True
        self._date(wall, self._time)
        self._date_by_gps(sample)
        return replace(sample, time=self._time) if self.offset else sample

    def reboot(self, wall: float, boot_time: float) -> None:
        if self._any_sample:
            gap = wall - self._wall
            self.offset = self._time + max(gap if gap < LONGEST_REBOOT_S else 0.0, 5.0) - boot_time
            self.boots.append(self.offset)
            self.breaks += 1
            self.note("The autopilot rebooted during this log.")

    def check(self) -> None:
        """Say what was lacking, once the whole log has been read."""
        planes = [str(system) for system, plane in self._vehicles.items() if plane]
        if self.source is None:
            if planes:
                raise UserError(f"{shown(self.path)} has no system {self.system}. Give --system {' or '.join(planes)}.")
            if self._vehicles:
                raise UserError(f"{shown(self.path)} is not from a plane that runs ArduPlane. Give a log from one.")
            raise UserError(
                f"{shown(self.path)} has no HEARTBEAT from a vehicle. Give a log made while connected to one."
            )
        if missing := [name for name in NEEDED if name not in self._heard]:
            raise UserError(
                f"{shown(self.path)} has no {' or '.join(missing)} messages, which a replay needs. "
                f"Give the flight's .bin instead, or set {' and '.join(NEEDED[name] for name in missing)} to 4 or more."
            )
        if not self._any_sample:
            raise UserError(
                f"{shown(self.path)} holds no flight: the aircraft never had a position. Give a log of a flight."
            )
        if len(planes) > 1 and self.system is None:
            self.note(f"The log holds systems {', '.join(planes)}. This is {self.source[0]}; choose with --system.")

    def _date_by_gps(self, sample: Sample) -> None:
        """The stamps come from the clock of whatever wrote the log, so the GPS outranks them."""
        heard = self._system_time
        self._system_time = None
        if heard and abs(sample.time - heard.time_boot_ms / 1000) < STALE_S and (booted := boot_date(heard)):
            self.epoch = booted - self.offset
            self._dated_by_gps = True

    def _meet(self, source: tuple[int, int], m: Message) -> None:
        if m.autopilot == mav.MAV_AUTOPILOT_INVALID or m.type in _NOT_VEHICLES:
            return
        plane = m.autopilot == mav.MAV_AUTOPILOT_ARDUPILOTMEGA and m.type in PLANES
        self._vehicles[source[0]] = plane or self._vehicles.get(source[0], False)
        if plane and self.source is None and self.system in (None, source[0]):
            self.source = source
            self.mode = m.custom_mode
            self.facts["System"] = str(source[0])

    def _listen(self, kind: str, m: Message) -> None:
        self.alarms.hear_flags(self._time, kind, m)
        if kind == "MISSION_CURRENT":
            self._come_to(self._time, m.seq)
        elif kind == "HEARTBEAT":
            self._ours &= m.custom_mode in (*SOARED_MODES, Mode.LOITER)
            self.mode = m.custom_mode
        elif kind == "SYS_STATUS":
            used = m.onboard_control_sensors_enabled & mav.MAV_SYS_STATUS_SENSOR_DIFFERENTIAL_PRESSURE
            self.airspeed_sensed = self.airspeed_sensed or bool(used)
            self.battery = read_battery(m)
        elif kind == "HOME_POSITION" and abs(m.latitude) <= 90e7 and abs(m.longitude) <= 180e7:
            self.plan.home = (m.latitude / 1e7, m.longitude / 1e7)
        elif kind == "SYSTEM_TIME" and not self._dated_by_gps:
            self._system_time = m
        elif kind == "MISSION_COUNT":
            self.plan.count(m.mission_type, m.count)
        elif kind in ("MISSION_ITEM", "MISSION_ITEM_INT") and math.isfinite(m.param1 + m.param2 + m.param3):
            scale = 1e7 if kind == "MISSION_ITEM_INT" else 1.0
            item = Item(m.command, m.x / scale, m.y / scale, m.z, m.param1, m.param2, m.param3)
            self.plan.add(m.mission_type, m.seq, item)
        elif kind == "PARAM_VALUE":
            self._learn(m.param_id, m.param_value)
            # Firmware so old as to have this name may give its sensor no flag.
            if m.param_id == "ARSPD_ENABLE" and m.param_value == 1:
                self.airspeed_sensed = True
        elif kind == "STATUSTEXT":
            self._say(self._time, m.text)
        elif kind == "COMMAND_LONG" and m.command == script.COMMAND and m.param1 == script.PROTOCOL:
            self._ours = m.param2 == 1
