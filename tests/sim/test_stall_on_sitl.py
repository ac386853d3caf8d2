"""The embedded glider against JSBSim's under real ArduPlane, on the same orders from a ground station."""

import math
from contextlib import contextmanager
from typing import NamedTuple

import pytest

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.geo import offset
from ardusoar_py.model.modes import Switch
from ardusoar_py.sim import ground_station
from ardusoar_py.sim.air.sky import Sky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.aircraft.design import design_for
from ardusoar_py.sim.plan import HOME, HOME_AMSL, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sitl.outing import Outing
from ardusoar_py.sim.sitl.process import find_arduplane
from ardusoar_py.sim.sitl.rehearsal import Rehearsal

pytestmark = [pytest.mark.sitl, pytest.mark.skipif(find_arduplane() is None, reason="there is no `arduplane` on PATH")]
pytest.importorskip("jsbsim", reason="needs the sitl extra")

STEEP_CLIMB = circuit([(900, 0), (9000, 0)], alt=900)
BAND = {"SOAR_ALT_MIN": 20, "SOAR_ALT_CUTOFF": 120, "SOAR_ALT_MAX": 400}
THRUST_ALONE = 0b10111111


class Moment(NamedTuple):
    airspeed: float
    bank: float
    alt: float


class Embedded:
    def __init__(self, simulator):
        self._simulator, self._heard = simulator, []
        self._port = simulator.open_port(self._heard.append)

    def send(self, message):
        message._header.srcSystem, message._header.srcComponent = ground_station.SYSTEM, ground_station.COMPONENT
        self._port.hear(message)

    def receive(self):
        self._heard.clear()
        self._simulator.step()
        return list(self._heard)


@contextmanager
def embedded(name, values):
    simulator = Simulator(AIRFRAMES[name], Sky(), values, STEEP_CLIMB, script=None)
    simulator.firmware.switch = Switch.MIDDLE
    simulator.launch()
    yield ground_station.GroundStation(Embedded(simulator)), simulator.glider


@contextmanager
def real(name, values):
    design = design_for(AIRFRAMES[name], None, None, [])
    with Rehearsal(Outing(Sky(), values, STEEP_CLIMB, script=False), design) as rehearsal:
        rehearsal.launch(Switch.MIDDLE)
        yield rehearsal.station, rehearsal.glider


def watch(station, glider, seconds):
    moments = []
    station.until(lambda: moments.append(Moment(glider.airspeed, abs(glider.roll), glider.alt)), seconds)
    return moments


def cut_and_roll_in(flight, name):
    with flight(name, BAND) as (station, glider):
        assert station.until(lambda: glider.alt > 70, 120)
        assert glider.throttle > 0.9
        radius = AIRFRAMES[name].parameters["WP_LOITER_RAD"]
        centre = offset((glider.north, glider.east), glider.heading + math.pi / 2, radius)
        place = [round(degrees * 1e7) for degrees in HOME.to_global(*centre)]
        station.outbox.command_at(mav.MAV_CMD_DO_REPOSITION, (-1, 1, radius, 0), *place, HOME_AMSL + 60)
        no_thrust = mav.MAVLink_set_attitude_target_message(0, 1, 1, THRUST_ALONE, [1, 0, 0, 0], 0, 0, 0, 0)
        moments = []
        for _ in range(4):
            station.outbox.send(no_thrust)
            moments += watch(station, glider, 2)
    return moments


def reach_the_cutoff(flight, name):
    with flight(name, BAND | {"SOAR_ALT_CUTOFF": 70}) as (station, glider):
        assert station.until(lambda: glider.alt > 68, 120)
        assert glider.throttle > 0.9
        return watch(station, glider, 8)


def slow_down(flight, name):
    with flight(name, BAND | {"AIRSPEED_MIN": 5, "SOAR_ALT_CUTOFF": 150}) as (station, glider):
        assert station.until(lambda: glider.alt > 150, 120)
        station.fly(10)
        asked = 1.2 * AIRFRAMES[name].stall
        while not glider.stalled:
            asked -= 0.05
            assert asked > 4
            station.set_parameter("SOAR_CRSE_ARSPD", asked)
            station.until(lambda: glider.stalled, 1)
        station.set_parameter("SOAR_CRSE_ARSPD", 0)
        return watch(station, glider, 6)


@pytest.mark.parametrize("name", ["radian", "sbxc"])
@pytest.mark.parametrize("stop_motor", [cut_and_roll_in, reach_the_cutoff])
def test_both_slow_down_alike_when_the_motor_stops_in_a_climb(stop_motor, name):
    ours, theirs = stop_motor(embedded, name), stop_motor(real, name)
    slowest = [min(moment.airspeed for moment in moments) for moments in (ours, theirs)]
    print(f"embedded {ours[0].airspeed:.1f} to {slowest[0]:.1f}, real {theirs[0].airspeed:.1f} to {slowest[1]:.1f} m/s")
    assert slowest[0] == pytest.approx(slowest[1], abs=0.8)
    assert slowest[1] < AIRFRAMES[name].parameters["AIRSPEED_CRUISE"] - (1.5 if stop_motor is cut_and_roll_in else 0.2)


@pytest.mark.parametrize("name", ["radian", "sbxc"])
def test_both_stall_at_the_same_speed_drop_a_wing_and_lose_height(name):
    for flight in (embedded, real):
        moments = slow_down(flight, name)
        lost = moments[0].alt - moments[-1].alt
        bank = math.degrees(max(moment.bank for moment in moments))
        print(f"{flight.__name__}: stalled at {moments[0].airspeed:.2f} m/s, banked {bank:.0f}, lost {lost:.0f} m")
        assert moments[0].airspeed == pytest.approx(AIRFRAMES[name].stall, rel=0.03)
        assert bank > 30
        assert 10 < lost < 40
