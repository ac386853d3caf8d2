"""The simulator against what was measured on ArduPlane 4.6.3's SITL, through MAVLink alone."""

import math

import numpy as np
import pytest
from encounters import approaching
from pytest import approx

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.ground_station import GroundStation
from ardusoar_py.sim.plan import HOME, HOME_AMSL


class Cable:
    def __init__(self, simulator):
        self.simulator, self.heard, self.codec = simulator, [], Codec(255, 190)
        self.port = simulator.open_port(self.heard.append)

    def send(self, message):
        self.port.hear(*self.codec.decode(self.codec.encode(message)))

    def receive(self):
        self.simulator.step()
        heard, self.heard[:] = list(self.heard), []
        return heard


def gliding(alt=430, **values):
    station = GroundStation(Cable(approaching(alt, script=False, **{"SIM_THML_SCENARI": 0, **values})))
    station.fly(2)
    return station


def reposition(station, place, radius=20, change_mode=1, alt=30):
    lat, lon = (round(degrees * 1e7) for degrees in HOME.to_global(*place))
    station.outbox.command_at(mav.MAV_CMD_DO_REPOSITION, (-1, change_mode, radius, 0), lat, lon, HOME_AMSL + alt)
    station.fly(0.2)
    return station.last["COMMAND_ACK"].result


def cut_motor(station):
    station.outbox.send(mav.MAVLink_set_attitude_target_message(0, 1, 1, 0b10111111, [1, 0, 0, 0], 0, 0, 0, 0))


def sink(fixes):
    return -np.polyfit([fix.time for fix in fixes], [fix.alt for fix in fixes], 1)[0]


@pytest.mark.parametrize(("airspeed", "measured"), [(8, 0.845), (9, 0.957), (11, 1.347), (14, 2.348)])
def test_sink_in_a_glide(airspeed, measured):
    station = gliding(SOAR_CRSE_ARSPD=airspeed)
    station.fly(45)
    assert sink(station.track[-120:]) == approx(measured, rel=0.1)


def orbit(asked, **values):
    """The radius flown, the sink and the airspeed, once settled."""
    station = gliding(**values)
    reposition(station, (160, -260), asked)
    for _ in range(80):
        cut_motor(station)
        station.fly(1)
    late = station.track[-200:]
    radius = np.mean([math.dist(fix[1:3], (160, -260)) for fix in late])
    return radius, sink(late), np.mean([fix.airspeed for fix in late])


@pytest.mark.parametrize(
    ("asked", "flown", "measured"),
    [(30, 31.7, 0.916), (20, 22.6, 0.967), (15, 18.6, 1.084), (12, 16.2, 1.170), (9, 14.4, 1.259)],
)
def test_radius_and_sink_in_an_orbit(asked, flown, measured):
    """Measured at 8 to 8.5 m/s, so stall prevention must not speed it up."""
    assert orbit(asked, AIRSPEED_CRUISE=8.25, AIRSPEED_MIN=7)[:2] == approx((flown, measured), rel=0.1)


@pytest.mark.parametrize(
    ("asked", "measured"), [(20, (23.7, 1.053, 8.50)), (12, (16.9, 1.237, 8.99)), (9, (15.0, 1.422, 9.42))]
)
def test_stall_prevention_speeds_up_a_tight_orbit(asked, measured):
    assert orbit(asked, AIRSPEED_CRUISE=8, AIRSPEED_MIN=8) == approx(measured, rel=0.05)


def test_loiter_cannot_be_moved_or_hurried():
    station = gliding()
    station.set_mode(Mode.LOITER)
    entered = station.fix[1:3]
    station.fly(20)
    station.set_mode(Mode.LOITER)
    assert reposition(station, (500, 0), change_mode=0) == mav.MAV_RESULT_FAILED
    station.outbox.command(mav.MAV_CMD_DO_CHANGE_SPEED, 0, 12, -1)
    station.fly(40)
    assert station.last["COMMAND_ACK"].result == mav.MAV_RESULT_FAILED
    assert all(15 < math.dist(fix[1:3], entered) < 30 for fix in station.track[-80:])


def test_guided_gives_the_motor_back_three_seconds_after_the_last_cut():
    station = gliding()
    reposition(station, (160, -260), alt=500)
    cut_motor(station)
    cut = station.time
    station.fly(1)
    assert station.until(lambda: station.fix.throttle > 0, 10)
    assert station.time - cut == approx(3.2, abs=0.5)


def test_a_centre_outside_the_fence_is_denied():
    station = gliding(FENCE_ENABLE=1, FENCE_TYPE=2, FENCE_RADIUS=600)
    assert (reposition(station, (700, 0)), station.mode) == (mav.MAV_RESULT_DENIED, Mode.AUTO)


@pytest.mark.parametrize("middle", [True, False])
def test_the_firmware_thermals_by_itself_unless_the_switch_is_in_the_middle(middle):
    station = gliding(SIM_THML_SCENARI=1)
    if middle:
        station.outbox.command(mav.MAV_CMD_DO_AUX_FUNCTION, 88, 1)
    assert station.until(lambda: station.mode == Mode.THERMAL, 70) != middle
    assert station.motor_s == 0


@pytest.mark.parametrize("restart", [0, 1])
def test_entering_auto_restarts_the_mission_if_so_set(restart):
    station = gliding(MIS_RESTART=restart)
    station.outbox.send(mav.MAVLink_mission_set_current_message(1, 1, 4))
    station.set_mode(Mode.FBWA)
    station.set_mode(Mode.AUTO)
    station.fly(2)
    assert station.item == (2 if restart else 4)


def test_change_speed_does_nothing_to_a_glide_but_makes_a_message():
    station = gliding()
    station.outbox.command(mav.MAV_CMD_DO_CHANGE_SPEED, 0, 14, -1)
    station.fly(15)
    assert station.fix.airspeed == approx(9, abs=0.6) and "Set airspeed" in station.texts[-1][2]


def test_telemetry_has_the_firmwares_quirks():
    station = gliding(SIM_WIND_SPD=3, SIM_WIND_DIR=90)
    station.outbox.command(mav.MAV_CMD_SET_MESSAGE_INTERVAL, mav.MAVLINK_MSG_ID_WIND, 1e6)
    station.fly(20)
    assert station.last["WIND"].direction == approx(90, abs=20)
    assert station.last["VFR_HUD"].climb > -0.5 > -station.last["GLOBAL_POSITION_INT"].vz / 100
    station.set_parameter("SIM_RC_FAIL", 1)
    station.fly(2)
    assert station.last["HEARTBEAT"].system_status == mav.MAV_STATE_CRITICAL
    station.outbox.command(mav.MAV_CMD_PREFLIGHT_REBOOT_SHUTDOWN, 1)
    assert station.until(lambda: station.last["GLOBAL_POSITION_INT"].time_boot_ms < 5000, 5)
