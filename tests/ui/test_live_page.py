"""The live page, over HTTP and in a browser."""

import asyncio
import gc
import http.client
import json
import math
import tracemalloc
from contextlib import ExitStack, closing
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from hills import scarp, sky_over
from service.harness import aloft, ardusoar, stop_reading, wait_for

from ardusoar_py.analysis.viewer import moment_of
from ardusoar_py.cli import main, web
from ardusoar_py.companion import Options
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.events import Event, Kind, Snapshot, State
from ardusoar_py.model.fence import EXCLUDE_CIRCLE
from ardusoar_py.model.mission import Item
from ardusoar_py.model.sample import Sample
from ardusoar_py.service import Service
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight, SimulatorLink
from ardusoar_py.sim.plan import HOME, over_the_field
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.ui.live import feed as feeds
from ardusoar_py.ui.live import layers
from ardusoar_py.ui.live.feed import Feed

pytest.importorskip("aiohttp", reason="the live page needs aiohttp")
from ardusoar_py.ui.live import server as servers

MARKUP = '<img src=x onerror="document.title=1">'
FENCE = {"FENCE_ENABLE": 1, "FENCE_TYPE": 6, "FENCE_RADIUS": 1100}


@pytest.fixture
def live():
    feed = Feed(MARKUP)
    with closing(servers.PageServer(feed, web.LOOPBACK, 0)) as server:
        yield feed, server


def watched_flight(feed):
    simulator = aloft(FENCE)
    simulator.firmware.fence_items = [Item(EXCLUDE_CIRCLE, *HOME.to_global(100, -500), param1=120)]
    flight = Flight(simulator, Options())
    if feed:
        web.watch(feed, flight.companion, pytest.fail)
    return flight


def ask(url, path="/", method="GET", **headers):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
    connection.request(method, path, headers=headers)
    return connection.getresponse()


def news(url):
    with ask(url, "/news") as stream:
        yield from (json.loads(line[5:]) for line in stream if line.strip())


def test_it_only_shows_and_only_to_this_computer(live):
    url = live[1].url
    assert web.LOOPBACK in url
    assert ask(url).status == ask(url, Host="localhost:9").status == 200
    assert [ask(url, method=method).status for method in ("POST", "PUT", "DELETE")] == [405] * 3
    assert [ask(url, path).status for path in ("/server.py", "/../style.css")] == [404] * 2
    assert ask(url, "/news", Host="elsewhere.example").status == 403


def test_each_browser_gets_each_point_once_and_nothing_that_json_lacks():
    feed = Feed("")
    steady, late = feed.reader({}), feed.reader({})
    flight, track = watched_flight(feed), []
    for _ in range(24):
        flight.fly(10)
        track += json.loads(steady())["track"]
    parts = [json.loads(late()) for _ in range(3)]
    assert len(track) == pytest.approx(240 / 0.4, abs=5)
    assert [point for part in parts for point in part["track"]] == track
    assert sorted((zone["keepOut"], zone["circle"][2]) for zone in parts[0]["outline"]["fence"]) == [
        (False, 1100),
        (True, 120),
    ]
    odd = Snapshot(1, State.CRUISE, "", thermal=Thermal(math.nan, 0, math.inf, 1))
    feed.step(moment_of(flight.companion)._replace(snapshot=odd))
    assert json.loads(late(), parse_constant=pytest.fail)["thermal"] == [None, 0, 1, None]


def test_the_strategys_map_shows_the_thermal_and_is_sent_once():
    feed = Feed("")
    place = feed.reader({})
    watched_flight(feed).fly(70)
    told = json.loads(place())
    air, side = told["air"], layers.CELLS
    row, column = divmod(air["lift"].index(max(air["lift"])), side)
    best = (air["corner"][0] + row * air["cell"], air["corner"][1] + column * air["cell"])
    assert math.dist(best, told["orbit"][:2]) < 60 and air["doubt"][row * side + column] < 0.5 < air["doubt"][0]
    assert "air" not in json.loads(place())


def test_browsers_that_stop_reading_change_no_climb_hold_no_memory_and_are_dropped(monkeypatch):
    monkeypatch.setitem(feeds.MOST, "track", 50)  # The track must be full before the measurement starts.
    monkeypatch.setattr(servers, "NEWS_S", 0.002)  # Each second then brings minutes of news.
    monkeypatch.setattr(servers, "STUCK_S", 0.3)
    feed, sizes = Feed("x" * 20_000), []
    alone, watched = watched_flight(None), watched_flight(feed)
    alone.fly(120)
    with closing(servers.PageServer(feed, web.LOOPBACK, 0)) as server, ExitStack() as stuck:
        watched.fly(105)
        tracemalloc.start()
        stuck.callback(tracemalloc.stop)
        for _ in range(3):
            for client in [stuck.enter_context(stop_reading(server.url)) for _ in range(servers.MOST_BROWSERS)]:
                assert client.recv(12) == b"HTTP/1.1 200"
            watched.fly(5)
            wait_for(lambda: not server.browsers)
            gc.collect()
            sizes.append(tracemalloc.get_traced_memory()[0])
        assert next(news(server.url))["state"] == "circling"
    assert watched.simulator.glider.alt == alone.simulator.glider.alt > 150
    assert watched.events == alone.events
    assert sizes[-1] - sizes[0] < 100_000  # Each round leaves a megabyte unread.


async def test_the_flight_goes_on_when_the_page_fails(monkeypatch):
    monkeypatch.setattr(Feed, "step", lambda *_: 1 / 0)
    service, warnings = Service(SimulatorLink(aloft(), 50), Options()), []
    web.watch(Feed(""), service.companion, warnings.append)
    await service.run()
    assert len(warnings) == 1
    assert service.companion.snapshot.state is State.CIRCLING


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    service = Service(SimulatorLink(aloft(), 60), Options(), tmp_path_factory.mktemp("flights"))
    asyncio.run(service.run())
    return service.recorder.path


@pytest.mark.parametrize("command", ["demo", "replay"])
def test_the_commands_serve_the_page(command, recording, tmp_path):
    log = [recording] if command == "replay" else []
    with ardusoar(tmp_path, command, *log, "--web", "0") as program:
        times = (told["time"] for told in news(program.expect(r"Live page: (\S+)")[1]) if told["track"])
        assert next(times) < next(times)


def test_the_pace_is_ten_times_life_when_watched_and_skips_gaps(monkeypatch):
    slept = []
    monkeypatch.setattr(web, "time", SimpleNamespace(monotonic=lambda: sum(slept), sleep=slept.append))
    unwatched, watched = web.Pace(None, watched=False), web.Pace(None, watched=True)
    for flight_time in (1, 2, 3, 3000):
        unwatched(flight_time)
        watched(flight_time)
    assert slept == pytest.approx([0.1, 0.1, 0.1, 0.2])


def test_a_busy_port_and_a_bad_address_are_explained(live, tmp_path, capsys):
    assert main(["demo", "--out", str(tmp_path), "--web", str(urlsplit(live[1].url).port)]) == 2
    assert "in use by another program" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main(["demo", "--web", "70000"])
    assert "HOST:PORT" in capsys.readouterr().err


@pytest.mark.parametrize("width", [360, 1280])
def test_in_a_browser(browser, live, width):
    feed, server = live
    flight = watched_flight(feed)
    page, fetched, complaints = browser.new_page(viewport={"width": width, "height": 740}), [], []
    page.on("request", lambda request: fetched.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.add_init_script("const s = OscillatorNode.prototype.start; window.tones = [];" + COUNT_TONES)
    page.goto(server.url)
    page.get_by_text("No word from the autopilot yet").wait_for()
    flight.fly(70)
    feed.event(Event(70, Kind.WARNING, MARKUP))
    page.locator("#events .warning").wait_for()
    page.get_by_role("heading", name="ardusoar is flying").wait_for()
    assert page.inner_text("#alt") == f"{flight.companion.snapshot.sample.alt:.0f} m"
    assert MARKUP in page.inner_text("#events")
    assert page.inner_text("#mode").endswith("LOITER") and page.inner_text("#volts") == "12.6 V, 0.5 A"
    assert float(page.inner_text("#home").split()[0]) == pytest.approx(
        math.hypot(*flight.simulator.firmware.position), abs=8
    )
    assert page.inner_text("#average").startswith("+") and page.evaluate(WARM_PIXELS, "barogram") > 10
    assert "auto" not in page.inner_text("#zoom").lower()
    assert (page.inner_text("#title"), page.title()) == (MARKUP, "ardusoar")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.inner_text(".key").split("\n") == ["mission", "fence", "our circle"]
    assert page.evaluate(WARM_PIXELS, "map") > 300 < page.evaluate(WARM_PIXELS, "assistant")

    assert page.evaluate("tones") == []
    page.get_by_role("button", name="Sound").click()
    wait_for(lambda: flight.step() or flight.step() or page.evaluate("tones.length"))
    assert page.evaluate("tones[0]") > 500  # This is the pitch of lift.
    for _ in range(4):
        page.click("#zoom")
    assert all(url.startswith((server.url, "data:")) for url in fetched)
    assert not complaints
    server.close()
    page.locator("#trouble", has_text="service").wait_for()


@pytest.mark.parametrize("side", [1, -1], ids=["right", "left"])
def test_the_assistant_points_at_the_core(browser, live, side):
    feed, server = live
    core, companion = Thermal(-20, 20, 3, 60), watched_flight(None).companion  # The core lies to the south-east.
    for step in range(100):
        around = side * step * 0.1
        place = (20 * math.cos(around), 20 * math.sin(around))
        climb, (lat, lon) = core.lift_at(math.dist(place, (-20, 20))), HOME.to_global(*place)
        sample = Sample(
            step / 5, *place, 100, 0, 0, climb, 10, 10, heading=around + side * math.pi / 2, lat=lat, lon=lon
        )
        feed.step(moment_of(companion)._replace(snapshot=Snapshot(step / 5, State.CIRCLING, "", sample)))
    rows = json.loads(feed.reader({})())["track"]
    track = [{"time": row[0], "heading": row[3], "lift": row[4], "smooth": row[4]} for row in rows]
    page = browser.new_page()
    page.goto(server.url)
    turn = page.evaluate("async (track) => (await import('./assistant.js')).lastTurn(track)", track)
    assert (turn["side"], math.degrees(turn["best"])) == (side, pytest.approx(135, abs=5))
    page.close()


COUNT_TONES = "OscillatorNode.prototype.start = function (at) { tones.push(this.frequency.value); s.call(this, at); };"
WARM_PIXELS = """(id) => {
    const canvas = document.getElementById(id);
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, i) => i % 4 == 0 && red > data[i + 2] + 100 && data[i + 3] > 100).length;
}"""


HILL_PIXELS = """(id) => {
  const canvas = document.getElementById(id);
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += Math.hypot(data[i] - 216, data[i + 1] - 201, data[i + 2] - 168) < 8;
  return count;
}"""


def test_the_ground_is_drawn_on_the_map_and_under_the_height(browser, live):
    feed, server = live
    limits = {"SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 150, "SOAR_MAX_RADIUS": 1300}
    simulator = Simulator(AIRFRAMES["radian"], sky_over(scarp, (-5.0, 0.0)), limits, over_the_field(200))
    simulator.start_aloft((0, 0), 150)
    flight = Flight(simulator, Options())
    web.watch(feed, flight.companion, pytest.fail)
    flight.fly(200)
    page, complaints = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.on("pageerror", lambda error: complaints.append(error))
    page.goto(server.url)
    page.get_by_text("on the slope").wait_for()
    wait_for(lambda: page.evaluate(HILL_PIXELS, "map") > 3000 and page.evaluate(HILL_PIXELS, "barogram") > 200)
    assert not complaints
