"""A glider short of a thermal, and the ways that these tests reach it."""

import asyncio
import os
import re
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from scenarios import rig

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import COMPONENT, mav
from ardusoar_py.model.geo import bearing, offset
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import frame_for
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.server import Server
from ardusoar_py.sim.simulator import Simulator

REPOSITORY = Path(__file__).parents[2]
PATIENCE_S = 60
PARAMETERS = rig.PARAMETERS | {"SOAR_VSPEED": 0.3, "SOAR_MIN_THML_S": 120}  # These make a climb last.


def aloft(parameters=None):
    simulator = Simulator(
        AIRFRAMES["sitl"], None, PARAMETERS | (parameters or {}), circuit(rig.ROUTE, rig.WAYPOINT_ALT)
    )
    course = bearing(*rig.ROUTE[:2])
    simulator.start_aloft(offset(rig.ROUTE[0], course, 20), 120, course, 3)
    return simulator


def wait_for(condition):
    give_up = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.02)
    return result


def stop_reading(url):
    client = socket.socket()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    client.connect(("127.0.0.1", urlsplit(url).port))
    client.sendall(b"GET /news HTTP/1.1\r\nHost: localhost\r\n\r\n")
    return client


class SimulatedStation:
    """A ground station on a port of its own. Everything passes as bytes, so values are real float32s."""

    def __init__(self, simulator, plan, component=190):
        self._simulator, self._plan, self._codec = simulator, dict(plan), Codec(255, component)
        self._heard, self._second = [], None
        self._port = simulator.open_port(lambda message: self._heard.append((simulator.time, message)))

    def step(self):
        if self._simulator.steps % 10 == 0:
            beat = mav.MAVLink_heartbeat_message(mav.MAV_TYPE_GCS, mav.MAV_AUTOPILOT_INVALID, 0, 0, 0, 3)
            for message in (beat, *self._plan.pop(round(self._simulator.time), ())):
                self._port.hear(next(self._codec.decode(self._codec.encode(message))))
        if self._second:
            self._second.step()

    def heard(self, kind):
        return [(at, m) for at, m in self._heard if (m.get_type(), m.get_srcComponent()) == (kind, COMPONENT)]

    def second_link(self):
        self._second = _Passenger(self._simulator)
        return self._second


class _Passenger:
    """A Link to a simulator that another link is stepping."""

    def __init__(self, simulator):
        self._simulator, self._codec, self._down, self._receive = simulator, Codec(), [], None
        self._port = simulator.open_port(lambda message: self._down.append(frame_for(self._codec, message)))
        self.sent = set()

    def clock(self):
        return self._simulator.time

    def write(self, data):
        for message in self._codec.decode(data):
            self.sent.add(message.get_type())
            self._port.hear(message)

    def step(self):
        if self._receive:
            data, self._down = b"".join(self._down), []
            self._receive(data)

    async def run(self, receive, report):
        self._receive, stepped = receive, -1
        while stepped < (stepped := self._simulator.steps):
            await asyncio.sleep(0.05)


@contextmanager
def served(simulator, speedup=20):
    """Yields the URL. The simulator stands still until a client has connected."""
    server, done, ports = Server(simulator, speedup), threading.Event(), []

    async def serve():
        ports.append(await server.listen(0))
        while not (simulator.ports or done.is_set()):
            await asyncio.sleep(0.01)
        await server.run(until=done.is_set)

    thread = threading.Thread(target=lambda: asyncio.run(serve()))
    thread.start()
    try:
        yield f"tcp:127.0.0.1:{wait_for(lambda: ports)[0]}"
    finally:
        done.set()
        thread.join()


class Program:
    """Python in a process of its own, with its output in a file."""

    def __init__(self, folder, *arguments, **environment):
        self._output = folder / f"output-{time.monotonic_ns()}"
        inherited = {name: value for name, value in os.environ.items() if name != "NOTIFY_SOCKET"}
        environment = (
            inherited | {"PYTHONPATH": os.pathsep.join(map(str, (REPOSITORY, REPOSITORY / "tests")))} | environment
        )
        with self._output.open("w") as output:
            command = [sys.executable, *map(str, arguments)]
            self.process = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    @property
    def output(self):
        return self._output.read_text()

    def expect(self, pattern):
        wait_for(lambda: self.process.poll() is not None or re.search(pattern, self.output))
        found = re.search(pattern, self.output)
        assert found, self.output
        return found

    def finish(self):
        assert self.process.wait(PATIENCE_S) == 0, self.output
        assert "Traceback" not in self.output
        return self.output


def ardusoar(folder, *arguments, **environment):
    return Program(folder, "-m", "ardusoar_py", *arguments, **environment)
