"""The preflight list: each finding, its cure, and the exit status."""

import asyncio
import re

import pytest
from service.harness import served

from ardusoar_py.cli import main
from ardusoar_py.control.conditions import CONDITIONS
from ardusoar_py.control.hazards import HAZARDS
from ardusoar_py.control.preflight.aircraft import check_aircraft
from ardusoar_py.control.preflight.autopilot import check_autopilot, check_health
from ardusoar_py.control.preflight.finding import Level
from ardusoar_py.control.why_not import WORDS
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.guidance import find_strategy
from ardusoar_py.model.report import Aircraft, Edition, Geofence, LinkHealth, Report, Script, Sensors
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.plan import DAY, NO_PITOT
from ardusoar_py.sim.server import Server
from ardusoar_py.sim.simulator import Simulator

GOOD = {**AIRFRAMES["sitl"].parameters, **DAY, "SOAR_ENABLE": 1, "ARSPD_USE": 1, "TECS_SPDWEIGHT": 2}
GOOD |= {"RC7_OPTION": 88}


def findings(output):
    lines = re.sub(r"\n +", " ", output).splitlines()
    return [tuple(line.split(None, 2)) for line in lines if len(line.split()) > 2]


@pytest.fixture
def check(tmp_path, capsys):
    def run(values, *flags):
        path = tmp_path / "glider.param"
        path.write_text("".join(f"{name},{value}\n" for name, value in values.items()))
        status = main(["check", "--params", str(path), *flags])
        output = capsys.readouterr().out
        assert output.splitlines()[-1] == ("NO-GO" if status else "GO")
        trouble = [
            found for found in findings(output) if found[0] != "OK" and found[1] not in ("script", "files", "terrain")
        ]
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
        ({"ASOAR_MODES": 0}, "CAUTION", "modes"),
        ({"THR_MAX": 0}, "CAUTION", "home"),
        ({"ASOAR_HOME_ALT": 200}, "CAUTION", "home"),
        ({"AIRSPEED_MAX": 8}, "NO-GO", "airspeed"),
        ({"SOAR_ALT_CUTOFF": 700}, "NO-GO", "heights"),
        ({"SOAR_ALT_MAX": 60}, "NO-GO", "heights"),
        ({"SOAR_ALT_MIN": 10}, "CAUTION", "heights"),
        ({"SOAR_POLAR_K": 900}, "NO-GO", "polar"),
        ({"SOAR_POLAR_CD0": 0.4}, "NO-GO", "polar"),
        ({"SOAR_POLAR_CD0": 0.027, "SOAR_POLAR_B": 0.031, "SOAR_POLAR_K": 25.6}, "CAUTION", "polar"),
        ({"SOAR_MAX_DRIFT": -1}, "CAUTION", "fence"),
        ({"FENCE_ENABLE": 1, "FENCE_TYPE": 3, "FENCE_ALT_MAX": 150}, "CAUTION", "fence"),
        ({"TRIM_THROTTLE": 0}, "NO-GO", "orbit"),
        ({"Q_ENABLE": 1, "Q_GUIDED_MODE": 1}, "NO-GO", "orbit"),
        ({"MIS_RESTART": 1}, "CAUTION", "orbit"),
        ({"FLTMODE_GCSBLOCK": 1 << 13}, "NO-GO", "orbit"),
        ({"FLTMODE_GCSBLOCK": 1 << 9}, "NO-GO", "orbit"),
        ({"FS_GCS_ENABL": 3, "FS_LONG_ACTN": 1, "FS_LONG_TIMEOUT": 1}, "NO-GO", "orbit"),
        ({"MIS_RESTART": 1, "BATT_FS_CRT_ACT": 2}, "NO-GO", "orbit"),
        ({"AVD_ENABLE": 1, "AVD_F_ACTION": 5}, "NO-GO", "orbit"),
        ({"SCR_ENABLE": 1, "FS_GCS_ENABL": 2}, "CAUTION", "orbit"),
        ({"SCR_ENABLE": 1, "AVD_ENABLE": 1, "AVD_F_ACTION": 6}, "CAUTION", "orbit"),
        ({"SCR_ENABLE": 1, "SCR_HEAP_SIZE": 44032}, "CAUTION", "heap"),
        ({"THR_MIN": 10}, "NO-GO", "motor"),
        ({"AIRSPEED_STALL": 7.4}, "CAUTION", "stall"),
        ({"STALL_PREVENTION": 0}, "CAUTION", "stall"),
        ({"MIN_GROUNDSPEED": 4}, "CAUTION", "speed"),
        ({"THR_MAX": 0, "ASOAR_HOME_ALT": 80, "RTL_CLIMB_MIN": 10}, "CAUTION", "RTL"),
        ({"THR_MAX": 0, "ASOAR_HOME_ALT": 80, "FLIGHT_OPTIONS": 20}, "CAUTION", "RTL"),
        ({"SCR_ENABLE": 1, "ICE_ENABLE": 1}, "CAUTION", "orbit"),
        ({"ARSPD_USE": 0, "ARSPD2_TYPE": 2, "ARSPD2_USE": 1}, "NO-GO", "airspeed"),
    ],
)
def test_each_finding_gives_values_that_cure_it(check, change, level, topic):
    status, trouble = check(GOOD | change)
    assert status == (level == "NO-GO")
    assert [found[:2] for found in trouble] == [(level, topic)]
    cure = dict(re.findall(r"([A-Z][A-Z0-9_]+)=(-?\d+(?:\.\d+)?)", trouble[0][2]))
    assert check(GOOD | change | cure) == (0, [])


@pytest.mark.parametrize("change", [{"WP_LOITER_RAD": 8}, {"WP_LOITER_RAD": 90}, {"SOAR_THML_ARSPD": 8}])
def test_the_turn_is_advised_on_only_for_a_strategy_that_flies_it(check, change):
    assert check(GOOD | change) == (0, [])
    _, [(level, topic, text)] = check(GOOD | change, "--strategy", "ardusoar")
    assert (level, topic) == ("CAUTION", "turn")
    name, value = re.findall(r"(\w+)=([\d.]*\d)", text)[0]
    assert check(GOOD | change | {name: value}, "--strategy", "ardusoar") == (0, [])


def test_a_radio_with_no_soaring_switch_is_a_caution(check):
    _, [(level, topic, text)] = check(GOOD | {"RC7_OPTION": 0})
    assert (level, topic, "OPTION=88" in text) == ("CAUTION", "switch", True)


def test_a_survey_is_told_of_the_camera_and_the_changing_height(check, tmp_path):
    rows = ["16 0 0 0 0 47 11 300", "22 15 0 0 0 0 0 30", "206 40 0 0 0 0 0 0", "16 0 0 0 0 47.01 11 250"]
    lines = (f"{at} 0 {3 if at else 0} {row} 1" for at, row in enumerate(rows))
    (path := tmp_path / "survey.waypoints").write_text("\n".join(["QGC WPL 110", *lines]))

    def said(values, *flags):
        return " ".join(text for _, topic, text in check(GOOD | values, *flags)[1] if topic == "camera")

    assert not said({})
    with_script = said({"SCR_ENABLE": 1}, "--mission", str(path))
    assert "from 80 to 600 m" in with_script and "CAM_AUTO_ONLY" not in with_script
    assert "Set CAM_AUTO_ONLY=1" in said({"SCR_ENABLE": 0, "CAM1_TRIGG_DIST": 30})


def test_a_mission_and_a_fence_from_files(tmp_path, capsys):
    def save(name, rows):
        lines = (f"{at}\t0\t3\t{c}\t{p}\t0\t0\t0\t{lat}\t8\t{alt}\t1\n" for at, (c, p, lat, alt) in enumerate(rows))
        (tmp_path / name).write_text("QGC WPL 110\n" + "".join(lines))
        return str(tmp_path / name)

    legs = [(16, 0, 47.01, 300), (16, 0, 47.02, 150), (16, 0, 47.03, 300), (16, 0, 47.01, 90), (16, 0, 47.005, 40)]
    mission = save("m.waypoints", [(16, 0, 47, 400), (22, 15, 47, 30), *legs, (21, 0, 47, 0)])
    main(["check", "--mission", mission, "--fence", save("f.waypoints", [(5003, 2800, 47, 0)])])
    said = " ".join(text for _, topic, text in findings(capsys.readouterr().out) if topic == "mission")
    assert "We soar on the way to items 2 to 4." in said
    assert "The approach is items 5 to 7." in said
    assert "On the way to item 3, the motor cannot reach SOAR_ALT_CUTOFF" in said
    assert "It leaves the fence at item 4." in said


@pytest.mark.parametrize(
    ("firmware", "edition", "values", "watched", "words"),
    [
        ((4, 6, 3), Edition.NONE, {}, False, "keeps circling. This board has no scripting"),
        ((4, 4, 4), Edition.NONE, {"SCR_ENABLE": 0}, False, "needs ArduPlane 4.5"),
        ((4, 6, 3), Edition.NONE, {"FS_GCS_ENABL": 1, "FS_LONG_ACTN": 1}, False, "keeps circling"),
        ((4, 6, 3), Edition.NONE, {"FS_GCS_ENABL": 1, "FS_LONG_ACTN": 0}, True, "keeps circling"),
        ((4, 6, 3), Edition.NONE, {"FS_GCS_ENABL": 1, "FS_LONG_ACTN": 1}, True, "failsafe ends the orbit"),
        ((4, 6, 3), Edition.FIRST, {}, False, "the script ends the orbit"),
        ((4, 6, 3), Edition.FIRST, {"TECS_OPTIONS": 2}, False, "keeps circling"),
    ],
)
def test_it_says_what_would_end_an_orbit_if_the_service_died(firmware, edition, values, watched, words):
    settings = Settings()
    for name, value in (GOOD | values).items():
        settings.learn(name, value)
    report = Report(aircraft=Aircraft(firmware, True), link=LinkHealth(watched=watched), script=Script(edition))
    (finding,) = (found for found in check_autopilot(report, settings, "auto") if found.topic == "script")
    assert words in finding.text


@pytest.mark.parametrize(
    ("firmware", "briefs"), [((4, 5, 5), ["Glides are dives: set TECS_OPTIONS=1"]), ((4, 6, 3), [])]
)
def test_firmware_that_dives_in_its_glides_is_named(firmware, briefs):
    settings = Settings()
    for name, value in (GOOD | {"TECS_OPTIONS": 3}).items():
        settings.learn(name, value)
    found = check_autopilot(Report(aircraft=Aircraft(firmware, True)), settings, "auto")
    assert [finding.brief for finding in found if finding.topic == "TECS"] == briefs


def test_every_cure_fits_a_statustext():
    briefs = [row.cure for row in CONDITIONS] + [f"No-go. Set {hazard.cure}" for hazard in HAZARDS]
    briefs += WORDS.values()
    faults = {"SOAR_ENABLE": 0, "SOAR_ALT_MAX": 60, "SOAR_POLAR_K": 900, "NAVL1_PERIOD": -1, "FENCE_ENABLE": 1}
    report = Report(aircraft=Aircraft((4, 3, 0), True), link=LinkHealth(mavlink2=False), fence=Geofence(True))
    for more in ({}, {"ARSPD_TYPE": 0}, {"ARSPD_USE": 1, "AIRSPEED_MAX": 8}, {"ARSPD2_TYPE": 1, "ARSPD2_USE": 1}):
        settings = Settings()
        for name, value in (faults | more).items():
            settings.learn(name, value)
        found = [*check_autopilot(report, settings, "loiter"), *check_aircraft(settings, find_strategy("buzzard"))]
        no_gos = [finding.brief for finding in found if finding.level is Level.NO_GO]
        assert len(no_gos) >= 9
        assert [brief for brief in no_gos if not re.search("[A-Z0-9]_[A-Z]|ArduPlane|SERIAL", brief)] == []
        briefs += no_gos
    assert [brief for brief in briefs if len(f"Soar: {brief}") > 50] == []


def test_no_sensor_is_a_no_go(check):
    status, trouble = check(GOOD | {"ARSPD_TYPE": 0})
    assert status == 1
    assert "ARSPD_TYPE" in trouble[0][2]


def test_nothing_to_check_is_an_error(capsys):
    assert main(["check"]) == 2
    assert "--connect URL" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("version", "level"),
    [
        ((4, 3, 8), Level.NO_GO),
        ((4, 4, 4), Level.CAUTION),
        ((4, 5, 7), Level.OK),
        ((4, 6, 3), Level.OK),
        ((4, 7, 0), Level.CAUTION),
    ],
)
def test_firmware(version, level):
    assert next(check_autopilot(Report(aircraft=Aircraft(version)), Settings(), "auto")).level is level


def test_missing_streams_and_a_fence_over_mavlink_1_are_no_gos():
    link = LinkHealth(mavlink2=False, missing=("ATTITUDE",))
    report = Report(link=link, fence=Geofence(enabled=True), sensors=Sensors(airspeed_present=True))
    found = [*check_health(report, Settings()), *check_autopilot(report, Settings(), "auto")]
    assert [f.topic for f in found if f.level is Level.NO_GO and "SERIALn_PROTOCOL=2" in f.text] == ["streams", "fence"]


@pytest.mark.parametrize(
    ("script", "change", "flags", "status", "expected"),
    [
        (ScriptTwin, {}, [], 0, ("OK", "script", "hands back")),
        (None, {}, [], 0, ("CAUTION", "script", "keeps circling")),
        (None, {}, ["--orbit", "loiter"], 1, ("NO-GO", "script", "SCR_ENABLE=1")),
        (None, {"SOAR_POLAR_B": 0}, [], 1, ("NO-GO", "parameters", "SOAR_POLAR_B")),
    ],
)
async def test_on_a_vehicle(capsys, script, change, flags, status, expected):
    simulator = Simulator(AIRFRAMES["sitl"], parameters=GOOD | {"RC7_OPTION": 0} | change, script=script)
    server = Server(simulator, speedup=40)
    url = f"tcp:127.0.0.1:{await server.listen(0)}"
    checking = asyncio.create_task(asyncio.to_thread(main, ["check", "--connect", url, *flags]))
    await server.run(until=checking.done)
    found = findings(capsys.readouterr().out)
    assert await checking == status, found
    assert any(finding[:2] == expected[:2] and expected[2] in finding[2] for finding in found)
    assert {("OK", "firmware"), ("OK", "streams")} <= {finding[:2] for finding in found}
    assert simulator.firmware.switch == 2  # It has commanded nothing.


SPOILED = {"SOAR_ENABLE": 0, "TECS_SPDWEIGHT": 1, "THR_MIN": 10, "SOAR_ALT_CUTOFF": 700, "STALL_PREVENTION": 0}
SPOILED |= {"FLTMODE_GCSBLOCK": 1 << 13 | 1 << 2, "SOAR_MAX_DRIFT": -1, "SOAR_POLAR_K": 900}


def test_the_cures_as_a_file_lead_to_a_go_and_keep_the_owners_other_bits(check, tmp_path):
    cures = tmp_path / "cures.param"
    assert check(GOOD | SPOILED, "--from-ground", "--out", str(cures))[0] == 1
    values = read_parameters([cures]).values
    assert values["FLTMODE_GCSBLOCK"] == 1 << 2 and values["FS_GCS_ENABL"] == values["FS_LONG_ACTN"] == 1
    assert check(GOOD | SPOILED | values, "--from-ground", "--out", str(cures)) == (0, [])


def test_a_masks_cure_on_the_screen_keeps_those_bits_too(check):
    _, trouble = check(GOOD | SPOILED, "--from-ground")
    assert any(f"Set FLTMODE_GCSBLOCK={1 << 2}" in text for _, _, text in trouble)


def test_the_cures_replace_no_file_of_the_owners(tmp_path, capsys):
    theirs = tmp_path / "theirs.param"
    theirs.write_text("THR_MAX,80\n")
    (tmp_path / "glider.param").write_text("THR_MIN,10\n")
    assert main(["check", "--params", str(tmp_path / "glider.param"), "--out", str(theirs)]) == 2
    assert theirs.read_text() == "THR_MAX,80\n"


@pytest.mark.parametrize(
    ("flags", "levels"),
    [([], ["CAUTION"]), (["--companion-port", "2"], ["NO-GO"]), (["--companion-port", "4"], [])],
)
def test_a_companion_port_that_is_not_mavlink(check, flags, levels):
    _, trouble = check(GOOD | {"SERIAL2_PROTOCOL": 23, "SERIAL4_PROTOCOL": 2}, *flags)
    assert [level for level, topic, text in trouble if "SERIAL2_PROTOCOL" in text] == levels


def test_no_pitot_is_a_caution_that_names_the_risk(check):
    status, [(level, topic, text)] = check(GOOD | NO_PITOT)
    assert (status, level, topic) == (0, "CAUTION", "airspeed") and "stall" in text
    status, [(_, _, text)] = check(GOOD | NO_PITOT | {"TECS_SYNAIRSPEED": 0})
    assert status == 1 and "ARSPD_USE=1" in text and "TECS_SYNAIRSPEED=1" in text


@pytest.mark.parametrize("flags", [[], ["--from-ground"]])
def test_it_gives_the_links_delay_loss_and_load(flags, capsys):
    with served(Simulator(AIRFRAMES["sitl"], None, GOOD), 40) as url:
        main(["check", "--connect", url, *flags])
    (text,) = [text for _, topic, text in findings(capsys.readouterr().out) if topic == "link"]
    load = re.search(r"delay is [\d.]+ s there and back, the loss 0%, and the load (\d+) bytes", text)
    assert 500 < int(load[1]) < (1600 if flags else 2500)
