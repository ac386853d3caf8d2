"""`ardusoar run` on a serial port at 57,600 baud, against real ArduPlane, with a ground station on another port."""

import os
import re
import select
import signal
import socket
from collections import defaultdict
from contextlib import suppress
from statistics import median

import pytest
from service.harness import PARAMETERS, ardusoar, stop_reading

from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.link.wire.mavlink import COMPONENT, mav
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.model.modes import Mode
from ardusoar_py.station.parameters import NAMES

tty = pytest.importorskip("tty", reason="needs a pseudo-terminal")
BYTES_A_SECOND = 5760
BUFFER = 4096


class Line:
    """One direction of a serial cable."""

    def __init__(self, read, write):
        self._read, self._write, self._queue = read, write, b""
        self.carried = self.lost = 0

    def carry(self, seconds):
        with suppress(BlockingIOError):
            while len(self._queue) < BUFFER // 2:  # Any more is SITL running ahead of us, which no real cable sees.
                self._queue += self._read()
        room = int(seconds * BYTES_A_SECOND)
        data, waiting = self._queue[:room], self._queue[room:]
        self._queue = waiting[:BUFFER]
        self.lost += len(waiting) - len(self._queue)
        self.carried += len(data)
        with suppress(BlockingIOError):
            if data:
                self._write(data)


def _write_all(terminal, data):
    """Catching up with SITL, we write far faster than any cable, so wait for the service to read."""
    while data and select.select([], [terminal], [], 2)[1]:
        data = data[os.write(terminal, data) :]


class Cable:
    """Joins SITL's SERIAL1 to a pseudo-terminal, paced by the vehicle's clock. SITL's own limit stalls a UDP port."""

    def __init__(self, rig):
        self._rig, address = rig, parse_url(rig.sitl.links[0])
        self._port = rig.cleanup.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self._port.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self._port.bind((address.place, address.number))
        self._port.settimeout(30)
        rig.fly(2)  # SITL sends nothing while nobody flies it.
        peer = self._port.recvfrom(65536)[1]
        self._port.setblocking(False)
        near, far = os.openpty()
        tty.setraw(far)
        os.set_blocking(near, False)
        for end in (near, far):
            rig.cleanup.callback(os.close, end)
        self.device, self._boot_ms = os.ttyname(far), None
        self.down = Line(lambda: self._port.recv(65536), lambda data: _write_all(near, data))
        self.up = Line(lambda: os.read(near, BUFFER // 2), lambda data: self._port.sendto(data, peer))
        rig.station.on_message.append(self._tick)
        rig.command("SET_MESSAGE_INTERVAL", mav.MAVLINK_MSG_ID_SYSTEM_TIME, 40_000)

    def load(self, seconds):
        """From the autopilot and to it, as shares of the line."""
        before = [(line, line.carried) for line in (self.down, self.up)]
        self._rig.fly(seconds)
        return [round((line.carried - carried) / seconds / BYTES_A_SECOND, 3) for line, carried in before]

    def _tick(self, message):
        if message.get_type() == "SYSTEM_TIME":
            span, self._boot_ms = message.time_boot_ms - (self._boot_ms or message.time_boot_ms), message.time_boot_ms
            self.down.carry(span / 1000)
            self.up.carry(span / 1000)


def test_a_climb_at_57600_baud(sitl_rig, tmp_path):
    rig = sitl_rig.launch(
        PARAMETERS | {"SERIAL1_BAUD": 57, "SOAR_ALT_CUTOFF": 85}, serve=False, grounded=True, speedup=10
    )
    cable, station, values, readouts = Cable(rig), rig.station, {}, defaultdict(list)

    def hear(m):
        if (m.get_srcSystem(), m.get_srcComponent()) == (1, COMPONENT):
            if m.get_type() == "PARAM_VALUE":
                values[m.param_id] = m.param_value
            elif m.get_type() == "NAMED_VALUE_FLOAT":
                readouts[m.name].append(m.value)

    def lately(name):
        return median(readouts[name][-20:])  # These span a turn or more.

    station.on_message.append(hear)
    with ardusoar(tmp_path, "run", "--connect", f"{cable.device},57600", "--web", "0") as service:
        rig.sitl.wait_for(service.process.pid)
        rig.wait(lambda: "Orbit:" in service.output, 300)
        if page := re.search(r"Live page: (\S+)", service.output):  # There is no page without aiohttp.
            for _ in range(8):
                rig.cleanup.enter_context(stop_reading(page[1]))
        station.launch()
        cruising = cable.load(15)
        rig.wait(lambda: station.mode == rig.mode, 200)
        entry, motor_s = rig.fix.alt, station.motor_s

        station.outbox.send(mav.MAVLink_param_request_list_message(1, COMPONENT))
        rig.wait(lambda: set(values) == set(NAMES), 15)
        for gap in (35, 5000):
            del values["ASOAR_FENCE_GAP"]
            station.outbox.send(mav.MAVLink_param_set_message(1, COMPONENT, b"ASOAR_FENCE_GAP", gap, 9))
            rig.wait(lambda: "ASOAR_FENCE_GAP" in values, 15)
            assert values["ASOAR_FENCE_GAP"] == 35

        circling = cable.load(60)
        assert (station.mode, readouts["SOAR_STATE"][-1]) == (rig.mode, 3), service.output
        # The thermal is 2 m/s, and a little less on the circle. A late start gets time to centre.
        rig.wait(lambda: abs(lately("SOAR_THERM") - 2) < 0.5 and abs(lately("SOAR_NETTO") - 1.8) < 0.4, 90)
        print(f"\nthermal {lately('SOAR_THERM'):.2f}, netto {lately('SOAR_NETTO'):.2f}")
        climb, motor_s = rig.fix.alt - entry, station.motor_s - motor_s
        service.process.send_signal(signal.SIGTERM)
        rig.wait(lambda: service.process.poll() is not None, 100)
        service.finish()
    assert station.mode == Mode.AUTO
    assert read_parameters([tmp_path / "ardusoar-saved.param"]).values == {"ASOAR_FENCE_GAP": 35}
    print(f"{rig.mode.name}: load {cruising} cruising, {circling} circling; climbed {climb:.0f} m, motor {motor_s} s")
    assert climb > 20 and motor_s < 1
    assert max(*cruising, *circling) < 0.7
    assert cable.up.lost == 0
