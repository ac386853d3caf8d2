"""Each fault ends with the aircraft on its mission, the motor available, and the reason said once."""

import hashlib
import math
import sys
import time

import pytest
from scenarios.rig import ROUTE
from scenarios.strategies import ARDUSOAR, Faulty, Fickle, Stubborn, flying

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Orbit
from ardusoar_py.sim.plan import circuit


def tamper(rig, change):
    """`change` may alter each message on its way to the companion, and drops it by returning True."""
    hear = rig.computer.companion.hear
    rig.computer.companion.hear = lambda m, wall: change(m) or hear(m, wall)


def test_link_cut(rig):
    rig.launch().circle()
    rig.computer.down.cut = rig.computer.up.cut = True
    rig.fly(4)
    assert rig.station.mode == (Mode.AUTO if rig.script else Mode.GUIDED)
    rig.fly(6)
    rig.computer.down.mend()
    rig.computer.up.mend()
    rig.fly(1)
    rig.expect_mission(within=3)
    assert rig.exits() == ["link lost"]
    assert rig.said().count("The autopilot has gone silent") == 1


@pytest.mark.parametrize(
    "faults",
    [{"loss": 0.3}, {"delay": 0.5}, {"duplicates": 0.3, "reordering": 0.1, "noise": 0.1}],
    ids=["loss", "delay", "duplicates-reordering-noise"],
)
def test_bad_link_still_climbs_and_hands_back(rig, faults):
    rig.launch({"MIS_RESTART": 1})
    for line in (rig.computer.down, rig.computer.up):
        vars(line).update(faults)
    climb = rig.circle(2).fly(25)
    assert climb[-1].alt > climb[0].alt + 5
    assert max(fix.throttle for fix in climb) == 0
    rig.computer.companion.pause = "test"
    rig.wait(lambda: not rig.computer.companion.busy, 20)
    rig.expect_mission(within=1)
    assert rig.exits() == ["test"]


def test_doubled_hand_back_does_not_land_on_the_next_orbit(embedded_rig):
    rig = embedded_rig.launch({"SIM_THML_SCENARI": 0}, aloft=340, options=flying(Fickle))
    rig.computer.up.duplicates = 1.0
    rig.fly(205)
    assert rig.exits() == ["done"] * 10


def test_hand_back_whose_heartbeat_and_answer_are_lost_is_no_takeover(embedded_rig):
    rig = embedded_rig.launch().circle()
    until = rig.station.time + 0.9
    rig.computer.companion.pause = "test"
    lost = ("HEARTBEAT", "COMMAND_ACK")
    tamper(rig, lambda m: m.get_type() in lost and rig.simulator.firmware.mode == 10 and rig.station.time < until)
    rig.fly(3)
    assert rig.exits() == ["test"]


@pytest.mark.parametrize(
    ("fault", "reasons"),
    [
        ({"SIM_GPS_DISABLE": 1}, {"no GPS", "EKF unhealthy"}),
        ({"SIM_GPS_GLITCH_X": 0.003}, {"position jumped", "EKF unhealthy"}),
        ({"SIM_ARSPD_FAIL": 9.5}, {"airspeed frozen", "airspeed sensor failed"}),
        ({"ARSPD_USE": 0}, {"no airspeed sensor in use", "no-go: airspeed"}),
    ],
    ids=["gps-lost", "gps-jump", "airspeed-frozen", "airspeed-unused"],
)
def test_sensor_fault(either_rig, fault, reasons):
    rig = either_rig.launch().circle()
    rig.set(**fault)
    rig.wait(lambda: rig.exits(), 15)
    rig.expect_mission(within=1)
    assert len(rig.exits()) == 1
    assert rig.exits()[0] in reasons


@pytest.mark.parametrize(("flag", "reason"), [("airspeed_failed", "airspeed sensor failed"), ("ekf_failed", "EKF")])
def test_unhealthy_sensor(embedded_rig, flag, reason):
    rig = embedded_rig.launch().circle()
    setattr(rig.simulator.sensors, flag, True)
    rig.expect_mission(within=2)
    assert sum(reason in text for text in rig.said(Kind.STANDBY)) == 1


def test_no_airspeed_sensor_means_no_soaring(embedded_rig):
    rig = embedded_rig.launch({"ARSPD_TYPE": 0}, options=flying(Stubborn))
    rig.fly(15)
    assert rig.moves == []
    assert sum("ARSPD_USE=1" in text for text in rig.said(Kind.WARNING)) == 1


@pytest.mark.parametrize(
    ("kind", "field", "value", "reason"),
    [
        ("VFR_HUD", "airspeed", math.nan, "telemetry missing"),
        ("VFR_HUD", "airspeed", 120, "speed jumped"),
        ("ATTITUDE", "roll", math.inf, "telemetry missing"),
        ("GLOBAL_POSITION_INT", "alt", 2_000_000_000, "telemetry missing"),
        ("GLOBAL_POSITION_INT", "vz", -5000, "speed jumped"),
        ("GLOBAL_POSITION_INT", "time_boot_ms", 1000, "telemetry missing"),
    ],
)
def test_absurd_or_stale_values(embedded_rig, kind, field, value, reason):
    rig = embedded_rig.launch().circle()
    tamper(rig, lambda m: m.get_type() == kind and setattr(m, field, value))
    rig.expect_mission(within=3)
    assert rig.exits() == [reason]


def test_home_moved(either_rig):
    rig = either_rig.launch().circle()
    rig.command("DO_SET_HOME", 0, 0, 0, 0, -35.36, 149.16, 600)
    rig.expect_mission(within=3)
    assert rig.exits() == ["home moved"]


def test_thermal_on_the_date_line(embedded_rig):
    frame = Frame(-17.0, -180 + 260 / 106_455)
    rig = embedded_rig.launch(mission=circuit(ROUTE, 300, frame), frame=frame, options=ARDUSOAR)
    climb = rig.circle().fly(40)
    assert {frame.to_global(fix.north, fix.east)[1] > 0 for fix in climb} == {True, False}
    assert climb[-1].alt - climb[0].alt > 15
    assert rig.exits() == []


def test_autopilot_reboot(either_rig):
    rig = either_rig.launch().circle()
    rig.command("PREFLIGHT_REBOOT_SHUTDOWN", 1, 0, 0, 0, 0, 20190226)
    rig.wait(lambda: rig.exits(), 30)
    if not rig.embedded:  # SITL starts again on the ground, with its storage wiped.
        rig.fly(20)
        rig.station.upload(circuit(ROUTE, 300))
        rig.station.launch()
    rig.wait(lambda: len(rig.said(Kind.READY)) == 2, 90)
    rig.computer.stop()  # Otherwise it may go straight back into the thermal.
    rig.fly(6)
    assert rig.said().count("The autopilot has rebooted") == 1
    assert Mode.THERMAL not in {fix.mode for fix in rig.station.track}
    rig.expect_parameters_back()


def test_rates_reset_are_asked_for_again(either_rig):
    rig = either_rig.launch().circle()
    slow = [mav.MAVLink_request_data_stream_message(1, 1, mav.MAV_DATA_STREAM_ALL, 1, 1)]
    rig.computer._send(slow[0])  # This stands for a ground station that shares our port.
    rig.fly(8)
    steps = []
    rig.computer.companion.on_step.append(steps.append)
    rig.fly(4)
    assert len(steps) >= 16
    assert rig.state is not State.STANDBY


def test_streams_that_all_stop_are_back_within_four_seconds(embedded_rig):
    rig = embedded_rig.launch().circle()
    rig.simulator.ports[-1].reset_streams()
    rig.fly(4)
    steps = []
    rig.computer.companion.on_step.append(steps.append)
    rig.fly(2)
    assert len(steps) >= 9


@pytest.mark.parametrize("seconds", [4, 4.3, 4.6])
def test_the_motor_stays_held_while_all_streams_have_stopped(embedded_rig, seconds):
    """With this option the target is not lowered, so only our hold keeps the motor off."""
    rig = embedded_rig.launch({"TECS_OPTIONS": 2}).circle(seconds)
    rig.set(SIM_THML_SCENARI=0)
    rig.fly(3)
    rig.simulator.ports[-1].reset_streams()
    assert not any(fix.throttle for fix in rig.fly(6))


def test_stands_down_while_rates_stay_slow(embedded_rig):
    rig = embedded_rig.launch().circle()
    tamper(rig, lambda m: m.get_type() == "GLOBAL_POSITION_INT" and m.time_boot_ms % 1000 > 150)
    rig.expect_mission(within=6)
    assert rig.exits() == ["telemetry too slow"]


def test_other_voices_are_not_taken_for_the_autopilot(embedded_rig):
    rig = embedded_rig.launch()
    voices = [(255, 190, mav.MAV_TYPE_GCS, 8), (1, 154, mav.MAV_TYPE_GIMBAL, 3), (2, 1, mav.MAV_TYPE_QUADROTOR, 3)]

    def chatter(_=None):
        for system, component, kind, autopilot in voices:
            beat = mav.MAVLink_heartbeat_message(kind, autopilot, 129, Mode.MANUAL, 4, 3)
            beat._header.srcSystem, beat._header.srcComponent = system, component
            rig.computer.companion.hear(beat, rig.simulator.time)

    chatter()
    rig.fly(1)
    voices.append((3, 1, mav.MAV_TYPE_FIXED_WING, 3))
    rig.station.on_message.append(lambda m: m.get_type() == "ATTITUDE" and chatter())
    rig.circle(10)
    assert rig.exits() == []


def test_second_copy_stands_by_and_takes_over_from_a_dead_first(either_rig):
    rig = either_rig.launch().circle()
    first, second = rig.computer, rig.add_computer()
    rig.fly(8)
    second.down.cut = True
    rig.fly(7)
    second.down.mend()
    rig.fly(4)
    assert (rig.state, rig.exits()) == (State.CIRCLING, [])
    assert second.snapshot.reason == "another ardusoar is in charge"
    first.kill()
    rig.expect_mission(within=9)


@pytest.mark.parametrize(
    "fault", [lambda: 1 / 0, lambda: sys.exit(3), lambda: Orbit(math.nan, 0, 20), lambda: "left"], ids=range(4)
)
def test_strategy_fault(embedded_rig, monkeypatch, fault):
    rig = embedded_rig.launch(options=flying(Faulty)).circle(1)
    monkeypatch.setattr(Faulty, "fault", fault)
    rig.expect_mission(within=1)
    assert rig.exits() == ["strategy fault"]
    assert len(rig.said(Kind.WARNING)) == 1


def test_stopping_hands_back(either_rig):
    rig = either_rig.launch().circle()
    rig.computer.stop()
    rig.wait(lambda: rig.computer.companion is None, 2)
    rig.expect_mission(within=0.5)


def test_script_hands_back_for_a_dead_service(script_rig):
    rig = script_rig.launch({"MIS_RESTART": 1}).circle()
    rig.computer.kill()
    rig.expect_mission(within=4)
    assert sum("service silent" in text for _, _, text in rig.station.texts) == 1


def test_dead_service_leaves_guided_circling_under_power_until_restarted(guided_rig):
    rig = guided_rig.launch({"MIS_RESTART": 1, "SOAR_ALT_MIN": 60}).circle()
    rig.computer.kill()
    rig.set(SIM_THML_SCENARI=0)
    rig.wait(lambda: rig.fix.throttle > 0.02, 90)
    assert {fix.mode for fix in rig.fly(5)} == {Mode.GUIDED}
    rig.computer.start()
    rig.expect_mission(within=6)
    assert rig.said().count("Found an orbit of ours, and am ending it") == 1


def test_script_that_stops_is_noticed(embedded_rig):
    rig = embedded_rig.launch().circle()
    rig.simulator.script = None
    rig.fly(3)
    assert rig.exits() == (["the script stopped answering"] if rig.script else [])
    assert rig.station.mode == (Mode.AUTO if rig.script else Mode.GUIDED)


def test_limits_are_read_even_if_our_requests_are_lost_for_a_while(embedded_rig):
    rig = embedded_rig.launch({"SOAR_ALT_MAX": 120, "SIM_THML_SCENARI": 0}, aloft=60, options=flying(Stubborn))
    rig.fly(1.3)
    tamper(rig, lambda m: m.get_type() == "PARAM_VALUE" and rig.station.time < 20)
    rig.wait(lambda: rig.state is not State.STANDBY, 40)
    settings = rig.computer.companion.settings
    assert (settings["SOAR_ALT_MAX"], settings["TECS_SPDWEIGHT"]) == (120, 2)


def test_signed_link_on_real_arduplane(sitl_rig):
    rig = sitl_rig
    key = hashlib.sha256(b"thermals").digest()
    rig.launch(serve=False, grounded=True)
    rig.station.outbox.send(mav.MAVLink_setup_signing_message(1, 1, key, int((time.time() - 1420070400) * 1e5)))
    rig.fly(1)
    rig.computer = rig.add_computer(key=key)
    rig.station.launch()
    rig.circle().computer.stop()
    rig.expect_mission(within=2)
