"""From an aircraft that flies in AUTO to a GO."""

import io

import pytest
from service.harness import ardusoar, served

from ardusoar_py.cli import main
from ardusoar_py.files.missionfile import read_mission
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.link.steer.script import script_source
from ardusoar_py.model.mission import LOITER_UNLIMITED, TAKEOFF
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.card import SCRIPT
from ardusoar_py.sim.plan import HOME, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sitl.process import Sitl, find_arduplane

FACTORY = {name: one.default for name, one in PARAMETERS.items() if name.startswith("SOAR_")}
FACTORY |= {"TECS_SPDWEIGHT": 1, "ARSPD_USE": 0}
ANSWERS = {"mass": 2, "wing-area": 0.45, "ceiling": 400, "sight": 600, "switch": 7, "runs-on": "board"}


def flags(**changed):
    return [f"--{flag}={value}" for flag, value in (ANSWERS | changed).items() if value is not None]


def parked(values=None, mission=()):
    values = FACTORY | {"SCR_HEAP_SIZE": 44032, "SERIAL2_PROTOCOL": -1} | (values or {})
    return Simulator(AIRFRAMES["sitl"], None, values, list(mission), script=None)


@pytest.fixture
def setup(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(url, *words, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        status = main(["setup", "--connect", url, *words])
        return status, "".join(capsys.readouterr())

    return run


def test_it_asks_writes_only_on_a_yes_and_ends_at_a_go(setup, tmp_path):
    simulator = parked({"THR_MIN": 10})
    before, firmware = dict(simulator.firmware.saved), simulator.firmware
    with served(simulator, 60) as url:
        status, said = setup(url, typed="2\nbig\n0.45\n400\n600\n7\nboard\nn\n")
        assert status == 1 and "try again" in said and "Nothing was written" in said
        assert (firmware.saved, firmware.mission, simulator.card.files) == (before, [], {})
        status, done = setup(url, *flags(), typed="y\nn\n")
        assert status == 0 and "\nGO\n" in done and "The script hands back" in done, done
        assert "nothing to change" in setup(url, *flags(), "--yes")[1]
    changed = {name: value for name, value in firmware.saved.items() if value != before[name]}
    assert all(name in said for name in changed)
    expected = {"SOAR_ENABLE": 1, "TECS_SPDWEIGHT": 2, "ARSPD_USE": 1, "THR_MIN": 0, "RC7_OPTION": 88}
    expected |= {"SOAR_ALT_MAX": 380, "SOAR_MAX_RADIUS": 600, "SERIAL2_PROTOCOL": 2, "SCR_ENABLE": 1}
    assert expected.items() <= changed.items() and changed["SOAR_POLAR_K"] == pytest.approx(16 * 2 / 0.45, rel=0.002)
    (backup,) = tmp_path.glob("ardusoar-setup/backup-*")
    assert read_parameters([backup]).values.items() >= {name: before[name] for name in expected}.items()
    assert simulator.card.files == {SCRIPT: script_source().encode()}
    _, take_off, hold = firmware.mission
    assert (take_off.command, hold.command) == (TAKEOFF, LOITER_UNLIMITED)
    assert (hold.lat, hold.lon) == pytest.approx((HOME.lat, HOME.lon), abs=1e-6) and hold.alt > changed[
        "SOAR_ALT_CUTOFF"
    ]


def test_a_board_with_no_scripting_and_no_pitot_from_the_ground_and_its_rehearsal(setup, tmp_path):
    simulator = parked({"ARSPD_TYPE": 0}, circuit(alt=90))
    firmware, mission = simulator.firmware, circuit(alt=90)
    simulator.station_assumed = False
    has = firmware.has
    firmware.has = lambda name: has(name) and not name.startswith("SCR_")
    ground = flags(**{"runs-on": "ground", "ceiling": 120, "switch": "none"})
    with served(simulator, 100) as url:
        status, said = setup(url, *ground, "--yes")
        assert status == 2 and "--no-pitot" in said
        status, said = setup(url, *ground, "--yes", "--no-pitot", "--rehearse")
    assert status == 0 and "can stall the wing" in said and "--from-ground" in said and "Motor time" in said, said
    assert {
        "TECS_SYNAIRSPEED": 1,
        "FS_GCS_ENABL": 1,
        "FS_LONG_ACTN": 1,
        "SOAR_ALT_MAX": 100,
    }.items() <= firmware.saved.items()
    assert firmware.mission == mission and not simulator.card.files


def test_stopped_half_way_it_loses_nothing_and_can_be_run_again(setup, tmp_path):
    simulator = parked(mission=circuit())
    simulator.card.files[SCRIPT] = b"-- the owner's own changes"
    answer = simulator.card.answer

    def breaks_off(request):
        simulator.card.fitted = request.offset < 2000
        return answer(request)

    simulator.card.answer = breaks_off
    with served(simulator, 60) as url:
        _, said = setup(url, *flags(), "--yes", "--replace-mission")
        assert "the script is not installed" in said and simulator.card.files[SCRIPT].startswith(b"-- the owner")
        simulator.card.answer, simulator.card.fitted = answer, True
        assert setup(url, *flags(), "--yes")[0] == 0
    assert simulator.card.files[SCRIPT] == script_source().encode()
    assert simulator.card.files[SCRIPT.replace(".lua", ".old")].startswith(b"-- the owner")
    (backup,) = tmp_path.glob("ardusoar-setup/backup-*.waypoints")
    assert [item.command for item in read_mission(backup).mission] == [item.command for item in circuit()]
    assert len(simulator.firmware.mission) == 3


@pytest.mark.parametrize(
    ("values", "changed", "words"),
    [
        ({}, {"switch": 8}, "taken by FLTMODE_CH"),
        ({"RC7_OPTION": 4}, {}, "taken by RC7_OPTION"),
        ({"SERIAL2_PROTOCOL": 5}, {}, "--companion-port"),
        ({}, {"mass": 2000, "wing-area": 45}, "could not hold that mass up"),
        ({}, {"sight": None}, "Give --sight"),
    ],
)
def test_an_answer_that_does_not_suit_writes_nothing(setup, values, changed, words):
    simulator = parked(values)
    before = dict(simulator.firmware.saved)
    with served(simulator, 100) as url:
        status, said = setup(url, *flags(**changed), "--yes")
    assert status == 2 and words in said and simulator.firmware.saved == before


def test_an_armed_aircraft_is_left_alone(setup):
    simulator = parked()
    simulator.firmware.armed = True
    with served(simulator) as url:
        status, said = setup(url, *flags(), "--yes")
    assert status == 2 and "Disarm" in said


@pytest.mark.sitl
@pytest.mark.skipif(find_arduplane() is None, reason="there is no `arduplane` on PATH")
def test_on_real_arduplane_setup_and_then_run_lead_to_a_climb(tmp_path):
    """The thermal stands at the hold. Whether a search finds a lone one in a wide field is a matter of luck."""
    with Sitl(FACTORY | {"SIM_THML_SCENARI": 4, "RC_OVERRIDE_TIME": -1}, script=False, speedup=20) as sitl:
        station = sitl.station
        station.fly(40)
        with ardusoar(tmp_path, "setup", "--connect", sitl.links[0], *flags(), "--yes") as program:
            station.until(lambda: program.process.poll() is not None, 1500)
            said = program.finish()
        assert "\nGO\n" in said and "The script hands back" in said
        assert (sitl.folder / "scripts" / "ardusoar.lua").read_text() == script_source()
        with ardusoar(tmp_path, "run", "--connect", sitl.links[0]) as program:
            sitl.wait_for(program.process.pid)
            station.move_switch(7, 1500)
            station.launch()

            def has_climbed():
                fixes = station.track[-250:]
                return fixes[-1].alt > fixes[0].alt + 20 and not any(fix.throttle for fix in fixes)

            assert station.until(has_climbed, 1500), program.output
            assert "Thermal at" in program.output
