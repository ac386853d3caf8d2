"""The battery as part of getting home."""

import math

import pytest

from ardusoar_py.companion import Options
from ardusoar_py.model.events import Kind
from ardusoar_py.model.modes import Switch
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.ui.terminal import status_line

PACK = {"BATT_CAPACITY": 1300, "BATT_LOW_MAH": 300, "BATT_FS_LOW_ACT": 1, "SOAR_MAX_DRIFT": -1}


def glide(used_mah, thermals=(), wind=(0.0, 0.0), start=(0, 0), alt=220, route=((0, 600), (0, -600)), **values):
    simulator = Simulator(AIRFRAMES["radian"], Sky(Weather(wind), placed=thermals), DAY | PACK | values, circuit(route))
    simulator.firmware.switch = Switch.MIDDLE
    simulator.battery.used_mah = used_mah
    simulator.start_aloft(start, alt, math.pi / 2)
    return Flight(simulator, Options(parameters={"ASOAR_HURRY": 0}))


def drifting_away(used_mah):
    flight = glide(used_mah, [Updraft(-40, 150, 1.5, 200, drift=(3.5, 0.0))], wind=(3.5, 0.0), alt=130)
    farthest = []
    flight.fly(330, lambda: farthest.append(flight.simulator.glider.north))
    return max(farthest), flight


def test_a_low_battery_ends_a_drift_that_a_full_one_allows_and_it_gets_back():
    full, _ = drifting_away(0)
    low, flight = drifting_away(950)
    assert low < 0.6 * full
    assert "battery too low to get home" in [event.data["reason"] for event in flight.events if event.kind is Kind.EXIT]
    assert not flight.simulator.failsafes.battery_low and abs(flight.simulator.glider.north) < low


def test_where_the_mission_itself_is_out_of_reach_it_still_takes_a_climb():
    flight = glide(950, [Updraft(4000, 200, 3.0, 90)], start=(4000, 0), route=((4000, 5000),))
    flight.fly(120)
    assert flight.simulator.glider.alt > 280


@pytest.mark.parametrize("level", [{}, {"BATT_LOW_MAH": 0, "BATT_LOW_VOLT": 10.5}], ids=["by charge", "by voltage"])
def test_the_motor_time_left_is_what_the_motor_then_runs_for(level):
    flight = glide(500, alt=85, SOAR_ALT_CUTOFF=380, **level)
    flight.fly(70)
    snapshot, simulator = flight.companion.snapshot, flight.simulator
    true_s = 3.6 * (simulator.battery.usable_mah - simulator.battery.used_mah) / simulator.battery.amps
    assert snapshot.motor_left_s == pytest.approx(true_s, rel=0.15)
    assert f"motor left {snapshot.motor_left_s:.0f} s" in status_line(snapshot)


@pytest.mark.parametrize("values", [{"BATT_CAPACITY": 0}, {"THR_MAX": 0}])
def test_with_no_monitor_or_no_motor_there_is_no_such_time(values):
    flight = glide(0, **values)
    flight.fly(20)
    assert flight.companion.snapshot.sample and flight.companion.snapshot.motor_left_s is None
