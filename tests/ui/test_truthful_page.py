"""The live page says only what is so: who flies, how old each value is, and what is wrong. So does a replay's."""

import json
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import pytest
from logs.logbook import Leg, fly, igc, record, saved, tlog
from service.harness import aloft, ardusoar, wait_for

from ardusoar_py.analysis.replay import replay, show
from ardusoar_py.analysis.viewer import moment_of
from ardusoar_py.cli import web
from ardusoar_py.companion import Options
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.report import Battery, Failsafes, Geofence
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.flight import Flight
from ardusoar_py.ui.live import playback as playbacks
from ardusoar_py.ui.live.feed import Bookmark, Feed
from ardusoar_py.ui.live.playback import Playback

pytest.importorskip("aiohttp", reason="the live page needs aiohttp")
from ardusoar_py.ui.live.server import MOST_BROWSERS, PageServer

LISTEN = """
    window.tones = 0;
    window.spoken = [];
    OscillatorNode.prototype.start = () => tones++;
    OscillatorNode.prototype.stop = () => {};
    speechSynthesis.speak = (words) => spoken.push(words.text);
"""
HAND_CLIMB = (Leg(30, mode=Mode.FBWA), Leg(100, lift=2.5, circle_s=20, mode=Mode.FBWA), Leg(30, mode=Mode.FBWA))


@pytest.fixture
def flown():
    """A climb, with the feed that shows it, and the kinds of message that its link loses."""
    feed, flight, lost = Feed(""), Flight(aloft(), Options()), set()
    hear = flight.companion.hear
    flight.companion.hear = lambda message, wall: message.get_type() in lost or hear(message, wall)
    web.watch(feed, flight.companion, pytest.fail)
    flight.fly(50)
    return flight, feed, lost


@pytest.fixture
def open_page(browser):
    with ExitStack() as stack:

        def opened(source, width=360):
            url = (
                source
                if isinstance(source, str)
                else stack.enter_context(closing(PageServer(source, web.LOOPBACK, 0))).url
            )
            page = stack.enter_context(closing(browser.new_page(viewport={"width": width, "height": 500})))
            page.add_init_script(LISTEN)
            page.goto(url)
            return page

        yield opened


def told(source, **asked):
    return json.loads(source.reader({name: str(value) for name, value in asked.items()})())


def is_in_view(page, name):
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    return page.evaluate("scrollY") > 100 and page.locator(name).bounding_box()["y"] >= 0


@pytest.mark.parametrize("width", [360, 1280])
def test_when_position_stops_and_heartbeats_go_on(flown, open_page, width):
    flight, feed, lost = flown
    page = open_page(feed, width)
    page.get_by_role("button", name="Sound").click()
    wait_for(lambda: flight.step() or flight.step() or page.evaluate("tones"))
    lost.add("GLOBAL_POSITION_INT")
    flight.fly(5)
    wait_for(lambda: flight.fly(0.6) or page.inner_text("#trouble").startswith("No position for"))
    assert [page.inner_text(f"#{name}") for name in ("alt", "climb", "netto", "home")] == ["\u2013"] * 4
    assert page.inner_text("#limits").endswith(" s old")
    assert page.inner_text("#battery").endswith("%")
    assert is_in_view(page, "#trouble")
    assert "No position" in page.evaluate("spoken")
    tones = page.evaluate("tones")
    page.wait_for_timeout(800)
    assert page.evaluate("tones") == tones


@pytest.mark.parametrize(("kind", "name"), [("SYS_STATUS", "battery"), ("VFR_HUD", "airspeed"), ("WIND", "wind")])
def test_each_value_has_its_own_age(flown, kind, name):
    flight, feed, lost = flown
    lost.add(kind)
    flight.fly(12)
    ages = told(feed)["ages"]
    assert ages[name] > 10
    assert ages["mode"] < 10


def test_who_is_flying(flown):
    flight, feed, _ = flown
    assert told(feed)["who"] == "ardusoar"
    for mode, who in ((Mode.FBWA, "pilot"), (Mode.RTL, "autopilot"), (Mode.LOITER, "autopilot")):
        flight.simulator.firmware.set_mode(mode, Reason.GROUND)
        flight.fly(3)
        assert told(feed)["who"] == who
    assert "Standing by: you are flying in FBWA" in [text for _, _, text in told(feed)["events"]]


def test_each_alarm_is_shown_and_spoken_while_it_lasts(flown, open_page):
    flight, feed, _ = flown
    moment = moment_of(flight.companion)
    page = open_page(feed)
    page.get_by_role("button", name="Sound").click()
    troubles = {
        "Radio lost": ({"failsafes": Failsafes(radio_lost=True)}, {}),
        "Failsafe": ({"failsafes": Failsafes(critical=True)}, {}),
        "Fence breached": ({"fence": Geofence(breached=True)}, {}),
        "Too little height in hand": ({}, {"in_hand": 5.0}),
        "Battery low": ({"battery": Battery(10.5, 1.0, 15.0)}, {}),
    }
    for number, (alarm, (report, snapshot)) in enumerate(troubles.items(), 1):
        changed = moment._replace(
            report=moment.report._replace(**report), snapshot=replace(moment.snapshot, **snapshot)
        )
        for seconds in (0, 100):
            feed.step(changed, 200 * number + seconds)
        wait_for(lambda alarm=alarm: page.inner_text("#alarms") == alarm and alarm in page.evaluate("spoken"))
    assert is_in_view(page, "#alarms")
    feed.step(moment, 2000)
    page.locator("#alarms").wait_for(state="hidden")


def test_a_reboot_does_not_spoil_the_height_chart(flown):
    flight, feed, _ = flown
    flight.simulator.reboot()
    flight.fly(20)
    news = told(feed)
    times, heights = ([point[column] for point in news["track"]] for column in (0, 6))
    assert any("rebooted" in text for _, _, text in news["events"])
    assert times == sorted(times) and times[-1] == pytest.approx(news["time"], abs=1) and times[-1] > 70
    assert max(abs(after - before) for before, after in pairwise(heights)) < 15


def test_a_ninth_browser_is_told_why_it_is_refused(open_page):
    with closing(PageServer(Feed(""), web.LOOPBACK, 0)) as server, ExitStack() as watching:
        for _ in range(MOST_BROWSERS):
            watching.enter_context(build_opener(ProxyHandler({})).open(f"{server.url}news"))
        open_page(server.url).get_by_text("8 browsers are watching already").wait_for()


def played(path, speed=1.0, **options):
    flight = replay(path, **options)
    playback = Playback(flight, "", speed)
    show(flight, playback)
    playback.filled = True
    return flight, playback


@pytest.mark.parametrize("write", [tlog, igc])
def test_a_replay_shows_home_and_the_average_of_a_climb_by_hand_and_no_placeholder(tmp_path, write):
    flight, playback = played(saved(tmp_path, write(fly(HAND_CLIMB))))
    [climb] = flight.climbs
    news = told(playback, **{"from": climb.end - playback.start - 1, "speed": 0})
    assert news["average"] == pytest.approx([climb.rate, climb.gain], rel=0.05)
    assert (news["who"], news["home"], news["limits"]) == ("pilot", [0, 0], [None, None])
    assert (news["airspeed"] is None) == (write is igc)
    assert told(playback, **{"from": 10})["average"] is None


def test_a_live_climb_by_hand_has_an_average_too(tmp_path):
    feed, averages = Feed(""), {}

    def step(time, moment):
        feed.step(moment)
        averages[round(time) - 50] = feed.news(bookmark).get("average")

    bookmark = Bookmark()
    flight = replay(saved(tmp_path, tlog(fly(HAND_CLIMB))), "ardusoar")
    show(flight, SimpleNamespace(step=step, event=feed.event))
    assert averages[125][0] == pytest.approx(flight.climbs[0].rate, abs=0.05)
    assert averages[20] is averages[150] is None


@pytest.mark.parametrize(("wind", "state"), [(None, "circling"), ("triangle", "observing")])
def test_our_recording_is_played_to_its_end(tmp_path, wind, state):
    _, playback = played(record(aloft(), Options(), tmp_path, 60)[0], wind=wind)
    news = told(playback, **{"from": 1e9})
    assert (news["state"], news["who"], len(news["orbit"]), len(news["thermal"])) == (state, "ardusoar", 3, 4)
    assert news["time"] == pytest.approx(playback.end, abs=0.01)
    assert news["outline"]["lines"]


def test_a_replay_keeps_true_time_however_sparse_its_fixes(tmp_path, monkeypatch):
    _, playback = played(saved(tmp_path, igc(fly(HAND_CLIMB), every=40)), speed=2.0)
    monkeypatch.setattr(playbacks, "time", clock := SimpleNamespace(monotonic=lambda: clock.now, now=0.0))
    news = playback.reader({"from": "nonsense", "speed": "nan"})
    clock.now = 30.0
    assert json.loads(news())["replay"]["at"] - playback.start == 60


@pytest.mark.parametrize("width", [360, 1280])
def test_a_replay_can_be_paused_and_sought_and_stays_at_its_end(tmp_path, open_page, width):
    points = fly(HAND_CLIMB)
    with ardusoar(tmp_path, "replay", saved(tmp_path, igc(points)), "--web", "0") as program:
        page = open_page(program.expect(r"Live page: (\S+)")[1], width)
        page.get_by_role("button", name="Pause").click()
        page.fill("#seek", "100")
        wait_for(lambda: page.inner_text("#clock") == "0:01:40 of 0:02:39" and page.inner_text("#doing") == "Circling")
        assert int(page.inner_text("#alt").split()[0]) == pytest.approx(points[500].alt - points[0].alt, abs=2)
        page.wait_for_timeout(1200)
        assert page.inner_text("#clock").startswith("0:01:40")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.fill("#seek", "158")
        page.get_by_role("button", name="Play").click()
        page.get_by_role("button", name="Again").click()
        wait_for(lambda: page.inner_text("#clock").startswith("0:00:0"))
        assert page.locator("#trouble").is_hidden()
