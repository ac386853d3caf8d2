"""A computer whose clock is wrong, as a Pi's is after each boot with no network."""

import asyncio
import os
import shutil
import time
from datetime import UTC, datetime
from pathlib import Path

import pytest
from encounters import approaching
from logs.logbook import NOON, record

from ardusoar_py.analysis.replay import replay
from ardusoar_py.companion import Options
from ardusoar_py.link.wire.codec import SIGNING_EPOCH, Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.logs import tlog
from ardusoar_py.logs.decisions import beside
from ardusoar_py.logs.gps_date import GpsDate
from ardusoar_py.logs.recorder import Recorder
from ardusoar_py.service import Service

OPTIONS = Options("ardusoar")
DAY = 86_400
BEAT = mav.MAVLink_heartbeat_message(1, 3, 0, 10, 4, 3)
RELEASED = Path(__file__).with_name("version1") / "flight.tlog"


@pytest.fixture
def set_clock(monkeypatch):
    return lambda unix: monkeypatch.setattr(time, "time", lambda: unix)


def frames(path):
    return list(tlog.Frames([path.read_bytes()]))


def fly(folder, fix_at):
    """The GPS has its fix `fix_at` seconds after noon, by when some of the recording is on the disk."""
    simulator = approaching(SOAR_ALT_MAX=215)
    simulator.sensors.date = NOON + 0.5
    simulator.set_parameter("SIM_GPS_DISABLE", 1)

    def find_fix(service):
        if simulator.steps == fix_at * 10:
            while not (service.recorder.path and service.recorder.path.stat().st_size):
                time.sleep(0.02)
            simulator.set_parameter("SIM_GPS_DISABLE", 0)

    return record(simulator, OPTIONS, folder, 40, find_fix)


@pytest.mark.parametrize("clock", [0.0, NOON - 40 * DAY, NOON + 9000 * DAY])
def test_the_gps_names_and_stamps_the_whole_recording(tmp_path, set_clock, monkeypatch, clock):
    set_clock(clock)
    monkeypatch.setattr(tlog, "CHUNK", 1000)
    path, events = fly(tmp_path, fix_at=5)
    assert sorted(os.listdir(tmp_path)) == ["2024-06-01_120000.decisions.jsonl", "2024-06-01_120000.tlog"]
    assert any("clock is wrong" in event.text and path.stem in event.text for event in events)
    stamps = [stamp - NOON for stamp, _ in frames(path)]
    assert stamps == pytest.approx(sorted(stamps), abs=1e-5)
    assert (stamps[0], stamps[-1]) == pytest.approx((0.5, 40.5), abs=1.1)
    asked = [
        stamp - NOON
        for stamp, m in frames(path)
        if m.get_type() == "COMMAND_LONG" and (m.command, m.param1) == (mav.MAV_CMD_REQUEST_MESSAGE, 2)
    ]
    assert 5 < max(asked) < 9
    flight = replay(path)
    assert flight.reproduced
    assert flight.utc(10).timestamp() == pytest.approx(NOON + 10.5, abs=0.2)


def test_with_no_fix_the_computer_dates_it(tmp_path, set_clock):
    set_clock(NOON - DAY)
    path, events = fly(tmp_path, fix_at=99)
    assert path.name == "2024-05-31_120000.tlog"
    assert not any("clock" in event.text for event in events)


def test_a_log_that_was_stamped_by_a_wrong_clock_is_read_by_its_gps(tmp_path):
    path, _ = fly(tmp_path, fix_at=2)
    with path.open("r+b") as file:
        tlog.shift_stamps(file, -400 * DAY * 10**6)
    assert frames(path)[0][0] == pytest.approx(NOON - 400 * DAY, abs=2)
    assert replay(path).utc(10).timestamp() == pytest.approx(NOON + 10.5, abs=0.2)
    beside(path).unlink()
    assert replay(path).utc(10).timestamp() == pytest.approx(NOON + 10.5, abs=0.2)


def test_one_garbled_date_is_not_believed():
    date = GpsDate()
    for second, unix in enumerate((0, NOON + 1, NOON + 5000 * DAY, NOON + 3, NOON + 4)):
        assert date.epoch is None
        date.hear(mav.MAVLink_system_time_message(round(unix * 1e6), 1000 * second), second)
    assert date.epoch == NOON


def record_100_kb(folder, keep_mb):
    recorder = Recorder(folder, OPTIONS, keep_mb)
    for _ in range(3500):
        recorder.frame(Codec().encode(BEAT), 0)
    recorder.close()
    os.utime(recorder.path, (time.time(), time.time()))
    return recorder.path


def test_the_first_made_is_deleted_first_whatever_the_clock_said(tmp_path, set_clock):
    made = []
    for days in (9, 5, 7, 1, 3, 0):
        set_clock(NOON + days * DAY)
        made.append(record_100_kb(tmp_path, keep_mb=0.35))
        assert set(tmp_path.glob("*.tlog")) == set(made[-3:])


def test_recordings_with_no_number_go_first_in_the_order_of_their_gps_dates(tmp_path, set_clock):
    set_clock(NOON - 900 * DAY)
    numbered = record_100_kb(tmp_path, keep_mb=10)
    released = []
    for flown, clock in ((1, 8), (2, 3), (3, 5)):
        path = tmp_path / f"{datetime.fromtimestamp(NOON + clock * DAY, UTC):%Y-%m-%d_%H%M%S}.tlog"
        date = Codec(component=1).encode(mav.MAVLink_system_time_message(round((NOON + flown * DAY) * 1e6), 9))
        path.write_bytes(tlog.stamped(0, date) + RELEASED.read_bytes())
        shutil.copy(beside(RELEASED), beside(path))
        os.utime(path, (NOON + clock * DAY,) * 2)
        released.append(path)
    while released:
        held = sum(max(path.stat().st_size, 4096) for path in tmp_path.iterdir())
        record_100_kb(tmp_path, keep_mb=(held + 90_000) / 1e6)
        assert not released.pop(0).exists()
        assert all(path.exists() for path in (numbered, *released))


def test_a_recording_that_was_renamed_before_the_fix_goes_on(tmp_path):
    recorder = Recorder(tmp_path, OPTIONS)
    recorder.frame(Codec().encode(BEAT), 0)
    while recorder.path is None:
        time.sleep(0.02)
    kept = recorder.path.rename(tmp_path / "maiden.tlog")
    recorder.gps_epoch = NOON
    recorder.frame(Codec().encode(BEAT), 1)
    recorder.close()
    assert recorder.trouble is None
    assert len(frames(kept)) == 2


class SigningPlane:
    """A link on which a plane signs its heartbeats by its GPS."""

    def __init__(self, key):
        self._codec = Codec(component=1, key=key, now=NOON)
        self._time = 0.0
        self.stamps = []

    def clock(self):
        return self._time

    def write(self, data):
        self.stamps.append(int.from_bytes(data[-12:-6], "little") / 1e5 + SIGNING_EPOCH)

    async def run(self, receive, report):
        for _ in range(5):
            await asyncio.sleep(0)
            self._time += 1
            receive(self._codec.encode(BEAT))


@pytest.mark.parametrize("clock", [0.0, NOON + 9000 * DAY])
def test_signatures_keep_the_autopilots_time(set_clock, clock):
    set_clock(clock)
    plane = SigningPlane(bytes(range(32)))
    asyncio.run(Service(plane, OPTIONS, key=bytes(range(32))).run())
    assert max(plane.stamps) == plane.stamps[-1] == pytest.approx(NOON, abs=1)
