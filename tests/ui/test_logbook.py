"""A folder of logs as one page."""

import json
import os
import re
import shutil

import pytest
from logs.logbook import NOON, POLAR, THREE_SPEEDS, Leg, dataflash, fly, igc, saved, tlog

from ardusoar_py.analysis.logbook.entry import entry_for
from ardusoar_py.analysis.logbook.folder import LogSeen
from ardusoar_py.analysis.logbook.season import each_flight_once, settlings, sites
from ardusoar_py.analysis.replay import replay
from ardusoar_py.cli import main

DAY_S = 86_400
MARKUP = "<img src=x onerror=alert(1)> #1?.igc"
CLIMB = [Leg(15), Leg(45, lift=2.5, circle_s=20), Leg(15)]
GLIDE = fly([Leg(10, throttle=60), Leg(30)])


@pytest.fixture(scope="module")
def season(tmp_path_factory):
    folder = tmp_path_factory.mktemp("season")
    (folder / "june").mkdir()
    saved(folder, tlog(GLIDE, began=NOON - DAY_S), "no suffix")
    saved(folder / "june", dataflash(GLIDE), "a.BIN")
    saved(folder, igc(fly(CLIMB), began=NOON + DAY_S), MARKUP)
    saved(folder, b"\x01\x02 nonsense", "bad.tlog")
    saved(folder, b"SOAR_ENABLE,1", "glider.param")
    assert main(["logbook", str(folder)]) == 0
    return folder


@pytest.fixture
def copy(season, tmp_path):
    return shutil.copytree(season, tmp_path / "copy")


def run(folder, capsys, *flags):
    assert main(["logbook", str(folder), *flags]) == 0
    return re.search(r"Flights: (\d+),.* anew: (\d+) of (\d+)", capsys.readouterr().out).groups()


@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_in_a_browser(browser, season, width):
    page, complaints = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
    page.on("console", lambda message: complaints.append(message.text))
    page.goto((season / "logbook.html").as_uri())
    assert page.locator("#flights a").all_inner_texts() == ["2024-05-31 12:00", "2024-06-01 12:00", "2024-06-02 12:00"]
    assert MARKUP in page.inner_text("#flights")
    assert "bad.tlog: It is not a flight log" in page.inner_text("#skipped")
    assert "glider.param" not in page.inner_text("main")
    assert "Wind from the west" in page.inner_text("main")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    page.locator("#flights a").last.click()
    assert MARKUP in page.title()
    assert not complaints


def test_a_second_run_reads_only_what_is_new_or_changed(copy, capsys):
    assert run(copy, capsys) == ("3", "0", "4")
    saved(copy, tlog(GLIDE, began=NOON + 9 * DAY_S), "bad.tlog")
    (copy / MARKUP).unlink()
    mine = saved(copy / "logbook-reports", b"mine", "notes.html")
    assert run(copy, capsys) == ("3", "1", "3")
    assert len(list((copy / "logbook-reports").glob("*-*.html"))) == 3
    assert mine.exists()


def test_an_entry_that_is_damaged_is_made_again(copy, capsys):
    [path] = (copy / "logbook-reports").glob("no-suffix-*.json")
    kept = json.loads(path.read_text())
    kept["entry"]["airborne_s"] = "long"
    path.write_text(json.dumps(kept))
    assert run(copy, capsys) == ("3", "1", "4")


def test_what_is_refused(tmp_path, capsys):
    def refusal(*words):
        assert main(["logbook", *map(str, words)]) == 2
        return capsys.readouterr().err

    assert "is not a folder" in refusal(tmp_path / "nowhere")
    assert "holds no logs" in refusal(tmp_path)
    saved(tmp_path, tlog(GLIDE))
    mine = saved(tmp_path, b"my own page", "logbook.html")
    assert "this command did not write it" in refusal(tmp_path)
    assert "cannot make" in refusal(tmp_path, "--out", mine)
    assert sorted(os.listdir(tmp_path)) == ["flight.log", "logbook.html"]


def flights_of(tmp_path, logs):
    paths = [saved(tmp_path, log, str(number)) for number, log in enumerate(logs)]
    return each_flight_once([LogSeen(path.name, entry_for(replay(path, "ardusoar"))) for path in paths])


def test_one_flight_in_three_logs_counts_once(tmp_path):
    points = fly(CLIMB)
    flights, skipped = flights_of(tmp_path, [igc(points), tlog(points), dataflash(points), tlog(fly(CLIMB, wind=-3j))])
    assert len(flights) == 2
    assert all("the same flight as" in line.note for line in skipped)


def test_lift_is_sorted_by_the_wind(tmp_path):
    winds = (3j, 3j, -3, 0.5)
    flights, _ = flights_of(
        tmp_path, [igc(fly(CLIMB, wind=wind), began=NOON + n * DAY_S) for n, wind in enumerate(winds)]
    )
    [site] = sites(flights)
    counts = {wind: len(lifts) for wind, lifts in site.lift.items()}
    assert counts == {"wind from the north": 1, "wind from the west": 2, "little wind": 1}


def test_the_polar_settles_on_the_truth(tmp_path):
    wrong = {"SOAR_POLAR_CD0": 0.03, "SOAR_POLAR_B": 0.03, "SOAR_POLAR_K": POLAR.k, "AIRSPEED_CRUISE": 11}
    points = fly([leg._replace(seconds=25) for leg in THREE_SPEEDS], step=0.5)
    flights, _ = flights_of(tmp_path, [tlog(points, parameters=wrong, began=NOON + n * DAY_S) for n in range(4)])
    [settling] = settlings(flights)
    doubts = [sink.doubt for sink in settling.sinks]
    assert doubts == sorted(doubts, reverse=True)
    assert settling.sinks[-1].value == pytest.approx(POLAR.sink(11), abs=0.05)
    assert settling.owners < POLAR.sink(11) - 0.2
