import asyncio
import errno
import json
import math
import subprocess
import sys
import time

import numpy as np
import pytest
from encounters import CORE, approaching
from pymavlink import mavutil

from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.logs.recorder import Recorder
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.service import Service
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.sim.plan import HOME

OPTIONS = Options("ardusoar")
FRAME = Codec().encode(mav.MAVLink_heartbeat_message(1, 3, 0, 10, 4, 3))


def messages(path):
    log = mavutil.mavlink_connection(str(path), dialect="ardupilotmega")
    try:
        return list(iter(log.recv_msg, None))
    finally:
        log.close()


def decisions(path):
    lines = path.with_suffix(".decisions.jsonl").read_text().splitlines()
    return [json.loads(line, parse_constant=pytest.fail) for line in lines]


def fly(folder, seconds):
    simulator, events = approaching(SOAR_ALT_MAX=215), []
    service = Service(SimulatorLink(simulator, seconds), OPTIONS, folder)
    service.companion.on_event.append(events.append)
    asyncio.run(service.run())
    return service.recorder, events


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return fly(tmp_path_factory.mktemp("flights"), 110)[0].path


def test_pymavlink_reads_both_sides_of_the_flight(recording):
    heard = messages(recording)
    stamps = [message._timestamp for message in heard]
    assert stamps == sorted(stamps) and stamps[-1] - stamps[0] == pytest.approx(110, abs=2)
    assert abs(stamps[0] - recording.stat().st_mtime) < 600
    assert {message.get_srcComponent() for message in heard} == {1, 191}
    kinds = [message.get_type() for message in heard]
    assert "BAD_DATA" not in kinds and kinds.count("GLOBAL_POSITION_INT") > 500


def test_decisions_have_a_version_the_climb_and_a_step_each_second(recording):
    head, *lines = decisions(recording)
    assert (head["format"], head["version"], head["options"]["strategy"]) == ("ardusoar-decisions", 1, "ardusoar")
    climb = [line for line in lines if line["kind"] in ("enter", "exit")]
    assert [line["kind"] for line in climb] == ["enter", "exit"] and climb[1]["data"]["gain"] > 20
    steps = [line for line in lines if line["kind"] == "step"]
    assert 90 < len(steps) <= 110
    last = [step for step in steps if "thermal" in step][-1]
    core = np.add(HOME.to_local(*last["place"]), last["thermal"][:2]) - last["at"][:2]
    assert math.dist(core, CORE) < 30


def test_a_killed_service_leaves_all_but_its_last_moments(tmp_path):
    program = f"""
import sys, pathlib
from ardusoar_py.companion import Options
from ardusoar_py.logs.recorder import Recorder
from ardusoar_py.model.events import Event
recorder = Recorder(pathlib.Path(sys.argv[1]), Options())
for step in range(50):
    recorder.frame({FRAME!r}, step)
recorder.event(Event(1.0, "info", "last words"))
sys.stdin.read()
"""
    with subprocess.Popen([sys.executable, "-c", program, tmp_path], stdin=subprocess.PIPE) as process:
        for _ in range(1200):
            if any("last words" in path.read_text() for path in tmp_path.glob("*.jsonl")):
                break
            time.sleep(0.05)
        process.kill()
    (path,) = tmp_path.glob("*.tlog")
    assert len(messages(path)) == 50 and decisions(path)[-1]["text"] == "last words"


def test_recordings_never_overwrite_and_silence_leaves_no_file(tmp_path):
    for frames in (1, 1, 1, 0):
        recorder = Recorder(tmp_path, OPTIONS)
        for _ in range(frames):
            recorder.frame(FRAME, 0)
        recorder.close()
    assert len(list(tmp_path.iterdir())) == 6


def test_a_number_that_is_not_one_stays_valid_json(tmp_path):
    recorder = Recorder(tmp_path, OPTIONS)
    recorder.frame(FRAME, 0)
    recorder.event(Event(1, Kind.INFO, "NaN\nInfinity", {"a": math.nan, "b": -math.inf, "c": 2.5}))
    recorder.close()
    last = decisions(recorder.path)[-1]
    assert (last["text"], last["data"]) == ("NaN\nInfinity", {"a": None, "b": None, "c": 2.5})


def test_a_full_disk_does_not_stop_the_flying(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    monkeypatch.setattr("ardusoar_py.logs.recorder.FLUSH_S", 0.001)
    recorder, events = fly(tmp_path, 60)
    assert recorder.trouble == "No space left on device" and any(event.kind is Kind.ENTER for event in events)


def test_a_file_in_place_of_the_folder_is_an_error(tmp_path):
    (tmp_path / "flights").touch()
    with pytest.raises(UserError, match="cannot record in"):
        Recorder(tmp_path / "flights", OPTIONS)
