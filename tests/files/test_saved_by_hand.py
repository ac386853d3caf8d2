"""Small files with the slips that people make."""

from argparse import ArgumentParser
from pathlib import Path

import pytest

from ardusoar_py.cli import main, run
from ardusoar_py.cli.config import apply_config
from ardusoar_py.errors import UserError
from ardusoar_py.files.missionfile import read_fence
from ardusoar_py.files.paramfile import read_parameters

KEPT, RADIAN = Path(__file__).with_name("saved_by_hand"), Path(__file__).parents[2] / "params/radian.param"


def settings(path):
    run.configure(parser := ArgumentParser())
    apply_config(path, parser, arguments := parser.parse_args([]))
    return arguments


def checked(capsys, *flags):
    assert main(["check", f"--params={RADIAN}", *flags]) == 0
    shown = capsys.readouterr()
    return " ".join((shown.err + shown.out).split())


@pytest.mark.parametrize("name", ["windows-path.toml", "windows-path-users.toml"])
def test_a_backslash_in_a_path_is_named(name, tmp_path):
    with pytest.raises(UserError, match=r"backslash.*single quotes, or with /"):
        settings(KEPT / name)
    (tmp_path / name).write_text((KEPT / name).read_text().replace('"', "'"))
    assert "\\" in settings(tmp_path / name).record.name


def test_true_with_a_capital():
    assert settings(KEPT / "capital-true.toml").observe is True


def test_a_mistyped_name_gets_the_nearest(capsys):
    said = checked(capsys, f"--params={KEPT / 'typo.param'}")
    for line, meant in ((2, "AIRSPEED_MIN"), (3, "WP_LOITER_RAD"), (4, "SOAR_ALT_MAX")):
        assert f"The nearest name is {meant} " in said.partition(f"line {line}:")[2].partition("line")[0]


def test_the_autopilots_other_names_are_no_slips(tmp_path):
    names = "ARSPD_BUS ARSPD3_TYPE BATT3_FS_LOW_ACT FS_SHORT_TIMEOUT FENCE_ACTION AIRSPEED_STALL MSP_OPTIONS RPM_ENABLE"
    (tmp_path / "a.param").write_text("".join(f"{name},1\n" for name in names.split()))
    assert read_parameters([tmp_path / "a.param"]).warnings == []


@pytest.mark.parametrize(
    ("heading", "row"),
    [(None, None), ("Longitude;Latitude", "{1};{0}"), ("name,lat (deg),lon (deg),alt", "a,{0},{1},9")],
)
def test_a_fence_under_a_heading(tmp_path, heading, row):
    path, corners = KEPT / "fence-header.csv", (KEPT / "fence-header.csv").read_text().split()[1:]
    if heading:
        path = tmp_path / "fence.csv"
        path.write_text("\n".join([heading, *(row.format(*corner.split(",")) for corner in corners)]))
    assert [f"{item.lat:.4f},{item.lon:.4f}" for item in read_fence(path)] == corners


def test_a_mission_of_one_hold(capsys, tmp_path):
    mission = f"--mission={KEPT / 'loiter-only.waypoints'}"
    assert "At item 2 we leave the hold to look for lift" in checked(capsys, mission)
    (tmp_path / "legs.param").write_text("ASOAR_MODES,1")
    assert "CAUTION mission No leg can be soared" in checked(capsys, mission, f"--params={tmp_path / 'legs.param'}")


def test_no_advice_on_a_radius_that_buzzard_ignores(capsys):
    assert "WP_LOITER_RAD" not in checked(capsys, f"--params={KEPT / 'r60.param'}")


@pytest.mark.parametrize(
    ("line", "warning"), [("SOAR_VSPEED,1000", "turns thermalling off"), ("SOAR_MAX_DRIFT,-5", "we take as -1")]
)
def test_a_value_that_the_firmware_accepts_is_not_refused(capsys, tmp_path, line, warning):
    (tmp_path / "odd.param").write_text(line)
    assert warning in checked(capsys, f"--params={tmp_path / 'odd.param'}")


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#REF!"])
def test_a_spreadsheets_error_is_no_comment(tmp_path, cell):
    (fence := tmp_path / "fence.csv").write_text((KEPT / "fence-header.csv").read_text() + f"{cell},149.16\n")
    (values := tmp_path / "my.param").write_text(f"SOAR_ENABLE,1 # was {cell}\n{cell},100\n")
    with pytest.raises(UserError, match=f"line 6: {cell} is a spreadsheet's error"):
        read_fence(fence)
    with pytest.raises(UserError, match=f"line 2: {cell} is a spreadsheet's error"):
        read_parameters([values])
