"""The compose file's own command lines, run against a local SITL."""

import re
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml
from mosquitto import MOSQUITTO, Mosquitto, Watcher, wait_for

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.sitl.process import find_arduplane, free_udp_port

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
FLY = [sys.executable, str(ROOT / "sitl/fly.py")]
MISSION = (ROOT / "sitl/mission.waypoints").read_text()


def test_ports_are_published_on_loopback_only():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert ports and all(port.startswith("127.0.0.1:") for port in ports)


@pytest.fixture
def broker(tmp_path):
    """With compose's settings, on a free port."""
    if MOSQUITTO is None:
        pytest.skip("there is no `mosquitto` on PATH")
    pytest.importorskip("paho.mqtt", reason="MQTT needs aiomqtt")
    settings = (ROOT / SERVICES["broker"]["volumes"][0].partition(":")[0]).read_text()
    assert "\nlistener 1883\n" in settings and SERVICES["broker"]["ports"] == ["127.0.0.1:1883:1883"]
    with Mosquitto(tmp_path, settings.replace("listener 1883", "")) as broker:
        yield broker


def test_the_brokers_settings_let_a_client_in(broker):
    with Watcher(broker) as watcher:
        watcher.publish("ardusoar/test", {"v": 1})
        assert wait_for(lambda: watcher.bodies("test")) == [{"v": 1}]


def test_the_service_has_the_broker_and_the_extra_for_it():
    service = SERVICES["ardusoar"]
    assert "mqtt://broker:1883" in service["command"] and "broker" in service["depends_on"]
    assert re.search(r"pip install .*/src\[.*mqtt", (ROOT / "Dockerfile").read_text())


@pytest.mark.parametrize("name", ["Dockerfile", "sitl/Dockerfile"])
def test_images_copy_files_that_exist(name):
    copies = re.findall(r"^COPY (?:--\S+ )?(.+) \S+$", (ROOT / name).read_text(), re.MULTILINE)
    assert copies and all((ROOT / source).exists() for copy in copies for source in copy.split())


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("SOAR_ENABLE,1\n", "not a mission"),
        (MISSION.replace("\t200\t", "\thigh\t"), "line 4"),
        (MISSION.replace("-35.", "-36."), "another field"),
    ],
    ids=["parameters", "word", "elsewhere"],
)
def test_a_bad_mission_is_refused(tmp_path, text, complaint):
    (tmp_path / "bad").write_text(text)
    done = subprocess.run([*FLY, "--mission", tmp_path / "bad"], capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and complaint in done.stderr


@pytest.mark.sitl
@pytest.mark.skipif(find_arduplane() is None, reason="no arduplane on PATH")
def test_it_takes_off_soars_and_goes_on_with_no_typing(broker, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        tcp = probe.getsockname()[1]
    local = {"${SPEEDUP:-1}": "20", "14551": str(free_udp_port()), "0.0.0.0:5760": f"127.0.0.1:{tcp}"}
    local["udp:127.0.0.1:14551"] = f"udp:127.0.0.1:{local['14551']}"
    local["mqtt://broker:1883"] = broker.url
    (tmp_path / "low.param").write_text("SOAR_ALT_MAX,240\n")  # This makes the climb shorter.

    def start(stack, program, service, *more):
        command = [*program, *(local.get(word, word) for word in SERVICES[service]["command"]), *more]
        process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True))
        stack.callback(process.terminate)
        return process

    with ExitStack() as stack:
        watcher = stack.enter_context(Watcher(broker))
        sitl = start(stack, FLY, "sitl", "--params", "low.param")
        assert "Ground station" in sitl.stdout.readline()
        service = start(stack, [sys.executable, "-m", "ardusoar_py"], "ardusoar")
        station = stack.enter_context(socket.create_connection(("127.0.0.1", tcp), timeout=60))
        codec, modes, gain = Codec(255, 190), [], 0
        while gain < 40 or modes[-1] != Mode.AUTO:
            data = station.recv(4096)
            assert data and len(modes) < 1200, f"no climb in 20 minutes, in modes {set(modes)}"
            for message in codec.decode(data):
                if message.get_type() == "HEARTBEAT" and message.get_srcComponent() == 1:
                    modes.append(message.custom_mode)
                    # Nothing is routed to a station until it has been heard.
                    station.sendall(codec.encode(mav.MAVLink_heartbeat_message(6, 8, 0, 0, 0, 3)))
                elif message.get_type() == "STATUSTEXT" and (left := re.match(r"Soar: Left \+(\d+)", message.text)):
                    gain = int(left[1])
        assert Mode.LOITER in modes and Mode.THERMAL not in modes
        assert "circling" in [body["state"] for body in watcher.bodies("default/sitl/state")]

        station.sendall(codec.encode(mav.MAVLink_param_request_read_message(1, 1, b"SOAR_POLAR_K", -1)))
        heard = (message for _ in range(2000) for message in codec.decode(station.recv(4096)))
        answer = next(message for message in heard if getattr(message, "param_id", "") == "SOAR_POLAR_K")
        assert answer.param_value == pytest.approx(71.1)
    assert (service.returncode, sitl.returncode) == (0, 0)
    assert list((tmp_path / "flights").glob("*.tlog"))
