"""The pilot, the ground station and the autopilot outrank us."""

import pytest
from scenarios.rig import MODE_PULSES, ROUTE
from scenarios.strategies import Centred, Level, OnlyCircling, Stubborn, Wandering, flying

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.mission import LAND, LAND_START, LOITER_TO_ALT, WAYPOINT, Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.plan import HOME, circuit
from ardusoar_py.sim.soak.orders_seen import begins_orbit

STEP_S = 0.45  # This is one step of ours, as the ground station's 5 Hz clock can time it.


def expect_left_alone(rig, mode, seconds=10):
    rig.wait(lambda: rig.station.mode == mode and rig.state is State.STANDBY, 8)
    since = next(fix.time for fix in [*rig.station.track[-8:], rig.fix._replace(mode=mode)] if fix.mode == mode)
    since = rig.station.time if mode == rig.mode else since
    assert {fix.mode for fix in rig.fly(seconds)} == {mode}
    assert rig.moves_after(since + STEP_S) == []
    rig.expect_parameters_back()


@pytest.mark.parametrize("restart", [0, 1])
def test_climbs_and_hands_back_at_its_item(rig, restart):
    rig.launch({"MIS_RESTART": restart}, options=flying(OnlyCircling, parameters={"ASOAR_SEARCH_ALT": 0})).circle(2)
    climb = rig.fly(45)
    assert climb[-1].alt - climb[0].alt > 20
    assert {(fix.mode, fix.throttle) for fix in climb} == {(rig.mode, 0)}
    rig.set(SIM_THML_SCENARI=0)
    rig.expect_mission(within=45)
    assert len(rig.exits()) == 1
    assert rig.station.get_parameter("MIS_RESTART") == restart
    assert [text.split()[1] for _, _, text in rig.station.texts if text.startswith(("Soar: Th", "Soar: Le"))] == [
        "Thermal",
        "Left",
    ]


def test_pilots_mode_switch_ends_control_until_auto(rig):
    rig.launch().circle()
    rig.station.move_switch(8, MODE_PULSES[Mode.FBWA])
    expect_left_alone(rig, Mode.FBWA, 5)
    assert rig.exits() == ["taken over by FBWA"]
    rig.station.move_switch(8, MODE_PULSES[Mode.AUTO])
    rig.wait(lambda: rig.state is State.CRUISE, 3)


def test_pilot_who_chooses_auto_is_not_pulled_back_in(rig):
    rig.launch().circle()
    rig.station.set_mode(Mode.AUTO)
    rig.fly(1)
    assert {fix.mode for fix in rig.fly(25)} == {Mode.AUTO}
    assert rig.exits() == ["taken over by AUTO"]


def test_pilot_who_switches_to_our_own_mode_keeps_it(rig):
    rig.launch().circle()
    rig.station.move_switch(8, MODE_PULSES[rig.mode])
    expect_left_alone(rig, rig.mode, 5)
    rig.computer.down.cut = True
    rig.fly(4)
    rig.computer.down.mend()
    expect_left_alone(rig, rig.mode, 5)


def test_fly_to_ends_control(rig):
    # SITL's two ports delay commands unequally, so there a moving centre cannot be kept clear of the fly-to.
    rig.launch(options=None if rig.embedded else flying(Stubborn)).circle()
    moved = len(rig.moves)
    rig.station.until(lambda: any(m.get_type() == "COMMAND_INT" for _, m in rig.moves[moved:]), 3)
    rig.fly(0.2)  # This keeps clear of the instant before a move.
    target = rig.fly_to(0, -300)
    expect_left_alone(rig, Mode.GUIDED)
    assert rig.target == pytest.approx(target, abs=2)


@pytest.mark.parametrize("mode", [Mode.LOITER, Mode.GUIDED])
def test_someone_elses_orbit_is_never_touched(rig, mode):
    rig.launch(serve=False).fly(15)
    rig.station.set_mode(mode)
    rig.fly(1)
    rig.computer = rig.add_computer(flying(Stubborn))
    rig.fly(15)
    rig.computer.stop()
    assert {fix.mode for fix in rig.fly(2)} == {mode}
    assert rig.moves == []


@pytest.mark.parametrize(("action", "mode"), [(1, Mode.RTL), (6, Mode.GUIDED)])
def test_fence_action(rig, action, mode):
    rig.launch({"FENCE_ENABLE": 1, "FENCE_TYPE": 2, "FENCE_RADIUS": 2000, "FENCE_ACTION": action}).circle()
    rig.computer.down.delay = 0.6  # The autopilot must act on the new fence before we hear of it.
    rig.set(FENCE_RADIUS=100)
    rig.wait(lambda: rig.exits(), 4)
    rig.fly(3)
    expect_left_alone(rig, mode)
    assert rig.target == pytest.approx((HOME.lat * 1e7, HOME.lon * 1e7), abs=2000)


def test_soaring_switch_on_the_radio(rig):
    rig.launch({"RC7_OPTION": 88})
    rig.station.move_switch(7, 1500)
    rig.circle()
    rig.station.move_switch(7, 1000)
    rig.wait(lambda: rig.exits(), 2)
    assert rig.exits() == ["soaring switch low"]
    expect_left_alone(rig, Mode.AUTO, 4)
    rig.expect_motor()
    rig.station.move_switch(7, 2000)
    rig.wait(lambda: "Standing by: soaring switch high" in rig.said(), 2)
    rig.station.move_switch(7, 1500)
    rig.wait(lambda: rig.state is State.CRUISE, 2)


def test_switch_high_leaves_the_thermal_to_the_firmware(either_rig):
    rig = either_rig.launch({"RC7_OPTION": 88})
    rig.station.move_switch(7, 2000)
    rig.wait(lambda: rig.station.mode == Mode.THERMAL or rig.fix.north < -170, 120)
    assert [text for _, _, text in rig.station.texts if text.startswith("Soaring: En")][-1].count("automatic")
    rig.station.set_mode(Mode.THERMAL)  # Its own trigger may or may not have fired.
    assert {fix.mode for fix in rig.fly(8)[5:]} == {Mode.THERMAL}
    assert rig.moves == []


def test_soaring_switch_from_the_ground_station(either_rig):
    rig = either_rig.launch().circle()
    rig.command("DO_AUX_FUNCTION", 88, 0)
    expect_left_alone(rig, Mode.AUTO)
    assert rig.exits() == ["soaring switch low"]
    rig.expect_motor()


def test_switch_put_low_while_we_start_stays_low(embedded_rig):
    rig = embedded_rig.launch()
    rig.fly(1)
    rig.command("DO_AUX_FUNCTION", 88, 0)
    rig.fly(12)
    assert rig.said(Kind.STANDBY)[-1] == "Standing by: soaring switch low"
    rig.expect_motor()


def test_never_acts_on_the_ground_in_take_off_or_in_landing(either_rig):
    def at(command, north, east, alt):
        return Item(command, *HOME.to_global(north, east), alt)

    mission = [*circuit()[:2], Item(LAND_START), at(WAYPOINT, 200, 0, 90), at(WAYPOINT, 400, 0, 50), at(LAND, 0, 0, 0)]
    rig = either_rig
    rig.launch({"SOAR_ALT_MIN": 5}, mission=mission, options=flying(Stubborn), grounded=True)
    rig.fly(12)
    rig.station.launch()
    rig.wait(lambda: rig.station.item == 5, 120)
    rig.fly(10)
    assert rig.moves == []
    assert {f"Standing by: {why}" for why in ("disarmed", "taking off", "landing")} <= set(rig.said())


def test_being_sent_to_another_kind_of_item_ends_the_climb(either_rig):
    mission = [*circuit(ROUTE, 300), Item(LOITER_TO_ALT, *HOME.to_global(0, 0), 500)]
    rig = either_rig.launch(mission=mission).circle()
    rig.command("DO_SET_MISSION_CURRENT", len(mission) - 1)
    rig.expect_mission(within=3, item=len(mission) - 1)
    assert rig.exits() == ["not a waypoint or a hold"]


def test_never_acts_in_vtol_flight(embedded_rig):
    rig = embedded_rig.launch(options=flying(Stubborn))
    rig.simulator.sensors.hovering = True
    rig.fly(15)
    assert rig.moves == []
    assert "Standing by: VTOL flight" in rig.said()


def test_refused_entry_is_tried_a_bounded_number_of_times(embedded_rig):
    rig = embedded_rig.launch({"SOAR_ALT_MIN": 20}, options=flying(Stubborn, orbit="guided"))
    port = rig.simulator.ports[-1]
    hear = port.hear
    port.hear = lambda m: begins_orbit(m) or hear(m)
    rig.wait(lambda: rig.computer.snapshot.reason == "the autopilot keeps refusing us", 260)
    assert rig.exits().count("GUIDED refused") == 3
    assert 12 <= sum(begins_orbit(m) for _, m in rig.moves) <= 4 * len(rig.exits())


def test_refused_hand_back_calls_for_the_pilot_and_frees_the_motor(guided_rig):
    rig = guided_rig.launch().circle()
    rig.set(FLTMODE_GCSBLOCK=1 << 9)
    rig.computer.companion.pause = "test"
    rig.wait(lambda: rig.exits(), 20)
    assert rig.exits() == ["AUTO refused. Take over!"]
    expect_left_alone(rig, Mode.GUIDED, 5)
    rig.set(SIM_THML_SCENARI=0)
    rig.wait(lambda: rig.fix.throttle > 0.02, 120)


@pytest.mark.parametrize("moment", [State.ENTERING, State.HANDING_BACK])
def test_command_on_its_way_does_not_undo_the_pilot(rig, moment):
    rig.launch()
    rig.computer.up.delay = 0.8
    if moment is State.HANDING_BACK:
        rig.circle().computer.companion.pause = "test"
    rig.wait(lambda: rig.state is moment, 150)
    rig.station.set_mode(Mode.RTL)
    rig.fly(5)
    expect_left_alone(rig, Mode.RTL, 5)


@pytest.mark.parametrize(("delay", "after"), [(0.1, 0), (0.2, 0), (0.2, 0.1), (0.3, 0.1), (0.4, 0.2)])
def test_fly_to_that_a_late_move_overwrites_is_put_back(embedded_rig, delay, after):
    """The shortest delays leave it in force for less than a step."""
    rig = embedded_rig.launch(options=flying(Centred, orbit="guided"))
    rig.wait(lambda: rig.state is State.CIRCLING, 150)
    rig.fly(6)
    rig.computer.up.delay, moved = delay, len(rig.moves)
    rig.wait(lambda: any(getattr(m, "command", 0) == mav.MAV_CMD_DO_REPOSITION for _, m in rig.moves[moved:]), 3)
    rig.fly(after)
    target = rig.fly_to(0, -300)
    rig.fly(4)
    assert rig.target == pytest.approx(target, abs=2)


def test_retry_does_not_undo_a_return_to_auto(embedded_rig):
    rig = embedded_rig.launch()
    rig.wait(lambda: rig.state is State.ENTERING, 60)
    hear = rig.computer.companion.hear
    proofs = ("POSITION_TARGET_GLOBAL_INT", "COMMAND_LONG")  # With these lost, the orbit is never confirmed.
    rig.computer.companion.hear = lambda m, wall: m.get_type() in proofs or hear(m, wall)
    rig.wait(lambda: rig.station.mode == rig.mode, 1)
    rig.station.set_mode(Mode.AUTO)
    rig.fly(0.4)
    assert {fix.mode for fix in rig.fly(10)} == {Mode.AUTO}


def test_no_go_means_no_soaring_until_it_is_cured(embedded_rig):
    rig = embedded_rig.launch({"TECS_SPDWEIGHT": 1}, options=flying(Stubborn))
    rig.fly(12)
    assert rig.moves == []
    assert sum("TECS_SPDWEIGHT=2" in text for text in rig.said(Kind.WARNING)) == 1
    rig.set(TECS_SPDWEIGHT=2)
    rig.wait(lambda: rig.state is State.CIRCLING, 3)


def test_orbit_begun_in_level_flight_under_power_stops_the_motor(rig):
    values = {"SOAR_ALT_MIN": 55, "SOAR_ALT_CUTOFF": 200, "SIM_THML_SCENARI": 0}
    rig.launch(values, mission=circuit(ROUTE, 90), aloft=50, options=flying(Level))
    rig.wait(lambda: rig.state is State.ENTERING, 90)
    assert rig.fix.throttle > 0.02
    rig.circle(1.5)
    assert {fix.throttle for fix in rig.fly(2)} == {0}


def test_cruise_speed_lapses_with_the_service(script_rig):
    rig = script_rig.launch({"SIM_THML_SCENARI": 0, "SOAR_ALT_CUTOFF": 110}, options=flying(Wandering))
    rig.wait(lambda: rig.moves and (rig.embedded or rig.fix.alt > 110), 90)
    assert rig.fly(15)[-1].airspeed == pytest.approx(12, abs=0.7)
    rig.computer.kill()
    rig.fly(3.5)
    rig.expect_parameters_back()


def test_the_other_orbits_mode_ends_control_at_once_on_a_slow_link(embedded_rig):
    """We never go from LOITER to GUIDED or back, so there is no need to ask whose it is."""
    rig = embedded_rig.launch().circle()
    rig.computer.up.delay = rig.computer.down.delay = 0.5
    if rig.mode == Mode.LOITER:
        rig.fly_to(0, -300)
    else:
        rig.station.set_mode(Mode.LOITER)
    rig.fly(1.0)
    assert rig.state is State.STANDBY
    assert rig.exits() == [f"taken over in {'GUIDED' if rig.mode == Mode.LOITER else 'LOITER'}"]
