"""Real ArduPlane flying our glider in our sky. Its time passes only in `step`, so a busy machine cannot spoil it."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.mission import TAKEOFF
from ardusoar_py.model.modes import SOARING, Switch
from ardusoar_py.sim import ground_station
from ardusoar_py.sim.air.hills import land_under
from ardusoar_py.sim.aircraft.design import Design
from ardusoar_py.sim.aircraft.rigid_glider import RigidGlider, Stage, load_jsbsim
from ardusoar_py.sim.sitl import terrain
from ardusoar_py.sim.sitl.firmware import Arduplane, require_arduplane
from ardusoar_py.sim.sitl.fitting import FRAME_HZ, fitted
from ardusoar_py.sim.sitl.laggards import Laggards
from ardusoar_py.sim.sitl.outing import Outing
from ardusoar_py.sim.sitl.ports import PhysicsPort, SerialPort

FRAMES = 10  # A step has this many. The air, the script and the companion are looked at once in each step.
FLAT_OUT = 1000.0  # This is a multiple of real time.


def check_installed() -> None:
    """Raises UserError if the firmware or the physics is missing."""
    require_arduplane()
    load_jsbsim()


class Rehearsal:
    """`station` is on SERIAL0, and `companion_port` on SERIAL1. `speedup` is the fastest that it may go."""

    dt = FRAMES / FRAME_HZ

    def __init__(self, outing: Outing, design: Design, speedup: float | None = None) -> None:
        self._outing = outing
        land = land_under(outing.sky)
        self.glider = RigidGlider(design, outing.field_amsl, 1 / FRAME_HZ, land)
        self.motor_s = 0.0
        self._frames = 0
        self._launched_at = 0.0
        self._codec = Codec(ground_station.SYSTEM, ground_station.COMPONENT)
        self.station = ground_station.GroundStation(self, outing.frame)
        if land:
            terrain.serve_terrain(self.station, land, outing.frame, outing.field_amsl)
        with ExitStack() as stack:
            self._physics = stack.enter_context(closing(PhysicsPort()))
            self._station_port = stack.enter_context(closing(SerialPort()))
            self.companion_port = stack.enter_context(closing(SerialPort()))
            flags = ["--model", "JSON", f"--sim-port-out={self._physics.number}", f"--speedup={speedup or FLAT_OUT:g}"]
            values = fitted(design, outing.parameters) | (terrain.PARAMETERS if land else {})
            ports = {0: self._station_port.number, 1: self.companion_port.number}
            self._firmware = Arduplane(flags, values, outing.script, outing.frame, outing.field_amsl, ports)
            stack.callback(self._firmware.close)
            self._cleanup = stack.pop_all()
        self._laggards = Laggards(self._firmware.pid)

    @property
    def time(self) -> float:
        """Since the launch, which is when the sky's time begins."""
        return 0.0 if self.glider.stage is Stage.HELD else self._frames / FRAME_HZ - self._launched_at

    @property
    def landed(self) -> bool:
        return self.glider.stage is Stage.LANDED

    def launch(self, soaring: Switch) -> None:
        """Upload the mission, the fence and the rally points, set the soaring switch, arm in AUTO, and throw."""
        outing = self._outing
        station = self.station
        station.upload(outing.mission)
        if outing.fence:
            station.upload(outing.fence, mav.MAV_MISSION_TYPE_FENCE)
        if outing.rallies:
            station.upload(outing.rallies, mav.MAV_MISSION_TYPE_RALLY)
        station.outbox.command(mav.MAV_CMD_DO_AUX_FUNCTION, SOARING, soaring)
        station.launch()
        take_off = next((item.alt for item in outing.mission if item.command == TAKEOFF), 0.0)
        self._launched_at = self._frames / FRAME_HZ
        self.glider.throw(0.0 if self.glider.design.airframe.motor_power else take_off + 1)
        self.companion_port.read()  # A companion starts now, and has no use for old telemetry.

    def step(self) -> None:
        self.station.listen()
        del self.station.track[:-1]  # Hours of it would fill the memory.

    def send(self, message: Message) -> None:
        """From `station`, whose wire this is."""
        self._station_port.write(self._codec.encode(message))

    def receive(self) -> list[Message]:
        """Fly for `dt`, and return what `station` hears."""
        glider = self.glider
        physics = self._physics
        glider.meet(self._outing.sky.air(self.time, glider.north, glider.east, glider.alt))
        for _ in range(FRAMES):
            glider.step(physics.controls(self._firmware))
            self._frames += 1
            physics.answer(self._frames / FRAME_HZ, glider)
        if glider.throttle > 0.02 and glider.stage is not Stage.HELD:
            self.motor_s += self.dt
        self._laggards.wait()
        return list(self._codec.decode(self._station_port.read()))

    def __enter__(self) -> "Rehearsal":
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()


class RehearsalLink:
    """A Link by which the whole service flies a rehearsal, until it lands or `is_over`."""

    def __init__(self, rehearsal: Rehearsal, is_over: Callable[[], bool], on_step: Callable[[], None]) -> None:
        self._rehearsal = rehearsal
        self._is_over = is_over
        self._on_step = on_step

    def clock(self) -> float:
        return self._rehearsal.time

    def write(self, data: bytes) -> None:
        self._rehearsal.companion_port.write(data)

    async def run(self, receive: Callable[[bytes], None], report: Callable[[str], None]) -> None:
        for step, telemetry in enumerate(self._steps()):
            receive(telemetry)
            if step % 25 == 0:
                await asyncio.sleep(0)

    def run_alone(self) -> None:
        """With no service."""
        for _ in self._steps():
            pass

    def _steps(self) -> Iterator[bytes]:
        rehearsal = self._rehearsal
        while not (rehearsal.landed or self._is_over()):
            rehearsal.step()
            yield rehearsal.companion_port.read()
            self._on_step()
