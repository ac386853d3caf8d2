"""A line that must be flown whole is taken up again where it was left, and no picture is taken off it."""

import math

import pytest
from logs.logbook import record
from scenarios.rig import MODE_PULSES, ROUTE, WAYPOINT_ALT
from scenarios.strategies import Strays, flying
from scenarios.test_takeovers import expect_left_alone

from ardusoar_py.analysis.figures import measure_flight
from ardusoar_py.analysis.replay import replay
from ardusoar_py.companion import Options
from ardusoar_py.model.events import State
from ardusoar_py.model.geo import distance_to_segment
from ardusoar_py.model.mission import CAMERA_DISTANCE, JUMP, WAYPOINT, Item, Progress, camera_fires
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.simulator import Simulator

ON, OFF = Item(CAMERA_DISTANCE, param1=40), Item(CAMERA_DISTANCE)


def with_camera(mission):
    return [*mission[:3], ON, *mission[3:]]


def strayed(rig, **ours):
    mission = circuit(ROUTE, WAYPOINT_ALT)
    higher = {"SOAR_ALT_CUTOFF": 110, "SOAR_ALT_MIN": 20}
    options = flying(Strays, parameters=ours)
    rig.launch(higher, mission=mission if ours else with_camera(mission), options=options, item=3 if ours else 4)
    rig.wait(lambda: rig.state is State.CIRCLING, 150)
    left_at = rig.fix[1:3]
    rig.wait(lambda: rig.state is State.REJOINING, 40)
    return left_at


@pytest.mark.parametrize("ours", [{}, {"ASOAR_SEARCH_ALT": 0}], ids=["camera", "no searching"])
def test_the_mission_resumes_where_it_left_the_line(rig, ours):
    left_at = strayed(rig, **ours)
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 60)
    onward = [fix[1:3] for fix in rig.fly(15)]
    assert min(math.dist(place, left_at) for place in onward) < 40
    assert max(distance_to_segment(place, *ROUTE[:2]) for place in onward) < 30


def test_the_camera_rests_until_the_line_is_taken_up_again(script_rig):
    rig = script_rig
    strayed(rig)
    assert rig.station.get_parameter("CAM_AUTO_ONLY") == 1
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 60)
    rig.fly(2)
    assert rig.station.get_parameter("CAM_AUTO_ONLY") == 0


def test_the_pilots_mode_switch_ends_the_way_back(either_rig):
    strayed(either_rig)
    either_rig.station.move_switch(8, MODE_PULSES[Mode.FBWA])
    expect_left_alone(either_rig, Mode.FBWA, 5)


def test_the_camera_fires_from_its_item_to_the_next_and_round_a_jump():
    place = Item(WAYPOINT)
    mission = [place, place, ON, place, OFF, place, ON, place, Item(JUMP, param1=1, param2=-1)]
    first_lap = [camera_fires(mission, Progress(at, at - 1, from_start=True)) for at in (1, 3, 5, 7)]
    assert first_lap == [None, True, False, True]
    assert camera_fires(mission, Progress(1, 7))


def test_the_report_gives_the_share_of_the_line_that_was_flown(tmp_path):
    def share(folder, surveys):
        sky = Sky(Weather((0, 4)), placed=[Updraft(350, -170, 3.0, 70, drift=(0, 4))])
        mission = circuit(((60, 0), (900, 0), (900, 2000)), 250)
        simulator = Simulator(
            AIRFRAMES["sitl"], sky, DAY | {"SOAR_ALT_MAX": 300}, with_camera(mission) if surveys else mission
        )
        simulator.start_aloft((-60, 0), 200)
        (tmp_path / folder).mkdir()
        flight = replay(record(simulator, Options(), tmp_path / folder, 400)[0])
        assert flight.climbs
        return measure_flight(flight).line_flown

    assert share("survey", True) > 0.95
    assert share("plain", False) < 0.85
