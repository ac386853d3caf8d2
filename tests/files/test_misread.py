"""Files that are easily misread, each with the right result, and others of the same kinds."""

import random
from argparse import ArgumentParser
from pathlib import Path

import pytest

from ardusoar_py.cli import main, run, simulated
from ardusoar_py.cli.config import apply_config
from ardusoar_py.errors import UserError
from ardusoar_py.files.missionfile import read_fence, read_mission
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.model.geo import Frame

HERE = Path(__file__).with_name("misread")
FIELD = Frame(47.0, 11.0)
CORNERS = ("-35.3601,149.1601", "-35.3602,149.1702", "-35.3703,149.1703", "-35.3704,149.1604")


@pytest.fixture
def said(capsys, monkeypatch):
    monkeypatch.chdir(HERE)

    def by(*words):
        status = main(list(map(str, words)))
        shown = capsys.readouterr()
        return status, " ".join((shown.err + shown.out).split())

    return by


@pytest.fixture
def save(tmp_path):
    def saved(text, name="file.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return saved


def waypoints(*items):
    """Each item is a command, its metres north and east, and then any parameters."""
    lines = ["QGC WPL 110"]
    for number, (command, north, east, *values) in enumerate([(16, 0, 0), *items]):
        place = FIELD.to_global(north, east) if north is not None else (0, 0)
        fields = (number, 0, 3, command, *[*values, 0, 0, 0, 0][:4], *place, 150, 1)
        lines.append("\t".join(map(str, fields)))
    return "\n".join(lines)


def simulator_for(*flags):
    simulated.add_simulator(parser := ArgumentParser())
    arguments = parser.parse_args(flags)
    return simulated.make_simulator(arguments, read_parameters(arguments.params).values)


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("--params fenced.param --mission leg_through_zone.plan", "The leg to item 3 crosses a keep-out zone"),
        ("--params round_fence.param --mission square.waypoints", "Items 3 and 4 lie beyond FENCE_RADIUS"),
        (
            "--params fenced.param --mission hold_over_fence.waypoints --fence hold_over_fence.fence.waypoints",
            "The circle of item 2 crosses the fence",
        ),
    ],
)
def test_a_mission_through_its_own_fence_is_a_no_go(said, capsys, flags, warning):
    status, text = said("check", *flags.split())
    assert status == 1
    assert warning in text
    simulator_for(*flags.split())
    assert warning in capsys.readouterr().err


POND = (5004, 300, 300, 80)
NOTCHED = [(5001, *at, 5) for at in ((-100, -100), (700, -100), (200, 300), (700, 700), (-100, 700))]
ROUND_THE_POND = [(16, 600, 0), (16, 600, 600)]


@pytest.mark.parametrize(
    ("mission", "fence", "warning"),
    [
        ([(16, 600, 600)], [POND], "The leg to item 1 crosses a keep-out zone"),
        ([*ROUND_THE_POND, (20, None, None)], [POND], "The leg to item 3 crosses a keep-out zone"),
        ([(16, 10, 10), *ROUND_THE_POND, (177, None, None, 1, 2)], [POND], "The leg to item 1 crosses"),
        ([(16, 10, 10), *ROUND_THE_POND, (177, None, None, 1, 0)], [POND], None),
        ([*ROUND_THE_POND, (177, None, None, 1, -1), (16, 300, 300)], [POND], None),
        ([(17, 600, 0), (189, None, None), (16, 600, 600), (21, 5, 5)], [POND], "The leg to item 4 crosses"),
        ([(31, 300, 100, 0, 150)], [POND], "The circle of item 1 crosses"),
        ([(16, 450, 0), (16, 450, 600)], NOTCHED, "The leg to item 2 crosses the fence"),
        ([(16, 100, 0), (16, 100, 600)], NOTCHED, None),
        ([(16, 600, 0), (5100, 300, 300)], [POND], "Rally point 1 is outside the fence"),
        ([(16, 600, 0)], [(5003, 600, 0, 100)], "Home is outside the fence"),
    ],
)
def test_every_line_that_is_flown_is_tried_against_the_fence(said, save, mission, fence, warning):
    files = ("--mission", save(waypoints(*mission), "mission"), "--fence", save(waypoints(*fence), "fence"))
    status, text = said("check", "--params", "fenced.param", *files)
    assert status == bool(warning)
    assert (warning or "GO") in text


def test_a_leg_may_pass_between_zones_that_overlap(said, save):
    either = ("--params", "fenced.param", "--params", save("FENCE_OPTIONS,2", "any.param"))
    for radius, status in ((350, 0), (250, 1)):
        fence = save(waypoints((5003, 0, 0, radius), (5003, 600, 0, radius)), "fence")
        assert said("check", *either, "--mission", save(waypoints((16, 600, 0))), "--fence", fence)[0] == status


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ("SOAR_MAX_RADIUS,350", "Items 3 and 4 lie beyond SOAR_MAX_RADIUS"),
        ("FENCE_ENABLE,1\nFENCE_TYPE,1\nFENCE_ALT_MAX,140", "Items 2 to 5 lie above FENCE_ALT_MAX"),
    ],
)
def test_a_mission_beyond_a_limit_that_it_will_not_breach_gets_a_caution(said, save, values, warning):
    status, text = said("check", "--params", "glider.param", "--params", save(values), "--mission", "square.waypoints")
    assert status == 0
    assert warning in text


def test_a_plans_rally_points_are_flown_to():
    firmware = simulator_for(f"--mission={HERE / 'plan_rally.plan'}").firmware
    places = [firmware.frame.to_local(item.lat, item.lon) for item in firmware.rally_items]
    assert places == [pytest.approx(place, abs=5) for place in ((0, 1200), (200, 2400))]
    assert [item.alt for item in firmware.rally_items] == [60, 60]


@pytest.mark.parametrize("read", [read_mission, read_fence])
def test_a_file_of_rally_points_is_named_as_one(read, save):
    for path in (HERE / "rally.txt", save("#saved by Mission Planner\nRALLY\t47.1\t11.2\t60\t0\t0\t0\n")):
        with pytest.raises(UserError, match="holds rally points"):
            read(path)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ((HERE / "unit-ft.csv").read_text(), "line 2: SOAR_ALT_MAX is given in ft.*Write 121.9"),
        ("Name;Units;Value\nAIRSPEED_CRUISE;km/h;36", "line 2: .*Write 10, in m/s"),
        ("Name,Value (ft)\nSOAR_ALT_MAX,400", "line 2: .*Write 121.9"),
        ("Parameter\tHeight [feet]\nSOAR_ALT_MAX\t400", "line 2: .*Write 121.9"),
        ("SOAR_ALT_MAX,400 # ft", "line 1: .*Write 121.9"),
        ("Name,Value,Unit\nSOAR_MIN_THML_S,2,min", "Write 120, in s"),
        ("Name,Value,Unit\nSOAR_ALT_MAX,4,furlongs", "takes it in m"),
        ("Name,Value,Unit\nLAND_FLARE_ALT,10,ft", "never uses"),
        ((HERE / "old-new.csv").read_text(), "line 1: there are two columns of values"),
        ("Name,Before,After\nSOAR_ALT_MAX,350,120", "line 1: it is not clear which column"),
    ],
)
def test_a_value_in_doubt_is_refused(save, text, cure):
    with pytest.raises(UserError, match=cure):
        read_parameters([save(text)])


@pytest.mark.parametrize(
    "text",
    [
        (HERE / "two-semicolons.param").read_text(),
        "SOAR_ALT_MIN,35\n; SOAR_ALT_MAX,600 ; too high",
        "SOAR_ALT_MIN;35\n;SOAR_ALT_MAX;600",
        "Name;Value\nSOAR_ALT_MIN;35\n;SOAR_ALT_MAX;600",
        "Group;Name;Value\n;SOAR_ALT_MIN;35\n;; SOAR_ALT_MAX,600",
        "Name,Value,Units\nSOAR_ALT_MIN,35,meters # min",
        "SOAR_ALT_MIN,35 # about 115 ft",
    ],
)
def test_comments_and_units_that_change_nothing(save, text):
    assert read_parameters([save(text)]).values == {"SOAR_ALT_MIN": 35}


@pytest.mark.parametrize("name", ["SOAR_MAX_RADIUS", "SOAR_MAX_DRIFT", "FENCE_RADIUS"])
def test_a_limit_of_one_and_a_half_metres(said, save, name):
    typed = save((HERE / "thousand-point.param").read_text().replace("SOAR_MAX_RADIUS", name))
    status, text = said("check", "--params", "round_fence.param", "--params", typed)
    assert status == 1
    assert f"No circle fits within {name}" in text
    assert text.count("Did you mean 1500?") == 2


@pytest.mark.parametrize(("name", "count"), [("hash-names", 4), ("named", 4), ("empty-note", 3), ("hash-col", 4)])
def test_a_fence_from_a_spreadsheet(name, count):
    assert [f"{item.lat},{item.lon}" for item in read_fence(HERE / f"fence-{name}.csv")] == list(CORNERS[:count])


@pytest.mark.parametrize("seed", range(30))
def test_any_table_of_corners(save, seed):
    draw = random.Random(seed)
    columns = draw.sample(["lat", "lon", "name", "note"], 4)
    delimiter = draw.choice(",;\t")
    rows = [columns]
    for corner in CORNERS:
        words = [draw.choice(("", "Old oak", '"Gate, north"', "Post #4", "7")) for _ in range(2)]
        cells = dict(zip(("lat", "lon", "name", "note"), (*corner.split(","), *words), strict=True))
        rows.append([cells[column] for column in columns])
    fence = read_fence(save("\n".join(map(delimiter.join, rows)) + "\n# the end"))
    assert [f"{item.lat},{item.lon}" for item in fence] == list(CORNERS)


def test_a_corner_that_may_be_a_comment_is_refused(save):
    rows = [f"{name},{corner}" for name, corner in zip(("1", "#2", "3", "4"), CORNERS, strict=True)]
    with pytest.raises(UserError, match="line 3: this could be a corner or a comment"):
        read_fence(save("\n".join(["id,lat,lon", *rows])))


def test_a_dash_in_a_path_stays_as_it_was_written(save):
    run.configure(parser := ArgumentParser())
    apply_config(HERE / "dash-in-path.toml", parser, arguments := parser.parse_args([]))
    assert (arguments.record.name, arguments.params[0].name) == ("vols \u2013 2026", "plane \u2013 copy.param")
    save("SOAR_MAX_DRIFT,\u20131", "plane \u2013 copy.param")
    assert read_parameters([save("@include plane \u2013 copy.param")]).values == {"SOAR_MAX_DRIFT": -1}


@pytest.mark.parametrize("command", ["replay", "tune", "logbook", "check --params", "check --mission"])
def test_a_files_name_cannot_drive_the_terminal(capsys, save, command):
    assert main([*command.split(), str(save("<nonsense>", "a\x1b[2J\x07\r\nb"))]) == 2
    error = capsys.readouterr().err
    assert error.rstrip("\n").isprintable()
    assert "[2J" in error


@pytest.mark.parametrize("row", ["{};{};{}", "{}\t{}\t{}", '{},"{}",{}'])
def test_a_point_among_decimal_commas_is_refused_whatever_columns_follow(tmp_path, row):
    rows = [
        row.format("Name", "Value", "Note"),
        row.format("SOAR_VSPEED", "0,7", "new"),
        row.format("SOAR_MAX_RADIUS", "1.500", "old"),
    ]
    (path := tmp_path / "tune.csv").write_text("\n".join(rows))
    with pytest.raises(UserError, match=r"line 3.*could be 1\.5 or 1500"):
        read_parameters([path])
