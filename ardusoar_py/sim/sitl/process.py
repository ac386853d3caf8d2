"""Real ArduPlane SITL as a child process, with its serial ports on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.link.steer.script import script_source
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.sim import ground_station
from ardusoar_py.sim.plan import HOME, HOME_AMSL

LOOPBACK = "127.0.0.1"
SILENT_S = 30.0


def find_arduplane() -> str | None:
    return os.environ.get("ARDUPLANE") or shutil.which("arduplane")


def glider_parameters() -> Path:
    """A wheel carries the file beside this module; a checkout keeps it in params/."""
    packaged = Path(__file__).with_name("sitl-glider.param")
    return packaged if packaged.exists() else Path(__file__).parents[3] / "params" / packaged.name


def free_udp_port() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


class UdpWire:
    """A ground station's end of one of SITL's serial ports."""

    def __init__(self) -> None:
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self._socket.bind((LOOPBACK, 0))
        self._socket.settimeout(SILENT_S)
        self.port = int(self._socket.getsockname()[1])
        self._codec = Codec(ground_station.SYSTEM, ground_station.COMPONENT)
        self._peer: object = None

    def send(self, message: Message) -> None:
        if isinstance(self._peer, tuple):
            self._socket.sendto(self._codec.encode(message), self._peer)

    def receive(self) -> list[Message]:
        try:
            data, self._peer = self._socket.recvfrom(65536)
        except TimeoutError:
            raise UserError("SITL has gone silent. Check that `arduplane --help` runs on this machine.") from None
        return list(self._codec.decode(data))

    def close(self) -> None:
        self._socket.close()


class Sitl:
    """SITL's glider. `station` is on SERIAL0; `links` are what to give `--connect`, for SERIAL1 and SERIAL2."""

    def __init__(
        self,
        parameters: Mapping[str, float],
        script: bool | str,
        speedup: float = 20.0,
        ports: tuple[int, int] | None = None,
    ) -> None:
        """`script` may be the source of one to load in place of ours.

        `ports` are the UDP ports that SERIAL1 and SERIAL2 send to; without them, two free ones.
        """
        binary = shutil.which(find_arduplane() or "arduplane")
        if binary is None:
            raise UserError("there is no ArduPlane SITL here. Put `arduplane` on PATH, or set ARDUPLANE to its path.")
        self._folder = tempfile.TemporaryDirectory(prefix="ardusoar-sitl-")
        self.folder = Path(self._folder.name)
        values = {"SCR_ENABLE": int(bool(script)), "SERIAL1_PROTOCOL": 2, "SERIAL2_PROTOCOL": 2, **parameters}
        (self.folder / "glider.parm").write_text(glider_parameters().read_text(encoding="utf-8"), encoding="utf-8")
        (self.folder / "flight.parm").write_text("".join(f"{name} {value}\n" for name, value in values.items()))
        if script:
            (self.folder / "scripts").mkdir()
            (self.folder / "scripts" / "ardusoar.lua").write_text(
                script_source() if script is True else script, encoding="utf-8"
            )

        self._wire = UdpWire()
        self.station = ground_station.GroundStation(self._wire)
        serials = (self._wire.port, *(ports or (free_udp_port(), free_udp_port())))
        self.links = [f"udp:{LOOPBACK}:{port}" for port in serials[1:]]
        command = [os.path.abspath(binary), "--model", "plane-soaring", "--speedup", f"{speedup:g}", "--wipe"]
        command += ["--home", f"{HOME.lat},{HOME.lon},{HOME_AMSL},0", "--defaults", "glider.parm,flight.parm"]
        command += [f"--serial{number}=udpclient:{LOOPBACK}:{port}" for number, port in enumerate(serials)]
        command += [*(f"--serial{number}=none" for number in range(5, 9)), f"--rc-in-port={free_udp_port()}"]
        with open(self.folder / "sitl.log", "wb") as log:
            self._process = subprocess.Popen(command, cwd=self.folder, stdout=log, stderr=subprocess.STDOUT)

    @property
    def pid(self) -> int:
        return self._process.pid

    def __enter__(self) -> "Sitl":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()
        self._wire.close()
        self._folder.cleanup()
