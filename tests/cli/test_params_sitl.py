"""`ardusoar params` against real ArduPlane."""

import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from ardusoar_py.cli import main
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.link.steer.script import COMMAND, Action
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.plan import HOME, circuit
from ardusoar_py.sim.sitl.process import Sitl, find_arduplane

pytestmark = [pytest.mark.sitl, pytest.mark.skipif(find_arduplane() is None, reason="no arduplane on PATH")]


def params(sitl, *words, meanwhile=lambda: None):
    """The ground station goes on listening while the command runs."""
    with ThreadPoolExecutor(1) as pool:
        status = pool.submit(main, ["params", *map(str, words), "--connect", sitl.links[0], "--timeout", "40"])
        while not sitl.station.until(status.done, 0.4):
            meanwhile()
        return status.result()


def test_pull_push_and_undo_with_soaring_off(tmp_path, capsys):
    pulled, wanted, backup = (tmp_path / f"{name}.param" for name in ("pulled", "wanted", "backup"))
    wanted.write_text("SOAR_ENABLE,1\nSOAR_VSPEED,0.85\nTRIM_ARSPD_CM,1050\nWP_LOITER_RAD,24.6\nNO_SUCH_NAME,1\n")
    with Sitl({"SOAR_ENABLE": 0}, script=False, speedup=10) as sitl:
        sitl.station.fly(15)
        assert params(sitl, "pull", pulled) == 0
        values = read_parameters([pulled]).values
        assert len(values) > 1000
        assert (values["SOAR_ENABLE"], values["SOAR_POLAR_K"], values["SOAR_VSPEED"]) == (0, 71.1, 0.55)

        assert params(sitl, "push", wanted, "--yes", "--backup", backup) == 0
        assert "NO_SUCH_NAME" in capsys.readouterr().err
        held = [
            sitl.station.get_parameter(n) for n in ("SOAR_ENABLE", "SOAR_VSPEED", "AIRSPEED_CRUISE", "WP_LOITER_RAD")
        ]
        assert held == pytest.approx([1, 0.85, 10.5, 25])
        assert params(sitl, "diff", pulled, "--soaring") == 1

        assert params(sitl, "push", backup, "--yes", "--backup", tmp_path / "second.param") == 0
        assert "Wrote 4," in capsys.readouterr().out
        assert params(sitl, "diff", pulled, "--soaring") == 0


def test_while_circling_pull_saves_the_users_values_and_push_refuses(tmp_path, capsys):
    pulled = tmp_path / "pulled.param"
    with Sitl({}, script=True, speedup=10) as sitl, socket.socket(type=socket.SOCK_DGRAM) as companion:
        station = sitl.station
        station.upload(circuit())
        station.launch()
        assert station.until(lambda: station.fix.alt > 60, 120)

        def circle():
            centre = round(HOME.lat * 1e7), round(HOME.lon * 1e7)
            now = station.last["GLOBAL_POSITION_INT"].time_boot_ms / 1000
            order = mav.MAVLink_command_int_message(1, 1, 0, COMMAND, 0, 0, Action.BEGIN, now, 33, 11, *centre, -500)
            companion.sendto(Codec().encode(order), autopilot)

        address = parse_url(sitl.links[1])
        companion.bind((address.place, address.number))
        companion.settimeout(30)
        station.fly(2)  # SITL sends nothing while nobody flies it.
        autopilot = companion.recvfrom(4096)[1]
        for _ in range(20):
            circle()
            if station.until(lambda: station.mode == Mode.LOITER, 0.5):
                break
        assert params(sitl, "pull", pulled, meanwhile=circle) == 0
        assert station.get_parameter("WP_LOITER_RAD") == 33
        values = read_parameters([pulled]).values
        assert (values["WP_LOITER_RAD"], values["AIRSPEED_CRUISE"]) == (20, 9)
        assert params(sitl, "push", pulled, "--yes") == 2
        assert "armed" in capsys.readouterr().err
