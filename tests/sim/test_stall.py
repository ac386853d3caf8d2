"""The embedded glider's stall, and the speed that it loses when the motor stops in a climb."""

import math
from dataclasses import replace

import pytest

from ardusoar_py.model.atmosphere import G
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.aircraft.from_files import airframe_from
from ardusoar_py.sim.aircraft.glider import Glider

DT = 0.1
RADIAN = AIRFRAMES["radian"]


def aloft(airframe, airspeed):
    glider = Glider(airframe, 0.0)
    glider.alt = 300.0
    glider.launch(airspeed)
    return glider


def fly(glider, seconds, airspeed, bank=0.0, throttle=0.0):
    """Yields after each step."""
    for _ in range(round(seconds / DT)):
        glider.step(DT, (0.0, 0.0, 0.0), math.radians(bank), airspeed, throttle)
        yield glider


def slow_until_stalled(glider, bank):
    asked = glider.airspeed
    while not glider.stalled:
        asked -= 0.005
        assert asked > 3
        list(fly(glider, DT, asked, bank))


@pytest.mark.parametrize("name", ["radian", "sbxc"])
@pytest.mark.parametrize("bank", [0, 30, -50])
def test_it_stalls_at_the_root_of_the_load_factor(name, bank):
    airframe = AIRFRAMES[name]
    glider = aloft(airframe, 14)
    slow_until_stalled(glider, bank)
    level = airframe.parameters["AIRSPEED_MIN"] / 1.2
    assert glider.airspeed == pytest.approx(level / math.sqrt(math.cos(math.radians(bank))), abs=0.05)


@pytest.mark.parametrize("bank", [20, -20])
def test_a_stall_drops_the_lower_wing_costs_height_and_ends(bank):
    glider = aloft(RADIAN, 9)
    slow_until_stalled(glider, bank)
    height = glider.alt
    banks = [math.degrees(glider.roll) * bank / abs(bank) for _ in fly(glider, 3, 9)]
    assert max(banks) > 50
    assert 5 < height - glider.alt < 20
    list(fly(glider, 20, 9))
    assert (glider.stalled, glider.stalls) == (False, 1)
    assert glider.roll == pytest.approx(0, abs=0.01)
    slow_until_stalled(glider, bank)
    assert glider.stalls == 2


def test_a_wrong_pitot_does_not_move_the_true_stall():
    glider = aloft(replace(RADIAN, pitot=1.1), 9)
    slow_until_stalled(glider, 0)
    assert glider.airspeed == pytest.approx(1.1 * RADIAN.stall, abs=0.05)


def climbing():
    glider = aloft(RADIAN, 10.2)
    list(fly(glider, 30, 10.2, throttle=1.0))
    return glider


def test_stopping_the_motor_in_a_climb_trades_speed_for_height():
    glider = climbing()
    energy = glider.alt + glider.true_airspeed**2 / (2 * G)
    speeds = []
    for _ in fly(glider, 6, 10.2):
        speeds.append(glider.airspeed)
        energy -= glider.sink * DT
    assert 6 < min(speeds) < 8.2
    assert glider.alt + glider.true_airspeed**2 / (2 * G) == pytest.approx(energy, abs=0.4)
    assert glider.stalls == 0


def test_rolling_in_as_the_motor_stops_stalls_it_and_waiting_does_not():
    hasty = climbing()
    list(fly(hasty, 10, 8, bank=40))
    assert hasty.stalls == 1

    patient = climbing()
    list(fly(patient, 8, 9))
    list(fly(patient, 10, 8, bank=40))
    assert patient.stalls == 0


@pytest.mark.parametrize(("given", "stall"), [({}, 10.0), ({"AIRSPEED_STALL": 0}, 10.0), ({"AIRSPEED_STALL": 9}, 9.0)])
def test_an_owners_aircraft_stalls_where_the_files_say(given, stall):
    notes = []
    assert airframe_from({"AIRSPEED_MIN": 12, **given}, notes).stall == pytest.approx(stall)
    assert f"stalls at {stall} m/s" in notes[0]
