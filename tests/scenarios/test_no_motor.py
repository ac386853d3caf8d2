"""Aircraft with no motor, and ASOAR_HOME_ALT."""

import math

import pytest
from scenarios.strategies import Wandering, flying

from ardusoar_py.companion import Options
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.fence import EXCLUDE_CIRCLE
from ardusoar_py.model.geo import distance_to_segment
from ardusoar_py.model.glide_cone import GlideCone, Havens
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.plan import HOME, circuit

HOME_ALT = {"ASOAR_HOME_ALT": 50}
NO_MOTOR = {"THR_MAX": 0, "TRIM_THROTTLE": 0, "TECS_SPDWEIGHT": 1, "SOAR_ALT_MIN": 30}
SOUTH = ((0, 0), (-9000, 0))
RALLY_POINT = 5100


def outbound(rig, *thermals, wind=(-3, 0), aloft=250, values=NO_MOTOR, options=None):
    sky, options = Sky(Weather(wind), 0, thermals), options or Options(parameters=HOME_ALT)
    return rig.launch(values, route=SOUTH, sky=sky, aloft=aloft, options=options)


def test_the_cone_is_the_glide_through_the_wind():
    cone = GlideCone(Havens((0, 0)), 50, 10, 1, (-5, 0))
    assert [cone.needed(place) for place in ((-500, 0), (1500, 0))] == pytest.approx([150, 150])
    assert cone.needed((0, 866)) == pytest.approx(150, abs=0.1)


@pytest.mark.parametrize(
    ("more", "haven"), [({}, (900, 0)), ({"home_too": True}, (0, 0)), ({"reach": 500}, (0, 0))], ids=str
)
def test_the_haven_is_the_one_that_rtl_would_choose(more, haven):
    assert Havens((0, 0), ((900, 0), (2000, 0)), **more).nearest((100, 0)) == haven


def test_a_leg_is_given_up_in_time_to_come_home(embedded_rig):
    rig = outbound(embedded_rig)
    rig.wait(lambda: rig.station.mode == Mode.RTL, 400)
    assert min(fix.north for fix in rig.station.track) < -450
    assert "No height in hand: RTL" in rig.said(Kind.WARNING)
    rig.wait(lambda: math.hypot(rig.fix.north, rig.fix.east) < 40, 60)
    assert rig.fix.alt > 45


def test_a_glide_home_that_a_limit_has_ended_does_not_begin_again_at_once(embedded_rig, monkeypatch):
    rig = outbound(embedded_rig)
    rig.wait(lambda: rig.state is State.SEARCHING and "turning for home" in " ".join(rig.said()), 400)
    rig.fly(3)
    with monkeypatch.context() as patch:
        patch.setattr("ardusoar_py.control.limits.heights.near_floor", lambda *_: True)
        rig.wait(lambda: rig.station.mode == Mode.AUTO, 1)
    assert rig.modes(1.5) == [Mode.AUTO]
    rig.wait(lambda: rig.station.mode == rig.mode, 2)


def test_lift_on_the_way_back_resumes_the_mission(embedded_rig):
    options = Options(parameters=HOME_ALT | {"ASOAR_SEARCH_ALT": 0})
    rig = outbound(embedded_rig, values=NO_MOTOR | {"SOAR_ALT_MAX": 450}, options=options)
    rig.wait(lambda: any("turning for home" in text for text in rig.said()), 120)
    rig.simulator.sky = Sky(Weather((-3, 0)), 0, [Updraft(rig.fix.north + 150, 0, 3, 90)])
    turned_at = rig.fix.north
    rig.wait(lambda: rig.fix.north < turned_at - 300, 500)
    assert any("back to the mission" in text for text in rig.said())


def test_no_climb_drifts_out_of_the_cone(embedded_rig):
    thermal = Updraft(-250, 0, 1.3, 200, drift=(-2.5, 0))
    rig = outbound(embedded_rig, thermal, aloft=220, options=flying(Wandering, parameters=HOME_ALT))
    rig.wait(rig.exits, 300)
    assert rig.exits() == ["ASOAR_HOME_ALT"] and rig.computer.snapshot.in_hand > 0


def test_a_rally_point_is_as_good_as_home(embedded_rig):
    rig = outbound(embedded_rig)
    rig.station.upload([Item(RALLY_POINT, *HOME.to_global(-1200, 100), 80)], mav.MAV_MISSION_TYPE_RALLY)
    rig.wait(lambda: rig.fix.alt < 1, 500)
    assert math.dist(rig.fix[1:3], (-1200, 100)) < 60


def test_whoever_undoes_our_rtl_keeps_the_aircraft(embedded_rig):
    rig = outbound(embedded_rig, aloft=110)
    rig.wait(lambda: rig.station.mode == Mode.RTL, 200)
    rig.fly(2)
    rig.station.set_mode(Mode.AUTO)
    rig.fly(1)
    assert rig.modes(35) == [Mode.AUTO]


def test_by_hand_the_pilot_is_told_and_nothing_more(embedded_rig):
    rig = outbound(embedded_rig, aloft=150, options=Options(parameters=HOME_ALT | {"ASOAR_MODES": 15}))
    rig.station.set_mode(Mode.CRUISE)
    rig.fly(1)
    assert rig.modes(60) == [Mode.CRUISE]
    assert rig.said(Kind.WARNING) == ["No height in hand: turn for home"]
    assert rig.computer.snapshot.in_hand < 0


def test_a_motor_gliders_take_off_is_not_called_back(either_rig):
    rig = either_rig.launch(
        {"SOAR_ALT_MIN": 80, "SOAR_ALT_CUTOFF": 110}, options=Options(parameters=HOME_ALT), grounded=True
    )
    rig.station.launch()
    rig.wait(lambda: rig.fix.alt > 100, 90)
    assert Mode.RTL not in {fix.mode for fix in rig.station.track}


@pytest.mark.parametrize("values", [NO_MOTOR, {"SERVO3_FUNCTION": 0}], ids=["THR_MAX", "no throttle"])
def test_a_winch_launch_is_not_taken_for_lift(embedded_rig, values):
    mission = circuit(SOUTH[1:], 300, take_off=150)
    rig = embedded_rig.launch(values | {"SIM_THML_SCENARI": 0}, mission=mission, options=Options(), grounded=True)
    rig.fly(10)
    rig.station.launch()
    rig.wait(lambda: rig.fix.alt > 145, 15)
    assert rig.modes(60) == [Mode.AUTO] and rig.state is State.CRUISE and rig.simulator.motor_s == 0


@pytest.mark.parametrize(("values", "circles"), [(NO_MOTOR, True), ({"SOAR_ALT_MIN": 30}, False)])
def test_with_no_motor_weak_lift_is_taken_when_low(embedded_rig, values, circles):
    weak = Updraft(-300, 0, 0.85, 150)
    rig = outbound(embedded_rig, weak, wind=(0, 0), aloft=70, values=values | {"SOAR_VSPEED": 1}, options=Options())
    assert rig.station.until(lambda: rig.state is State.CIRCLING, 45) == circles


@pytest.mark.parametrize(("aloft", "stays"), [(130, True), (1800, False)])
def test_with_no_motor_weak_lift_is_kept_when_low_and_passed_by_when_high(embedded_rig, aloft, stays):
    values, weak = NO_MOTOR | {"SOAR_ALT_MAX": 2000}, Updraft(-300, 0, 1.1, 100)
    rig = outbound(embedded_rig, weak, wind=(0, 0), aloft=aloft, values=values, options=Options())
    rig.fly(100)
    assert (rig.state is State.CIRCLING) == stays


def test_turning_back_leaves_no_line_through_the_fence_for_the_mission_to_resume_on(embedded_rig):
    pond = [Item(EXCLUDE_CIRCLE, *HOME.to_global(-300, 0), param1=120)]
    values = {"FENCE_ENABLE": 1, "FENCE_TYPE": 4, "FENCE_ACTION": 0, "SOAR_ALT_MIN": 30}
    more = {"sky": Sky(), "aloft": 210, "options": Options(parameters=HOME_ALT)}
    rig = embedded_rig.launch(values, route=((0, 600), (-1500, 0)), fence=pond, **more)
    rig.wait(lambda: any("turning for home" in text for text in rig.said()), 120)
    for fix in rig.fly(100):
        assert fix.mode != rig.mode or distance_to_segment((-300, 0), (fix.north, fix.east), (-1500, 0)) > 120
