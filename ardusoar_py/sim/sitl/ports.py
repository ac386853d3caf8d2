"""Our ends of the UDP ports on loopback that SITL sends to: its serial ports, and its JSON backend."""

import socket
import struct
import time
from contextlib import suppress

from ardusoar_py.sim.aircraft.rigid_glider import RigidGlider
from ardusoar_py.sim.sitl.firmware import LOOPBACK, SILENT_S, Arduplane

_SERVOS = struct.Struct("<4xI4H")  # This has the frame's number, and the first four outputs.
# The firmware's parser is not a general one. It wants no space before a value.
_STATE = (
    b'\n{"timestamp":%.6f,"imu":{"gyro":[%.5f,%.5f,%.5f],"accel_body":[%.4f,%.4f,%.4f]},"position":[%.3f,%.3f,%.3f],'
    b'"attitude":[%.5f,%.5f,%.5f],"velocity":[%.3f,%.3f,%.3f],"airspeed":%.3f}\n'
)


class SitlPort:
    def __init__(self) -> None:
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        self._socket.bind((LOOPBACK, 0))
        self._socket.setblocking(False)
        self.number = int(self._socket.getsockname()[1])
        self._peer: tuple[str, int] | None = None

    def write(self, data: bytes) -> None:
        if self._peer:
            self._socket.sendto(data, self._peer)

    def close(self) -> None:
        self._socket.close()


class SerialPort(SitlPort):
    def read(self) -> bytes:
        """All that has come."""
        packets = []
        with suppress(BlockingIOError):
            while True:
                packet, self._peer = self._socket.recvfrom(4096)
                packets.append(packet)
        return b"".join(packets)


class PhysicsPort(SitlPort):
    """The firmware sends its servos here, and its clock stands still until we say how the aircraft has moved."""

    def __init__(self) -> None:
        super().__init__()
        self._socket.settimeout(1.0)
        self._frame = -1

    def controls(self, firmware: Arduplane) -> tuple[float, float, float, float]:
        """Waits for the next aileron, elevator, throttle and rudder."""
        give_up = time.monotonic() + SILENT_S
        while True:
            try:
                packet, self._peer = self._socket.recvfrom(128)
            except TimeoutError:
                if not firmware.running or time.monotonic() > give_up:
                    raise firmware.gone() from None
                continue
            frame, aileron, elevator, throttle, rudder = _SERVOS.unpack_from(packet)
            if frame != self._frame:  # It repeats a frame for each second that we keep it waiting.
                self._frame = frame
                return _throw(aileron), _throw(elevator), max(throttle - 1000, 0) / 1000, _throw(rudder)

    def answer(self, at: float, glider: RigidGlider) -> None:
        place = (glider.north, glider.east, -glider.alt)
        attitude = (glider.roll, glider.pitch, glider.heading)
        self.write(
            _STATE % (at, *glider.rates, *glider.felt, *place, *attitude, *glider.velocity, glider.true_airspeed)
        )


def _throw(pulse: int) -> float:
    return (pulse - 1500) / 500 if pulse else 0.0
