"""A fence, a mission or a rally point is edited in flight, and keeps its count of items."""

import math
import re
from dataclasses import replace

import pytest
from scenarios.rig import ROUTE, WAYPOINT_ALT, make_rig
from scenarios.strategies import THERMAL, Centred, flying

from ardusoar_py.control.preflight.fence import check_fence
from ardusoar_py.control.preflight.finding import Level
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import State
from ardusoar_py.model.fence import EXCLUDE_CIRCLE, INCLUDE_POLYGON
from ardusoar_py.model.geo import offset
from ardusoar_py.model.mission import WAYPOINT, Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.report import Geofence, LinkHealth, Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.plan import HOME, circuit

FENCED = {"FENCE_ENABLE": 1, "FENCE_TYPE": 4, "FENCE_ACTION": 0}
FENCE = mav.MAV_MISSION_TYPE_FENCE


@pytest.fixture
def twin_rig():
    return make_rig("twin")


def ring(points):
    """The last corner of each ring of 200 or fewer is the farthest from the thermal, which is near their south side."""
    items = []
    while len(items) < points:
        corners = min(200, points - len(items))
        for corner in range(1, corners + 1):
            place = offset((1500, -260), math.tau * corner / corners, 2600 + len(items) // 200)
            items.append(Item(INCLUDE_POLYGON, *HOME.to_global(*place), 0, corners))
    return items


def moved(items, index):
    return [replace(item, lat=item.lat + 1e-4) if at == index else item for at, item in enumerate(items)]


def report(rig):
    return rig.computer.companion.report


def seconds_until(rig, condition):
    began = rig.station.time
    rig.wait(condition, 90)
    return rig.station.time - began


def edit_fence(rig, index):
    """Returns how long the edit went unseen, and how long the fence then took to read. No upload gives it away."""
    firmware = rig.simulator.firmware
    firmware.fence_items = moved(firmware.fence_items, index)
    unseen = seconds_until(rig, lambda: report(rig).fence.items is None)
    reading = seconds_until(rig, lambda: report(rig).fence.items)
    assert report(rig).fence.items[index].lat == pytest.approx(firmware.fence_items[index].lat, abs=1e-7)
    return unseen, reading


def fenced(rig, points):
    rig.launch(FENCED, fence=ring(points))
    rig.wait(lambda: report(rig).fence.items, 40)
    return rig


@pytest.mark.parametrize(("loss", "delay", "longest_reading"), [(0, 0, 6), (0.1, 0, 9), (0, 0.1, 12)])
def test_any_edit_of_200_points_is_seen_within_15_s(twin_rig, loss, delay, longest_reading):
    rig = fenced(twin_rig, 200)
    for line in (rig.computer.down, rig.computer.up):
        line.loss = loss
        line.delay = delay
    for index in (199, 0, 150):
        unseen, reading = edit_fence(rig, index)
        assert unseen < 15
        assert reading < longest_reading


def test_the_nearest_edge_is_seen_first_though_its_corners_are_far(twin_rig):
    corners = ((-900, -9000), (-900, 9000), (9000, 0))
    triangle = [Item(INCLUDE_POLYGON, *HOME.to_global(*corner), 0, 3) for corner in corners]
    rig = twin_rig.launch(FENCED, fence=[*ring(197), *triangle])
    rig.wait(lambda: report(rig).fence.items, 40)
    assert max(edit_fence(rig, index)[0] for index in (197, 198, 197)) < 2.5


def test_check_gives_a_true_limit_for_a_larger_fence(twin_rig):
    rig = fenced(twin_rig, 500)
    finding = list(check_fence(report(rig), rig.computer.companion.settings))[-1]
    stated = int(re.search(r"unseen for (\d+) s", finding.text)[1])
    assert finding.level is Level.CAUTION
    assert 15 < edit_fence(rig, 499)[0] < stated


@pytest.mark.parametrize(("slow", "level", "words"), [(False, Level.OK, "15 s"), (True, Level.CAUTION, "slow a link")])
def test_check_says_how_soon_an_edit_is_seen(slow, level, words):
    fence = Geofence(enabled=True, items=tuple(ring(200)))
    finding = list(check_fence(Report(link=LinkHealth(slow=slow), fence=fence), Settings(FENCED)))[-1]
    assert finding.level is level
    assert words in finding.text


def test_watching_takes_a_fifth_of_a_57600_baud_port_and_little_of_a_dead_one(twin_rig):
    rig = fenced(twin_rig, 200)
    asked = []
    rig.computer.on_send.append(lambda m: m.get_type() == "MISSION_REQUEST_INT" and asked.append(m.mission_type))
    rig.fly(24)
    assert 0.1 < len(asked) * 50 / 24 / 5760 < 0.2
    asked.clear()
    rig.computer.up.cut = True
    rig.fly(24)
    assert asked.count(FENCE) / 24 < 12


def test_a_stations_upload_goes_through_and_ends_an_orbit_that_it_fences_off(rig):
    far_pond = Item(EXCLUDE_CIRCLE, *HOME.to_global(3000, -260), 0, 100)
    # SITL keeps so large a fence only on its SD card, and at its usual speed the upload would outlast the climb.
    slowly = {} if rig.embedded else {"speedup": 10}
    rig.launch(FENCED | {"BRD_SD_FENCE": 8}, fence=[*ring(199), far_pond], **slowly).circle()

    def keep_time(message):
        """An upload stalls the streams of the station's own port, and the rig's clock runs on those."""
        if message.get_type() == "MISSION_REQUEST":
            rig.command("REQUEST_MESSAGE", mav.MAVLINK_MSG_ID_GLOBAL_POSITION_INT)

    rig.station.on_message.append(keep_time)
    before = report(rig).fence.items
    lat, lon = HOME.to_global(THERMAL[0] + 135, THERMAL[1])
    began = rig.station.time
    rig.station.upload([*ring(199), replace(far_pond, lat=lat, lon=lon)], FENCE)
    uploading = rig.station.time - began
    unseen = seconds_until(rig, lambda: report(rig).fence.items != before)
    reading = seconds_until(rig, lambda: report(rig).fence.items)
    print(f"\nuploaded in {uploading:.1f} s, seen {unseen:.1f} s later, and read again in {reading:.1f} s")
    assert unseen < 15
    assert report(rig).fence.items[-1].lat == pytest.approx(lat, abs=1e-6)
    assert rig.exits() == ["reading fence"]
    assert rig.station.mode == Mode.AUTO


def test_we_stop_asking_during_an_upload_and_soar_on_if_it_is_given_up(twin_rig):
    rig = fenced(twin_rig, 200).circle()
    rig.send(mav.MAVLink_mission_count_message(1, 1, 200, FENCE))
    rig.fly(3)
    asked = []
    rig.computer.on_send.append(lambda m: m.get_type() == "MISSION_REQUEST_INT" and asked.append(m.mission_type))
    rig.fly(4)
    assert FENCE not in asked
    rig.fly(12)
    assert asked.count(FENCE) >= 200
    assert rig.state is State.CIRCLING
    assert rig.exits() == []


def test_an_edit_of_a_mission_of_40_items_is_seen_within_15_s(twin_rig):
    mission = circuit(ROUTE, WAYPOINT_ALT)
    mission += [Item(WAYPOINT, *HOME.to_global(0, 10 * index), 100) for index in range(40 - len(mission))]
    rig = twin_rig.launch(mission=mission)
    for index, within in ((39, 15), (3, 2.5)):
        rig.wait(lambda: report(rig).mission.items, 10)
        rig.simulator.firmware.mission = moved(rig.simulator.firmware.mission, index)
        assert seconds_until(rig, lambda: report(rig).mission.items is None) < within


def test_a_moved_rally_point_is_seen_within_15_s(twin_rig):
    rig = twin_rig.launch(options=flying(Centred, parameters={"ASOAR_HOME_ALT": 20}))
    firmware = rig.simulator.firmware
    firmware.rally_items = [Item(mav.MAV_CMD_NAV_RALLY_POINT, *HOME.to_global(300 * at, 0), 60) for at in range(10)]
    rig.wait(lambda: report(rig).place.havens and report(rig).place.havens.rallies, 20)
    before = report(rig).place.havens.rallies
    firmware.rally_items = moved(firmware.rally_items, 9)
    assert seconds_until(rig, lambda: report(rig).place.havens.rallies not in ((), before)) < 15


def test_a_parameter_that_is_changed_in_an_orbit_is_read_as_soon_as_the_script_has_let_go(script_rig):
    rig = script_rig.launch().circle()
    rig.fly(3)
    rig.set(SOAR_ALT_CUTOFF=120)
    rig.fly(3)
    rig.computer.companion.pause = "test"
    rig.fly(6)
    assert rig.computer.companion.settings["SOAR_ALT_CUTOFF"] == 120
