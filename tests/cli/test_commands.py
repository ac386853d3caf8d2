"""`run`, `sim`, `demo` and `helper` as a user meets them."""

import asyncio
import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from encounters import approaching, encounter
from pymavlink import mavutil

from ardusoar_py.cli import main
from ardusoar_py.companion import Companion, Options
from ardusoar_py.errors import UserError
from ardusoar_py.link.steer.script import script_source
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.sim.server import Server

PARAMS = sorted((Path(__file__).parents[2] / "params").glob("*.param"))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@contextmanager
def started(*arguments):
    with subprocess.Popen(
        [sys.executable, "-m", "ardusoar_py", *arguments], stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            yield child
        finally:
            child.terminate()
            child.communicate(timeout=60)


def refusal(capsys, *arguments):
    assert main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    return line


def test_the_demo_saves_motor_time_and_draws_the_track(capsys):
    assert main(["demo", "--minutes", "10", "--strategy", "ardusoar", "--seed", "13"]) == 0
    shown = capsys.readouterr()
    soaring, plain = map(int, re.search(r"Motor time: (\d+) s with ardusoar, (\d+) s without", shown.out).groups())
    assert soaring < plain and "100%" in shown.err
    assert re.search(r"\d+ s +\+\d+ m", shown.out)
    assert Path("ardusoar-demo/track.png").read_bytes().startswith(b"\x89PNG")


def test_helper_writes_the_script():
    assert main(["helper", "card/scripts"]) == 0
    assert Path("card/scripts/ardusoar.lua").read_bytes() == script_source().encode()


@pytest.mark.skipif(os.name != "posix", reason="stops them with a signal")
def test_run_and_a_stock_client_share_the_simulator():
    with started("sim", "--port", "0", "--speedup", "10") as sim:
        url = re.search(r"tcp:127\.0\.0\.1:\d+", sim.stdout.readline())[0]
        client = mavutil.mavlink_connection(url)
        assert client.wait_heartbeat(timeout=60).type == mav.MAV_TYPE_FIXED_WING
        with started("run", "--connect", url, "--strategy", "ardusoar") as run:
            assert "Orbit: " in next(line for line in run.stdout if "Orbit: " in line)
        client.close()
    assert (run.returncode, sim.returncode) == (0, 0)
    assert len(list(Path("flights").glob("*.tlog"))) == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "--connect", "tcp:5762"], "Write it like"),
        (["run", "--connect", "./no-port", "--params", "gone.param"], "gone.param"),
        (["run", "--connect", "./no-port", "--strategy", "magic"], "Choose one of"),
        (["helper", "file/scripts"], "Choose a folder"),
        (["demo", "--out", "file"], "Choose a folder that you can write to"),
        (["demo", "--minutes", "0.05"], "--minutes 0.5 or more"),
    ],
)
def test_a_mistake_gets_one_line(capsys, arguments, words):
    Path("file").touch()
    assert words in refusal(capsys, *arguments)


def test_a_service_that_cannot_start_says_only_why():
    Path("file").touch()
    command = [sys.executable, "-m", "ardusoar_py", "run", "--connect", "./no-port", "--record", "file/flights"]
    (line,) = subprocess.run(command, capture_output=True, text=True, timeout=60).stderr.splitlines()
    assert "cannot record in" in line


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "--conn", "./no-port"], "unrecognized arguments: --conn"),
        (["bench", "papers", "--qui"], "unrecognized arguments: --qui"),
        (["demo", "--speedup", "1e-300"], "0.1 or more"),
    ],
)
def test_a_shortened_flag_or_a_standstill_is_refused(capsys, arguments, words):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert words in capsys.readouterr().err


def test_busy_ports(capsys):
    with socket.create_server(("127.0.0.1", 0)) as tcp, socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        assert "Choose another with --port" in refusal(capsys, "sim", "--port", str(tcp.getsockname()[1]))
        assert "in use" in refusal(capsys, "run", "--connect", f"udp:127.0.0.1:{udp.getsockname()[1]}")


async def test_soaring_switched_off_ends_run_with_the_cure():
    server = Server(approaching(SOAR_ENABLE=0), speedup=20)
    command = ["-m", "ardusoar_py", "run", "--connect", f"tcp:127.0.0.1:{await server.listen(0)}"]
    run = await asyncio.create_subprocess_exec(sys.executable, *command, stderr=subprocess.PIPE)
    try:
        await asyncio.wait_for(server.run(until=lambda: run.returncode is not None), 60)
    finally:
        if run.returncode is None:
            run.kill()
    (line,) = (await run.communicate())[1].decode().splitlines()
    assert run.returncode == 2 and "Set SOAR_ENABLE=1" in line


def test_loiter_with_no_script_says_how_to_install_it():
    with pytest.raises(UserError, match="ardusoar helper DIR"):
        encounter(approaching(script=False), orbit="loiter").fly(60)


@pytest.mark.parametrize(("script", "said"), [(True, "loiter (the script answers)"), (False, "guided (no script)")])
def test_auto_says_which_orbit_it_took(script, said):
    flight = encounter(approaching(script=script))
    flight.fly(30)
    assert f"Orbit: {said}" in [event.text for event in flight.events]


def test_a_copter_is_named_and_left_alone():
    sent, codec = [], Codec(1, 1)
    companion = Companion(Options("ardusoar"), sent.append)
    (beat,) = codec.decode(codec.encode(mav.MAVLink_heartbeat_message(mav.MAV_TYPE_QUADROTOR, 3, 0, 0, 4, 3)))
    with pytest.raises(UserError, match="a copter, not a plane"):
        for second in range(10):
            companion.hear(beat, second)
    assert not sent


@pytest.mark.parametrize("path", PARAMS, ids=lambda path: path.name)
def test_our_parameter_files_pass_the_check_and_suit_mission_planner(path, capsys):
    assert main(["check", "--params", str(path)]) == 0 and not capsys.readouterr().err
    lines = [line for line in path.read_text(encoding="ascii").splitlines() if line and not line.startswith("#")]
    assert all(re.fullmatch(r"[A-Z0-9_]{1,16},-?\d+(\.\d+)?", line) for line in lines)
    assert len({line.partition(",")[0] for line in lines}) == len(lines)


def test_a_strategy_that_lacks_a_method_is_refused_before_flight(capsys):
    line = refusal(capsys, "demo", "--strategy", "ardusoar_py:Strategy")
    assert "circle() and cruise()" in line


def test_a_name_that_the_console_cannot_show_is_escaped():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    Path("полёт").mkdir()
    done = subprocess.run(
        [sys.executable, "-m", "ardusoar_py", "helper", "полёт"], env=environment, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"\u043f" in done.stdout


def test_bash_completes_commands_flags_and_strategies(capsys):
    assert main(["completion", "bash"]) == 0
    script = capsys.readouterr().out
    for typed, offered in (("rep", "replay"), ("bench soar --pol", "--polar-error"), ("run --strategy bu", "buzzard")):
        words = f"COMP_WORDS=(ardusoar {typed}); COMP_CWORD={len(typed.split())}"
        asked = f'{script}\n{words}; _shtab_ardusoar; echo "${{COMPREPLY[@]}}"'
        assert subprocess.run(["bash"], input=asked, capture_output=True, text=True).stdout.split() == [offered]
