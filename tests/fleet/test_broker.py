"""Against a real Mosquitto on loopback."""

import asyncio
import shutil
import subprocess
import time
from argparse import ArgumentParser
from contextlib import asynccontextmanager
from itertools import pairwise
from pathlib import Path

import pytest
from encounters import approaching, encounter
from mosquitto import MOSQUITTO, Mosquitto, Watcher

from ardusoar_py.cli.broker import add_broker, broker_task
from ardusoar_py.fleet.broker import PASSWORD, USERNAME
from ardusoar_py.fleet.member import Member
from ardusoar_py.fleet.topics import Callsign

client = pytest.importorskip("ardusoar_py.fleet.client", reason="MQTT needs aiomqtt", exc_type=ImportError)
pytestmark = pytest.mark.skipif(MOSQUITTO is None, reason="there is no `mosquitto` on PATH")

ME = "ardusoar/v1/default/me"
FIELDS = {  # Version 1 may gain fields, but never lose one.
    "status": "online ardusoar commands shares reason",
    "state": "time state reason strategy",
    "telemetry": "time lat lon alt amsl airspeed climb track netto motor wind",
    "events": "time seq kind text data",
    "thermals": "time sender lat lon age_s drift_north drift_east lean_north lean_east strength radius amsl climb "
    "circling circling_s clockwise orbit_radius",
}


@pytest.fixture(autouse=True)
def _hurry(monkeypatch):
    monkeypatch.setattr(client, "RETRY_S", (0.05, 0.2))
    monkeypatch.setattr("ardusoar_py.cli.broker.EXCHANGE_S", 0.005)
    monkeypatch.setattr("ardusoar_py.fleet.member.COMMAND_S", 0.0)
    for name in (USERNAME, PASSWORD):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


@asynccontextmanager
async def flying(url, *words, name="me"):
    parser, flight = ArgumentParser(), encounter(approaching())
    add_broker(parser)
    arguments = parser.parse_args(["--mqtt", url, "--mqtt-name", name, *map(str, words)])
    task = asyncio.create_task(broker_task(arguments, flight.companion))
    try:
        yield flight
        assert not task.done()
    finally:
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)


async def until(condition):
    give_up = time.monotonic() + 40
    while not condition():
        assert time.monotonic() < give_up, "it never happened"
        await asyncio.sleep(0.01)


async def told(flight, words, times=1):
    await until(lambda: sum(words in event.text for event in flight.events) >= times)


async def fly(flight, seconds):
    for _ in range(seconds):
        flight.fly(1)
        await asyncio.sleep(0.006)


async def test_every_topic_is_published_as_documented(broker):
    with Watcher(broker) as watcher:
        async with flying(broker.url) as flight:
            await told(flight, "connected to mqtt")
            await fly(flight, 70)
            await until(lambda: any(body["state"] == "circling" for body in watcher.bodies("/state")))
            await until(lambda: any(body["kind"] == "enter" for body in watcher.bodies("/events")))
        await until(lambda: watcher.bodies("/status")[-1].get("reason") == "stopped")
    manual = (Path(__file__).parents[2] / "docs/mqtt.md").read_text()
    for leaf, fields in FIELDS.items():
        keys = {key for body in watcher.bodies(f"{ME}/{leaf}") for key in body}
        assert keys == {"v", "utc", *fields.split()} and [key for key in keys if f"`{key}`" not in manual] == []
    assert watcher.bodies("/thermals")[-1]["lat"] == pytest.approx(-35.36456, abs=5e-4)  # This is SITL's thermal.
    with Watcher(broker) as late:
        await until(lambda: len(late.messages) == 2)
    assert {message.topic for message in late.messages} == {f"{ME}/status", f"{ME}/state"}


async def test_a_retained_command_is_never_obeyed(broker):
    with Watcher(broker) as watcher:
        watcher.publish(f"{ME}/command", {"command": "pause"}, retain=True)
        async with flying(broker.url, "--mqtt-commands") as flight:
            await told(flight, "it was retained")
            watcher.publish(f"{ME}/command", {"command": "pause"}, retain=True)
            await told(flight, "it was retained", times=2)
            assert flight.companion.pause is None
            watcher.publish(f"{ME}/command", {"command": "pause", "id": "a"})
            await until(lambda: {"id": "a", "result": "done"} in [body["data"] for body in watcher.bodies("/events")])
            assert flight.companion.pause


async def test_a_thermal_reaches_the_same_fleet_only(broker):
    async with (
        flying(broker.url) as finder,
        flying(broker.url, name="mate") as mate,
        flying(broker.url, "--mqtt-fleet", "rivals") as rival,
        flying(broker.url, "--mqtt-alone", name="loner") as loner,
    ):
        for flight in (mate, rival, loner, finder):
            flight.hints = hints = []
            flight.companion.autopilot or flight.fly(8)
            flight.companion.core.strategy.hint = lambda thermal, alt, hints=hints: hints.append(thermal)
            await told(flight, "connected to mqtt")
        await fly(finder, 70)
        await until(lambda: mate.hints)
    assert rival.hints == loner.hints == finder.hints == []


@pytest.mark.parametrize("harm", ["kill", "freeze", "flood"])
async def test_the_climb_is_unchanged_and_it_reconnects(broker, harm, monkeypatch):
    monkeypatch.setattr(client, "PATIENCE_S", 1)
    plain = encounter(approaching())
    plain.fly(80)
    async with flying(broker.url, "--mqtt-commands") as flight:
        await told(flight, "connected to mqtt")
        if harm == "flood":
            with Watcher(broker, "nothing") as noisy:
                for size in (5_000_000, *range(200)):
                    noisy.publish(f"{ME}/{'command' if size % 2 else 'thermals'}", b"{" * size)
        else:
            getattr(broker, harm)()
        await fly(flight, 80)
        assert flight.simulator.glider.alt == plain.simulator.glider.alt > 190
        if harm != "flood":
            await told(flight, "does not answer")
            broker.start() if harm == "kill" else broker.thaw()
            await told(flight, "connected to mqtt", times=2)
        with Watcher(broker) as watcher:
            await until(lambda: any(body["state"] == "circling" for body in watcher.bodies("/state")))


async def test_a_flood_of_slow_hints_lets_the_flying_in_between_each(broker, monkeypatch):
    member, order = Member(encounter(approaching()).companion, Callsign("me")), []
    monkeypatch.setattr("ardusoar_py.cli.broker.make_member", lambda *_: member)
    monkeypatch.setattr("ardusoar_py.fleet.member.read_report", lambda body: None)
    monkeypatch.setattr("ardusoar_py.fleet.member.heed", lambda *_: (time.sleep(0.02), order.append("hint")))
    for _ in range(5):
        member.mailbox.deliver(Callsign("noisy").topic("thermals"), b"{}", retained=False)
    async with flying(broker.url):
        while order.count("hint") < 5:
            order.append("flying")
            await asyncio.sleep(0)
    assert ("hint", "hint") not in pairwise(order)


async def test_the_will_says_lost(broker, monkeypatch):
    monkeypatch.setattr(client.Client, "_write", lambda *_: 1 / 0)  # It dies with no goodbye, as on a loss of power.
    with Watcher(broker) as watcher:
        async with flying(broker.url):
            await until(lambda: {"v": 1, "online": False, "reason": "lost"} in watcher.bodies("/status"))


@pytest.mark.skipif(not (shutil.which("openssl") and shutil.which("mosquitto_passwd")), reason="needs openssl")
async def test_tls_and_logins(tmp_path, monkeypatch, caplog):
    def run(line):
        subprocess.run(line.split(), cwd=tmp_path, check=True, capture_output=True)

    key = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem"
    run(f"openssl req -x509 {key} -out ca.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1")
    run("mosquitto_passwd -b -c users me hunter2")
    ca, both, login = tmp_path / "ca.pem", tmp_path / "both.pem", tmp_path / "login"
    both.write_text(ca.read_text() + (tmp_path / "key.pem").read_text())
    login.write_text("me\nhunter2\n")
    settings = f"cafile {ca}\ncertfile {ca}\nkeyfile {both}\nrequire_certificate true\npassword_file {tmp_path}/users"
    caplog.set_level("DEBUG")
    with Mosquitto(tmp_path, settings) as broker:
        trusting = ["--mqtt-ca", ca, "--mqtt-cert", both]
        monkeypatch.setenv(USERNAME, "me")
        for password, words, outcome in (
            ("hunter2", trusting, "connected to mqtts"),
            ("hunter3", [*trusting, "--mqtt-login", login], "connected to mqtts"),
            ("hunter3", trusting, "refused our login"),
            ("hunter2", [], "failed the TLS check"),
        ):
            monkeypatch.setenv(PASSWORD, password)
            async with flying(broker.url.replace("mqtt", "mqtts"), *words) as flight:
                await told(flight, outcome)
            assert "hunter" not in f"{flight.events}{caplog.text}"
