import asyncio
import hashlib
import threading
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path

import pytest

from ardusoar_py.cli import main
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.server import Server
from ardusoar_py.sim.simulator import Simulator

REFERENCE = Path(__file__).parents[2] / "docs" / "parameter-reference.md"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("new.param").write_text("SOAR_VSPEED,0.9\nTRIM_ARSPD_CM,1050\nWP_RADIUS,50\nASOAR_FENCE_GAP,30\n")


@contextmanager
def vehicle(parameters=None, key=None):
    simulator, port, stop = Simulator(AIRFRAMES["sitl"], parameters=parameters), Future(), threading.Event()

    async def serve():
        server = Server(simulator, 30, key)
        port.set_result(await server.listen(0))
        await server.run(until=stop.is_set)

    thread = threading.Thread(target=asyncio.run, args=(serve(),))
    thread.start()
    try:
        yield simulator, f"--connect tcp:127.0.0.1:{port.result(30)}"
    finally:
        stop.set()
        thread.join()


def params(line):
    return main(["params", *line.split()])


def rows(text):
    return [line.split() for line in text.splitlines()]


def test_show_prints_sorted_settings_and_warns_on_standard_error(capsys):
    Path("top.param").write_text("SOAR_VSPEED,1.25\nSOAR_ALT_MXA,3\n")
    assert params("show new.param top.param") == 0
    out, err = capsys.readouterr()
    lines = out.splitlines()
    assert lines == sorted(lines)
    assert {"SOAR_VSPEED,1.25", "AIRSPEED_CRUISE,10.5", "SOAR_ALT_MAX,350"} <= set(lines)
    assert "WP_RADIUS" not in out and "MXA" not in out and "SOAR_ALT_MAX" in err
    assert params("show new.param --given --all") == 0
    assert capsys.readouterr() == ("AIRSPEED_CRUISE,10.5\nASOAR_FENCE_GAP,30\nSOAR_VSPEED,0.9\nWP_RADIUS,50\n", "")


def test_diff_of_files(capsys):
    Path("old.param").write_text("SOAR_VSPEED 0.7\nAIRSPEED_CRUISE 10.500000\nASOAR_FENCE_GAP 30\n")
    assert params("diff old.param new.param") == 1
    assert rows(capsys.readouterr().out)[1:] == [["SOAR_VSPEED", "0.7", "0.9"], ["WP_RADIUS", "-", "50"]]
    assert params("diff new.param new.param") == 0
    assert params("diff new.param") == 2


def test_the_reference_is_current(capsys):
    assert params("reference") == 0
    cure = "run: ardusoar params reference > docs/parameter-reference.md"
    assert capsys.readouterr().out == REFERENCE.read_text(encoding="utf-8"), cure


def test_a_signing_vehicle_with_another_system_id(capsys):
    Path("key").write_text("open sesame\n")
    with vehicle({"SYSID_THISMAV": 42}, hashlib.sha256(b"open sesame").digest()) as (simulator, link):
        assert params(f"pull saved.param {link} --system 42 --signing-key key") == 0
        assert read_parameters([Path("saved.param")]).values == simulator.firmware.saved
        assert params(f"pull saved.param {link}") == 2
        assert "--force" in capsys.readouterr().err

        assert params(f"push new.param {link} --signing-key key --backup old.param --yes") == 0
        undo = capsys.readouterr().out.splitlines()[-1]
        assert undo == f"To undo: ardusoar params push old.param {link} --system 42 --signing-key key"


def test_pull_checks_its_file_before_it_downloads(capsys):
    with vehicle() as (_, link):
        assert params(f"pull gone/saved.param {link}") == 2
    assert capsys.readouterr().err.startswith("ardusoar: cannot write gone/saved.param: there is no folder gone.")


def test_push_shows_asks_backs_up_and_can_be_undone(capsys, monkeypatch):
    with vehicle() as (simulator, link):
        saved = simulator.firmware.saved
        before = dict(saved)
        monkeypatch.setattr("builtins.input", lambda question: "")
        assert params(f"push new.param {link}") == 1
        assert rows(capsys.readouterr().out)[1:3] == [["AIRSPEED_CRUISE", "9", "10.5"], ["SOAR_VSPEED", "0.55", "0.9"]]
        assert saved == before and not list(Path().glob("backup*"))

        monkeypatch.setattr("builtins.input", lambda question: "y")
        assert params(f"push new.param {link}") == 0
        assert saved == pytest.approx(before | {"SOAR_VSPEED": 0.9, "AIRSPEED_CRUISE": 10.5})
        assert params(f"diff new.param {link}") == 0
        (backup,) = Path().glob("backup*")
        assert params(f"push {backup} {link} --yes") == 0
        assert saved == pytest.approx(before)


@pytest.mark.parametrize(
    ("meanwhile", "flags", "reason"),
    [
        (lambda simulator: setattr(simulator.firmware, "armed", True), "", "armed"),
        (lambda simulator: simulator.firmware.parameters.update(SOAR_VSPEED=2), "", "changed on the vehicle"),
        (lambda simulator: None, "--backup gone/backup.param", "cannot write"),
    ],
)
def test_push_writes_nothing_when_a_yes_is_not_enough(capsys, monkeypatch, meanwhile, flags, reason):
    with vehicle() as (simulator, link):
        before = dict(simulator.firmware.saved)
        monkeypatch.setattr("builtins.input", lambda question: meanwhile(simulator) or "y")
        assert params(f"push new.param {link} {flags}") == 2
        assert reason in capsys.readouterr().err
        assert simulator.firmware.saved == before
