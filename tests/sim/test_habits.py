"""Where ArduPlane's LOITER and GUIDED differ from its AUTO. No service runs: the stand-in must do as SITL does."""

import pytest
from scenarios.rig import ROUTE, WAYPOINT_ALT

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.mission import JUMP_TO_TAG, TAG, Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.plan import HOME, circuit

AUTO, LOITER, GUIDED, RTL, CIRCLE = Mode.AUTO, Mode.LOITER, Mode.GUIDED, Mode.RTL, Mode.CIRCLE


@pytest.fixture
def alone(guided_rig):
    def launch(mode, parameters=None, **more):
        rig = guided_rig.launch({"SIM_THML_SCENARI": 0, **(parameters or {})}, serve=False, **more)
        rig.command("DO_AUX_FUNCTION", 88, 1)
        rig.wait(lambda: rig.fix.alt > 85 and rig.station.item > 1, 90)
        rig.station.set_mode(mode)
        rig.fly(2)
        return rig

    return launch


def critical(rig):
    return rig.station.last["HEARTBEAT"].system_status == mav.MAV_STATE_CRITICAL


def failed(rig, sensor):
    rig.command("REQUEST_MESSAGE", mav.MAVLINK_MSG_ID_SYS_STATUS)
    rig.fly(0.5)
    status = rig.station.last["SYS_STATUS"]
    return bool(status.onboard_control_sensors_enabled & ~status.onboard_control_sensors_health & sensor)


@pytest.mark.parametrize(
    ("mode", "action", "meanwhile"),
    [(LOITER, 0, LOITER), (LOITER, 1, CIRCLE), (GUIDED, 2, Mode.FBWA), (AUTO, 4, Mode.FBWB), (LOITER, 3, LOITER)],
)
def test_a_blink_of_the_radio_ends_in_the_mode_that_it_found(alone, mode, action, meanwhile):
    rig = alone(mode, {"FS_SHORT_ACTN": action})
    rig.set(SIM_RC_FAIL=1)
    rig.fly(2.6)
    assert (rig.station.mode, critical(rig)) == (meanwhile, action != 3)
    assert failed(rig, mav.MAV_SYS_STATUS_SENSOR_RC_RECEIVER)
    rig.set(SIM_RC_FAIL=0)
    rig.fly(2)
    assert (rig.station.mode, critical(rig)) == (mode, False)


@pytest.mark.parametrize(
    ("mode", "action", "then"),
    [(AUTO, 0, AUTO), (GUIDED, 0, GUIDED), (LOITER, 0, RTL), (GUIDED, 2, Mode.FBWA), (LOITER, 4, AUTO)],
)
def test_a_long_failsafe_comes_after_its_timeout(alone, mode, action, then):
    rig = alone(mode, {"FS_LONG_ACTN": action})
    rig.set(SIM_RC_FAIL=1)
    assert rig.modes(5) == [mode]
    rig.fly(2.2)
    assert (rig.station.mode, critical(rig)) == (then, True)


def test_a_ground_station_failsafe_of_kind_3_fires_only_in_auto(alone):
    rig = alone(LOITER, {"FS_LONG_ACTN": 1})
    rig.set(FS_GCS_ENABL=3)
    rig.station.silent = True
    assert rig.modes(10) == [LOITER]
    rig.station.set_mode(AUTO)
    rig.wait(lambda: rig.station.mode == RTL, 1.5)


def test_a_battery_that_only_warns_stays_critical(alone):
    rig = alone(AUTO)
    rig.set(BATT_LOW_VOLT=20)
    rig.fly(13)
    rig.set(BATT_LOW_VOLT=0)
    assert rig.modes(5) == [AUTO]
    assert critical(rig) and failed(rig, mav.MAV_SYS_STATUS_SENSOR_BATTERY)


@pytest.mark.parametrize(("recovery", "then"), [(1, LOITER), (3, Mode.AVOID_ADSB)])
def test_avoidance_restores_an_orbit_or_stays(alone, recovery, then):
    rig = alone(LOITER, {"ADSB_TYPE": 1, "AVD_ENABLE": 1, "AVD_F_ACTION": 3, "AVD_F_RCVRY": recovery})
    gone = rig.traffic()
    rig.wait(lambda: rig.station.mode == Mode.AVOID_ADSB and critical(rig), 4)
    gone()
    rig.wait(lambda: not critical(rig), 20)
    assert rig.fly(1)[-1].mode == then


def test_a_fence_that_is_turned_off_restores_the_mode_before_its_guided(alone):
    rig = alone(LOITER, {"FENCE_ENABLE": 1, "FENCE_TYPE": 1, "FENCE_ALT_MAX": 500, "FENCE_ACTION": 6})
    rig.set(FENCE_ALT_MAX=40)
    rig.wait(lambda: rig.station.mode == GUIDED, 2)
    rig.command("DO_FENCE_ENABLE", 0)
    rig.wait(lambda: rig.station.mode == LOITER, 2)


def test_a_blocked_reposition_overwrites_autos_target(alone):
    rig = alone(AUTO, {"FLTMODE_GCSBLOCK": 1 << 13})
    target = rig.fly_to(2000, -2000)
    assert rig.modes(1) == [AUTO]
    assert rig.target == pytest.approx(target, abs=2)
    assert any("denied, GCS entry" in text for _, _, text in rig.station.texts)


@pytest.mark.parametrize(
    ("values", "brakes", "dives"),
    [
        ({}, False, False),
        ({"THR_MIN": -100, "USE_REV_THRUST": 1 << 10, "SERVO3_TRIM": 1000}, True, False),
        ({"TECS_OPTIONS": 2}, False, True),
    ],
    ids=["plain", "airbrakes", "speed-up"],
)
def test_a_target_below_the_aircraft(alone, values, brakes, dives):
    rig = alone(AUTO, {"SERVO9_FUNCTION": 110, **values})
    rig.fly(8)
    place = [round(degrees * 1e7) for degrees in HOME.to_global(rig.fix.north, rig.fix.east)]
    rig.station.outbox.command_at(mav.MAV_CMD_DO_REPOSITION, (-1, 1, 0, 0), *place, 604)
    pulses = []
    rig.every(0.2, lambda: pulses.append(rig.station.last["SERVO_OUTPUT_RAW"].servo9_raw))
    fastest = max(fix.airspeed for fix in rig.fly(12)[20:])
    assert (max(pulses) > 1150, fastest > 13) == (brakes, dives)


def test_a_radio_over_mavlink_has_no_channel_count(guided_rig):
    rig = guided_rig.launch({"SIM_RC_FAIL": 1}, serve=False, grounded=True)
    rig.radio_over_mavlink()
    rig.fly(3)
    rig.command("REQUEST_MESSAGE", mav.MAVLINK_MSG_ID_RC_CHANNELS)
    assert not failed(rig, mav.MAV_SYS_STATUS_SENSOR_RC_RECEIVER)
    channels = rig.station.last["RC_CHANNELS"]
    assert (channels.chancount, channels.chan7_raw) == (0, 1500)


def test_a_download_slows_the_streams_four_times(alone):
    rig = alone(AUTO)
    usual = len(rig.fly(8))
    rig.download()
    rig.fly(5)
    assert len(rig.fly(8)) == pytest.approx(usual / 4, abs=2)


def test_a_pilot_may_choose_thermal_with_the_switch_in_the_middle(alone):
    rig = alone(AUTO)
    rig.station.set_mode(Mode.THERMAL)
    assert rig.modes(60)[-2:] == [Mode.THERMAL, AUTO]
    assert any(text.startswith("Soaring:") and "restoring" in text for _, _, text in rig.station.texts)


def test_a_jump_to_a_tag_is_taken_and_announced(alone):
    home, takeoff, first, second, third = circuit(ROUTE, WAYPOINT_ALT)[:5]
    rig = alone(
        AUTO,
        mission=[
            home,
            takeoff,
            first,
            second,
            Item(JUMP_TO_TAG, param1=9, param2=1),
            first,
            Item(TAG, param1=9),
            third,
        ],
    )
    rig.wait(lambda: rig.station.item > 3, 200)
    assert rig.fly(1) and rig.station.item == 7
    assert "Mission: 4 Jump 1/1" in [text for _, _, text in rig.station.texts]
