"""What is learned of an aircraft, from one run of the service to the next."""

import asyncio
import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ardusoar_py.analysis.replay import replay
from ardusoar_py.companion import Options
from ardusoar_py.estimation.learning.learner import Learner
from ardusoar_py.estimation.learning.memory import Memory
from ardusoar_py.logs.aircraft_file import read_aircraft
from ardusoar_py.logs.hangar import Hangar
from ardusoar_py.service import Service
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.simulator import Simulator

VERSION_1 = Path(__file__).with_name("version1") / "plane-1.json"
DEFAULT_POLAR = {"SOAR_POLAR_CD0": 0.027, "SOAR_POLAR_B": 0.031, "SOAR_POLAR_K": 25.6}
MAPPER = AIRFRAMES["mapper"]


def run(folder, seconds, system=1, thermals=(), record=None):
    values = DAY | DEFAULT_POLAR | {"SYSID_THISMAV": system}
    simulator = Simulator(MAPPER, Sky(Weather(), placed=thermals), values, circuit(((9000, 0),), 600))
    simulator.start_aloft((0, 0), 450)
    service, said = Service(SimulatorLink(simulator, seconds), Options(), record), []
    hangar = Hangar(folder, service.companion, said.append, said.append)
    service.companion.on_step.append(hangar.step)
    asyncio.run(service.run())
    hangar.close()
    return service, " ".join(said)


def sink_of(service):
    return service.companion.core.learner.known.sink


def test_each_aircraft_is_remembered_and_the_flight_can_be_replayed(tmp_path):
    folder = tmp_path / "aircraft"
    first, said = run(folder, 150)
    assert sink_of(first).value == pytest.approx(MAPPER.polar.sink(15), rel=0.03) and not said
    again, said = run(folder, 15)
    assert sink_of(again).value == pytest.approx(sink_of(first).value, rel=0.01) and "Remembered" in said
    assert sink_of(run(folder, 15, system=2)[0]).doubt > 3 * sink_of(again).doubt
    assert sorted(path.name for path in folder.iterdir()) == ["plane-1.json", "plane-2.json"]
    flown, _ = run(folder, 90, thermals=[Updraft(400, 10, 4.0, 150)], record=tmp_path / "flights")
    flight = replay(flown.recorder.path)
    assert flight.reproduced and flight.climbs


def test_a_file_of_version_1_opens_whole():
    plain = json.loads(VERSION_1.read_text())
    assert {"format": "ardusoar-aircraft", "version": 1, **read_aircraft(VERSION_1).as_plain()} == plain


@pytest.mark.parametrize(
    "harm",
    [
        lambda text: "",
        lambda text: text[:200],
        lambda text: "[]",
        lambda text: text.replace('"turn": [', '"turn": [NaN,'),
    ],
    ids=["empty", "cut short", "another shape", "not a number"],
)
def test_a_damaged_file_is_set_aside_with_a_note(tmp_path, harm):
    damaged = harm(VERSION_1.read_text())
    (tmp_path / "plane-1.json").write_text(damaged)
    (tmp_path / "plane-1.json.damaged").write_text("an earlier one")
    _, said = run(tmp_path, 30)
    assert "plane-1.json is damaged" in said and "plane-1.json.damaged1" in said
    assert (tmp_path / "plane-1.json.damaged1").read_text() == damaged
    assert read_aircraft(tmp_path / "plane-1.json").glide_s > 0


def test_a_later_releases_file_is_left_as_it_is(tmp_path):
    later = VERSION_1.read_text().replace('"version": 1', '"version": 2')
    (tmp_path / "plane-1.json").write_text(later)
    assert "later release" in run(tmp_path, 30)[1]
    assert [path.read_text() for path in tmp_path.iterdir()] == [later]


def test_a_folder_that_cannot_be_made_does_not_stop_the_flight(tmp_path):
    (tmp_path / "file").touch()
    assert "--learned" in run(tmp_path / "file" / "aircraft", 30)[1]


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.data())
def test_whatever_is_accepted_can_be_flown_by(data):
    plain = json.loads(VERSION_1.read_text())
    key = data.draw(st.sampled_from(["owners_polar", "drag", "turn", "climb", "amps", "idle_amps"]))
    plain[key][data.draw(st.integers(0, len(plain[key]) - 1))] = data.draw(
        st.floats() | st.text(max_size=2) | st.none()
    )
    memory = None
    with suppress(ValueError):
        memory = Memory.from_plain(plain)
    learner = Learner(Settings(dict(zip(DEFAULT_POLAR, (0.042, 0.033, 40.6), strict=True))), lambda event: None)
    learner.recall(memory)
    assert 0 < learner.known.polar.sink(10) < 1e6 and learner.known.sink.doubt > 0
