"""Aircraft as people set them up: airbrakes, blocked modes, switches, downloads, landings and other builds."""

import pytest
from hills import Shaped
from scenarios.rig import ROUTE
from scenarios.strategies import Remembering, Stubborn, flying

from ardusoar_py.control.preflight.autopilot import SCRIPT_HEAP
from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.mission import CHANGE_SPEED, LAND, WAYPOINT, Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.plan import HOME, HOME_AMSL, circuit

BRAKES = {"THR_MIN": -100, "USE_REV_THRUST": 1 << 5 | 1 << 10, "SERVO3_TRIM": 1000, "SERVO9_FUNCTION": 110}


def expect_climb(rig):
    """Returns the airbrakes' highest pulse."""
    pulses = []
    rig.every(0.2, lambda: pulses.append(rig.station.last["SERVO_OUTPUT_RAW"].servo9_raw))
    climb = rig.fly(25)
    assert climb[-1].alt > climb[0].alt + 8
    assert max(fix.airspeed for fix in climb) < 12
    assert rig.exits() == []
    return max(pulses)


@pytest.mark.parametrize(
    "values", [BRAKES, {"TECS_OPTIONS": 2}, {"FLIGHT_OPTIONS": 1 << 12}], ids=["airbrakes", "speed-up", "stick-height"]
)
def test_the_climb_is_not_flown_as_a_descent(rig, values):
    assert expect_climb(rig.launch(values).circle()) < 1150
    rig.computer.stop()
    rig.expect_mission(within=2)
    assert {name: rig.station.get_parameter(name) for name in values.keys() - {"SERVO3_TRIM"}}.items() <= values.items()


@pytest.mark.parametrize("values", [BRAKES, {"TECS_OPTIONS": 2}], ids=["airbrakes", "speed-up"])
def test_with_the_first_releases_script_that_takes_guided(first_script_rig, values):
    first_script_rig.mode = Mode.GUIDED
    assert expect_climb(first_script_rig.launch(values).circle()) < 1150


def test_a_blocked_guided_is_never_asked_for(guided_rig):
    rig = guided_rig.launch({"FLTMODE_GCSBLOCK": 1 << 13}, options=flying(Stubborn))
    rig.fly(40)
    assert rig.moves == []
    assert "Soar: No-go. Set FLTMODE_GCSBLOCK=0" in [text for _, _, text in rig.station.texts]


def test_a_block_that_we_had_not_heard_of_does_not_skip_a_waypoint(embedded_rig):
    rig = embedded_rig.launch(orbit="guided")
    rig.wait(lambda: rig.state is State.CRUISE, 10)
    rig.simulator.firmware.parameters["FLTMODE_GCSBLOCK"] = 1 << 13
    rig.wait(lambda: rig.moves, 60)
    assert (rig.modes(20), rig.station.item) == ([Mode.AUTO], 3)


def test_the_script_needs_no_leave_to_change_mode(script_rig):
    rig = script_rig.launch()
    rig.set(FLTMODE_GCSBLOCK=1 << 9 | 1 << 10 | 1 << 13)
    rig.circle().computer.stop()
    rig.expect_mission(within=2)


def test_a_switch_that_comes_over_mavlink_is_read(either_rig):
    rig = either_rig.launch({"SIM_RC_FAIL": 1, "RC7_OPTION": 88}, grounded=True)
    rig.radio_over_mavlink()
    rig.take_off()
    expect_climb(rig.circle())


def test_a_pilots_own_thermal_does_not_stop_us_for_good(either_rig):
    rig = either_rig.launch()
    rig.wait(lambda: rig.state is State.CRUISE and rig.fix.alt > 80, 60)
    rig.station.set_mode(Mode.THERMAL)
    assert rig.modes(3)[-1] == Mode.THERMAL
    rig.station.set_mode(Mode.AUTO)
    rig.circle()


def test_a_flick_to_low_leaves_the_thermal_for_30_s(either_rig):
    rig = either_rig.launch({"RC7_OPTION": 88}, options=flying(Remembering))
    rig.station.move_switch(7, 1500)
    rig.circle().station.move_switch(7, 1000)
    rig.fly(0.6)
    rig.station.move_switch(7, 1500)
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 2)
    assert rig.fly(0.5) and rig.modes(28) == [Mode.AUTO]
    rig.wait(lambda: rig.state is State.CIRCLING, 10)


def test_a_download_does_not_cost_the_climb(rig):
    rig.launch().circle().download()
    expect_climb(rig)
    assert sum(text.startswith("Orbit:") for text in rig.said()) == 1


@pytest.mark.parametrize("tenths", range(0, 20, 3))
def test_a_download_does_not_cost_the_climb_whenever_it_begins(embedded_rig, tenths):
    embedded_rig.launch().circle(4 + tenths / 10).download()
    assert embedded_rig.modes(10) == [embedded_rig.mode]


def test_the_script_does_not_come_and_go_on_a_slow_link(embedded_rig):
    rig = embedded_rig.launch({"SIM_THML_SCENARI": 0})
    for line in (rig.computer.up, rig.computer.down):
        line.delay, line.loss = 1.5, 0.4
    rig.fly(150)
    assert sum(text.startswith("Orbit:") for text in rig.said()) == 1


def test_the_missions_airspeed_is_put_back(either_rig):
    home, takeoff, first, second = circuit(ROUTE, 300)[:4]
    rig = either_rig.launch(mission=[home, takeoff, first, Item(CHANGE_SPEED, param2=13), second], item=4)
    rig.circle().computer.companion.pause = "test"
    rig.expect_mission(within=2, item=4)
    assert "Set airspeed 13 m/s" in [text for _, _, text in rig.station.texts if text.startswith("Set air")][-1]


def test_lift_before_the_approach_is_taken_only_as_high_as_it_can_lose(either_rig):
    def at(north, alt, command=WAYPOINT):
        return Item(command, *HOME.to_global(north, -260), alt)

    route = ((100, -260), (-400, -260))
    mission = [*circuit(route, 120)[:4], at(-1000, 90), at(-1600, 40), at(-2100, 0, LAND)]
    rig = either_rig.launch({"SOAR_ALT_CUTOFF": 95}, route=route, mission=mission).circle(1)
    rig.wait(lambda: rig.station.item == 4, 400)
    assert set(rig.exits()) == {"landing ahead"}
    assert set(rig.modes(5)) == {Mode.AUTO}
    rig.wait(lambda: rig.fix.alt < 1, 300)
    assert rig.fix.north > -2200


def test_a_second_airspeed_sensor_as_the_primary(either_rig):
    values = {"ARSPD_USE": 0, "ARSPD2_TYPE": 100, "ARSPD2_USE": 1, "ARSPD_PRIMARY": 1}
    expect_climb(either_rig.launch(values).circle())


def test_a_build_with_no_soaring_is_named(embedded_rig):
    rig = embedded_rig.launch()
    rig.simulator.firmware.has_soaring = False
    with pytest.raises(UserError, match="built without soaring"):
        rig.fly(40)
    assert rig.moves == []


def test_a_firmware_that_ignores_the_radius_is_refused(embedded_rig):
    rig = embedded_rig.launch(options=flying(Stubborn))
    rig.simulator.firmware.version = (4, 3, 8)
    rig.fly(20)
    assert rig.moves == []
    assert any("Update to ArduPlane" in text for text in rig.said(Kind.WARNING))


@pytest.mark.parametrize(("datum", "height"), [(0, HOME_AMSL + 150), (1, 150), (2, 150), (3, 130)])
def test_the_fences_ceiling_is_kept_in_each_frame(embedded_rig, datum, height):
    fence = {"FENCE_ENABLE": 1, "FENCE_TYPE": 1, "FENCE_ALT_MAX": height, "FENCE_ALT_MAX_TP": datum}
    rig = embedded_rig.launch(fence)
    rig.simulator.sensors.terrain = lambda north, east: 20
    # The flight begins beside the thermal, with no time to read the ground all round.
    rig.computer.companion.take_tiles(Shaped(lambda north, east: 20).terrain(HOME, HOME_AMSL))
    rig.circle().wait(rig.exits, 120)
    assert 110 < max(fix.alt for fix in [*rig.station.track, *rig.fly(20)]) < 148
    assert rig.simulator.firmware.fence.breaches == 0


@pytest.mark.parametrize(("margin", "soars"), [(0, True), (150, False)])
def test_the_fences_side_margin_of_4_7_is_kept(embedded_rig, margin, soars):
    rig = embedded_rig.launch({"FENCE_ENABLE": 1, "FENCE_TYPE": 2, "FENCE_RADIUS": 450, "FENCE_MARGIN_XY": margin})
    assert (rig.mode in rig.modes(40)) == soars


def test_the_script_flies_in_the_heap_that_check_asks_for(sitl_rig):
    # This option stops the heap from growing.
    rig = sitl_rig.launch({"SCR_HEAP_SIZE": SCRIPT_HEAP, "SCR_DEBUG_OPTS": 1 << 6})
    expect_climb(rig.circle())
    rig.computer.stop()
    rig.expect_mission(within=2)


def test_a_short_gap_in_a_radio_over_mavlink_is_no_loss_though_4_5_says_so(embedded_rig):
    rig = embedded_rig.launch({"SIM_RC_FAIL": 1})
    rig.simulator.firmware.version = (4, 5, 5)
    sticks = mav.MAVLink_rc_channels_override_message(1, 1, *[0] * 8)
    rig.every(0.05, lambda: rig.simulator.time % 3 > 0.3 and rig.send(sticks))
    rig.circle()
    assert rig.modes(25) == [rig.mode]
    assert not [text for *_, text in rig.station.texts if "No ap_message" in text]


@pytest.mark.parametrize(("radius", "cautions"), [(800, 1), (1500, 0)])
def test_on_the_ground_the_service_tells_of_a_mission_that_leaves_its_fence(either_rig, radius, cautions):
    rig = either_rig.launch({"FENCE_ENABLE": 1, "FENCE_TYPE": 2, "FENCE_RADIUS": radius}, grounded=True)
    rig.fly(40)
    assert len([text for text in rig.said() if text.startswith("Caution: Item 3 lies beyond FENCE_RADIUS")]) == cautions
    assert not any("No-go" in text for text in rig.said())
