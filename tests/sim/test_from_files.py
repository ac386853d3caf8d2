"""A user's files as the simulator's aircraft and mission."""

from argparse import ArgumentParser
from pathlib import Path

import pytest

from ardusoar_py.cli import common, simulated
from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.model.events import Kind
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.polar import Polar
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight

REAL = Path(__file__).parents[3] / "shared" / "data"
GLIDER = "SOAR_POLAR_CD0,0.02\nSOAR_POLAR_B,0.03\nSOAR_POLAR_K,120\nTRIM_ARSPD_CM,1400\nARSPD_USE,0\nRC6_OPTION,88\n"
MISSION = "QGC WPL 110\n0 1 0 16 0 0 0 0 46.5 7.25 500 1\n1 0 3 82 3 0 0 0 46.503 7.25 90 1\n2 0 3 20 0 0 0 0 0 0 0 1\n"


@pytest.fixture
def make(tmp_path):
    def make(*flags, **files):
        for flag, content in files.items():
            path = content
            if isinstance(content, str):
                (path := tmp_path / flag).write_text(content)
            flags += (f"--{flag}", str(path))
        simulated.add_simulator(parser := ArgumentParser())
        arguments = parser.parse_args(flags)
        values = common.parameters(arguments)
        simulated.make_simulator(arguments, values)
        return simulated.make_simulator(arguments, values)

    return make


def test_the_aircraft_sinks_by_the_files_polar_at_the_files_speed(make):
    at_sea_level = MISSION.replace("7.25 500", "7.25 0").replace("46.503", "47")
    simulator = make("--sky", "drawn", "--ideal-sensors", params=GLIDER + "SOAR_ALT_MIN,20", mission=at_sea_level)
    simulator.sky = type(simulator.sky)()
    simulator.start_aloft((0, 0), 100, item=1)
    for _ in range(300):
        simulator.step()
    lift = 120 / 14**2
    assert simulator.glider.airspeed == pytest.approx(14, abs=0.05)
    assert -simulator.glider.climb == pytest.approx(14 * (0.02 / lift + 0.03 * lift), rel=0.02)


def test_each_assumption_is_said_once(make, capsys):
    assert make(params=GLIDER).firmware.parameters["ARSPD_USE"] == 1
    said = capsys.readouterr().err
    assert [said.count(words) for words in ("ARSPD_USE=1 (the files say 0)", "AIRSPEED_MIN=12.4", "channel 6")] == [
        1
    ] * 3
    plain = make("--as-is", params=GLIDER + "SCR_ENABLE,0")
    assert (plain.firmware.parameters["ARSPD_USE"], plain.script) == (0, None)


def test_a_named_airframe_or_a_small_file_keeps_the_true_polar(make):
    simulator = make("--airframe", "radian", params=GLIDER)
    assert simulator.glider.airframe.polar == Polar(0.042, 0.033, 40.1)
    assert simulator.firmware.parameters["SOAR_POLAR_K"] == 120
    assert make(params="AIRSPEED_CRUISE,10").glider.airframe.polar is AIRFRAMES["sitl"].polar


def test_a_mission_is_flown_from_its_home_to_its_end(make, capsys):
    simulator = make(mission=MISSION)
    assert (simulator.firmware.frame.lat, simulator.glider.ground_amsl) == (46.5, 500)
    assert "plain waypoint" in capsys.readouterr().err
    simulator.launch()
    while simulator.firmware.mode == Mode.AUTO and simulator.time < 120:
        simulator.step()
    assert (simulator.firmware.mode, simulator.firmware.waypoints_reached) == (Mode.RTL, 1)


def test_a_fence_is_enforced_and_a_breach_foretold(make, capsys):
    simulator = make(mission=MISSION, fence="46.499 7.24\n46.501 7.24\n46.501 7.26\n46.499 7.26")
    assert "Expect a breach of the fence. It leaves the fence at item 1" in capsys.readouterr().err
    simulator.launch()
    for _ in range(300):
        simulator.step()
    assert simulator.firmware.fence.breaches == 1


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"fence": "1 1\n1 2\n2 2"}, "--mission"),
        ({"fence": "1 1\n1 2\n2 2", "mission": MISSION}, "outside the fence"),
        ({"params": "NAVL1_PERIOD,0"}, "NAVL1_PERIOD"),
        ({"params": "SYSID_THISMAV,300"}, "SYSID_THISMAV"),
    ],
)
def test_what_cannot_be_flown_is_refused(make, files, reason):
    with pytest.raises(UserError, match=reason):
        make(**files)


@pytest.mark.skipif(not REAL.is_dir(), reason="the real files are not here")
@pytest.mark.parametrize(
    ("params", "mission"),
    [
        ("radian_pro_rss2018.param", "frigatebird_geofenced_course.waypoints"),
        ("plane-soaring.parm", "CMAC-soar.txt"),
        ("Schleicher-ASW27B.param", "Starmoen.waypoints"),
        ("vee-gull_005.param", "Soaring_in_Seattle.waypoints"),
    ],
)
def test_real_aircraft_soar_on_real_missions(make, params, mission):
    simulator = make(params=REAL / "params" / params, mission=REAL / "missions" / mission)
    flight = Flight(simulator, Options())
    simulator.launch()
    assert flight.fly(1800, until=lambda: flight.events and flight.events[-1].kind is Kind.ENTER)
    assert not [event.text for event in flight.events if event.kind is Kind.WARNING]
