import json
import random
from pathlib import Path

import pytest

from ardusoar_py.errors import UserError
from ardusoar_py.files.missionfile import read_fence, read_mission
from ardusoar_py.model.fence import Fence, zones_from
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.mission import Item

REAL = Path(__file__).parents[3] / "shared" / "data" / "missions"
WAYPOINTS = """QGC WPL 110
0 1 0 16 0 0 0 0 46.5 7.25 500 1
1 0 3 22 15 0 0 nan 46.501 7.25 30 1
2 0 0 16 0 0 0 0 46.51 7.25 800 1
3 0 2 177 2 -1 0 0 0 0 0 1
"""
MISSION = [Item(16, 46.5, 7.25), Item(22, 46.501, 7.25, 30, 15), Item(16, 46.51, 7.25, 300), Item(177, 0, 0, 0, 2, -1)]
CORNERS = [[46.4, 7.2], [46.6, 7.2], [46.6, 7.3], [46.4, 7.3]]
FENCE = [Item(5001, *corner, 0, 4) for corner in CORNERS]


def simple(number, command, frame, *params):
    return {"type": "SimpleItem", "doJumpId": number, "command": command, "frame": frame, "params": list(params)}


def plan():
    items = [
        simple(4, 22, 3, 15, 0, 0, None, 46.501, 7.25, 30),
        simple(9, 16, 0, 0, 0, 0, None, 46.51, 7.25, 800),
        simple(10, 177, 2, 9, -1, 0, 0, 0, 0, 0),
    ]
    circle = {"circle": {"center": [46.55, 7.25], "radius": 100}, "inclusion": False}
    return {
        "fileType": "Plan",
        "geoFence": {"polygons": [{"inclusion": True, "polygon": [list(c) for c in CORNERS]}], "circles": [circle]},
        "mission": {"plannedHomePosition": [46.5, 7.25, 500], "items": items},
    }


@pytest.fixture
def file(tmp_path):
    def file(content, encoding="utf-8"):
        (tmp_path / "my.txt").write_bytes(
            (content if isinstance(content, str) else json.dumps(content)).encode(encoding)
        )
        return tmp_path / "my.txt"

    return file


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("gap", "point"), [("\t", "."), (",", "."), (", ", "."), (";", ","), ("\t", ",")])
def test_waypoints_with_heights_made_relative_to_home(file, encoding, gap, point):
    text = WAYPOINTS.replace("46.501", "46.5010").replace(" ", gap).replace(".", point).replace("\n", "\r\n")
    route = read_mission(file(text, encoding))
    assert (route.mission, route.home_amsl, route.fence, route.warnings) == (MISSION, 500, [], [])


def test_a_plan_has_its_jumps_renumbered_and_brings_its_fence(file):
    route = read_mission(file(plan()))
    assert (route.mission, route.home_amsl) == (MISSION, 500)
    assert route.fence == [*FENCE, Item(5004, 46.55, 7.25, 0, 100)]


def test_a_plans_patterns_become_their_waypoints(file):
    whole = plan()
    items = whole["mission"]["items"]
    items[1] = {"type": "ComplexItem", "TransectStyleComplexItem": {"Items": [items[1]]}}
    items.append({"type": "ComplexItem", "loiterCoordinate": [46.49, 7.25, 40], "landCoordinate": [46.5, 7.25, 0]})
    assert read_mission(file(whole)).mission == [*MISSION, Item(189), Item(16, 46.49, 7.25, 40), Item(21, 46.5, 7.25)]
    items.append({"type": "ComplexItem", "complexItemType": "StructureScan"})
    with pytest.raises(UserError, match="item 5: a 'StructureScan'"):
        read_mission(file(whole))


def test_half_a_position_is_not_taken_for_the_equator(file):
    whole = plan()
    whole["mission"]["items"][1]["params"][4] = None
    with pytest.raises(UserError, match=r"item 2.*latitude"):
        read_mission(file(whole))


def test_with_no_home_the_first_waypoint_stands_in(file):
    route = read_mission(file("QGC WPL 110\n0 1 0 16 0 0 0 0 0 0 0 1\n1 0 3 16 0 0 0 0 46.51 7.25 80 1"))
    assert route.mission[0] == Item(16, 46.51, 7.25)
    assert "no home" in route.warnings[0]


def test_each_form_of_fence(file):
    points = [f"{lat}\t{lon}" for lat, lon in CORNERS]
    items = [f"{n} 0 0 5001 4 0 0 0 {point} 0 1" for n, point in enumerate(points)]
    spare = [f"{n} 0 3 16 0 0 0 0 {point} 0 1" for n, point in enumerate(points, 4)]
    for lines in (points, ["46.5 7.25", *points, points[0]], ["#saved", *points, points[0]], ["QGC WPL 110", *items]):
        assert read_fence(file("\n".join(lines))) == FENCE
    assert read_fence(file(WAYPOINTS + "\n".join(spare))) == FENCE
    for lines, reason in (["QGC WPL 110", *items[:3]], "3 of its 4"), (points[:2], "three"), ([WAYPOINTS], "no fence"):
        with pytest.raises(UserError, match=reason):
            read_fence(file("\n".join(lines)))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("QGC WPL 110", "Hello", "not a mission"),
        ("800 1", "800", "line 4.*12 columns"),
        ("46.51", "146.51", "line 4.*not on the earth"),
        ("46.51", "nan", "line 4.*not a number"),
        ("177 2", "177 7", "line 5.*item 7"),
        ("177 2", "177 1.5", "line 5.*item 1.5"),
        ("2 0 0 16", "5 0 0 16", "line 4.*expected item 2"),
        ("2 0 0 16", "2 0 1 16", "line 4.*frame 1"),
        ("7.25 500", "7.25 50000", "line 2.*elevation"),
        ("46.5 7.25 500", "0 0 0", "no home"),
    ],
)
def test_a_bad_mission_is_refused_with_its_line(file, old, new, reason):
    with pytest.raises(UserError, match=reason):
        read_mission(file(WAYPOINTS.replace(old, new)))


def test_a_damaged_plan_is_read_or_refused_but_never_crashes(file):
    draw, refused = random.Random(3), 0
    for _ in range(300):
        node = whole = plan()
        while True:
            key = draw.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not isinstance(node[key], dict | list) or draw.random() < 0.2:
                break
            node = node[key]
        node[key] = draw.choice([None, True, "x", [], {}, [[]], -1, 1e300, 10**400, float("nan")])
        try:
            route = read_mission(file(whole))
        except UserError:
            refused += 1
        else:
            assert all(abs(item.lat) <= 90 and abs(item.alt) < 1e5 for item in route.mission + route.fence)
    assert 100 < refused < 300
    with pytest.raises(UserError, match="too deep"):
        read_mission(file('{"a":' + "[" * 100_000))


@pytest.mark.skipif(not REAL.is_dir(), reason="the real missions are not here")
def test_real_files():
    for name, count, lat, elevation in [
        ("frigatebird_geofenced_course.waypoints", 12, 47.682, 17),
        ("Soaring_in_Seattle.waypoints", 7, 47.538, 4.51),
        ("Plockton.waypoints", 12, 57.332, 20.115),
        ("Starmoen.waypoints", 12, 60.881, 216.55),
        ("CMAC-soar.txt", 8, -35.363, 584.41),
        ("SectionTest.plan", 6, 47.633, 20),
    ]:
        route = read_mission(REAL / name)
        assert (len(route.mission), round(route.mission[0].lat, 3), round(route.home_amsl, 3)) == (
            count,
            lat,
            elevation,
        )
    for name, corners, home in [
        ("CMAC-fence.txt", 4, Frame(-35.362938, 149.165085)),
        ("frigatebird_geofenced_course.waypoints", 7, Frame(47.682486, -121.949788)),
    ]:
        fence = read_fence(REAL / name)
        assert len(fence) == corners
        assert Fence(zones_from(fence, home)).clearance((0, 0)) > 20
    with pytest.raises(UserError, match="a fence and no mission"):
        read_mission(REAL / "CMAC-fence.txt")


def test_an_empty_file_is_called_empty(tmp_path):
    (path := tmp_path / "field.waypoints").write_text("\n")
    with pytest.raises(UserError, match=r"is empty\. Give a \.waypoints"):
        read_mission(path)
