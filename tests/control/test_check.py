"""The preflight list: each finding, its cure, and the exit status."""

import asyncio
import re

import pytest

from ardusoar_py.cli import main
from ardusoar_py.control.preflight import Level, check_health, check_vehicle
from ardusoar_py.model.report import Aircraft, Geofence, Link, Report, Sensors
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.plan import DAY
from ardusoar_py.sim.server import Server
from ardusoar_py.sim.simulator import Simulator

GOOD = {**AIRFRAMES["sitl"].parameters, **DAY, "SOAR_ENABLE": 1, "ARSPD_USE": 1, "TECS_SPDWEIGHT": 2}


def findings(output):
    lines = re.sub(r"\n +", " ", output).splitlines()
    return [tuple(line.split(None, 2)) for line in lines if len(line.split()) > 2]


@pytest.fixture
def check(tmp_path, capsys):
    def run(values):
        path = tmp_path / "glider.param"
        path.write_text("".join(f"{name},{value}\n" for name, value in values.items()))
        status = main(["check", "--params", str(path)])
        output = capsys.readouterr().out
        assert output.splitlines()[-1] == ("NO-GO" if status else "GO")
        trouble = [found for found in findings(output) if found[0] != "OK" and found[1] not in ("script", "files")]
        return status, trouble

    return run


def test_good_file_is_a_go(check):
    assert check(GOOD) == (0, [])


@pytest.mark.parametrize(
    ("change", "level", "topic"),
    [
        ({"SOAR_ENABLE": 0}, "NO-GO", "soaring"),
        ({"TECS_SPDWEIGHT": 1}, "NO-GO", "TECS"),
        ({"ARSPD_USE": 0}, "NO-GO", "airspeed"),
        ({"ARSPD_USE": 2}, "NO-GO", "airspeed"),
        ({"AIRSPEED_MAX": 8}, "NO-GO", "airspeed"),
        ({"SOAR_ALT_CUTOFF": 700}, "NO-GO", "heights"),
        ({"SOAR_ALT_MAX": 60}, "NO-GO", "heights"),
        ({"SOAR_ALT_MIN": 10}, "CAUTION", "heights"),
        ({"SOAR_POLAR_K": 900}, "NO-GO", "polar"),
        ({"SOAR_POLAR_CD0": 0.4}, "NO-GO", "polar"),
        ({"SOAR_POLAR_CD0": 0.027, "SOAR_POLAR_B": 0.031, "SOAR_POLAR_K": 25.6}, "CAUTION", "polar"),
        ({"WP_LOITER_RAD": 8}, "CAUTION", "turn"),
        ({"WP_LOITER_RAD": 90}, "CAUTION", "turn"),
        ({"SOAR_THML_ARSPD": 8}, "CAUTION", "turn"),
        ({"SOAR_MAX_DRIFT": -1}, "CAUTION", "fence"),
        ({"FENCE_ENABLE": 1, "FENCE_TYPE": 3, "FENCE_ALT_MAX": 150}, "CAUTION", "fence"),
        ({"TRIM_THROTTLE": 0}, "NO-GO", "guided"),
        ({"Q_ENABLE": 1, "Q_GUIDED_MODE": 1}, "NO-GO", "guided"),
        ({"MIS_RESTART": 1}, "CAUTION", "guided"),
    ],
)
def test_each_finding_gives_values_that_cure_it(check, change, level, topic):
    status, trouble = check(GOOD | change)
    assert status == (level == "NO-GO")
    assert [found[:2] for found in trouble] == [(level, topic)]
    cure = dict(re.findall(r"([A-Z][A-Z0-9_]+)=(-?\d+(?:\.\d+)?)", trouble[0][2]))
    assert check(GOOD | change | cure) == (0, [])


def test_no_sensor_is_a_no_go(check):
    status, trouble = check(GOOD | {"ARSPD_TYPE": 0})
    assert status == 1
    assert "ARSPD_TYPE" in trouble[0][2]


def test_nothing_to_check_is_an_error(capsys):
    assert main(["check"]) == 2
    assert "--connect URL" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("version", "level"), [((4, 0, 9), Level.NO_GO), ((4, 5, 7), Level.CAUTION), ((4, 6, 3), Level.OK)]
)
def test_firmware(version, level):
    assert check_vehicle(Report(aircraft=Aircraft(version)), Settings(), "auto")[0].level is level


def test_missing_streams_and_a_fence_over_mavlink_1_are_no_gos():
    link = Link(mavlink2=False, missing=("ATTITUDE",))
    report = Report(link=link, fence=Geofence(enabled=True), sensors=Sensors(airspeed_present=True))
    found = [*check_health(report, Settings()), *check_vehicle(report, Settings(), "auto")]
    assert [(f.topic, "SERIALn_PROTOCOL=2" in f.text) for f in found if f.level is Level.NO_GO] == [
        ("streams", True),
        ("fence", True),
    ]


@pytest.mark.parametrize(
    ("script", "change", "flags", "status", "expected"),
    [
        (ScriptTwin, {}, [], 0, ("OK", "script", "returns to AUTO")),
        (None, {}, [], 0, ("CAUTION", "script", "keeps circling")),
        (None, {}, ["--orbit", "loiter"], 1, ("NO-GO", "script", "SCR_ENABLE=1")),
        (None, {"SOAR_R": 0}, [], 1, ("NO-GO", "parameters", "SOAR_R")),
    ],
)
async def test_on_a_vehicle(capsys, script, change, flags, status, expected):
    simulator = Simulator(AIRFRAMES["sitl"], parameters=GOOD | change, script=script)
    server = Server(simulator, speedup=40)
    url = f"tcp:127.0.0.1:{await server.listen(0)}"
    checking = asyncio.create_task(asyncio.to_thread(main, ["check", "--connect", url, *flags]))
    await server.run(until=checking.done)
    found = findings(capsys.readouterr().out)
    assert await checking == status, found
    assert any(finding[:2] == expected[:2] and expected[2] in finding[2] for finding in found)
    assert {("OK", "firmware"), ("OK", "streams")} <= {finding[:2] for finding in found}
    assert simulator.firmware.switch == 2  # it has commanded nothing
