"""`demo --sitl` and `bench soar --sitl`: real ArduPlane, flying our glider in our sky."""

import json
import re
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from service.harness import ardusoar, wait_for

from ardusoar_py.cli import main
from ardusoar_py.model.modes import Switch
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.aircraft.design import design_for
from ardusoar_py.sim.aircraft.from_files import airframe_from
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.sitl.outing import Outing
from ardusoar_py.sim.sitl.process import find_arduplane
from ardusoar_py.sim.sitl.rehearsal import Rehearsal

RADIAN_FILE = Path(__file__).parents[2] / "params" / "radian.param"
# At a field in the Alps: take off, two waypoints, and land.
MISSION = """QGC WPL 110
0 1 0 16 0 0 0 0 46.5 7.25 900 1
1 0 3 22 15 0 0 0 46.501 7.25 25 1
2 0 3 16 0 0 0 0 46.502 7.25 30 1
3 0 3 21 0 0 0 0 46.505 7.25 0 1
"""


def on_sitl(test):
    return pytest.mark.sitl(pytest.mark.usefixtures("installed")(test))


@pytest.fixture
def installed():
    pytest.importorskip("jsbsim", reason="needs the sitl extra")
    if find_arduplane() is None:
        pytest.skip("there is no `arduplane` on PATH")


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", [["demo"], ["bench", "soar"]], ids=" ".join)
def test_what_is_missing_is_named_with_its_cure(command, monkeypatch, capsys):
    monkeypatch.setenv("ARDUPLANE", "no-such-binary")
    assert main([*command, "--sitl"]) == 2
    assert "Put `arduplane` on PATH" in capsys.readouterr().err

    monkeypatch.setenv("ARDUPLANE", sys.executable)
    monkeypatch.setitem(sys.modules, "jsbsim", None)
    assert main([*command, "--sitl"]) == 2
    assert 'pip install ".[sitl]"' in capsys.readouterr().err


@pytest.mark.parametrize(("flags", "says"), [("--span 3", "Add --sitl"), ("--sitl --fleet 2", "one aircraft")])
def test_flags_that_do_not_go_together(flags, says, capsys):
    assert main(["demo", *flags.split()]) == 2
    assert says in capsys.readouterr().err


@on_sitl
def test_two_fly_at_once_and_a_stalled_machine_changes_nothing():
    outing = Outing(Sky(Weather((-3.0, 2.0))), DAY | {"SOAR_ALT_MIN": 20, "SOAR_ALT_CUTOFF": 50}, circuit())
    design = design_for(AIRFRAMES["radian"], None, None, [])
    with Rehearsal(outing, design) as steady, Rehearsal(outing, design) as stalled:
        for flight in (steady, stalled):
            flight.launch(Switch.MIDDLE)
        steady.station.fly(10)
        stalled.station.fly(10)
        time.sleep(2.5)  # The firmware asks again for a frame that is a second late.
        for flight in (stalled, steady):
            flight.station.until(lambda flight=flight: flight.time >= 40, 60)
            boot_s = flight.station.last["GLOBAL_POSITION_INT"].time_boot_ms / 1000
            flight.station.until(lambda flight=flight: flight.time >= 45, 60)
            assert flight.station.last["GLOBAL_POSITION_INT"].time_boot_ms / 1000 - boot_s == pytest.approx(5, abs=0.3)
            fix, glider = flight.station.fix, flight.glider
            assert (fix.north, fix.east, fix.alt) == pytest.approx((glider.north, glider.east, glider.alt), abs=3)
            assert fix.airspeed == pytest.approx(glider.airspeed, abs=0.5)
        assert stalled.glider.north == pytest.approx(steady.glider.north, abs=5)
        assert stalled.motor_s == pytest.approx(steady.motor_s, abs=2)


@on_sitl
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_killed_demo_leaves_no_firmware_running(tmp_path):
    def children(pid):
        return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()

    def is_alive(pid):
        with suppress(OSError):
            return ") Z " not in Path(f"/proc/{pid}/stat").read_text()

    with ardusoar(tmp_path, "demo", "--sitl", TMPDIR=str(tmp_path)) as demo:
        wait_for(lambda: any(tmp_path.glob("ardusoar-demo/*.tlog")))
        [firmware] = children(demo.process.pid)
        assert is_alive(firmware)
    wait_for(lambda: not is_alive(firmware))


@on_sitl
def test_a_fast_and_heavy_sailplane_is_launched_with_no_stall():
    values = {"SOAR_POLAR_K": 330, "AIRSPEED_MIN": 23, "AIRSPEED_CRUISE": 27, "AIRSPEED_MAX": 40}
    design = design_for(airframe_from(values, []), None, 4.0, [])
    with Rehearsal(Outing(Sky(), DAY | values, circuit()), design) as flight:
        flight.launch(Switch.MIDDLE)
        assert flight.station.until(lambda: flight.glider.alt > 28, 20)
        assert flight.glider.stalls == 0


@on_sitl
def test_the_demo_flies_an_owners_aircraft_and_mission_to_its_landing(tmp_path, capsys):
    (tmp_path / "field.waypoints").write_text(MISSION)
    files = ["--params", str(RADIAN_FILE), "--mission", "field.waypoints"]
    assert main(["demo", "--sitl", *files, "--mass", "1.1", "--sky", "drawn", "--minutes", "4"]) == 0
    said = capsys.readouterr()
    assert "It weighs 1.10 kg" in said.err
    assert re.search(r"Stalls: \d+ with buzzard, \d+ without soaring", said.out)
    flown_s = int(re.search(r"With buzzard, the flight ended on the ground after (\d+) s", said.out)[1])
    assert 556 / 16 < flown_s < 556 / 4  # The landing is 556 m away.
    assert (tmp_path / "ardusoar-demo" / "report.html").exists()


@on_sitl
def test_the_bench_tows_a_sailplane_up_and_it_glides_by_its_polar(tmp_path):
    (tmp_path / "low.param").write_text("SOAR_ALT_CUTOFF,60\n")
    flags = ["--task", "cross-country", "--sky", "drawn", "--seeds", "1", "--minutes", "1", "--params", "low.param"]
    assert main(["bench", "soar", "none", "--sitl", "--speedup", "50", *flags, "--jobs", "1", "--json", "out"]) == 0
    record = json.loads((tmp_path / "out").read_text())
    assert (record["version"], record["sitl"], record["airframe"]) == (1, True, "sbxc")
    assert (record["mass_kg"], record["span_m"]) == (5, 4.3)
    [flight] = record["results"]["none"]
    assert flight["mean alt"] == pytest.approx(60 - 30 * AIRFRAMES["sbxc"].polar.sink(12), abs=10)
    assert flight["stalls"] == 0
