"""Each flaw of a flight recorder is put right, with a note. The sound flight has two climbs of 80 m."""

from pathlib import Path

import pytest

from ardusoar_py.analysis.exports import as_json
from ardusoar_py.analysis.replay import replay

HERE = Path(__file__).parents[1] / "files" / "misread"
HEAD, FIXES = (HERE / "control.igc").read_text().splitlines()[:2], (HERE / "control.igc").read_text().splitlines()[2:]
CLIMBS = [pytest.approx(climb, abs=2) for climb in ((76, 80), (126, 80))]


def later(fix, seconds):
    minutes, second = divmod(int(fix[3:5]) * 60 + int(fix[5:7]) + 12 * 3600 + seconds, 60)
    return f"B{minutes // 60 % 24:02d}{minutes % 60:02d}{second:02d}{fix[7:]}"


def heights(fix, pressure=None, gps=None):
    return fix[:25] + (pressure or fix[25:30]) + (gps or fix[30:35])


def assert_as_the_control(path, note):
    flight = as_json(replay(path, "ardusoar"))
    assert [(climb["alt_m"], climb["gain_m"]) for climb in flight["climbs"]] == CLIMBS
    assert flight["airborne_s"] == pytest.approx(386, abs=2)
    assert any(note in text for text in flight["notes"])
    return flight


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("control", "motor run"),
        ("clock_leap", "clock leaps"),
        ("height_zero_at_start", "4 fixes have no height"),
        ("baro_fails", "barometer fails"),
        ("unset_date", "never set"),
    ],
)
def test_as_the_control(name, note):
    flight = assert_as_the_control(HERE / f"{name}.igc", note)
    assert flight["glide_ratio"] == pytest.approx(8, abs=0.5)
    assert flight["start"] == ("1970-01-01T12:00:11Z" if name == "unset_date" else "2024-06-15T12:00:11Z")


@pytest.mark.parametrize(
    ("first", "last", "flaw", "note"),
    [
        (100, 130, lambda fix: later(fix, -3600), "clock leaps"),
        (300, 400, lambda fix: later(fix, 7200), "clock leaps"),
        (0, 3, lambda fix: later(fix, 40_000), "clock leaps"),
        (90, 400, lambda fix: heights(fix, pressure="00356"), "barometer fails"),
        (0, 50, lambda fix: heights(fix, pressure="00000"), "barometer fails"),
        (100, 101, lambda fix: heights(fix, pressure="99999"), "barometer fails"),
        (100, 106, lambda fix: heights(fix, "00000", "00000"), "6 fixes have no height"),
    ],
)
def test_other_flaws_of_those_kinds(tmp_path, first, last, flaw, note):
    path = tmp_path / "flawed.igc"
    path.write_text("\n".join([*HEAD, *FIXES[:first], *map(flaw, FIXES[first:last]), *FIXES[last:]]))
    assert assert_as_the_control(path, note)["start"] == "2024-06-15T12:00:11Z"


def test_a_true_gap_is_no_leap_of_the_clock(tmp_path):
    path = tmp_path / "gap.igc"
    path.write_text("\n".join([*HEAD, *FIXES[:290], *FIXES[335:]]))
    assert as_json(replay(path, "ardusoar"))["end"] == as_json(replay(HERE / "control.igc", "ardusoar"))["end"]


def test_circles_in_a_wind_over_the_airspeed():
    assert_as_the_control(HERE / "wind_over_airspeed.igc", "polar")


def test_a_motor_that_was_not_recorded():
    flight = as_json(replay(HERE / "unflagged_motor.igc"))
    assert flight["motor_s"] == pytest.approx(10, abs=2)
    assert flight["glide_ratio"] == pytest.approx(20, abs=1)
    assert flight["climbs"] == flight["would_circle"] == []
