"""Replaying our own recording gives the decisions that were made in flight."""

import json
import shutil

import pytest
from logs.logbook import record

from ardusoar_py.analysis.refly import DECISIONS
from ardusoar_py.analysis.replay import replay
from ardusoar_py.companion import Options
from ardusoar_py.control.limits.traffic import Neighbour
from ardusoar_py.logs.decisions import read_decisions
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.hint import Hint
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator


def towards_a_thermal(script=ScriptTwin):
    values = {"SIM_THML_SCENARI": 1, "SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 250}
    simulator = Simulator(AIRFRAMES["sitl"], None, values, circuit([(-180, -900), (400, -900)]), script=script)
    simulator.start_aloft((-180, 120), 200, heading=-1.57)
    return simulator


def decisions(events):
    return [event for event in events if event.kind in DECISIONS]


@pytest.fixture(scope="module")
def flown(tmp_path_factory):
    return record(towards_a_thermal(), Options(), tmp_path_factory.mktemp("flown"), 240)


def test_the_default_strategy_with_the_script(flown):
    path, events = flown
    flight = replay(path)
    assert flight.reproduced
    assert decisions(flight.events) == decisions(events)
    leaving = next(event for event in events if event.kind is Kind.EXIT)
    assert flight.climbs[0].reason == leaving.data["reason"]
    assert flight.climbs[0].gain == pytest.approx(leaving.data["gain"], abs=2)
    assert flight.motor_s < 2


@pytest.mark.parametrize(
    "options", [Options("ardusoar", parameters={"SOAR_VSPEED": 0.4}), Options("ardusoar", observe=True)], ids=str
)
def test_the_options_of_the_flight_are_used_again(options, tmp_path):
    path, events = record(towards_a_thermal(script=None), options, tmp_path, 90)
    assert decisions(events)
    assert decisions(replay(path).events) == decisions(events)


@pytest.mark.parametrize("upset", ["stop", "reboot"])
def test_a_climb_cut_off(upset, tmp_path):
    simulator, done = towards_a_thermal(), []

    def interrupt(service):
        if simulator.time > 70 and service.companion.snapshot.state is State.CIRCLING and not done:
            done.append(service.stop() if upset == "stop" else simulator.reboot())

    path, events = record(simulator, Options("ardusoar"), tmp_path, 110, interrupt)
    flight = replay(path)
    assert flight.reproduced
    assert flight.climbs[0].reason == decisions(events)[1].data["reason"]
    assert [event.kind for event in decisions(flight.events)] == [event.kind for event in decisions(events)]
    assert flight.airborne_s > (100 if upset == "reboot" else 70)


def test_pauses_settings_hints_and_neighbours_are_replayed(tmp_path):
    simulator = towards_a_thermal()

    def interfere(service):
        companion, time = service.companion, simulator.time
        if simulator.steps == 100:
            companion.hear_hint(Hint(-150, -120, 4, 80, time, alt=190))
        elif simulator.steps in (700, 800):
            companion.pause = "lunch" if time < 75 else None
            companion.change_strategy("ardusoar")
        elif simulator.steps == 810:
            companion.settings.override("ASOAR_FENCE_GAP", 30)
            companion.settings.override("SOAR_VSPEED", -5)
        elif simulator.steps > 1100 and companion.snapshot.orbit and simulator.steps % 20 == 0:
            sample, orbit = companion.snapshot.sample, companion.snapshot.orbit
            companion.hear_neighbour("other", Neighbour(time, orbit, sample.amsl, 0, 0))

    path, events = record(simulator, Options(), tmp_path, 150, interfere)
    flight = replay(path)
    assert flight.reproduced and decisions(flight.events) == decisions(events)
    assert {given.what for given in read_decisions(path).inputs} == {
        "hint",
        "pause",
        "strategy",
        "setting",
        "neighbour",
    }
    beside = path.with_suffix(".decisions.jsonl")
    beside.write_text(beside.read_text().replace('"ASOAR_FENCE_GAP"', '"NONSENSE"'))
    assert "is damaged" in replay(path).log.notes[0]


def copy_of(path, folder):
    return [folder / shutil.copy(file, folder) for file in (path, path.with_suffix(".decisions.jsonl"))]


def test_after_a_power_cut(flown, tmp_path):
    path, beside = copy_of(flown[0], tmp_path)
    for file in (path, beside):
        file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    flight = replay(path)
    assert flight.reproduced
    assert flight.climbs[0].reason == "the end of the log"


def test_other_settings_show_what_they_would_have_done(flown):
    flight = replay(flown[0], "ardusoar", parameters={"SOAR_VSPEED": 5})
    assert not flight.reproduced
    assert not flight.would_circle
    assert flight.climbs[0].gain == pytest.approx(replay(flown[0]).climbs[0].gain, abs=2)


def test_what_is_not_changed_stays_as_it_flew(tmp_path):
    options = Options("ardusoar", wind="triangle", parameters={"SOAR_VSPEED": 0.4, "SOAR_R": 0.3})
    path, _ = record(towards_a_thermal(), options, tmp_path, 30)
    flight = replay(path, parameters={"SOAR_R": 0.5})
    assert (flight.strategy, flight.wind, flight.reproduced) == ("ardusoar", "triangle", False)
    assert flight.log.settings.overrides == {"SOAR_VSPEED": 0.4, "SOAR_R": 0.5}
    assert replay(path, "allen").log.settings.overrides == options.parameters


def test_a_reboot_does_not_hide_a_decision_that_differs(tmp_path):
    simulator, done = towards_a_thermal(), []

    def reboot(service):
        if simulator.time > 70 and not done:
            done.append(simulator.reboot())

    path, _ = record(simulator, Options("ardusoar"), tmp_path, 80, reboot)
    assert replay(path).reproduced
    beside = path.with_suffix(".decisions.jsonl")
    beside.write_text(beside.read_text().replace('"parameters":{}', '"parameters":{"SOAR_VSPEED":9}'))
    assert "repeats only the first 0 of its 2" in replay(path).log.notes[0]


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"options": {"strategy": "ardusoar", "parameters": {"SOAR_ALT_MAX": 60}}}, "repeats only the first 0 of"),
        ({"options": {"strategy": "this:Zen"}}, "only when --strategy names it"),
        ({"options": {"orbit": "spiral"}}, "no orbit 'spiral'"),
        ({"options": [1]}, "damaged first line"),
        ({"options": {"system": "one"}}, "damaged first line"),
        ({"options": {"parameters": {"SOAR_POLAR_B": 99}}}, "SOAR_POLAR_B is 99"),
        ({"format": None}, "damaged first line"),
    ],
)
def test_decisions_that_cannot_be_repeated_are_said_to_be_so(change, note, flown, tmp_path):
    path, beside = copy_of(flown[0], tmp_path)
    header, *rest = beside.read_text().splitlines()
    beside.write_text("\n".join([json.dumps(json.loads(header) | change), *rest]))
    flight = replay(path)
    assert not flight.reproduced
    assert note in flight.log.notes[0]
    assert flight.climbs[0].gain > 20
