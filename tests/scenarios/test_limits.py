"""Limits hold whatever the strategy wants."""

import math

import pytest
from scenarios.rig import FLOOR, ROUTE, make_rig
from scenarios.strategies import ARDUSOAR, THERMAL, Digging, Hovering, Remembering, Stubborn, Wandering, flying

from ardusoar_py.companion import Options
from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits import Limit
from ardusoar_py.control.limits.airspace import Airspace
from ardusoar_py.link.steer.script import COMMAND
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.air import Wind
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.fence import EXCLUDE_CIRCLE, INCLUDE_POLYGON
from ardusoar_py.model.geo import distance_to_segment
from ardusoar_py.model.mission import Item
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.report import Geofence, Place, Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import HOME, circuit, over_the_field
from ardusoar_py.sim.simulator import Simulator


def highest_in_a_narrow_5_m_s_thermal(rig):
    over_home = ((230, 5), (-700, 0), (0, -700))
    # Such a core can tip the glider below the stall that AIRSPEED_MIN implies, which would rightly end the climb.
    values = {"SIM_THML_SCENARI": 4, "SOAR_ALT_MAX": 200, "AIRSPEED_STALL": AIRFRAMES["sitl"].stall}
    rig.launch(values, route=over_home, options=ARDUSOAR).circle(0)
    return max(fix.alt for fix in rig.fly(75))


def test_ceiling_in_a_narrow_5_m_s_thermal(rig):
    assert 150 < highest_in_a_narrow_5_m_s_thermal(rig) < 215
    assert rig.exits()[0] == "ceiling"


def test_that_thermal_carries_us_past_a_ceiling_that_is_not_kept(monkeypatch):
    monkeypatch.setattr("ardusoar_py.control.limits.heights.near_ceiling", lambda *_: False)
    assert highest_in_a_narrow_5_m_s_thermal(make_rig("guided")) > 215


@pytest.mark.parametrize(("airframe", "radius"), [("sitl", 150), ("radian", 100), ("radian", 200), ("sbxc", 200)])
def test_ceiling_in_a_wide_5_m_s_thermal(embedded_rig, airframe, radius):
    sky = Sky(placed=[Updraft(-300, -395, 5, radius)])
    rig = embedded_rig.launch({"SOAR_ALT_MAX": 300}, sky=sky, airframe=airframe, options=ARDUSOAR)
    highest = max(fix.alt for fix in rig.fly(150))
    assert rig.exits()[0] == "ceiling"
    assert 220 < highest < 315


@pytest.mark.parametrize("drift", [-1, 150])
def test_ceiling_when_the_waypoint_lies_in_the_thermal(embedded_rig, drift):
    sky, route = Sky(placed=[Updraft(450, 0, 5, 170)]), ((0, 0), (450, 0), (450, 1000))
    limits = {"SOAR_ALT_MAX": 300, "SOAR_MAX_DRIFT": drift}
    rig = embedded_rig.launch(limits, route=route, sky=sky, airframe="sbxc", aloft=200, options=ARDUSOAR)
    assert 240 < max(fix.alt for fix in rig.fly(150)) < 315


def test_ceiling_of_a_low_band_is_not_fled_all_the_way_to_the_floor(embedded_rig):
    sky, route = Sky(placed=[Updraft(450, 0, 4, 120)]), ((0, 0), (450, 0), (450, 1000))
    limits = {"SOAR_ALT_MIN": 60, "SOAR_ALT_CUTOFF": 110, "SOAR_ALT_MAX": 160}
    rig = embedded_rig.launch(limits, route=route, sky=sky, airframe="sbxc", aloft=140, options=ARDUSOAR)
    rig.wait(lambda: rig.state is State.DUCKING, 90)
    rig.wait(lambda: rig.state is State.CRUISE, 130)
    assert rig.fix.alt > 80


def test_ceiling_with_no_room_to_run(embedded_rig):
    limits = {"SOAR_ALT_MAX": 250, "SOAR_MAX_DRIFT": 130, "SOAR_MAX_RADIUS": 560}
    sky, route = Sky(placed=[Updraft(520, 0, 4, 200)]), ((0, 0), (900, 0), (900, 900))
    rig = embedded_rig.launch(limits, route=route, sky=sky, aloft=200, options=ARDUSOAR)
    rig.wait(lambda: rig.exits(), 120)
    assert 220 < max(fix.alt for fix in rig.fly(15)) < 265


def test_ceiling_in_a_hold_whose_whole_field_rises():
    """A fast circle can just outsink this lift. The autopilot's own, slow circle cannot."""
    limits = {"SOAR_ALT_MAX": 300, "SOAR_MAX_DRIFT": 130}
    sky = Sky(placed=[Updraft(0, 0, 2.4, 900)])
    simulator = Simulator(AIRFRAMES["sbxc"], sky, limits, over_the_field(200), script=None)
    simulator.start_aloft((0, 0), 200)
    flight = Flight(simulator, ARDUSOAR)
    assert not flight.fly(150, until=lambda: simulator.glider.alt > 315)
    assert simulator.glider.alt > 230


def test_ceiling_on_a_mission_that_has_left_soar_max_radius(embedded_rig):
    limits = {"SOAR_ALT_MAX": 200, "SOAR_ALT_CUTOFF": 180, "SOAR_MAX_DRIFT": 150, "SOAR_MAX_RADIUS": 100}
    sky, route = Sky(placed=[Updraft(800, 0, 3, 250)]), ((0, 0), (3000, 0))
    rig = embedded_rig.launch(limits, route=route, sky=sky, airframe="sbxc", aloft=190, options=ARDUSOAR)
    track = rig.fly(110)
    assert 185 < max(fix.alt for fix in track) < 215 and max(abs(fix.east) for fix in track) < 150


def test_floor(rig):
    rig.launch({"SIM_THML_SCENARI": 0, "SOAR_ALT_MIN": 90, "SOAR_ALT_CUTOFF": 110}, options=flying(Stubborn), aloft=115)
    rig.wait(lambda: rig.state is State.CIRCLING, 90)
    rig.wait(lambda: rig.exits(), 40)
    assert rig.exits() == ["floor"]
    assert rig.fix.alt > 90
    rig.wait(lambda: rig.fix.throttle > 0.02, 15)
    assert rig.fix.alt > 88


def test_floor_follows_rising_terrain(embedded_rig):
    def ground(north, east):
        return min(70.0, max(0.0, -north - 100) * 0.25)

    rig = embedded_rig.launch({"SIM_THML_SCENARI": 0}, options=flying(Stubborn))
    rig.simulator.sensors.terrain = ground
    assert min(fix.alt - ground(fix.north, fix.east) for fix in rig.fly(130)) > FLOOR - 3
    assert sum("using the motor" in text for text in rig.said()) == 1
    rig.computer.stop()
    rig.fly(2)
    assert rig.simulator.firmware.switch == 1


def test_circling_in_still_air_costs_at_most_30_m(rig):
    rig.launch({"SIM_THML_SCENARI": 0, "SOAR_ALT_MIN": 20}, options=flying(Stubborn))
    rig.wait(lambda: rig.exits(), 120)
    heights = [fix.alt for fix in rig.station.track if fix.mode == rig.mode]
    assert rig.exits() == ["sinking"]
    assert 15 < max(heights) - heights[-1] <= 30


def test_glide_to_a_distant_centre_is_not_counted_as_circling(either_rig):
    band = {"SOAR_ALT_MIN": 10, "SOAR_ALT_CUTOFF": 110}
    rig = either_rig.launch(band, route=((130, 0), (900, 0), (0, 700)), options=flying(Remembering))
    rig.wait(lambda: math.dist(rig.fix[1:3], THERMAL) < 40 or rig.exits(), 150)
    assert rig.exits() == []


def _item(command, north, east, first):
    return Item(command, *HOME.to_global(north, east), 0, first)


LIMITS = {
    "circle": ({"FENCE_ENABLE": 1, "FENCE_TYPE": 2, "FENCE_RADIUS": 400}, [], lambda p: 400 - math.hypot(*p)),
    "polygon": (
        {"FENCE_ENABLE": 1, "FENCE_TYPE": 4},
        [_item(INCLUDE_POLYGON, *corner, 4) for corner in ((500, 300), (500, -900), (-280, -900), (-280, 300))],
        lambda p: p[0] + 280,
    ),
    "exclusion": (
        {"FENCE_ENABLE": 1, "FENCE_TYPE": 4},
        [_item(EXCLUDE_CIRCLE, -330, -170, 80)],
        lambda p: math.dist(p, (-330, -170)) - 80,
    ),
    "SOAR_MAX_RADIUS": ({"SOAR_MAX_RADIUS": 380}, [], lambda p: 400 - math.hypot(*p)),
    "SOAR_MAX_DRIFT": ({"SOAR_MAX_DRIFT": 80}, [], lambda p: 100 - distance_to_segment(p, *ROUTE[:2])),
}


def room_left_by_a_drifting_orbit(rig, name):
    parameters, fence, clearance = LIMITS[name]
    rig.launch(parameters, fence=fence, options=flying(Wandering)).circle(0)
    rig.wait(lambda: rig.exits(), 90)
    return min(clearance(fix[1:3]) for fix in rig.station.track if fix.mode == rig.mode)


@pytest.mark.parametrize("name", LIMITS)
def test_drifting_orbit_stays_inside(either_rig, name):
    assert room_left_by_a_drifting_orbit(either_rig, name) > 20
    assert either_rig.exits() == [name if name.startswith("SOAR") else "fence"]


@pytest.mark.parametrize("name", LIMITS)
def test_that_orbit_strays_if_nothing_objects(name, monkeypatch):
    monkeypatch.setattr(Airspace, "objection", lambda *_, **__: None)
    assert room_left_by_a_drifting_orbit(make_rig("guided"), name) < 20


@pytest.mark.parametrize(("north_speed", "objection"), [(22, "fence"), (8, None), (-22, None)])
def test_room_is_left_for_the_turn_towards_a_distant_circle(north_speed, objection):
    room = Airspace(Settings({"FENCE_TYPE": 2, "FENCE_RADIUS": 500}))
    sample = Sample(0, 420, 0, 200, north_speed, 0, 0, abs(north_speed), abs(north_speed))
    room.update(sample, Wind(), Report(place=Place(home=(0, 0)), fence=Geofence(enabled=True)))
    assert room.objection(Orbit(150, 0, 60)) == objection


def beside_a_pond(here, leg):
    """The pond is 100 m in radius, and lies 400 m north of home."""
    room = Airspace(Settings({"FENCE_TYPE": 4}))
    fence = Geofence(enabled=True, items=(Item(EXCLUDE_CIRCLE, *HOME.to_global(400, 0), 0, 100),))
    report = Report(place=Place(frame=HOME, home=(0, 0)), fence=fence)
    room.update(Sample(100, *here, 200, 0, 9, 0, 9, 9), Wind(), report, leg)
    return room


@pytest.mark.parametrize(("ends_at", "objection"), [(math.inf, None), (300, None), (130, "fence")])
def test_as_a_hold_ends_the_way_to_the_next_waypoint_must_clear_the_fence(ends_at, objection):
    leg = Leg(start=(0, 400), waypoint=(0, 400), holding=True, ends_at=ends_at, onward=((800, 100),))
    assert beside_a_pond((0, 0), leg).objection(Orbit(0, 20, 20)) == objection


@pytest.mark.parametrize(("east", "objection"), [(100, "fence"), (350, None)])
def test_no_orbit_begins_where_a_hand_back_would_cut_the_fence(east, objection):
    assert beside_a_pond((0, east), Leg(waypoint=(800, 0))).objection(Orbit(0, 600, 20)) == objection


@pytest.mark.parametrize(("north", "objection"), [(300, None), (490, "SOAR_MAX_RADIUS"), (550, None)])
def test_a_mission_beyond_the_radius_may_be_left_for_a_circle_inside_it(north, objection):
    room = Airspace(Settings({"SOAR_MAX_RADIUS": 500}))
    room.update(Sample(0, north, 0, 200, 9, 0, 0, 9, 9), Wind(), Report(place=Place(home=(0, 0))))
    assert room.objection(Orbit(150, 0, 60)) == objection


@pytest.mark.parametrize(
    ("north", "fleeing", "objection"),
    [(300, True, None), (-60, True, None), (300, False, "wind"), (-300, True, "wind")],
)
def test_only_a_fast_run_into_a_strong_wind_is_allowed(north, fleeing, objection):
    room = Airspace(Settings({"AIRSPEED_CRUISE": 12}))
    room.update(Sample(0, 0, 0, 200, 2, 0, 0, 12, 12), Wind(-10, 0), Report(), Leg(waypoint=(2000, 0)))
    assert room.objection(Orbit(north, 0, 60), fleeing=fleeing) == (objection and Limit.WIND)


def test_a_strategy_cannot_move_the_floor(embedded_rig):
    rig = embedded_rig.launch(
        {"SIM_THML_SCENARI": 0, "SOAR_ALT_MIN": 90, "SOAR_ALT_CUTOFF": 110}, options=flying(Digging), aloft=115
    )
    rig.wait(lambda: rig.exits(), 60)
    assert rig.exits() == ["strategy fault"]
    assert rig.fix.alt > 90


def test_never_drifts_where_the_wind_forbids_the_way_back(embedded_rig):
    sky = Sky(Weather(wind=(5.5, 6.0)))
    rig = embedded_rig.launch(sky=sky, options=flying(Stubborn))
    rig.fly(25)
    assert rig.state is State.CRUISE
    assert rig.moves == []


def test_airspeed_asked_for_stays_above_the_stall(embedded_rig):
    rig = embedded_rig.launch({"SOAR_THML_BANK": 50}, options=flying(Hovering)).circle(0)
    firmware = rig.simulator.firmware
    radii = set()
    for _ in range(60):
        rig.fly(0.2)
        radius = abs(firmware.radius or firmware.parameters["WP_LOITER_RAD"])
        airspeed = firmware.speed or firmware.parameters["AIRSPEED_CRUISE"]
        load = math.hypot(1, airspeed**2 / (9.81 * radius))
        radii.add(radius)
        assert airspeed >= 8 * math.sqrt(load)
    assert min(radii) < 15 < max(radii)
    assert any(getattr(m, "command", 0) in (COMMAND, mav.MAV_CMD_DO_CHANGE_SPEED) for _, m in rig.moves)


def test_no_entry_in_still_air_whatever_the_speed_and_throttle_do(either_rig):
    rig = either_rig.launch({"SIM_THML_SCENARI": 0, "SOAR_ALT_MIN": 60}, options=ARDUSOAR)
    for airspeed in (9, 9, 9, 16, 8, 18, 9, 14, 8):
        rig.set(SOAR_CRSE_ARSPD=airspeed)
        rig.fly(15)
    assert rig.station.motor_s > 5
    assert rig.said(Kind.READY)
    assert rig.said(Kind.ENTER) == []


def test_wrong_polar_is_noticed_with_the_right_figures(embedded_rig):
    halved = {"SOAR_POLAR_CD0": 0.025, "SOAR_POLAR_B": 0.0225, "SIM_THML_SCENARI": 0, "SOAR_ALT_CUTOFF": 110}
    rig = embedded_rig.launch(halved, aloft=220)
    rig.wait(lambda: rig.said(Kind.WARNING), 500)
    drag = float(rig.said(Kind.WARNING)[0].split("SOAR_POLAR_CD0=")[1].split()[0])
    assert drag == pytest.approx(0.05, rel=0.15)


def test_a_clean_glider_keeps_room_under_the_ceiling_for_lift_that_it_has_not_met():
    """An SBXC cannot outsink 4 m/s. Once it has met such lift, it must not cruise on just under the ceiling."""
    patches = [Updraft(300, 0, 4.5, 70), Updraft(1500, 0, 0.9, 1200), Updraft(2000, 0, 4.0, 220)]
    values = {"SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 100, "SOAR_ALT_MAX": 200}
    simulator = Simulator(AIRFRAMES["sbxc"], Sky(placed=patches), values, circuit([(9000, 0)], 150))
    simulator.start_aloft((0, 0), 120)
    flight = Flight(simulator, Options(parameters={"ASOAR_HURRY": 1}))
    assert not flight.fly(260, lambda: simulator.glider.alt > 200) and simulator.glider.north > 2300
