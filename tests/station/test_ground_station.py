"""What a ground station on another port of the autopilot sees of the service."""

import asyncio
import json
import math
from collections import Counter

import pytest
from service.harness import SimulatedStation, aloft

from ardusoar_py.analysis.replay import replay
from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import State
from ardusoar_py.service import Service
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.station.readouts import STATE_NUMBERS, Readouts
from ardusoar_py.station.saved import SavedSettings

OURS = {name for name in PARAMETERS if name.startswith("ASOAR_")}


async def fly(seconds, plan, options=None, record=None, component=190):
    """`plan` is what the ground station sends, by the second."""
    simulator, events = aloft(), []
    station = SimulatedStation(simulator, plan, component)
    service = Service(SimulatorLink(simulator, seconds, station.step), options or Options(), record)
    service.companion.on_event.append(events.append)
    await service.run()
    return station, service, events


def setting(name, value, system=1, component=191):
    return mav.MAVLink_param_set_message(system, component, name.encode(), value, mav.MAV_PARAM_TYPE_REAL32)


def reading(name="", index=-1, component=191):
    return mav.MAVLink_param_request_read_message(1, component, name.encode(), index)


async def test_readouts_follow_the_flight_and_all_our_broadcasts_fit_a_slow_radio():
    station, service, _ = await fly(70, {})
    readouts = [m for at, m in station.heard("NAMED_VALUE_FLOAT") if 10 <= at < 70]
    counts = Counter(m.name for m in readouts)
    assert set(counts) == {"SOAR_NETTO", "SOAR_CLIMB", "SOAR_THERM", "SOAR_STATE"}
    assert min(counts.values()) >= 6 and counts["SOAR_CLIMB"] >= 15
    kinds = ("NAMED_VALUE_FLOAT", "NAMED_VALUE_INT", "HEARTBEAT", "STATUSTEXT")
    ours = [m for kind in kinds for at, m in station.heard(kind) if 10 <= at < 70 and m.get_srcComponent() == 191]
    assert sum(len(m.get_msgbuf()) for m in ours) < 75 * 60
    last, now = {m.name: m.value for m in readouts}, service.companion.snapshot
    assert (now.state, last["SOAR_STATE"]) == (State.CIRCLING, 3)
    truth = [now.netto, now.sample.climb, now.thermal.strength]
    assert [last["SOAR_NETTO"], last["SOAR_CLIMB"], last["SOAR_THERM"]] == pytest.approx(truth, abs=0.4)
    assert set(STATE_NUMBERS) == set(State)


@pytest.mark.parametrize("component", [191, 0])
async def test_the_list_is_whole_and_paced_however_often_it_is_asked_for(component):
    station, _, _ = await fly(16, {5: [mav.MAVLink_param_request_list_message(1, component)] * 50})
    answers = [(at, m) for at, m in station.heard("PARAM_VALUE") if at >= 5]
    assert {m.param_id for _, m in answers} == OURS
    assert [(m.param_index, m.param_count) for _, m in answers] == [(index, len(OURS)) for index in range(len(OURS))]
    assert all(m.param_value == pytest.approx(PARAMETERS[m.param_id].default) for _, m in answers)
    assert max(Counter(int(at) for at, _ in answers).values()) <= 10


async def test_a_new_ground_station_is_shown_one_parameter_and_can_read_the_rest():
    station, _, _ = await fly(9, {5: [reading(index=3)], 6: [reading("ASOAR_TRI_R")], 7: [reading(index=999)]})
    assert [m.param_id for _, m in station.heard("PARAM_VALUE")] == [sorted(OURS)[0], sorted(OURS)[3], "ASOAR_TRI_R"]


async def test_dronekit_on_another_port_is_not_sent_a_second_list():
    plan = {5: [mav.MAVLink_param_request_list_message(1, 0), reading(index=3, component=0)]}
    station, _, _ = await fly(8, plan, component=0)
    assert not station.heard("PARAM_VALUE")


async def test_changes_are_range_checked_and_answered_with_the_value_in_force():
    values = (35, 1001, -1, math.nan, math.inf)
    plan = {5 + second: [setting("ASOAR_FENCE_GAP", value)] for second, value in enumerate(values)}
    plan[10] = [setting("ASOAR_FENCE_GAP", 1, system=2), setting("ASOAR_FENCE_GAP", 1, component=1)]
    # The second is at its limit, which a float32 misses.
    plan[11] = [setting("SOAR_ALT_MIN", 1), setting("ASOAR_TRI_R", 0.01)]
    station, service, events = await fly(13, plan)
    assert [m.param_value for at, m in station.heard("PARAM_VALUE") if at >= 5] == pytest.approx([35] * 5 + [0.01])
    assert [m.text for _, m in station.heard("STATUSTEXT")].count("Soar: ASOAR_FENCE_GAP must be 0 to 1000") == 4
    assert service.companion.settings.overrides == {"ASOAR_FENCE_GAP": 35, "ASOAR_TRI_R": 0.01}
    assert [event.data["value"] for event in events if "setting" in event.data] == [35, 0.01]


@pytest.mark.parametrize("second", [Options(), Options(observe=True)], ids=["junior", "observer"])
async def test_a_second_copy_stays_quiet_but_follows_changes(second):
    simulator = aloft()
    asking = [mav.MAVLink_param_request_list_message(1, 191), setting("ASOAR_FENCE_GAP", 35)]
    station = SimulatedStation(simulator, {15: asking})
    first = Service(SimulatorLink(simulator, 25, station.step), Options())
    flying = asyncio.create_task(first.run())
    while simulator.time < 5:
        await asyncio.sleep(0)
    link = station.second_link()
    other = Service(link, second)
    await asyncio.gather(flying, other.run())
    assert "COMMAND_LONG" in link.sent
    assert not link.sent & {"NAMED_VALUE_FLOAT", "PARAM_VALUE"}
    assert {m.param_id for _, m in station.heard("PARAM_VALUE")} == OURS
    assert other.companion.settings["ASOAR_FENCE_GAP"] == 35


async def test_the_flight_goes_on_when_the_readouts_fail(monkeypatch):
    monkeypatch.setattr(Readouts, "step", lambda *_: 1 / 0)
    _, service, events = await fly(50, {})
    assert sum("ZeroDivisionError" in event.text for event in events) == 1
    assert service.companion.snapshot.state is State.CIRCLING


async def test_a_recording_with_parameter_traffic_replays_and_names_the_change(tmp_path):
    plan = {5: [mav.MAVLink_param_request_list_message(1, 191)], 8: [setting("ASOAR_FENCE_GAP", 35)]}
    _, service, _ = await fly(60, plan, record=tmp_path)
    assert replay(service.recorder.path).reproduced
    lines = map(json.loads, service.recorder.path.with_suffix(".decisions.jsonl").read_text().splitlines())
    assert {"setting": "ASOAR_FENCE_GAP", "value": 35} in [line.get("data") for line in lines]


def test_saved_settings_outlast_a_restart_and_keep_names_that_are_unknown_here(tmp_path):
    path = tmp_path / "saved.param"
    path.write_text("# ardusoar-saved-settings version 1\nASOAR_NEWER,3\nASOAR_TRI_R,2\n")
    saved = SavedSettings(path)
    for gap in range(100):
        saved.keep({"ASOAR_FENCE_GAP": gap})
    saved.close()
    expected = {"ASOAR_NEWER": 3, "ASOAR_TRI_R": 2, "ASOAR_FENCE_GAP": 99}
    assert SavedSettings(path).values == read_parameters([path]).values == expected


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("# ardusoar-saved-settings version 2\n", "later release"),
        ("# my own notes\nASOAR_FENCE_GAP,5\n", "Give it to --params"),
        ("# ardusoar-saved-settings version 1\nASOAR_FENCE_GAP,-5\n", "between 0 and 1000"),
    ],
)
def test_a_file_that_is_not_ours_to_rewrite_is_refused(tmp_path, text, complaint):
    (tmp_path / "saved.param").write_text(text)
    with pytest.raises(UserError, match=complaint):
        SavedSettings(tmp_path / "saved.param")


def test_a_setting_that_cannot_be_saved_is_reported(tmp_path):
    saved, troubles = SavedSettings(tmp_path / "gone" / "saved.param"), []
    saved.on_trouble = troubles.append
    saved.keep({"ASOAR_FENCE_GAP": 5})
    saved.close()
    assert "lost at the next start" in troubles[0]
