"""Logs of real ArduPlane, flown with the firmware's default polar."""

import json
import shutil
import signal
import struct
import subprocess
import sys

import pytest
from logs.logbook import NOON

from ardusoar_py.analysis.refly import DECISIONS
from ardusoar_py.analysis.replay import replay
from ardusoar_py.cli import main
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.polar import Polar
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.sitl.process import Sitl, find_arduplane

pytestmark = [pytest.mark.sitl, pytest.mark.skipif(find_arduplane() is None, reason="no ArduPlane SITL on PATH")]

# These were measured in still air, about 970 m above sea level.
MEASURED_SINK = {8: 0.845, 9: 0.957, 11: 1.347, 14: 2.348}
# The same wing sinks more slowly in the thicker air of this flight's glides.
TRUE_SINK = {speed: sink * true_airspeed_ratio(745) / true_airspeed_ratio(970) for speed, sink in MEASURED_SINK.items()}
SETUP = {"SOAR_POLAR_CD0": 0.027, "SOAR_POLAR_B": 0.031, "SOAR_POLAR_K": 25.6, "LOG_BACKEND_TYPE": 1}
# Up under power, back through SITL's thermal on the glide, and away.
MISSION = circuit([(-180, 420), (-180, -3000), (3000, -3000)])


def onboard_log(sitl, folder):
    return folder / shutil.copy(next((sitl.folder / "logs").glob("*.BIN")), folder)


def test_our_flight_is_reproduced_and_gives_the_polar(tmp_path):
    with Sitl(SETUP | {"SOAR_ALT_CUTOFF": 200, "SOAR_ALT_MAX": 260}, script=True) as sitl:
        station = sitl.station
        command = [sys.executable, "-m", "ardusoar_py", "run", "--connect", sitl.links[0], "--record", str(tmp_path)]
        command += ["--strategy", "ardusoar"]  # This strategy leaves the speed of the glide to SOAR_CRSE_ARSPD.
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as service:
            sitl.wait_for(service.pid)
            try:
                station.upload(MISSION)
                assert station.until(lambda: any(tmp_path.glob("*.tlog")), 1200)
                station.launch()
                assert station.until(lambda: any("Soar: Left" in text for _, _, text in station.texts), 600)
                station.set_parameter("SOAR_VSPEED", 5)
                station.set_parameter("SIM_THML_SCENARI", 0)  # Otherwise the slowest glide begins in its fringe.
                for speed in (8, 11, 14):
                    station.set_parameter("SOAR_CRSE_ARSPD", speed)
                    station.fly(130)
                service.send_signal(signal.SIGINT)
                station.until(lambda: service.poll() is not None, 600)
            finally:
                service.kill()
        onboard = onboard_log(sitl, tmp_path)

    recording = next(tmp_path.glob("*.tlog"))
    lines = map(json.loads, recording.with_suffix(".decisions.jsonl").read_text().splitlines()[1:])
    flown = [(line["time"], line["text"]) for line in lines if line["kind"] in DECISIONS]
    flight = replay(recording)
    assert [(event.time, event.text) for event in flight.events if event.kind in DECISIONS] == flown
    assert replay(onboard).climbs[0].gain == pytest.approx(flight.climbs[0].gain, abs=2)
    for log in (recording, onboard):
        assert main(["tune", str(log), "--mass=2", "--wing-area=0.45", f"--out={tmp_path}/tuned.param"]) == 0
        values = read_parameters([tmp_path / "tuned.param"]).values
        polar = Polar(values["SOAR_POLAR_CD0"], values["SOAR_POLAR_B"], values["SOAR_POLAR_K"])
        assert {speed: polar.sink(speed) for speed in TRUE_SINK} == pytest.approx(TRUE_SINK, rel=0.05)


def test_a_flight_that_the_firmware_soared(tmp_path):
    telemetry = tmp_path / "ground.tlog"
    setup = SETUP | {"SOAR_VSPEED": 0.3, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 170}
    with Sitl(setup, script=False) as sitl, telemetry.open("wb") as file:
        station = sitl.station
        station.on_message.append(
            lambda m: file.write(struct.pack(">Q", int((NOON + station.time) * 1e6)) + m.get_msgbuf())
        )
        station.upload(MISSION)
        station.launch()
        assert station.until(lambda: any("restoring AUTO" in text for _, _, text in station.texts), 600)
        station.fly(30)
        onboard = onboard_log(sitl, tmp_path)
    heights = [fix.alt for fix in station.track if fix.mode == 24]
    for log in (telemetry, onboard):
        [climb] = replay(log).climbs
        assert (climb.by, climb.reason) == ("firmware", "Reached SOAR_ALT_MAX")
        assert climb.gain == pytest.approx(heights[-1] - heights[0], abs=2)
