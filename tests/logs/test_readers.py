"""One flight in closed form, read from each format."""

import gzip
import math

import pytest
from logs.logbook import NOON, ONE_THERMAL, Leg, dataflash, fly, igc, saved, tlog

from ardusoar_py.analysis.replay import replay
from ardusoar_py.errors import UserError
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.modes import Mode

POINTS = fly()
GAIN = POINTS[800].alt - POINTS[300].alt
WRITERS = {"tlog": tlog, "bin": dataflash, "igc": igc}


def assert_the_climb(flight, began=NOON):
    [climb] = flight.climbs
    assert flight.utc(climb.start).timestamp() == pytest.approx(began + 60, abs=4)
    assert flight.utc(climb.end).timestamp() == pytest.approx(began + 160, abs=4)
    assert climb.gain == pytest.approx(GAIN, abs=6)
    assert climb.turns == pytest.approx(5, abs=0.15)
    assert climb.radius == pytest.approx(10.25 * 20 / math.tau, rel=0.05)
    assert (climb.drift.north, climb.drift.east) == pytest.approx((0, 3), abs=0.15)


@pytest.mark.parametrize("kind", WRITERS)
def test_each_format_gives_the_climb_whatever_the_file_is_called(kind, tmp_path):
    flight = replay(saved(tmp_path, WRITERS[kind](POINTS), "flight.txt"), "ardusoar")
    assert_the_climb(flight)
    assert flight.track.wind_east[-1] == pytest.approx(3, abs=0.15)
    assert 60 < flight.utc(flight.would_circle[0].start).timestamp() - NOON < 75


def test_mavlink_1_from_any_system(tmp_path):
    assert_the_climb(replay(saved(tmp_path, tlog(POINTS, system=77, mavlink1=True)), "ardusoar"))


def test_one_plane_among_several_vehicles(tmp_path):
    path = saved(tmp_path, tlog(POINTS[:50], system=3, kind=2) + tlog(fly([Leg(30)]), system=4) + tlog(POINTS, 5))
    first = replay(path)
    assert not first.climbs
    assert "systems 4, 5" in first.log.notes[0]
    assert_the_climb(replay(path, "ardusoar", system=5))
    with pytest.raises(UserError, match="--system 4 or 5"):
        replay(path, system=9)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_log_cut_short(kind, tmp_path):
    data = WRITERS[kind](POINTS[:1000])
    flight = replay(saved(tmp_path, data[:-9]), "ardusoar")
    assert_the_climb(flight)
    assert any("cut short" in note for note in flight.log.notes)
    assert not any("cut short" in note for note in replay(saved(tmp_path, data), "ardusoar").log.notes)


@pytest.mark.parametrize("kind", ["tlog", "bin"])
def test_a_reboot_does_not_send_time_back(kind, tmp_path):
    before = WRITERS[kind](POINTS[:200])
    flight = replay(saved(tmp_path, before + WRITERS[kind](POINTS)), "ardusoar")
    assert flight.airborne_s == pytest.approx(40 + 220, abs=3)
    assert [climb.gain for climb in flight.climbs] == pytest.approx([GAIN], abs=6)


@pytest.mark.parametrize("kind", WRITERS)
def test_across_midnight_and_the_date_line(kind, tmp_path):
    points, began = fly(field=Frame(-17, 179.998)), NOON + 12 * 3600 - 100
    data = dataflash(points) if kind == "bin" else WRITERS[kind](points, began=began)
    assert_the_climb(replay(saved(tmp_path, data), "ardusoar"), NOON if kind == "bin" else began)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r"])
def test_igc_as_an_editor_saved_it(encoding, ending, tmp_path):
    text = igc(POINTS, pilot="Zoë Müller").decode().replace("\r\n", ending).replace("HFDTE", "HFDTEDATE: ")
    flight = replay(saved(tmp_path, text.encode(encoding)), "ardusoar")
    assert_the_climb(flight)
    assert flight.log.facts["Pilot"] == "Zoë Müller"


def test_igc_with_sparse_fixes_no_barometer_and_bad_lines(tmp_path):
    lines = igc(POINTS, every=20).decode().splitlines()
    lines = [line[:25] + "00000" + line[30:] if line[0] == "B" else line for line in lines]
    lines[8] = "B1200xx"
    lines[10] = "B22" + lines[10][3:]
    flight = replay(saved(tmp_path, "\n".join(lines).encode()), "ardusoar")
    assert [climb.gain for climb in flight.climbs] == pytest.approx([GAIN], abs=10)
    assert any("line 9" in note for note in flight.log.notes)


def test_old_parameter_names_are_converted(tmp_path):
    flight = replay(saved(tmp_path, tlog(POINTS[:200], parameters={"TRIM_ARSPD_CM": 1350})))
    assert flight.log.settings["AIRSPEED_CRUISE"] == 13.5


def test_a_bin_without_airspeed_or_throttle_is_read_with_notes(tmp_path):
    flight = replay(saved(tmp_path, dataflash(POINTS, without=("CTUN", "ARSP", "RCOU"))), "ardusoar")
    assert_the_climb(flight)
    assert "no airspeed" in flight.log.notes[0]
    assert "no throttle" in flight.log.notes[1]


def test_the_throttle_that_the_script_holds_off_is_not_motor_time(tmp_path):
    points = fly([Leg(60), Leg(100, lift=2.5, circle_s=20, mode=Mode.LOITER), Leg(60)])
    points = [p._replace(leg=p.leg._replace(throttle=40)) if p.leg.mode == Mode.LOITER else p for p in points]
    texts = [(59, "Soar: Thermal at 350 m, lift 1.0 m/s"), (160, "Soar: Left +150 m: ceiling")]
    for data, motor_s in ((dataflash(points, held=True), 0), (dataflash(points), 100), (tlog(points), 100)):
        assert replay(saved(tmp_path, data), "ardusoar").motor_s == pytest.approx(motor_s, abs=1.5)
    flight = replay(saved(tmp_path, tlog(points, texts=texts)), "ardusoar")
    assert flight.motor_s < 1.5
    assert [(climb.by, climb.reason) for climb in flight.climbs] == [("service", "ceiling")]


def test_the_firmwares_own_climbs_are_listed_even_when_they_fail(tmp_path):
    points = fly([Leg(20), Leg(25, lift=0.2, circle_s=20, mode=Mode.THERMAL), Leg(20)])
    data = tlog(points, texts=[(45, "Soaring: Climb below SOAR_VSPEED, restoring AUTO")])
    [climb] = replay(saved(tmp_path, data), "ardusoar").climbs
    assert (climb.by, climb.reason) == ("firmware", "Climb below SOAR_VSPEED")
    assert climb.gain == pytest.approx(points[225].alt - points[100].alt, abs=1.5)


@pytest.mark.parametrize(
    "leg", [Leg(80, circle_s=20), Leg(80, circle_s=20, throttle=70), Leg(15, lift=3, circle_s=20)], ids=str
)
def test_sinking_circles_powered_circles_and_corners_are_not_climbs(leg, tmp_path):
    assert not replay(saved(tmp_path, tlog(fly([Leg(20), leg, Leg(20)]))), "ardusoar").climbs


@pytest.mark.parametrize("swing", [0.0, 1.2])
def test_centring_is_how_far_lift_swings_round_the_circle(swing, tmp_path):
    legs = [Leg(10), ONE_THERMAL[1]._replace(swing=swing), Leg(10)]
    [climb] = replay(saved(tmp_path, tlog(fly(legs))), "ardusoar").climbs
    assert climb.swing == pytest.approx(swing, abs=0.05)
    assert climb.centred is (swing == 0)


PARKED = [POINTS[0]._replace(time=n / 5, velocity=0j, climb=0, alt=0, leg=Leg(0, 0)) for n in range(200)]
DRIVEN = [p._replace(alt=0, climb=0) for p in POINTS[:200]]
REFUSALS = {
    "is empty": lambda: b"",
    "not a flight log": lambda: b"SOAR_ENABLE,1\n",
    "compressed archive": lambda: gzip.compress(igc(POINTS)),
    "turned into text": lambda: b"FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns\n",
    "no VFR_HUD .* SRn_EXTRA2": lambda: tlog(POINTS[:99], without=["VFR_HUD"]),
    "no GLOBAL_POSITION_INT or ATTITUDE": lambda: tlog(POINTS[:99], without=["ATTITUDE", "GLOBAL_POSITION_INT"]),
    "no HEARTBEAT": lambda: tlog(POINTS[:99], without=["HEARTBEAT"]),
    "not from a plane": lambda: tlog(POINTS[:99], kind=2),
    "never had a position": lambda: tlog([p._replace(lat=0, lon=0) for p in PARKED]),
    "no flight: the aircraft never moves": lambda: tlog(PARKED),
    "no flight: its height never changes": lambda: tlog(DRIVEN),
    "no ATT records": lambda: dataflash(POINTS[:99], without=["ATT"]),
    "no position": lambda: dataflash(POINTS[:99], without=["POS"]),
    "from Copter firmware": lambda: dataflash(POINTS[:99], firmware="ArduCopter V4.5.1"),
    "has 0 good fixes": lambda: igc([]),
}


@pytest.mark.parametrize("reason", REFUSALS)
def test_refusals_name_the_file_and_the_reason(reason, tmp_path):
    with pytest.raises(UserError, match=f"flight.log .*{reason}"):
        replay(saved(tmp_path, REFUSALS[reason]()))


@pytest.mark.parametrize(("kind", "megabytes"), [("tlog", 500), ("bin", 2000), ("igc", 10)])
def test_a_file_over_the_limit_is_refused_unread(kind, megabytes, tmp_path):
    path, shares = saved(tmp_path, WRITERS[kind](POINTS[:99])), []
    with path.open("r+b") as file:
        file.truncate(megabytes * 1_000_000 + 1)  # The file is sparse.
    with pytest.raises(UserError, match=f"limit .* is {megabytes} MB"):
        replay(path, progress=shares.append)
    assert not shares
    path.unlink()


@pytest.mark.parametrize("kind", ["tlog", "bin"])
def test_reading_stops_in_endless_noise(kind, tmp_path):
    shares = []
    flight = replay(saved(tmp_path, WRITERS[kind](POINTS[:99]) + b"noise" * 2_000_000), progress=shares.append)
    assert "Reading stopped after 2 MB" in flight.log.notes[0]
    assert max(shares) < 0.5


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(UserError, match="No such file"):
        replay(tmp_path / "gone.tlog")
    with pytest.raises(UserError, match="not a file"):
        replay(tmp_path)
