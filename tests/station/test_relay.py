"""A ground station that reaches the autopilot through us."""

import asyncio
import socket
import sys
from contextlib import closing, suppress

import pytest
from service.harness import PARAMETERS, aloft, ardusoar, served

from ardusoar_py.cli import main
from ardusoar_py.companion import Options
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.link.wire.url import Address
from ardusoar_py.model.events import State
from ardusoar_py.model.modes import Mode
from ardusoar_py.service import Service
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.sim.ground_station import GroundStation
from ardusoar_py.sim.plan import COMES_HOME, HOME, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.station.relay import Relay


class Screen:
    """It listens on a UDP port, and answers whoever sends to it."""

    def __init__(self):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.socket.setblocking(False)
        self.port, self.peer, self.codec = self.socket.getsockname()[1], None, Codec(255, 190)
        self.wait = lambda: None

    def send(self, message):
        if self.peer:
            self.socket.sendto(self.codec.encode(message), self.peer)

    def receive(self):
        self.wait()
        heard = []
        with suppress(BlockingIOError):
            while True:
                data, self.peer = self.socket.recvfrom(4096)
                heard += self.codec.decode(data)
        return heard

    def close(self):
        self.socket.close()


class Laptop:
    """The service and a ground station. Time passes as the ground station listens."""

    def __init__(self, screen, relay):
        self.simulator = Simulator(
            AIRFRAMES["sitl"], None, PARAMETERS | COMES_HOME, circuit(((-900, -260),)), script=None
        )
        self.simulator.station_assumed = False
        self.link = SimulatorLink(self.simulator, 1e9)
        self.service = Service(self.link, Options(from_ground=True), relay=relay)
        self.station = GroundStation(screen)
        self.station.streams = {}
        self._loop = asyncio.new_event_loop()
        self._task = self._loop.create_task(self.service.run())
        screen.wait = lambda: self._loop.run_until_complete(asyncio.sleep(0))

    def circle(self):
        self.station.fly(45)
        self.simulator.start_aloft((0, -260), 150, 3.14)
        assert self.station.until(lambda: self.service.companion.snapshot.state is State.CIRCLING, 60)
        self.station.fly(5)

    def close(self):
        self.service.stop()
        self._loop.run_until_complete(self._task)
        self._loop.close()


@pytest.fixture
def laptop():
    with (
        closing(Screen()) as screen,
        closing(Relay(Address("udp", "127.0.0.1", screen.port))) as relay,
        closing(Laptop(screen, relay)) as both,
    ):
        yield both


def test_it_reads_and_sets_parameters_and_uploads_a_mission_which_we_then_read(laptop):
    station = laptop.station
    station.fly(45)
    station.set_parameter("SOAR_ALT_MAX", 321)
    station.outbox.send(mav.MAVLink_param_set_message(1, 191, b"ASOAR_HURRY", 0.25, mav.MAV_PARAM_TYPE_REAL32))
    assert station.get_parameter("SOAR_ALT_MAX") == 321
    station.upload(mission := circuit(((-700, -260),)))
    station.fly(8)
    companion = laptop.service.companion
    assert (companion.settings["SOAR_ALT_MAX"], companion.settings["ASOAR_HURRY"]) == (321, 0.25)
    assert [item.lat for item in companion.report.mission.items] == pytest.approx(
        [item.lat for item in mission], abs=1e-7
    )


def test_it_is_no_rival_sees_our_words_and_gets_no_answers_of_ours(laptop):
    heard = []
    laptop.station.on_message.append(heard.append)
    laptop.circle()
    kinds = {(message.get_type(), message.get_srcComponent()) for message in heard}
    assert {("ATTITUDE", 1), ("NAMED_VALUE_FLOAT", 191), ("HEARTBEAT", 191)} <= kinds
    assert not {("COMMAND_ACK", 1), ("MISSION_COUNT", 1), ("COMMAND_INT", 191)} & kinds
    assert any(text.startswith("Soar: Thermal") for _, _, text in laptop.station.texts)


def test_its_fly_to_stands(laptop):
    laptop.circle()
    place = [round(degrees * 1e7) for degrees in HOME.to_global(300, 300)]
    laptop.station.outbox.command_at(mav.MAV_CMD_DO_REPOSITION, (-1, 1, 0, 0), *place, 800)
    laptop.station.fly(15)
    firmware = laptop.simulator.firmware
    assert firmware.mode == Mode.GUIDED and firmware.target == pytest.approx((300, 300), abs=0.1)


def test_its_usual_rates_do_not_fill_the_radio(laptop):
    laptop.station.fly(60)
    heard = []
    laptop.station.on_message.append(heard.append)
    laptop.station.outbox.send(mav.MAVLink_request_data_stream_message(1, 1, 0, 10, 1))
    laptop.station.fly(10)
    assert sum(message.get_type() == "RAW_IMU" for message in heard) <= 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to send")
def test_the_command_serves_a_ground_station(tmp_path):
    with closing(Screen()) as screen, served(aloft(COMES_HOME)) as url:
        flags = ["--connect", url, "--from-ground", "--station", f"127.0.0.1:{screen.port}"]
        with ardusoar(tmp_path, "run", *flags) as program:
            program.expect("Looking for lift")
            assert "HEARTBEAT" in {message.get_type() for message in screen.receive()}
            program.process.terminate()
            assert "failsafe is about to fire" in program.finish()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--connect", "udp:0.0.0.0:14550", "--from-ground"], "--station 127.0.0.1:14551"),
        (["--connect", "COM3", "--from-ground", "--station", "tcp:127.0.0.1:5"], "not a UDP port"),
        (["--connect", "COM3", "--station", "127.0.0.1:14550"], "Add --from-ground"),
    ],
)
def test_slips_on_the_command_line(flags, words, capsys):
    assert main(["run", *flags]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("command", [["run"], ["check"], ["setup"], ["params", "pull"]])
def test_with_no_link_the_likely_ports_are_listed(command, monkeypatch, capsys):
    from serial.tools import list_ports
    from serial.tools.list_ports_common import ListPortInfo

    ports = [ListPortInfo(name, skip_link_detection=True) for name in ("COM1", "COM4", "COM7")]
    ports[1].vid, ports[2].vid = 0x0403, 0x1209
    monkeypatch.setattr(list_ports, "comports", lambda: ports)
    assert main(command) == 2
    said = capsys.readouterr().err
    assert "--connect COM4,57600   a radio" in said and "--connect COM7,115200   an autopilot" in said
    assert "COM1" not in said
