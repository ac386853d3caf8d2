"""A failsafe that comes in a climb ends as it would have in AUTO, and as soon."""

import pytest

from ardusoar_py.model.events import State
from ardusoar_py.model.modes import Mode

AUTO, RTL = Mode.AUTO, Mode.RTL
TRAFFIC = {"ADSB_TYPE": 1, "AVD_ENABLE": 1, "AVD_F_ACTION": 3}


def blink(rig):
    rig.set(SIM_RC_FAIL=1)
    rig.fly(3)
    meanwhile = rig.station.mode
    rig.set(SIM_RC_FAIL=0)
    return meanwhile


@pytest.mark.parametrize(("action", "mode"), [(0, AUTO), (1, Mode.CIRCLE), (2, Mode.FBWA), (3, AUTO), (4, Mode.FBWB)])
def test_blink_of_the_radio(rig, action, mode):
    rig.launch({"FS_SHORT_ACTN": action}).circle()
    assert blink(rig) == mode
    rig.expect_mission(within=3.5)


@pytest.mark.parametrize("orbit", ["loiter", "guided"])
def test_the_script_ends_a_restored_orbit_with_the_service_dead(script_rig, orbit):
    rig = script_rig
    rig.launch({"FS_SHORT_ACTN": 1}, orbit=orbit).circle()
    rig.computer.kill()
    assert blink(rig) == Mode.CIRCLE
    rig.expect_mission(within=2)


def test_a_loiter_that_the_pilot_chooses_after_a_blink_is_theirs(rig):
    rig.launch({"FS_SHORT_ACTN": 1}).circle()
    blink(rig)
    rig.wait(lambda: rig.station.mode == AUTO, 4)
    rig.station.set_mode(Mode.LOITER)
    assert rig.modes(10)[-1] == Mode.LOITER


@pytest.mark.parametrize(("action", "mode"), [(0, AUTO), (1, RTL), (2, Mode.FBWA), (4, AUTO)])
def test_radio_lost(rig, action, mode):
    rig.launch({"FS_LONG_ACTN": action, "MIS_RESTART": 1}).circle()
    rig.set(SIM_RC_FAIL=1)
    assert rig.modes(5)[-1] == AUTO
    rig.fly(2.2)
    assert (rig.modes(4), rig.station.item) == ([mode], 3)


@pytest.mark.parametrize(("kind", "action", "mode"), [(1, 0, AUTO), (1, 1, RTL), (2, 0, AUTO), (3, 1, RTL)])
def test_ground_station_lost(rig, kind, action, mode):
    rig.launch({"FS_LONG_ACTN": action}, grounded=True).set(FS_GCS_ENABL=kind)
    rig.mode = Mode.GUIDED if kind == 2 else rig.mode
    rig.take_off()
    rig.circle().station.silent = True
    assert RTL not in rig.modes(3.5)
    rig.fly(3.5)
    assert rig.modes(8) == [mode]


def test_a_battery_that_only_warns_does_not_end_the_climb(rig):
    rig.launch().circle().set(BATT_LOW_VOLT=20)
    assert (rig.modes(20), rig.exits()) == ([rig.mode], [])


def test_a_battery_that_calls_for_rtl_gets_it(rig):
    rig.launch({"BATT_FS_LOW_ACT": 1}).circle().set(BATT_LOW_VOLT=20)
    assert rig.modes(20) == [rig.mode, RTL]


@pytest.mark.parametrize("recovery", [1, 3])
def test_the_mission_resumes_after_avoiding_traffic(rig, recovery):
    rig.launch(TRAFFIC | {"AVD_F_RCVRY": recovery}).circle()
    gone = rig.traffic()
    rig.wait(lambda: rig.station.mode == Mode.AVOID_ADSB, 4)
    assert rig.modes(4) == [Mode.AVOID_ADSB]
    gone()
    rig.expect_mission(within=25)
    assert rig.station.get_parameter("AVD_F_RCVRY") == recovery


def test_the_first_releases_script_still_climbs_and_is_told_of_a_newer(first_script_rig):
    rig = first_script_rig.launch({"FS_SHORT_ACTN": 1}).circle()
    climb = rig.fly(25)
    assert climb[-1].alt > climb[0].alt + 5
    assert sum("A newer script would also" in text for text in rig.said()) == 1
    assert blink(rig) == Mode.CIRCLE
    rig.expect_mission(within=3.5)
    assert rig.state is not State.CIRCLING


def test_an_orbit_that_thermal_restores_is_ended(rig):
    rig.launch().circle().station.set_mode(Mode.THERMAL)
    assert rig.modes(3)[-1] == Mode.THERMAL
    rig.set(SOAR_ALT_CUTOFF=340, SOAR_ALT_MIN=330)  # These make it leave at once.
    rig.expect_mission(within=5)


def test_a_loiter_that_the_fence_restores_is_ended(script_rig):
    rig = script_rig.launch({"FENCE_ENABLE": 1, "FENCE_TYPE": 1, "FENCE_ALT_MAX": 500, "FENCE_ACTION": 6}).circle()
    rig.computer.kill()
    rig.set(FENCE_ALT_MAX=40)
    rig.wait(lambda: rig.station.mode == Mode.GUIDED, 2)
    assert rig.modes(5) == [Mode.GUIDED]
    rig.command("DO_FENCE_ENABLE", 0)
    rig.expect_mission(within=2)
