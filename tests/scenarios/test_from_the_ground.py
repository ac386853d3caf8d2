"""The service on a laptop, at the far end of a telemetry radio."""

import pytest
from scenarios.rig import make_rig
from scenarios.strategies import Centred, flying

from ardusoar_py.link.steer.helm import Helm
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import State
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.autopilot.firmware import FORCED_THROTTLE_S
from ardusoar_py.sim.plan import COMES_HOME
from ardusoar_py.sim.soak.faults import RADIOS, TelemetryRadio

GROUND = flying(Centred, from_ground=True)


def launch(rig, parameters=COMES_HOME, radio=RADIOS["elrs"], loss=0.03, options=GROUND):
    rig.launch(parameters, options=options, grounded=True)
    rig.station.silent = True
    if rig.embedded:
        rig.simulator.station_assumed = False
    rig.computer.use_radio(radio)
    rig.computer.down.loss = rig.computer.up.loss = loss
    rig.wait(lambda: rig.computer.companion.report.aircraft.parameters_read, 90)
    rig.fly(12)
    rig.take_off()
    return rig


def cut(rig, down=True, up=True):
    rig.computer.down.cut, rig.computer.up.cut = down, up


@pytest.fixture
def plain():
    return make_rig("guided")


def climbs_through(rig, fade_s):
    launch(rig).circle()
    lines, alt = (rig.computer.down, rig.computer.up), rig.fix.alt
    before = [line.offered for line in lines]
    for _ in range(4):
        cut(rig)
        rig.fly(fade_s)
        cut(rig, False, False)
        if rig.modes(13) != [rig.mode] or rig.exits():
            return False
    assert rig.fix.alt > alt + 20
    down, up = ((line.offered - offered) / 60 for line, offered in zip(lines, before, strict=True))
    assert down < 1100 and up < 500
    return True


def test_it_climbs_through_fades_within_what_expresslrs_carries(rig):
    """A frame lost beside a fade can outlast the script's lease. That spoils about one flight in seven on SITL.

    SITL's timing is not seeded, so it alone gets three flights.
    """

    def another_climbs():
        again = make_rig("sitl-loiter" if rig.script else "sitl-guided")
        with again.cleanup:
            return climbs_through(again, 2)

    assert climbs_through(rig, 2) or (not rig.embedded and (another_climbs() or another_climbs())), rig.said()


def test_a_service_with_no_patience_for_fades_is_caught(rig, monkeypatch):
    monkeypatch.setattr("ardusoar_py.companion.RADIO_SILENCE_S", 1.5)
    assert not climbs_through(rig, 2)


def test_a_long_cut_is_not_taken_for_a_fade(plain):
    assert not climbs_through(plain, 5)


@pytest.mark.parametrize(("action", "mode"), [(1, Mode.RTL), (4, Mode.AUTO)])
def test_a_dead_laptop_ends_the_orbit_by_the_failsafe(guided_rig, action, mode):
    launch(guided_rig, COMES_HOME | {"FS_LONG_ACTN": action}).circle().computer.kill()
    guided_rig.wait(lambda: guided_rig.station.mode == mode, 6.5)


def test_a_radio_that_fails_one_way_ends_the_orbit_too(guided_rig):
    cut(launch(guided_rig).circle(), up=False)
    guided_rig.wait(lambda: guided_rig.station.mode == Mode.RTL, 10)
    cut(guided_rig, False, False)
    assert guided_rig.modes(20) == [Mode.RTL]


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({}, "FS_GCS_ENABL=1 FS_LONG_ACTN=1"),
        ({"FS_GCS_ENABL": 3, "FS_LONG_ACTN": 1}, "FS_GCS_ENABL=1"),
        ({"FS_GCS_ENABL": 1}, "FS_LONG_ACTN=1"),
        ({"FS_GCS_ENABL": 1, "FS_LONG_ACTN": 4, "MIS_RESTART": 1}, "MIS_RESTART=0"),
    ],
)
def test_with_no_backstop_it_refuses_and_tells_the_ground_station_why(plain, values, named):
    assert Mode.GUIDED not in launch(plain, values).modes(60)
    assert not plain.moves
    assert f"Soar: No-go. Set {named}" in [text for _, _, text in plain.station.texts]


def test_the_script_is_backstop_enough():
    rig = launch(make_rig("twin"), {}).circle()
    rig.computer.kill()
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 4.5)


def test_another_ground_station_ends_the_soaring_while_it_is_there(guided_rig):
    rig = launch(guided_rig).circle()
    rig.station.silent = False
    rig.wait(lambda: rig.station.mode == Mode.AUTO, 5)
    rig.fly(3)
    assert rig.exits() == ["another ground station"]
    assert any("Other ground station" in text for _, _, text in rig.station.texts)
    rig.station.silent = True
    rig.wait(lambda: rig.state is not State.STANDBY, 15)


def test_it_beats_as_whichever_station_the_autopilot_watches(plain):
    launch(plain, COMES_HOME | {"SYSID_MYGCS": 250}).circle().computer.kill()
    plain.wait(lambda: plain.station.mode == Mode.RTL, 6.5)


def test_an_observer_does_not_arm_the_failsafe(plain):
    launch(plain, options=flying(Centred, from_ground=True, observe=True)).computer.kill()
    assert Mode.RTL not in plain.modes(15)


def positions_a_second(rig, seconds=20):
    times = set()
    rig.station.until(lambda: times.add(rig.computer.snapshot.sample.time), seconds)
    return len(times) / seconds


def test_it_asks_for_what_fits_and_heeds_a_radio_whose_buffer_fills(plain):
    rig = launch(plain, radio=RADIOS["sik"], loss=0)
    rig.fly(30)
    assert positions_a_second(rig) == pytest.approx(5, abs=0.2)
    full = mav.MAVLink_radio_status_message(200, 200, 20, 0, 0, 0, 0)
    full._header.srcSystem, full._header.srcComponent = 51, 68
    stop = rig.every(1, lambda: rig.computer.companion.hear(full, rig.simulator.time))
    rig.fly(5)
    assert positions_a_second(rig) == pytest.approx(2, abs=0.2)
    stop()
    rig.computer.down.capacity = 900
    rig.fly(200)
    assert rig.computer.companion.report.link.delay_s < 1.2 and rig.state is not State.STANDBY


def test_a_radio_too_slow_for_us_is_named(plain):
    rig = launch(plain)
    rig.computer.use_radio(TelemetryRadio(300, 300, 0.1))
    rig.wait(lambda: any("Radio too slow" in text for text in rig.said()), 60)


def test_the_meter_gives_the_delay_and_the_loss(plain):
    meter = launch(plain, radio=TelemetryRadio(50_000, 50_000, 0.3), loss=0.1).computer.companion.autopilot.meter
    before = plain.computer.down.offered
    plain.fly(10)
    assert meter.delay_s == pytest.approx(0.6, abs=0.21)
    assert meter.loss == pytest.approx(0.1, abs=0.05)
    assert meter.load == pytest.approx(0.9 * (plain.computer.down.offered - before) / 10, rel=0.1)


@pytest.mark.parametrize("above", [4, 7, 10])
def test_the_floor_is_kept_through_a_fade(plain, above):
    rig = launch(plain, loss=0).circle()
    floor = rig.fix.alt - 16
    rig.set(SIM_THML_SCENARI=0, SOAR_ALT_MIN=floor)
    rig.wait(lambda: rig.fix.alt < floor + above, 30)
    cut(rig)
    rig.fly(2)
    cut(rig, False, False)
    rig.fly(15)
    assert rig.station.mode == Mode.AUTO
    assert min(fix.alt for fix in rig.station.track if fix.mode == Mode.GUIDED) > floor


def test_the_motor_stays_off_through_a_slow_hand_back(plain, monkeypatch):
    rig = launch(plain, loss=0).circle()
    monkeypatch.setattr(Helm, "_set_mode", lambda helm, mode: None)
    rig.computer.companion.pause = "paused"
    rig.fly(5)
    firmware = rig.simulator.firmware
    assert firmware.mode == Mode.GUIDED and firmware.time - firmware.forced_at < FORCED_THROTTLE_S
    rig.fly(6)
    assert firmware.time - firmware.forced_at > FORCED_THROTTLE_S
