"""Soaring from CRUISE and FBWB, where the pilot steers and we only circle."""

import math

import pytest
from scenarios.rig import ROUTE
from scenarios.strategies import Centred, Once, Remembering, Searching, Stubborn, flying

from ardusoar_py.model.events import State
from ardusoar_py.model.geo import bearing, wrap
from ardusoar_py.model.modes import Mode

EVERY_MODE = {"ASOAR_MODES": 15}
CRUISE, FBWB = Mode.CRUISE, Mode.FBWB


def by_hand(rig, mode=CRUISE, values=None, strategy=Centred, ours=EVERY_MODE, **options):
    """Takes the aircraft over on the leg that leads through the thermal."""
    rig.launch(values, options=flying(strategy, parameters=ours, **options))
    rig.wait(lambda: rig.station.item == 3 and math.dist(rig.fix[1:3], ROUTE[0]) > 85 and rig.fix.east < -100, 90)
    rig.station.set_mode(mode)
    rig.wait(lambda: rig.station.mode == mode, 2)
    return rig


def course(rig):
    fixes = rig.fly(3)
    return bearing(fixes[0][1:3], fixes[-1][1:3])


@pytest.mark.parametrize("mode", [CRUISE, FBWB], ids=["cruise", "fbwb"])
def test_the_climb_ends_in_the_pilots_mode_and_on_their_heading(rig, mode):
    before = course(by_hand(rig, mode, {"SOAR_ALT_MAX": 190}))
    low = rig.circle().fix.alt
    rig.wait(rig.exits, 200)
    assert rig.exits() == ["ceiling"] and rig.fix.alt > low + 20
    rig.fly(3)
    assert abs(wrap(course(rig) - before)) < math.radians(20)
    assert rig.modes(20) == [mode] and max(fix.alt for fix in rig.station.track) < 190


@pytest.mark.parametrize("stick", [1, 2], ids=["roll", "pitch"])
def test_a_stick_ends_the_climb_within_a_second_and_for_30_s(either_rig, stick):
    rig = by_hand(either_rig).circle()
    rig.computer.companion.change_strategy(flying(Stubborn).strategy)
    rig.station.move_switch(stick, 1700)
    rig.wait(lambda: rig.station.mode == CRUISE, 1)
    rig.station.move_switch(stick, 1500)
    assert rig.modes(30) == [CRUISE]
    assert rig.exits() == ["the pilot is steering"]
    rig.wait(lambda: rig.state is State.CIRCLING, 10)


def test_the_throttle_stick_sets_the_airspeed_and_ends_nothing(either_rig):
    rig = by_hand(either_rig, strategy=Remembering, ours=EVERY_MODE | {"SOAR_MIN_CRSE_S": 60}).circle()
    rig.station.move_switch(3, 1400)
    assert rig.modes(4) == [rig.mode]
    rig.computer.stop()
    assert rig.fly(12)[-1].airspeed == pytest.approx(8 + 0.4 * 12, abs=1.2)


def test_nobody_searches_or_flies_to_a_far_thermal(embedded_rig):
    for strategy in (Searching, Remembering):
        rig = embedded_rig.launch({"SIM_THML_SCENARI": 0}, serve=False, route=((300, 300), (900, 300)), aloft=200)
        rig.station.set_mode(CRUISE)
        rig.computer = rig.add_computer(flying(strategy, parameters=EVERY_MODE))
        assert rig.modes(30)[-1:] == [CRUISE] and rig.state is State.CRUISE and not rig.exits()


@pytest.mark.parametrize("orbit", ["loiter", "guided"])
def test_the_script_gives_back_the_pilots_mode_for_a_dead_service(script_rig, orbit):
    script_rig.mode = Mode[orbit.upper()]
    rig = by_hand(script_rig, FBWB, orbit=orbit).circle()
    rig.computer.kill()
    assert rig.modes(6) == [rig.mode, FBWB]


def test_a_restarted_service_gives_back_the_pilots_mode(guided_rig):
    rig = by_hand(guided_rig).circle()
    rig.computer.kill()
    rig.fly(5)
    rig.computer.start()
    assert rig.modes(12)[:2] == [Mode.GUIDED, CRUISE]


def test_the_first_releases_script_leaves_it_to_guided(first_script_rig):
    first_script_rig.mode = Mode.GUIDED
    rig = by_hand(first_script_rig).circle()
    rig.computer.stop()
    assert rig.modes(4)[-1] == CRUISE


@pytest.mark.parametrize(("mode", "action", "meanwhile"), [(CRUISE, 0, Mode.CIRCLE), (FBWB, 4, FBWB)])
def test_a_blink_of_the_radio_acts_as_in_the_pilots_mode(rig, mode, action, meanwhile):
    by_hand(rig, mode, {"FS_SHORT_ACTN": action}, Once).circle().set(SIM_RC_FAIL=1)
    assert rig.modes(3.5)[-1] == meanwhile
    rig.set(SIM_RC_FAIL=0)
    rig.fly(1)
    rig.wait(lambda: rig.station.mode == mode, 4)


def test_a_lost_radio_brings_rtl_though_a_mission_would_go_on(rig):
    by_hand(rig).circle().set(SIM_RC_FAIL=1)
    assert rig.modes(8)[-1] == Mode.RTL


def test_a_mode_that_is_left_out_is_the_firmwares_again(either_rig):
    rig = by_hand(either_rig, ours={})
    rig.wait(lambda: rig.station.mode == Mode.THERMAL, 60)
    rig.station.set_mode(Mode.AUTO)
    rig.fly(3)
    assert rig.state is not State.STANDBY
    switched = [text for *_, text in rig.station.texts if text.startswith("Soaring: Enabled")]
    assert "manual" in switched[-1]
