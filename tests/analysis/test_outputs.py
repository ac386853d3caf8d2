"""What `replay` and `demo` print and write. The log's name, texts and headers are all markup."""

import csv
import json
import re
import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from logs.logbook import POLAR, THREE_SPEEDS, Leg, fly, igc, saved, tlog

from ardusoar_py.analysis.replay import replay
from ardusoar_py.cli import main
from ardusoar_py.model.modes import Mode
from ardusoar_py.ui import picture
from ardusoar_py.ui.canvas import PHONE
from ardusoar_py.ui.listing import flight_lines
from ardusoar_py.ui.report import write_report

NAME, REASON, FORMULA = "<img src=x onerror=alert(1)>$^$.tlog", "<script>a()</script>", '=1+1;@SUM(A1),"\x1b[2J\n'
POINTS = fly([Leg(10, throttle=60), *THREE_SPEEDS, Leg(80, lift=2.5, circle_s=20, mode=Mode.THERMAL), Leg(10)])
KML = "{http://www.opengis.net/kml/2.2}"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    log = saved(folder, tlog(POINTS, texts=[(30, FORMULA), (300, f"Soaring: {REASON}, restoring AUTO")]), NAME)
    outputs = [f"--{flag}={folder}/out.{flag}" for flag in ("igc", "kml", "csv")]
    assert main(["replay", str(log), "--strategy=ardusoar", f"--report={folder}/out.html", *outputs]) == 0
    return folder


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "srcset", "href")]

    def handle_data(self, data):
        self.text += data


def test_json_is_alone_on_standard_output(written, capsys):
    assert main(["replay", str(written / NAME), "--strategy=ardusoar", "--json", f"--kml={written}/again.kml"]) == 0
    out, err = capsys.readouterr()
    [climb] = json.loads(out)["climbs"]
    assert (climb["start"], climb["end"]) == ("2024-06-01T12:03:40Z", "2024-06-01T12:04:59Z")
    assert climb["gain_m"] == pytest.approx(POINTS[1500].alt - POINTS[1100].alt, abs=1)
    assert climb["drift_from_deg"] == 270
    assert "100%" in err


def test_the_report_needs_nothing_else_and_keeps_markup_as_text(written):
    page = Page(written / "out.html")
    assert len(page.links) == 8
    assert all(link.startswith("data:") for link in page.links)
    assert "script" not in page.tags
    assert NAME in page.text
    assert REASON in page.text


def test_an_igc_header_stays_text(tmp_path):
    log = saved(tmp_path, igc(fly([Leg(40)]), pilot=REASON + "]]>\x00"))
    assert main(["replay", str(log), f"--report={tmp_path}/r.html", f"--kml={tmp_path}/r.kml"]) == 0
    page = Page(tmp_path / "r.html")
    assert REASON in page.text
    assert "script" not in page.tags
    assert "&lt;script&gt;" in ElementTree.parse(tmp_path / "r.kml").findtext(f".//{KML}description")


@pytest.mark.parametrize("width", [360, 1280])
def test_the_report_in_a_browser(browser, written, width):
    page, fetched, complaints = browser.new_page(viewport={"width": width, "height": 800}, offline=True), [], []
    page.on("request", lambda request: fetched.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto((written / "out.html").as_uri(), timeout=120_000)
    assert [url for url in fetched if not url.startswith("data:")] == [page.url]
    assert not complaints
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.querySelectorAll('#climbs td')].every(td => td.scrollWidth <= td.clientWidth)")
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0 && i.width > 100)") == [True] * 5
    assert REASON in page.inner_text("#climbs")


def test_every_climb_has_a_number_of_its_own_on_both_charts(tmp_path):
    tries = [Leg(20, lift=POLAR.sink(10, 0.31) - 0.01, circle_s=20, mode=Mode.THERMAL), Leg(1)] * 14
    flight = replay(saved(tmp_path, tlog(fly(tries, step=0.5, wind=0))), "ardusoar")
    for draw in (picture.track_figure, picture.height_figure):
        figure = draw(flight, PHONE)
        figure.draw_without_rendering()
        numbers = {text.get_text(): text.get_bbox_patch() for text in figure.axes[0].texts if text.get_bbox_patch()}
        boxes = [patch.get_window_extent() for patch in numbers.values()]
        assert sorted(map(int, numbers)) == list(range(1, 15))
        assert all(box.count_overlaps(boxes) == 1 for box in boxes)
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    words = Page(write_report(flight, tmp_path / "report.html")).text + "".join(flight_lines(flight))
    assert not re.search(r"[ >]-0(\.0+)? ", words)


def test_our_igc_has_the_headers_that_the_specification_requires(written):
    codes = [line[2:5] for line in (written / "out.igc").read_text().splitlines() if line.startswith("HF")]
    assert codes == ["DTE", "PLT", "CM2", "GTY", "GID", "DTM", "RFW", "RHW", "FTY", "GPS", "PRS", "ALG", "ALP"]


def test_kml_has_the_track_and_each_climb(written):
    track, climb = ElementTree.parse(written / "out.kml").iter(f"{KML}Placemark")
    last = track.findtext(f".//{KML}coordinates").split()[-1].split(",")
    assert [float(part) for part in last[:2]] == pytest.approx([POINTS[-1].lon, POINTS[-1].lat], abs=2e-4)
    assert "<" not in climb.findtext(f"{KML}description")


def test_no_csv_cell_is_a_formula(written):
    with (written / "out.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(POINTS)
    assert float(rows[-1]["alt_m"]) == pytest.approx(POINTS[-1].alt, abs=0.01)
    assert next(row["text"] for row in rows if row["text"]) == "'=1+1;'@SUM(A1),\" [2J "
    assert {row["mode"] for row in rows if row["climb"] == "1"} == {"THERMAL"}


def test_our_igc_gives_the_same_flight_again(written):
    first, second = replay(written / NAME, "ardusoar"), replay(written / "out.igc", "ardusoar")
    assert second.climbs[0].gain == pytest.approx(first.climbs[0].gain, abs=6)
    assert second.motor_s == pytest.approx(first.motor_s, abs=2)
    assert second.track.airspeed[-1] == pytest.approx(10, abs=0.05)


def test_our_igc_is_read_by_aerofiles(written):
    library = pytest.importorskip("aerofiles.igc", reason="aerofiles is not installed")
    with (written / "out.igc").open() as file:
        parsed = library.Reader().read(file)
    errors, fixes = parsed["fix_records"]
    assert not errors
    assert not parsed["header"][0]
    assert str(parsed["header"][1]["utc_date"]) == "2024-06-01"
    assert (fixes[100]["lat"], fixes[100]["lon"]) == pytest.approx((POINTS[500].lat, POINTS[500].lon), abs=2e-5)


@pytest.mark.parametrize(("target", "reason"), [(NAME, "being read"), ("no/r.html", "no folder"), ("", "a folder")])
def test_outputs_are_checked_before_the_work(target, reason, written, capsys):
    assert main(["replay", str(written / NAME), "--report", str(written / target)]) == 2
    assert reason in capsys.readouterr().err


@pytest.mark.parametrize(("flag", "name"), [("--igc", "signed.IGC"), ("--csv", "glider.param")])
def test_an_original_is_not_replaced(flag, name, written, tmp_path, capsys):
    original = saved(tmp_path, b"the only copy", name)
    assert main(["replay", str(written / NAME), flag, str(original)]) == 2
    assert "this command did not write it" in capsys.readouterr().err
    assert original.read_bytes() == b"the only copy"


def test_our_own_export_is_replaced(written, tmp_path):
    export = shutil.copy(written / "out.igc", tmp_path / "out.igc")
    assert main(["replay", str(saved(tmp_path, igc(fly([Leg(40)])))), f"--igc={export}"]) == 0
    assert replay(export, "ardusoar").airborne_s == pytest.approx(40, abs=2)


def test_a_pace_needs_the_live_page(written, capsys):
    assert main(["replay", str(written / NAME), "--speedup=5"]) == 2
    assert "Add --web" in capsys.readouterr().err


def test_demo_ends_with_a_report(tmp_path, capsys):
    assert main(["demo", "--minutes", "2", "--out", str(tmp_path)]) == 0
    assert capsys.readouterr().out.splitlines()[-1] == f"Report: {tmp_path / 'report.html'}"
    text = Page(tmp_path / "report.html").text
    assert "decided as it did in flight" in text
    assert (tmp_path / "track.png").read_bytes().startswith(b"\x89PNG")
