"""Living on the companion: the settings file, systemd, and a card that must not fill."""

import argparse
import configparser
import errno
import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from mosquitto import MOSQUITTO, Mosquitto, Watcher
from service.harness import REPOSITORY, aloft, ardusoar, served, wait_for

from ardusoar_py.cli import main, run
from ardusoar_py.cli.config import apply_config
from ardusoar_py.companion import Options
from ardusoar_py.logs import recorder as recorders
from ardusoar_py.logs.recorder import Recorder
from ardusoar_py.service import HAND_BACK_S, Service
from ardusoar_py.sim.flight import SimulatorLink

DEPLOY = REPOSITORY / "deploy"


def configured(path, *flags):
    run.configure(parser := argparse.ArgumentParser())
    apply_config(path, parser, arguments := parser.parse_args(flags))
    return arguments


def test_the_shipped_settings_only_observe():
    arguments = configured(DEPLOY / "ardusoar.toml")
    assert (arguments.connect, arguments.observe, arguments.web) == ("/dev/serial0,921600", True, None)


@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_the_command_line_outranks_the_file_and_paths_count_from_its_folder(tmp_path, encoding, end):
    lines = ['orbit = "guided"', "system = 7", 'params = "a.param"', 'signing_key = "clé"', "web = true", "keep = 5"]
    (tmp_path / "a.toml").write_bytes(end.join(lines).encode(encoding))
    got = configured(tmp_path / "a.toml", "--orbit=auto", "--params", "b.param", "--keep", "2000")
    assert (got.orbit, got.system, got.keep, got.web) == ("auto", 7, 2000, ("127.0.0.1", 8191))
    assert (got.params, got.signing_key) == ([tmp_path / "a.param", Path("b.param")], tmp_path / "clé")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("obsreve = true", "The nearest is observe"),
        ('observe = "false"', "true or false"),
        ("connect = /dev/serial0", "line 1"),
        ('orbit = "round"', "Choose one of"),
        ("system = 300", "1 to 255"),
        ("keep = nan", "above zero"),
        ("record = true", "needs one value"),
        ("signing-key = 'a'\nsigning_key = 'b'", "twice"),
        ("version = 2", "Upgrade"),
        ("[run]\nobserve = true", "not a setting"),
        ("observe = true", "--connect is required"),
    ],
)
def test_mistakes_in_the_file_are_named(tmp_path, capsys, text, complaint):
    (tmp_path / "a.toml").write_text(text)
    assert main(["run", "--config", str(tmp_path / "a.toml")]) == 2
    assert complaint in capsys.readouterr().err


def test_the_unit(tmp_path):
    unit = configparser.ConfigParser()
    unit.read(DEPLOY / "ardusoar.service")
    assert unit["Service"]["User"] != "root"
    assert float(unit["Service"]["TimeoutStopSec"]) > HAND_BACK_S + 10  # Closing the files takes time too.
    analyze = shutil.which("systemd-analyze") or pytest.skip("no systemd-analyze on PATH")
    text = (DEPLOY / "ardusoar.service").read_text().replace("/opt/ardusoar/bin/ardusoar", sys.executable)
    (tmp_path / "ardusoar.service").write_text(text)
    verdict = subprocess.run([analyze, "verify", tmp_path / "ardusoar.service"], capture_output=True, text=True)
    assert (verdict.returncode, "ardusoar" in verdict.stderr) == (0, False), verdict.stderr


def test_a_start_under_systemd_with_saved_settings_and_a_busy_web_port(tmp_path):
    (tmp_path / "a.param").write_text("ASOAR_FENCE_GAP,10\n")
    (tmp_path / "s.param").write_text("# ardusoar-saved-settings version 1\nASOAR_FENCE_GAP,35\n")
    with (
        served(aloft()) as url,
        socket.create_server(("127.0.0.1", 0)) as busy,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd,
    ):
        systemd.bind(str(tmp_path / "n"))
        systemd.settimeout(60)
        config = f'connect = "{url}"\nparams = ["a.param"]\nsaved = "s.param"\nweb = {busy.getsockname()[1]}'
        (tmp_path / "a.toml").write_text(config)
        environment = {"NOTIFY_SOCKET": str(tmp_path / "n"), "WATCHDOG_USEC": "200000"}
        with ardusoar(tmp_path, "run", "--config", "a.toml", **environment) as service:
            assert [systemd.recv(99) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
            service.expect("Looking for lift")  # Nobody reads the notifications any more.
            service.process.send_signal(signal.SIGTERM)
            output = service.finish()
    assert "ASOAR_FENCE_GAP is 35, as saved in s.param, over 10 from --params" in output
    assert "Flying with no live page" in output
    assert '"ASOAR_FENCE_GAP":35' in next(tmp_path.glob("flights/*.jsonl")).read_text()


@pytest.mark.skipif(MOSQUITTO is None, reason="there is no `mosquitto` on PATH")
@pytest.mark.parametrize("command", ["run", "demo"])
def test_the_commands_publish_to_a_broker(tmp_path, command):
    pytest.importorskip("aiomqtt", reason="needs the mqtt extra")
    with served(aloft()) as url, Mosquitto(tmp_path) as broker, Watcher(broker) as watcher:
        link = ["--connect", url] if command == "run" else []
        with ardusoar(tmp_path, command, *link, "--mqtt", broker.url) as program:
            wait_for(lambda: watcher.bodies("telemetry"))
            program.process.send_signal(signal.SIGINT)
            # If it were killed before it hung up, it would be "lost".
            wait_for(lambda: program.process.poll() is not None)
            wait_for(lambda: not watcher.bodies("status")[-1]["online"])
        assert watcher.bodies("status")[-1]["reason"] == "stopped"


def old_recording(folder, stem, header='{"format":"ardusoar-decisions","version":1}\n'):
    (folder / f"{stem}.tlog").write_bytes(bytes(300_000))
    if header:
        (folder / f"{stem}.decisions.jsonl").write_text(header)


async def record(folder, keep_mb=2000, seconds=20):
    def wait_for_the_disk():
        if simulator.steps == seconds * 10 - 10:
            wait_for(lambda: service.recorder.trouble or not service.recorder._frames)
            service.recorder._thread.join(0.2)

    simulator, events = aloft(), []
    service = Service(SimulatorLink(simulator, seconds, wait_for_the_disk), Options(), folder, keep_mb=keep_mb)
    service.companion.on_event.append(events.append)
    await service.run()
    return " ".join(event.text for event in events)


async def test_only_our_oldest_recordings_are_deleted_and_each_is_named(tmp_path):
    ours = ["2020-01-02_000000", "2020-01-02_000000_2", "2020-01-02_000000_10", "2020-01-03_000000"]
    for stem in (*ours, "best flight"):
        old_recording(tmp_path, stem)
    old_recording(tmp_path, "2020-01-01_000001", header=None)
    old_recording(tmp_path, "2020-01-01_000002", header="{}")
    old_recording(tmp_path, "2020-01-01_000003")
    (tmp_path / "2020-01-01_000003.tlog").unlink()
    (tmp_path / "2020-01-01_000003.tlog").symlink_to("best flight.tlog")
    (tmp_path / f"{ours[0]}.html").write_text("a report")
    before = set(os.listdir(tmp_path))
    said = await record(tmp_path, keep_mb=0.8)
    gone = {stem + suffix for stem in ours[:2] for suffix in (".tlog", ".decisions.jsonl")}
    assert before - set(os.listdir(tmp_path)) == gone
    assert f"Deleted the oldest recordings (0.6 MB) to keep 0.8 MB: {ours[0]}, {ours[1]}" in said


async def test_one_long_recording_stops_at_the_limit(tmp_path):
    assert "have reached 0.01 MB. Flying on; restart" in await record(tmp_path, keep_mb=0.01)
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= 10_000


async def test_a_recording_that_another_copy_is_writing_is_not_deleted(tmp_path):
    other = Recorder(tmp_path, Options())
    other.frame(bytes(300_000), 0)
    wait_for(lambda: other.path and other.path.with_suffix(".decisions.jsonl").stat().st_size)
    await record(tmp_path, keep_mb=0.2)
    other.close()
    assert other.path.exists()


async def test_a_card_that_something_else_filled_costs_no_old_flight(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=99e6))
    old_recording(tmp_path, "2020-01-01_000000")
    assert "under 100 MB of the disk is free. Flying on; free some space" in await record(tmp_path)
    assert len(os.listdir(tmp_path)) == 2


async def test_a_folder_that_may_not_be_written_is_not_called_full(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))

    monkeypatch.setattr(recorders, "FileIO", refuse)
    assert "Permission denied. Flying on; give --record a folder" in await record(tmp_path)
