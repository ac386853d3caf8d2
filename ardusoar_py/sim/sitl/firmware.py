"""Real ArduPlane as a child process, in a folder of its own."""

import ctypes
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.link.steer.script import script_source
from ardusoar_py.model.geo import Frame

# SITL has no radio if it cannot bind this port. The system hands out none of these, so no other socket takes it first.
RC_PORTS = range(20000, 30000)
LOOPBACK = "127.0.0.1"
SILENT_S = 60.0
PR_SET_PDEATHSIG = 1


def find_arduplane() -> str | None:
    return os.environ.get("ARDUPLANE") or shutil.which("arduplane")


def require_arduplane() -> str:
    binary = shutil.which(find_arduplane() or "arduplane")
    if binary is None:
        raise UserError("there is no ArduPlane SITL here. Put `arduplane` on PATH, or set ARDUPLANE to its path.")
    return os.path.abspath(binary)


def free_udp_port() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


def _die_with_parent() -> Callable[[], object] | None:
    """What a child must call first. If we were killed, the firmware would otherwise wait for its physics for ever."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL))


class Arduplane:
    def __init__(
        self,
        flags: Sequence[str],
        parameters: Mapping[str, float],
        script: bool | str,
        home: Frame,
        home_amsl: float,
        udp_ports: Mapping[int, int],
        console: socket.socket | None = None,
    ) -> None:
        """`script` may be the source of one to load in place of ours.

        Each serial port in `udp_ports` sends to that port on loopback. A `console` serves as SERIAL0.
        """
        command = [require_arduplane(), *flags, "--defaults", "flight.parm"]
        command += ["--home", f"{home.lat},{home.lon},{home_amsl},0", f"--rc-in-port={secrets.choice(RC_PORTS)}"]
        # A port that is left alone would listen on every interface.
        paths = dict.fromkeys((1, 2, 5, 6, 7, 8), "none")
        paths |= {number: f"udpclient:{LOOPBACK}:{port}" for number, port in udp_ports.items()}
        command += [f"--serial{number}={path}" for number, path in paths.items()]
        if console:
            command.append("--console")

        self._folder = tempfile.TemporaryDirectory(prefix="ardusoar-sitl-")
        self.folder = Path(self._folder.name)
        values = {"SCR_ENABLE": int(bool(script)), "SERIAL1_PROTOCOL": 2, "SERIAL2_PROTOCOL": 2, **parameters}
        (self.folder / "flight.parm").write_text("".join(f"{name} {value}\n" for name, value in values.items()))
        if script:
            (self.folder / "scripts").mkdir()
            source = script_source() if script is True else script
            (self.folder / "scripts" / "ardusoar.lua").write_text(source, encoding="utf-8")
        with open(self.folder / "sitl.log", "wb") as log:
            reads = console.fileno() if console else subprocess.DEVNULL
            writes = console.fileno() if console else log.fileno()
            try:
                self._process = subprocess.Popen(
                    command, cwd=self.folder, stdin=reads, stdout=writes, stderr=log, preexec_fn=_die_with_parent()
                )
            except OSError as error:
                self._folder.cleanup()
                raise UserError(f"cannot run {command[0]}: {error.strerror}. Get the SITL for this machine.") from None

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def gone(self) -> UserError:
        """What to raise when it no longer answers."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        what = "has gone silent" if self.running else f"stopped with status {self._process.returncode}"
        said = (self.folder / "sitl.log").read_text(errors="replace").strip().rpartition("\n")[2]
        last_words = f", after saying {said!r}" if said else ""
        return UserError(f"SITL {what}{last_words}. Check that `arduplane --help` runs on this machine.")

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._folder.cleanup()
