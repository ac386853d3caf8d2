"""What the --mqtt flags refuse. Nothing here connects."""

import sys
from argparse import ArgumentParser

import pytest

from ardusoar_py.cli.broker import add_broker, broker_task
from ardusoar_py.companion import Companion, Options
from ardusoar_py.errors import UserError
from ardusoar_py.fleet.broker import PASSWORD, USERNAME, find_broker
from ardusoar_py.fleet.topics import Callsign

URL = "mqtt://127.0.0.1:1"


@pytest.fixture(autouse=True)
def _no_login(monkeypatch):
    for name in (USERNAME, PASSWORD):
        monkeypatch.delenv(name, raising=False)


def task(*words):
    parser = ArgumentParser()
    add_broker(parser)
    return broker_task(parser.parse_args(words), Companion(Options(), lambda _: None))


def test_no_flag_no_task():
    assert task() is None


@pytest.mark.parametrize(
    "url",
    [
        "mqtt://me:hunter2@127.0.0.1",
        "me:hunter2@127.0.0.1:1",
        "mqtt://me:hunter2/x@127.0.0.1",
        "mqtt://me:hunter2",
        "mqtt://127.0.0.1/?password=hunter2",
        "mqtt://[hunter2",
        "hunter2",
    ],
)
def test_a_password_in_the_address_is_refused_and_not_repeated(url):
    with pytest.raises(UserError) as refusal:
        task("--mqtt", url)
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--mqtt", "http://127.0.0.1"], "mqtt://HOST:PORT"),
        (["--mqtt", ""], "mqtt://HOST:PORT"),
        (["--mqtt", "mqtt://127.0.0.1:99999"], "mqtt://HOST:PORT"),
        (["--mqtt-commands"], "needs a broker"),
        (["--mqtt", URL, "--mqtt-ca", __file__], "mqtts://"),
        (["--mqtt", "mqtts://127.0.0.1:1", "--mqtt-ca", __file__], "PEM"),
        (["--mqtt", "mqtts://127.0.0.1:1", "--mqtt-cert", "missing.pem"], "missing.pem"),
        (["--mqtt", URL, "--mqtt-login", "missing"], "cannot read"),
        (["--mqtt", URL, "--mqtt-login", __file__], "two lines"),
        (["--mqtt", URL, "--mqtt-fleet", "a/b"], "cannot name a fleet"),
    ],
)
def test_bad_flags_name_the_cure(words, complaint):
    with pytest.raises(UserError, match=complaint):
        task(*words)


@pytest.mark.parametrize("name", ["", "a/b", "+", "a#", "$SYS", "a b", "a\n", "a\0", "..", "x" * 49, "\udc80"])
def test_a_name_stays_one_topic_level(name):
    with pytest.raises(UserError, match="cannot name an aircraft"):
        Callsign(name)


def test_addresses():
    assert str(find_broker("mqtt://localhost")) == "mqtt://localhost:1883"
    assert str(find_broker("MQTTS://[::1]/")) == "mqtts://[::1]:8883"
    assert Callsign("Möwe-2", "club").topic("state") == "ardusoar/v1/club/Möwe-2/state"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_login_file_keeps_every_character_of_the_password(tmp_path, encoding):
    password = "pä #ss\u2013w:rd"
    (tmp_path / "login").write_bytes(f"me\r\n{password}\r\n\r\n".encode(encoding))
    broker = find_broker(URL, tmp_path / "login")
    assert (broker.username, broker.password) == ("me", password) and password not in repr(broker)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "aiomqtt", None)
    monkeypatch.delitem(sys.modules, "ardusoar_py.fleet.client", raising=False)
    with pytest.raises(UserError, match=r"\[mqtt\]"):
        task("--mqtt", URL)
