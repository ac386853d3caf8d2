"""The strategies on real ArduPlane, with the service started as a user would."""

import struct
import subprocess
import sys
from contextlib import contextmanager
from statistics import mean

import pytest
from pytest import approx

from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.sitl.process import Sitl, find_arduplane

pytestmark = [pytest.mark.sitl, pytest.mark.skipif(find_arduplane() is None, reason="no arduplane on PATH")]

BAND = {"SOAR_ALT_MIN": 30, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 1000}


@contextmanager
def flying(strategy, script, scenario, *flags):
    """South along a lane that crosses SITL's thermal."""
    with Sitl({**BAND, "SIM_THML_SCENARI": scenario}, script) as sitl:
        command = [sys.executable, "-m", "ardusoar_py", "run", "--connect", sitl.links[0], "--strategy", strategy]
        with subprocess.Popen([*command, *flags], cwd=sitl.folder) as service:
            sitl.wait_for(service.pid)
            try:
                sitl.station.upload(circuit([(300, -260), (-5000, -260)], alt=200))
                sitl.station.launch()
                yield sitl, service
            finally:
                service.kill()


@pytest.mark.parametrize(
    ("strategy", "script"), [("aloft", True), ("spline", False), ("allen", False), ("andersson", True)]
)
def test_it_climbs_with_the_motor_off(strategy, script):
    with flying(strategy, script, 1) as (sitl, _):
        station, mode = sitl.station, Mode.LOITER if script else Mode.GUIDED
        assert station.until(lambda: station.mode == mode, 250)
        alt, motor_s = station.fix.alt, station.motor_s
        station.fly(80)
        assert station.mode == mode and station.fix.alt - alt > 30
        assert station.motor_s - motor_s < 0.5


def test_speed_to_fly_is_flown_and_never_saved(tmp_path):
    ring = tmp_path / "ring.param"
    ring.write_text("ASOAR_RING_ALT1,0\nASOAR_RING_ALT2,10\nASOAR_RING_MC2,2.5\n")
    with flying("aloft", True, 0, "--params", str(ring)) as (sitl, service):
        station, users = sitl.station, 9.37
        station.set_parameter("SOAR_CRSE_ARSPD", users)
        assert station.until(lambda: station.fix.alt > 140 and station.fix.throttle == 0, 200)
        station.fly(25)
        # MacCready's speed on this polar is 12.7 m/s.
        assert mean(fix.airspeed for fix in station.track[-25:]) == approx(12.7, abs=1.0)
        assert struct.pack("<f", users) in (sitl.folder / "eeprom.bin").read_bytes()
        service.kill()
        station.fly(20)
        assert station.get_parameter("SOAR_CRSE_ARSPD") == approx(users)
        assert station.fix.airspeed == approx(users, abs=0.7)
