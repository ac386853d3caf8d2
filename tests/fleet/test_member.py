"""An aircraft's side of the topics, with no socket."""

import json
import random

import pytest
from encounters import approaching, encounter

from ardusoar_py.fleet.mailbox import MOST_EVENTS
from ardusoar_py.fleet.member import Member
from ardusoar_py.fleet.topics import Callsign, encode
from ardusoar_py.model.events import Event, Kind, State
from ardusoar_py.model.modes import Mode

ME = Callsign("me")


@pytest.fixture
def flight():
    flight = encounter(approaching())
    flight.member = Member(flight.companion, ME, commands=True)
    return flight


def command(flight, body, retained=False):
    flight.member.mailbox.deliver(ME.topic("command"), json.dumps(body).encode(), retained)
    flight.fly(1.1)
    flight.member.exchange(flight.simulator.time)
    return flight.events[-1]


def circle(flight):
    assert flight.fly(90, lambda: flight.companion.snapshot.state is State.CIRCLING)


def test_pause_hands_back_and_resume_soars_again(flight):
    circle(flight)
    assert command(flight, {"command": "pause", "id": "7"}).data == {"id": "7", "result": "done"}
    flight.fly(4)
    assert (flight.simulator.firmware.mode, flight.companion.snapshot.reason) == (Mode.AUTO, "paused over MQTT")
    command(flight, {"command": "resume"})
    assert flight.fly(10, lambda: flight.companion.snapshot.state is State.CRUISE)


def test_the_broker_cannot_lift_anothers_pause(flight):
    flight.companion.pause = "service stopping"
    command(flight, {"command": "pause"})
    assert command(flight, {"command": "resume"}).data["result"] == "refused"
    assert flight.companion.pause == "service stopping"


def test_a_new_strategy_waits_for_the_climb_to_end(flight):
    circle(flight)
    command(flight, {"command": "strategy", "name": "allen"})
    flight.fly(5)
    assert (flight.companion.snapshot.state, flight.companion.options.strategy) == (State.CIRCLING, "ardusoar")
    command(flight, {"command": "pause"})
    flight.fly(5)
    assert (flight.companion.options.strategy, flight.companion.core.strategy.kind.__name__) == ("allen", "Allen")


@pytest.mark.parametrize(
    "body",
    [
        {"command": "strategy", "name": "ardusoar_py.guidance.allen:Allen"},
        {"command": "strategy", "name": ["allen"]},
        {"command": "strategy"},
        {"command": "land"},
        {"command": "pause", "v": 2},
        {"command": "pause", "padding": "x" * 3000},
        ["pause"],
    ],
)
def test_a_bad_command_changes_nothing(flight, body):
    assert command(flight, body).data["result"] == "refused"
    flight.fly(1)
    assert (flight.companion.pause, flight.companion.options.strategy) == (None, "ardusoar")


def test_commands_are_off_unless_enabled(flight):
    flight.member = Member(flight.companion, ME)
    command(flight, {"command": "pause"})
    assert flight.companion.pause is None and ME.topic("command") not in flight.member.topics


def test_with_no_broker_the_oldest_events_go_and_the_gap_shows(flight):
    for number in range(1000):
        flight.companion.on_event[-1](Event(number, Kind.INFO, "x"))
    sent = [letter.body["seq"] for letters in iter(flight.member.mailbox.collect, []) for letter in letters]
    assert sent == list(range(1001 - MOST_EVENTS, 1001))


def test_json_has_no_nan():
    assert encode({"netto": float("nan"), "lat": 1 / 3}) == b'{"v":1,"netto":null,"lat":0.3333333}'


def test_no_message_from_the_broker_raises_or_reaches_the_strategy_unsound(flight):
    circle(flight)
    flight.member.exchange(0)
    good = next(dict(one.body) for one in flight.member.mailbox.collect() if one.leaf == "thermals")
    good |= {"sender": "other", "circling_s": 60}
    odd = [None, True, "1", [], {}, float("nan"), float("inf"), -1e9, 10**400, 0, 14, "\ud800"]
    hints, draw = [], random.Random(1)
    flight.companion.core.strategy.hint = lambda thermal, alt: hints.append(thermal)
    for wall in range(3000):
        body = good | {draw.choice([*good, "v", "id", "command"]): draw.choice(odd)}
        payload = draw.choice([json.dumps(body).encode()] * 4 + [draw.randbytes(40), b"[" * 2000, b""])
        flight.member.mailbox.deliver(Callsign("other").topic(draw.choice(["thermals", "command"])), payload, False)
        flight.member.exchange(wall)
    assert len(hints) > 100
    assert all(0 <= hint.strength <= 15 and hint.radius >= 5 and abs(hint.north) < 4000 for hint in hints)
    assert sum("bad thermal reports" in event.text for event in flight.events) == 1
