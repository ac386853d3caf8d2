import random
import re
from pathlib import Path

import numpy as np
import pytest

from ardusoar_py.errors import UserError
from ardusoar_py.files.paramfile import DEEPEST_INCLUDE, read_parameters, write_parameters
from ardusoar_py.files.textfile import MOST_BYTES

REAL = Path(__file__).parents[3] / "shared" / "data" / "params"
BOTH = {"SOAR_VSPEED": 0.7, "THR_MAX": 80}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "my.param"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_parameters([path], **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "#NOTE: 4/7/2017 Plane: x\r\nSOAR_VSPEED,0.7\r\nTHR_MAX,80\r\n",
        "SOAR_VSPEED      0.700000\nTHR_MAX          80.000000",
        "# Vehicle-Id Component-Id Name Value Type\0\n1\t1\tSOAR_VSPEED\t0.7\t9\n1\t1\tTHR_MAX\t80\t2\n",
        "Vehicle-Id,Component-Id,Name,Value,Type\n1,1,SOAR_VSPEED,0.7,9\n1,1,THR_MAX,80,2\n",
        "SOAR_VSPEED 0.7 @READONLY # why\nTHR_MAX,0x50,@readonly\n",
        "soar_vspeed = .7\rThr_Max=+8e1 // why\r",
        "sep=;\nName;Value\nSOAR_VSPEED;0,7;\n;\nTHR_MAX;80;\n",
        'Parameter,Value\n"SOAR_VSPEED","0,7"\n"# a, b",\n"THR_MAX","80"\n',
        "Notes,Value,Name\nlift,0.7,SOAR_VSPEED\n,80,THR_MAX\n",
        "Name,Value,Default\nSOAR_VSPEED,0.7,1\nTHR_MAX,80,100\n",
        "SOAR_VSPEED\t0,7\n; a comment\nparam set THR_MAX\u00a080\n\x1a",
        ";SOAR_R,9\n;SOAR_VSPEED;0.7\n; THR_MAX; 80",
        "# one\u2028SOAR_R,9\nSOAR_VSPEED,0.7\n\ufeffTHR_MAX,80",
    ],
)
def test_layouts(read, text):
    found = read(text)
    assert (found.values, found.warnings) == (BOTH, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"])
def test_encodings(read, encoding):
    assert read("# Größe\r\nSOAR_VSPEED,0.7\r\nTHR_MAX,80\r\n".encode(encoding)).values == BOTH


@pytest.mark.parametrize("title", ["My glider,,", "Radian 2024", "radian_pro settings", "Export: 2024-05-01"])
def test_a_title_is_skipped_aloud(read, title):
    found = read(f"{title}\nName,Value\nSOAR_VSPEED,0.7\nTHR_MAX,80\nTotal,80.7")
    assert found.values == BOTH
    assert "line 1" in found.warnings[0]


@pytest.mark.parametrize("before", ["", "THR_MAX,80\n", "Name,Value\n", "Name,Value,Notes\n"])
@pytest.mark.parametrize(
    "line",
    [
        "SOAR_VSPEED,0,7",
        "SOAR_VSPEED, 0, 7",
        "1,1,SOAR_VSPEED,0,7,9",
        "SOAR_ALT_MAX;1,200",
        "SOAR_ALT_MAX 1 200",
        "SOAR_ALT_MAX,1_200",
        "SOAR_ALT_MAX,1200 ft",
        "SOAR_VSPEED",
        "SOAR_VSPEED,",
        "SOAR_VSPEED,nan",
        "THR_MAX,1e99",
        "thr_max,full",
        "SOAR_POLAR_K,-3",
        "@include",
        "@include a\0b",
    ],
)
def test_a_doubtful_line_is_refused_with_its_place(read, before, line):
    with pytest.raises(UserError, match=f"my.param, line {1 + bool(before)}"):
        read(f"{before}{line}\nRTL_RADIUS,0\n")


def test_a_point_may_mark_thousands_where_commas_are_decimal(read):
    assert read("SOAR_VSPEED;0.7\nTHR_MAX;1.200").values["THR_MAX"] == 1.2
    with pytest.raises(UserError, match=r"line 2.*1\.2 or 1200"):
        read("SOAR_VSPEED;0,7\nTHR_MAX;1.200")


def test_old_names_convert_and_the_last_duplicate_wins(read):
    found = read("AIRSPEED_CRUISE,9\nTRIM_ARSPD_CM,1130\nLIM_ROLL_CD,4500\nARSPD_FBW_MIN,8\narspd_fbw_max,21\n")
    assert found.values == {"AIRSPEED_CRUISE": 11.3, "ROLL_LIMIT_DEG": 45, "AIRSPEED_MIN": 8, "AIRSPEED_MAX": 21}
    assert re.search(r"line 2: duplicate AIRSPEED_CRUISE; 11.3 wins over 9 .*line 1", *found.warnings)


def test_an_unknown_soaring_name_gets_its_nearest(read):
    found = read("SOAR_VSPED,1\nSOAR_THML_FLAP,3\nANY_OTHER,4")
    assert len(found.values) == 3
    assert re.search("line 1: SOAR_VSPED .* SOAR_VSPEED", *found.warnings)


def test_another_components_parameters_are_not_the_autopilots(read):
    found = read("1\t1\tTHR_MAX\t80\t2\n1\t154\tTHR_MAX\t5\t2\n")
    assert found.values == {"THR_MAX": 80}
    assert "component 154" in found.warnings[0]


def test_only_a_value_that_we_would_fly_by_is_refused_for_its_range(read):
    assert "line 1" in read("FENCE_AUTOENABLE,9").warnings[0]
    assert read("SOAR_POLAR_K,0", strict=False).values == {"SOAR_POLAR_K": 0}
    assert read("SOAR_POLAR_K,0\nSOAR_POLAR_K,30").values == {"SOAR_POLAR_K": 30}


def test_includes_are_relative_and_limited(read, tmp_path):
    (tmp_path / "a b").mkdir()
    (tmp_path / "a b" / "0").write_text("SOAR_VSPEED,0.7\n")
    for depth in range(1, DEEPEST_INCLUDE + 1):
        (tmp_path / "a b" / str(depth)).write_text(f"@include {depth - 1}\n")
    assert read(f'@include "a b\\{DEEPEST_INCLUDE - 1}"\nTHR_MAX,80').values == BOTH
    (tmp_path / "large").write_text("#" * (MOST_BYTES // 2))
    for text, reason in [
        (f"@include a b/{DEEPEST_INCLUDE}", "depth"),
        ("@include ./my.param", "cycle"),
        ("@include gone", "line 1.*no file"),
        ("@include a b", "no file"),
        ("@include a b/0\n" * 65, "limit of 64"),
        ("@include large\n" * 3, "2 MB"),
    ]:
        with pytest.raises(UserError, match=reason):
            read(text)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"#" * (MOST_BYTES + 1), "2 MB"),
        (b"\n" * 30_000, "20000 lines"),
        (b"PK\x03\x04abc", "workbook"),
        (bytes(range(256)), "not text"),
        (b"QGC WPL 110\n", "not a parameter file"),
        (b"Dear diary", "no parameters"),
    ],
    ids=range(6),
)
def test_other_files_are_refused(read, content, reason):
    with pytest.raises(UserError, match=reason):
        read(content)


def test_any_spelling_gives_the_same_values(read):
    draw = random.Random(1)
    for _ in range(150):
        values = {f"P{n}_X": round(draw.uniform(-5000, 5000), draw.choice([0, 1, 2, 4])) for n in range(4)}
        separator = draw.choice([",", " ", "\t", ";", "=", " = ", ", "])
        point = "." if "," in separator else draw.choice(".,")
        lines = [
            draw.choice([name, name.lower(), f"  {name}"])
            + separator
            + f"{value:.4f}".replace(".", point)
            + draw.choice(["", " ", " # é, 3", " @READONLY"])
            for name, value in values.items()
        ]
        text = draw.choice(["\n", "\r\n", "\r", "\n\n"]).join(lines)
        assert read(text.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))).values == values


def test_what_we_write_reads_back_and_comments_stay_comments(tmp_path):
    draw, path = random.Random(2), tmp_path / "out.param"
    pieces = ["\n", "\r", "\x85", "\u2028", "\0", "\udc80", "SOAR_R,9", "@include x", " ", "é" * 70, "x" * 200]
    for _ in range(40):
        values = {f"P{n}_X": draw.uniform(-1, 1) * 10 ** draw.randint(-9, 9) for n in range(5)}
        write_parameters(path, values, ["".join(draw.choices(pieces, k=8))])
        for line in path.read_text(encoding="utf-8").splitlines():
            assert re.fullmatch(r"#.*|P\d_X,-?\d+(\.\d+)?", line)
            assert len(line.encode()) < 98
        back = read_parameters([path]).values
        assert {n: np.float32(v) for n, v in back.items()} == {n: np.float32(v) for n, v in values.items()}
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("values", [{"SOAR_R": float("nan")}, {"A\nB": 1}])
def test_a_failed_write_leaves_the_file_as_it_was(tmp_path, values):
    (path := tmp_path / "out.param").write_text("THR_MAX,80\n")
    with pytest.raises(UserError):
        write_parameters(path, values)
    assert path.read_text() == "THR_MAX,80\n"
    with pytest.raises(UserError, match="cannot write"):
        write_parameters(tmp_path / "gone" / "out.param", {})


@pytest.mark.skipif(not REAL.is_dir(), reason="the real parameter files are not here")
@pytest.mark.parametrize(
    ("name", "count", "sample"),
    [
        ("radian_pro_rss2018.param", 776, {"SOAR_POLAR_K": 40.1, "AIRSPEED_CRUISE": 9, "ROLL_LIMIT_DEG": 60}),
        ("plane-soaring.parm", 28, {"SOAR_POLAR_K": 71.1}),
        ("Schleicher-ASW27B.param", 864, {"SOAR_POLAR_CD0": 0.00859}),
        ("vee-gull_005.param", 823, {"ARSPD_USE": 0}),
        ("firefly.parm", 22, {"Q_ENABLE": 1}),
        ("HEEWING-F405v2/defaults.parm", 3, {"GPS_DRV_OPTIONS": 4}),
        ("CubeOrange-ODID_defaults.parm", 17, {"DID_OPTIONS": 5}),
        ("Plane3.9.OfflineEditing.params", 1171, {"ACRO_LOCKING": 1}),
        ("porter.parm", 1054, {"ADSB_LIST_RADIUS": 10000}),
        ("methodic_normal_plane_00_default.param", 1136, {"AIRSPEED_MIN": 9}),
    ],
)
def test_real_files(name, count, sample):
    found = read_parameters([REAL / name])
    assert len(found.values) == count
    assert sample.items() <= found.values.items()
    assert ["SOAR_POMDP_ON" in warning for warning in found.warnings] == [True] * name.startswith("radian")
