"""Real ArduPlane flying SITL's own glider. Its time passes only while its ground station listens."""

import socket
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.sim.ground_station import GroundStation
from ardusoar_py.sim.plan import HOME, HOME_AMSL
from ardusoar_py.sim.sitl.console import Console
from ardusoar_py.sim.sitl.firmware import LOOPBACK, Arduplane, find_arduplane, free_udp_port
from ardusoar_py.sim.sitl.laggards import Laggards

__all__ = ["Sitl", "find_arduplane", "free_udp_port", "glider_parameters"]

PACE_HZ = 25  # SITL can be held only when it has written something, so it is made to write this often.


def glider_parameters() -> Path:
    """A wheel carries the file beside this module; a checkout keeps it in params/."""
    packaged = Path(__file__).with_name("sitl-glider.param")
    return packaged if packaged.exists() else Path(__file__).parents[3] / "params" / packaged.name


class Sitl:
    """`station` is on SERIAL0; `links` are what to give `--connect`, for SERIAL1 and SERIAL2."""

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
        ports = ports or (free_udp_port(), free_udp_port())
        self.links = [f"udp:{LOOPBACK}:{port}" for port in ports]
        values = {**read_parameters([glider_parameters()]).values, **parameters}
        flags = ["--model", "plane-soaring", "--speedup", f"{speedup:g}"]
        near, far = socket.socketpair()
        with far, ExitStack() as stack:
            stack.enter_context(near)
            firmware = Arduplane(flags, values, script, HOME, HOME_AMSL, dict(enumerate(ports, 1)), far)
            stack.callback(firmware.close)
            self._cleanup = stack.pop_all()
        self.folder = firmware.folder
        self._laggards = Laggards(firmware.pid)
        self.station = GroundStation(Console(near, firmware, self._laggards))
        self.station.streams["SYSTEM_TIME"] = PACE_HZ

    def wait_for(self, pid: int) -> None:
        """From now on, time stands still while that process has work to do."""
        self._laggards.add(pid)

    def __enter__(self) -> "Sitl":
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()
