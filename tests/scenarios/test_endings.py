"""How an orbit ends: what is left behind, and the reason given."""

from ardusoar_py.model.modes import Mode


def test_no_burst_of_motor_after_circling_down(script_rig):
    rig = script_rig.launch().circle(30)
    rig.set(SIM_THML_SCENARI=0)
    motor_s = rig.station.motor_s
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 60)
    rig.fly(6)
    assert rig.exits() == ["sinking"]
    assert rig.station.motor_s == motor_s


def test_a_hand_back_by_the_script_is_not_taken_for_the_pilots(script_rig):
    rig = script_rig.launch().circle()
    rig.computer.up.cut = True
    rig.wait(rig.exits, 8)
    assert rig.exits() == ["the script handed back: service silent"]


def test_an_internal_error_is_named(embedded_rig):
    rig = embedded_rig.launch().circle()
    rig.simulator.sensors.internal_error = True
    rig.fly(8)
    assert rig.computer.snapshot.reason == "autopilot internal error"
    assert rig.station.mode == Mode.AUTO
