"""`ardusoar run` as a real process: signals, signing, and a serial adapter that comes and goes."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from ardusoar_py.link.wire.codec import Codec, read_key
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.flight import frame_for

tty = pytest.importorskip("tty", reason="needs a pseudo-terminal")
PATIENCE_S = 60


class Adapter:
    """A pseudo-terminal on one of the simulator's ports. The simulator waits for the service to keep up."""

    def __init__(self, rig, path, key):
        self._path, self._codec, self._ends = path, Codec(key=key, now=time.time()), ()
        self._port = rig.simulator.open_port(self._write)
        self.in_use, self._circling = False, lambda: rig.station.mode == rig.mode
        rig.station.on_message.append(lambda m: m.get_type() == "ATTITUDE" and self._read())
        rig.cleanup.callback(self.unplug)
        self.plug_in()

    def plug_in(self):
        self._ends = os.openpty()
        tty.setraw(self._ends[1])
        os.set_blocking(self._ends[0], False)
        self._path.symlink_to(os.ttyname(self._ends[1]))

    def unplug(self):
        self._path.unlink(missing_ok=True)
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def wait_for_service(self):
        self._read()
        assert select.select(self._ends[:1], [], [], PATIENCE_S)[0]

    def _write(self, message):
        with suppress(BlockingIOError, IndexError):
            os.write(self._ends[0], frame_for(self._codec, message))

    def _read(self):
        if self._ends and self.in_use:
            # In a climb it answers every step.
            select.select(self._ends[:1], [], [], 0.25 if self._circling() else 0.03)
            time.sleep(0.005)
        with suppress(BlockingIOError, IndexError):
            for message in self._codec.decode(os.read(self._ends[0], 65536)):
                self._port.hear(message)


class Process:
    def __init__(self, rig, folder, signed=False):
        self._rig, self._folder = rig, folder
        rig.launch(serve=False, **({} if rig.embedded else {"speedup": 10}))
        (folder / "key").write_text("thermals\n")
        self._flags = ["--signing-key", "key"] if signed else []
        key = read_key(folder / "key") if signed else None
        self.adapter = Adapter(rig, folder / "ttyUSB0", key) if rig.embedded else None
        self.start()
        rig.wait(lambda: rig.station.mode == rig.mode, 150)
        rig.fly(2)

    def start(self):
        url = f"{self._folder / 'ttyUSB0'},921600" if self.adapter else self._rig.sitl.links[0]
        command = [sys.executable, "-m", "ardusoar_py", "run", "--connect", url, *self._flags]
        paths = [str(Path(__file__).parents[up]) for up in (1, 2)]
        with open(self._folder / "output", "a") as output:
            self.process = subprocess.Popen(
                [*command, "--strategy", f"scenarios.strategies:{'Stubborn' if self.adapter else 'Centred'}"],
                cwd=self._folder,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
                stdout=output,
                stderr=output,
            )
        self._rig.cleanup.callback(self.process.wait)
        self._rig.cleanup.callback(self.process.kill)
        if self.adapter:
            self.adapter.wait_for_service()
            self.adapter.in_use = True
        else:
            self._rig.sitl.wait_for(self.process.pid)

    def end(self, number):
        self.process.send_signal(number)
        self._rig.wait(lambda: self.process.poll() is not None, 600)
        if self.adapter:
            self.adapter.in_use = False
        return self.process.returncode

    @property
    def output(self):
        return (self._folder / "output").read_text()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "Ctrl-C"])
def test_signal_hands_back_before_exit(guided_rig, tmp_path, number):
    service = Process(guided_rig, tmp_path, signed=number == signal.SIGINT and guided_rig.embedded)
    assert service.end(number) == 0
    guided_rig.wait(lambda: guided_rig.station.mode == Mode.AUTO, 0.5)
    assert "m: service stopping" in service.output
    assert "Traceback" not in service.output


def test_kill_9(either_rig, tmp_path):
    rig, service = either_rig, Process(either_rig, tmp_path)
    service.end(signal.SIGKILL)
    rig.fly(4)
    if not rig.script:
        assert rig.station.mode == Mode.GUIDED
        service.start()
        rig.wait(lambda: rig.station.mode == Mode.AUTO, 120)
    assert rig.station.mode == Mode.AUTO


def test_serial_adapter_unplugged_and_plugged_in_again(embedded_rig, tmp_path):
    rig, service = embedded_rig, Process(embedded_rig, tmp_path)
    service.adapter.unplug()
    rig.fly(5)
    give_up = time.monotonic() + PATIENCE_S
    while "gone silent" not in service.output and time.monotonic() < give_up:
        time.sleep(0.05)
    service.adapter.plug_in()
    service.adapter.wait_for_service()
    rig.wait(lambda: "m: link lost" in service.output, 15)
    assert rig.station.mode == Mode.AUTO
    assert service.output.count("Plug the adapter in") == 1
