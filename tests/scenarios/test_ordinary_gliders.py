"""Out of radio range, with a pitot behind the propeller, and with a flap."""

import pytest
from scenarios.strategies import Centred, Homing, flying

from ardusoar_py.model.events import State
from ardusoar_py.model.modes import Mode

FLAP = {"SOAR_THML_FLAP": 40, "SERVO9_FUNCTION": 3}


def flap(rig):
    return (rig.station.last["SERVO_OUTPUT_RAW"].servo9_raw - 1100) / 8


def lose(rig, what, lost=True):
    if what == "radio":
        rig.set(SIM_RC_FAIL=lost)
    else:
        rig.set(FS_GCS_ENABL=1)
        rig.station.silent = lost


@pytest.mark.parametrize("what", ["radio", "station"])
def test_soaring_goes_on_out_of_range_and_a_dead_service_strands_nothing(script_rig, what):
    rig = script_rig.launch(options=flying(Homing)).circle()
    lose(rig, what)
    rig.wait(lambda: rig.station.mode == Mode.AUTO and rig.exits(), 6)  # The station may see the change before we do.
    rig.circle(15).computer.kill()
    assert rig.modes(12) == [rig.mode, Mode.AUTO]


def test_a_radio_that_comes_back_does_not_let_the_stations_failsafe_find_our_orbit(script_rig):
    rig = script_rig.launch(options=flying(Homing)).circle()
    lose(rig, "radio")
    rig.fly(8)
    lose(rig, "station")
    rig.fly(14)
    lose(rig.circle(), "radio", lost=False)
    assert Mode.RTL not in rig.modes(20)


def test_with_no_script_there_is_no_soaring_out_of_range(guided_rig):
    rig = guided_rig.launch(options=flying(Homing)).circle()
    lose(rig, "radio")
    rig.fly(4)
    assert rig.modes(30) == [Mode.AUTO]


GENTLE_MOTOR = {"ARSPD_USE": 2, "TRIM_THROTTLE": 15, "THR_MAX": 35, "TKOFF_THR_MAX": 100}


def test_no_climb_begins_at_the_speed_that_a_strong_motor_gives_with_that_pitot(sitl_rig):
    rig = sitl_rig.launch({"ARSPD_USE": 2, "TRIM_THROTTLE": 15})
    rig.fly(40)
    assert max(fix.airspeed for fix in rig.station.track) > 30
    assert all(fix.airspeed < 25 for fix in rig.station.track if fix.mode == rig.mode)


def test_a_pitot_behind_the_propeller_is_trusted_in_the_glide_alone(rig):
    rig.launch(GENTLE_MOTOR).circle()
    climb = rig.fly(25)
    assert climb[-1].alt > climb[0].alt + 8 and not rig.exits()
    rig.computer.companion.pause = "test"
    rig.expect_mission(within=2)
    rig.computer.companion.pause = None
    rig.fly(5)
    sample = rig.computer.snapshot.sample
    assert sample.motor_on and rig.state is State.CRUISE
    # The air is calm.
    assert sample.true_airspeed == pytest.approx(abs(complex(sample.v_north, sample.v_east)), abs=1.5)
    assert rig.station.get_parameter("ARSPD_USE") == 2


def test_the_first_releases_script_takes_that_pitot_to_guided(first_script_rig):
    first_script_rig.mode = Mode.GUIDED
    assert first_script_rig.launch(GENTLE_MOTOR).circle().modes(15) == [Mode.GUIDED]


@pytest.mark.parametrize("orbit", ["loiter", "guided"])
def test_the_flap_is_down_while_we_circle_and_up_if_we_die(script_rig, orbit):
    script_rig.mode = Mode[orbit.upper()]
    rig = script_rig.launch(FLAP, options=flying(Centred, orbit=orbit)).circle()
    assert flap(rig) == pytest.approx(40, abs=2)
    rig.computer.kill()
    rig.wait(lambda: flap(rig) < 2, 6)


def test_the_flap_stays_up_in_a_search(script_rig):
    rig = script_rig.launch(FLAP, options=flying(Homing))
    rig.wait(lambda: rig.state is State.SEARCHING, 90)
    rig.fly(2)
    assert (rig.state, flap(rig)) == (State.SEARCHING, 0)


def test_a_huge_soar_vspeed_turns_thermalling_off_for_any_strategy(embedded_rig):
    rig = embedded_rig.launch({"SOAR_VSPEED": 1000})
    assert rig.modes(40) == [Mode.AUTO] and rig.computer.snapshot.reason == "thermalling is off"
