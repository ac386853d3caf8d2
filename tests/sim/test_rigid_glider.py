"""The aircraft that JSBSim flies, against closed forms. A plain pitch and roll loop stands in for the firmware."""

import math
from dataclasses import replace
from statistics import mean

import pytest

from ardusoar_py.errors import UserError
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.aircraft.design import design_for
from ardusoar_py.sim.aircraft.from_files import airframe_from
from ardusoar_py.sim.aircraft.rigid_glider import RigidGlider, Stage
from ardusoar_py.sim.sitl.fitting import fitted

DT = 1 / 250
RADIAN = AIRFRAMES["radian"]
SURVEY = airframe_from({"SOAR_POLAR_K": 144, "SOAR_POLAR_CD0": 0.03, "SOAR_POLAR_B": 0.033, "AIRSPEED_MIN": 13}, [])


class Pilot:
    def __init__(self, airframe, air=(0.0, 0.0, 0.0), tow_to=0.0):
        pytest.importorskip("jsbsim", reason="needs the sitl extra")
        self.glider = RigidGlider(design_for(airframe, None, None, []), 0.0, DT)
        self.glider.meet(air)
        self.glider.throw(tow_to)
        self._trim = 0.0

    def fly(self, seconds, airspeed, throttle=0.0, bank=0.0):
        """Yields after each step."""
        glider = self.glider
        for _ in range(round(seconds / DT)):
            too_fast = glider.airspeed - airspeed
            if glider.stage is Stage.FREE:
                self._trim += 0.03 * too_fast * DT
            elevator = self._trim + 0.06 * too_fast - 0.8 * glider.pitch + 0.2 * throttle
            glider.step((2 * (bank - glider.roll), elevator, throttle, 0.0))
            yield glider

    def settle(self, airspeed, bank=0.0):
        list(self.fly(30, self.glider.design.cruise, throttle=1))
        list(self.fly(40, airspeed, bank=bank))
        return self.glider


@pytest.mark.parametrize(("airframe", "airspeed"), [(RADIAN, 8), (RADIAN, 12), (AIRFRAMES["sbxc"], 12), (SURVEY, 15)])
def test_it_sinks_by_its_polar(airframe, airspeed):
    glider = Pilot(airframe).settle(airspeed)
    assert glider.airspeed == pytest.approx(airspeed, abs=0.2)
    sink = airframe.polar.sink(glider.airspeed) * true_airspeed_ratio(glider.alt)
    assert glider.velocity[2] == pytest.approx(sink, rel=0.03)
    assert math.hypot(*glider.felt) == pytest.approx(G, rel=0.005)


def test_it_climbs_on_the_motors_power_less_its_sink():
    pilot = Pilot(RADIAN)
    climbs = [-glider.velocity[2] for glider in pilot.fly(40, 9, throttle=0.6)]
    assert mean(climbs[-250:]) == pytest.approx(0.6 * RADIAN.motor_power - RADIAN.polar.sink(9), rel=0.05)


def test_it_turns_at_the_rate_of_its_bank():
    glider = Pilot(RADIAN).settle(10, bank=math.radians(30))
    assert math.hypot(*glider.rates) == pytest.approx(G * math.tan(glider.roll) / glider.true_airspeed, rel=0.1)
    assert glider.rates[2] > 0


def test_it_goes_with_the_air():
    still, blown = Pilot(RADIAN).settle(9), Pilot(RADIAN, (-2.0, 3.0, 0.5)).settle(9)
    drift = [carried - alone for carried, alone in zip(blown.velocity, still.velocity, strict=True)]
    assert drift == pytest.approx([-2, 3, -0.5], abs=0.15)


def test_it_stalls_at_the_speed_given():
    pilot = Pilot(RADIAN)
    glider = pilot.settle(7)
    asked = 7.0
    while not glider.stalled:
        asked -= 0.005
        assert asked > 4 and glider.stalls == 0
        list(pilot.fly(0.1, asked))
    assert glider.airspeed == pytest.approx(RADIAN.stall, rel=0.03)
    assert glider.stalls == 1


def test_with_no_motor_it_is_towed_up_and_glides_to_the_ground():
    pilot = Pilot(replace(RADIAN, motor_power=0.0), tow_to=30)
    heights = [glider.alt for glider in pilot.fly(70, 9, throttle=0.3)]
    assert 30 < max(heights) < 36
    assert (pilot.glider.stage, pilot.glider.alt, pilot.glider.throttle) == (Stage.LANDED, 0, 0)


def test_either_of_mass_and_span_gives_the_other_and_both_are_stated():
    notes = []
    usual = design_for(SURVEY, None, None, notes)
    assert (usual.span, 16 * usual.mass / usual.area) == pytest.approx((2, 144), rel=0.002)
    assert f"{usual.mass:.2f} kg, with 2.00 m of span" in notes[0] and "Give --mass and --span" in notes[0]
    assert design_for(SURVEY, 4 * usual.mass, None, []).span == pytest.approx(4)
    assert design_for(SURVEY, None, 4, []).mass == pytest.approx(4 * usual.mass)
    assert design_for(SURVEY, 4.5, 2.4, []).aspect_ratio == pytest.approx(2.4**2 / 0.5, rel=0.002)


@pytest.mark.parametrize(
    ("airframe", "mass", "span", "says"),
    [
        (RADIAN, 1100, None, "--mass in kilograms"),
        (RADIAN, None, 2000, "--span in metres"),
        (RADIAN, 20, 2, "Check --mass, --span and SOAR_POLAR_K"),
        (replace(RADIAN, stall=9.5), None, None, "Check AIRSPEED_STALL"),
    ],
)
def test_an_aircraft_that_cannot_be_is_refused(airframe, mass, span, says):
    with pytest.raises(UserError, match=says):
        design_for(airframe, mass, span, [])


def test_the_firmware_is_given_how_the_owner_flies_and_not_the_owners_hardware():
    flying = {"TECS_CLMB_MAX": 2.5, "SOAR_ALT_MIN": 33, "FENCE_RADIUS": 400, "TRIM_THROTTLE": 31}
    hardware = {"AHRS_ORIENTATION": 4, "SERVO1_FUNCTION": 77, "SERIAL1_PROTOCOL": 5, "TKOFF_THR_MINACC": 15}
    values = fitted(design_for(AIRFRAMES["sbxc"], None, None, []), flying | hardware | {"RLL_RATE_FF": 9})
    assert flying.items() <= values.items()
    assert not hardware.keys() & values.keys()
    assert values["RLL_RATE_FF"] < 2
    assert values["AIRSPEED_MIN"] == 10
