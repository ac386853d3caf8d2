"""What real sticks, motors and boards do, and SITL's defaults hide."""

import re
from functools import partial
from pathlib import Path

import pytest
from scenarios.rig import make_rig
from scenarios.strategies import Stubborn, flying
from scenarios.test_failsafes import blink
from scenarios.test_faults import tamper
from scenarios.test_no_motor import NO_MOTOR, outbound

from ardusoar_py.companion import Options
from ardusoar_py.link.steer.script import script_source
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.plan import circuit

SECOND_SCRIPT = Path(__file__).with_name("second_release.lua").read_text(encoding="utf-8")
OWNERS = {"SOAR_THML_FLAP": 30, "FLIGHT_OPTIONS": 1 << 12, "MIN_GROUNDSPEED": 3, "STALL_PREVENTION": 0}
OWNERS |= {"THROTTLE_NUDGE": 1, "MIS_RESTART": 1, "FLAP_2_SPEED": 0, "FLAP_2_PERCNT": 0}


@pytest.fixture
def second_script_rig(first_script_rig):
    rig = first_script_rig
    if rig.embedded:
        rig.script = partial(rig.script, source=SECOND_SCRIPT)
    else:
        rig.source = SECOND_SCRIPT
    return rig


def heard(rig, words):
    """The components that said it. Only the autopilot's own words reach the handset and the OSD."""
    return [component for _, component, text in rig.station.texts if words in text]


def restart_scripting(rig):
    rig.command("SCRIPTING", mav.SCRIPTING_CMD_STOP_AND_RESTART)


def test_a_throttle_stick_left_high_does_not_cost_the_climb(rig):
    rig.launch().station.move_switch(3, 1750)
    rig.circle(12)
    climb = rig.fly(20)
    assert max(fix.airspeed for fix in climb) < 11
    assert climb[-1].alt > climb[0].alt + 5


def test_that_stick_still_spoils_the_glides_so_the_pilot_is_told(embedded_rig):
    rig = embedded_rig.launch({"SIM_THML_SCENARI": 0}, aloft=300, options=Options())
    rig.station.move_switch(3, 1750)
    rig.wait(lambda: heard(rig, "Throttle stick is high"), 80)


def test_where_nothing_can_ignore_that_stick_the_pilot_is_told(second_script_rig):
    rig = second_script_rig.launch().circle()
    rig.station.move_switch(3, 1750)
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 5)
    rig.wait(lambda: heard(rig, "Throttle stick is high"), 3)
    rig.station.move_switch(3, 1500)
    rig.wait(lambda: rig.state is not State.STANDBY, 3)


@pytest.mark.parametrize(("reversed_", "pulse", "soars"), [(0, 1750, False), (1, 1750, True), (1, 1250, False)])
def test_a_small_board_heeds_that_stick_in_guided_too(reversed_, pulse, soars):
    rig = make_rig("guided").launch({"RC3_REVERSED": reversed_})
    del rig.simulator.firmware.parameters["GUIDED_P"]
    rig.station.move_switch(3, pulse)
    rig.fly(15)
    assert bool(heard(rig, "Throttle stick is high")) != soars


@pytest.mark.parametrize("service_lives", [True, False])
@pytest.mark.parametrize("orbit", ["loiter", "guided"])
def test_the_owners_values_come_back_when_the_script_restarts(script_rig, orbit, service_lives):
    rig = script_rig.launch(OWNERS, orbit=orbit).circle()
    assert rig.station.get_parameter("FLAP_2_PERCNT") == 30
    if service_lives:
        rig.computer.up.cut = True  # Otherwise it would begin again before we had looked.
    else:
        rig.computer.kill()
    restart_scripting(rig)
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 2)
    rig.fly(1)  # The script changes the mode first, and then gives the values back.
    assert {name: rig.station.get_parameter(name) for name in OWNERS} == OWNERS
    rig.expect_mission(within=1)
    assert rig.exits()[:1] == ["the script handed back: stopped"] * service_lives


def test_the_second_releases_script_still_climbs_guards_and_is_told_of_a_newer(second_script_rig):
    rig = second_script_rig.launch({"FS_SHORT_ACTN": 1}).circle()
    climb = rig.fly(25)
    assert climb[-1].alt > climb[0].alt + 5
    (line,) = (text for text in rig.said() if "A newer script would also" in text)
    assert "if scripting restarts" in line and "lower the flap" not in line
    assert blink(rig) == Mode.CIRCLE
    rig.expect_mission(within=3.5)


def test_an_older_scripts_own_hand_back_is_known_by_its_words(second_script_rig):
    rig = second_script_rig.launch().circle()
    rig.computer.up.cut = True
    rig.wait(rig.exits, 8)
    assert rig.exits() == ["the script handed back: service silent"]


def test_an_older_script_that_restarts_in_a_climb_is_told_of(second_script_rig):
    rig = second_script_rig.launch().circle()
    restart_scripting(rig)
    rig.wait(lambda: any("The script has restarted" in text for text in rig.said()), 10)
    rig.wait(lambda: heard(rig, "Script restarted"), 2)


def test_a_sensor_that_the_autopilot_suspends_in_a_climb_comes_back_as_the_owner_set_it():
    rig = make_rig("lua").launch({"ARSPD_USE": 2}).circle()
    values = rig.simulator.firmware.parameters
    assert values["ARSPD_USE"] == 1
    values["ARSPD_USE"] = 0
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 5)
    rig.computer.kill()
    rig.fly(5)
    assert values["ARSPD_USE"] == 0
    values["ARSPD_USE"] = 1  # The autopilot found this value there, and now restores it.
    rig.fly(1)
    assert values["ARSPD_USE"] == 2


def test_on_firmware_that_lacks_a_call_the_script_leaves_without_failing():
    lua = pytest.importorskip("lupa.lua53")
    runtime = lua.LuaRuntime()
    runtime.execute("mavlink = {} gcs = { send_text = function(_, _, text) SAID = text end }")
    assert runtime.execute(script_source()) is None
    assert "needs ArduPlane 4.5" in runtime.globals().SAID


def test_an_idling_motor_is_named_on_the_handset_where_there_is_a_script(rig):
    rig.launch({"THR_MIN": 10, "SIM_THML_SCENARI": 0})
    assert rig.mode not in rig.modes(75)
    assert set(heard(rig, "THR_MIN=0")) == {1 if rig.script else 191}
    assert any("Not soaring: no-go: motor" in text for text in rig.said(Kind.WARNING))


def test_a_motor_that_never_reaches_the_cutoff_is_told_of(embedded_rig):
    mission = circuit(((0, 0), (9000, 0)), 80)
    rig = embedded_rig.launch({"SIM_THML_SCENARI": 0}, mission=mission, aloft=39, options=Options())
    rig.wait(lambda: heard(rig, "Motor never stops: lower SOAR_ALT_CUTOFF"), 110)
    assert rig.station.time > 70


def test_a_wind_that_keeps_us_from_soaring_is_told_once(embedded_rig):
    route = ((0, 0), (9000, 0))
    rig = embedded_rig.launch(route=route, sky=Sky(Weather((-7.5, 0)), 0, []), aloft=300, options=flying(Stubborn))
    rig.fly(55)
    assert heard(rig, "wind") == []
    rig.fly(120)
    assert len(heard(rig, "wind too strong")) == 1


def test_a_sound_flight_is_told_of_no_obstacle_and_of_few_airspeeds(embedded_rig):
    values = {"SOAR_ALT_MIN": 80, "SOAR_ALT_CUTOFF": 200, "SOAR_ALT_MAX": 600}
    rig = embedded_rig.launch(values, sky=ConvectiveSky.of_the_day(2), aloft=200, options=Options())
    rig.fly(600)
    assert heard(rig, "Not soaring") == []
    assert rig.exits() and len(heard(rig, "Set airspeed")) < 25


def test_with_no_motor_and_no_airspeed_the_pilot_is_called_and_rtl_is_not(embedded_rig):
    rig = outbound(embedded_rig, aloft=150)
    rig.fly(10)
    rig.set(ARSPD_USE=0)
    assert not rig.station.until(lambda: rig.station.mode == Mode.RTL or rig.fix.alt < 10, 200) or rig.fix.alt < 10
    assert heard(rig, "stall risk. Take over")


def test_rtl_would_stall_that_glider(embedded_rig):
    rig = embedded_rig.launch(NO_MOTOR | {"ARSPD_USE": 0, "RTL_ALTITUDE": 200}, airframe="radian", serve=False)
    rig.fly(5)
    rig.station.set_mode(Mode.RTL)
    rig.wait(lambda: rig.simulator.glider.stalls, 10)


@pytest.mark.parametrize("values", [{"RTL_CLIMB_MIN": 10}, {"FLIGHT_OPTIONS": 1 << 4}], ids=str)
def test_an_rtl_that_would_not_turn_is_named_in_flight(embedded_rig, values):
    rig = outbound(embedded_rig, values=NO_MOTOR | values)
    rig.wait(lambda: heard(rig, f"{next(iter(values))}=0"), 40)


@pytest.mark.parametrize(("seconds", "exits"), [(1.5, []), (5, ["no GPS"])])
def test_late_gps_frames_do_not_end_a_climb_but_a_lost_gps_does(embedded_rig, seconds, exits):
    rig = embedded_rig.launch().circle()
    until = rig.station.time + seconds

    def unhealthy(m):
        if m.get_type() == "SYS_STATUS" and rig.station.time < until:
            m.onboard_control_sensors_health &= ~mav.MAV_SYS_STATUS_SENSOR_GPS

    tamper(rig, unhealthy)
    rig.fly(8)
    assert rig.exits() == exits


def test_the_script_keeps_loiters_height_whatever_flight_options_say(script_rig):
    rig = script_rig.launch({"FLIGHT_OPTIONS": 1 << 12 | 1 << 2}).circle()
    assert rig.station.get_parameter("FLIGHT_OPTIONS") == 1 << 2


def test_with_an_older_script_that_option_takes_guided(second_script_rig):
    second_script_rig.mode = Mode.GUIDED
    assert second_script_rig.launch({"FLIGHT_OPTIONS": 1 << 12}).circle().modes(5) == [Mode.GUIDED]


def test_the_script_has_no_more_local_names_than_ardupilots_lua_allows():
    declarations = re.findall(r"(?m)^local ([\w, ]+)", script_source())
    assert 50 < sum(len(names.split(",")) for names in declarations) <= 100


def test_a_script_that_leaves_no_will_is_caught_with_the_owners_values(monkeypatch):
    pytest.importorskip("lupa", reason="running ardusoar.lua needs lupa")
    source = script_source().replace("{ __gc = last_will }", "{}")
    monkeypatch.setattr("scenarios.lua_script.script_source", lambda: source)
    rig = make_rig("lua").launch(OWNERS).circle()
    rig.computer.kill()
    restart_scripting(rig)
    rig.fly(3)
    assert {name: rig.station.get_parameter(name) for name in OWNERS} != OWNERS
