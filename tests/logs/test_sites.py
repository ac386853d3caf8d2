"""A site from one run of the service to the next, and its terrain from files."""

import asyncio
import json
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hills import scarp, sky_over, tile_bytes
from hypothesis import given, settings
from hypothesis import strategies as st

from ardusoar_py.analysis.figures import measure_flight
from ardusoar_py.analysis.glides import find_glides
from ardusoar_py.analysis.replay import replay
from ardusoar_py.companion import Options
from ardusoar_py.files.tiles import Tiles
from ardusoar_py.logs.atlas import Atlas
from ardusoar_py.logs.shelf import Damaged
from ardusoar_py.logs.sites import Sites, read_site
from ardusoar_py.service import Service
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.sim.plan import HOME, HOME_AMSL, over_the_field
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.ui.picture import height_figure, track_figure

VERSION_1 = Path(__file__).with_name("version1") / "site-S35.363-E149.165.json"
LIMITS = {"SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 600, "SOAR_MAX_RADIUS": 1300}


def run(folder, seconds, tiles=None, record=None):
    """The autopilot has no terrain of its own."""
    simulator = Simulator(AIRFRAMES["radian"], sky_over(scarp, (-5.0, 0.0)), LIMITS, over_the_field(200))
    simulator.sensors.terrain = None
    simulator.start_aloft((0, 0), 150)
    service, said = Service(SimulatorLink(simulator, seconds), Options(), record), []
    companion = service.companion
    keepers = [Sites(folder, companion, said.append, said.append)]
    companion.on_step.append(keepers[0].step)
    if tiles:
        keepers.append(atlas := Atlas(Tiles(tiles), companion, said.append))
        # The simulator would outrun the thread that reads the tile, so it waits for that.
        companion.on_step += [atlas.step, lambda snapshot: snapshot.sample and atlas.close()]
    asyncio.run(service.run())
    for keeper in keepers:
        keeper.close()
    return service, simulator, " ".join(said)


@pytest.fixture(scope="module")
def first_flight(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "S36E149.hgt").write_bytes(
        tile_bytes(-36, 149, lambda lat, _: HOME_AMSL + scarp((lat - HOME.lat) * 111_319.5, 0))
    )
    service, _, said = run(folder, 600, folder, folder / "flights")
    assert said == ""
    return folder, service


def test_the_next_flight_starts_from_the_last_even_with_no_terrain(first_flight, tmp_path):
    [path] = first_flight[0].glob("site-*.json")
    assert path.name == VERSION_1.name
    assert all(-850 < HOME.to_local(spot.lat, spot.lon)[0] < -350 for spot in read_site(path))
    shutil.copy(path, tmp_path / "site-S35.370-E149.160.json")  # This is the name for a launch 900 m away.
    service, simulator, said = run(tmp_path, 70, record=tmp_path / "flights")
    assert "Remembered from" in said and simulator.glider.north < -350
    assert replay(service.recorder.path).track.on_slope.mean() > 0.4


def test_the_recording_holds_the_ground_and_the_report_draws_it(first_flight):
    flight = replay(first_flight[1].recorder.path)
    track = flight.track
    assert flight.reproduced and measure_flight(flight).on_slope > 0.7
    assert np.nanmax(np.abs(track.ground - scarp((track.lat - HOME.lat) * 111_319.5, 0))) < 6
    assert len(find_glides(flight)) < 5  # The slope's lift must not pass for a better polar.
    for figure in (track_figure(flight, 5), height_figure(flight, 5)):
        assert any(label.startswith("ground") for label in figure.axes[0].get_legend_handles_labels()[1])


def test_a_tile_for_elsewhere_is_named(tmp_path):
    (tmp_path / "N46E007.hgt").write_bytes(tile_bytes(46, 7, lambda lat, lon: 0))
    assert "Add S36E149.hgt" in run(tmp_path, 5, tmp_path)[2]


def test_version_1_opens_whole():
    first, second = read_site(VERSION_1)
    assert first[:6] == pytest.approx((-35.367879, 149.165085, 824.5, 731.2, -5.2, 0.95))
    assert second.wind == pytest.approx(4j)


@pytest.mark.parametrize(
    ("old", "new", "words", "left"),
    [("0.95", '"much"', "lift is not a number", ".damaged"), ('"version": 1', '"version": 2', "a later release", "")],
)
def test_a_file_that_we_cannot_read_is_not_lost(tmp_path, old, new, words, left):
    text = VERSION_1.read_text().replace(old, new)
    (tmp_path / VERSION_1.name).write_text(text)
    assert words in run(tmp_path, 5)[2]
    assert (tmp_path / (VERSION_1.name + left)).read_text() == text


@settings(max_examples=80, derandomize=True, deadline=None)
@given(
    st.sampled_from(["lat", "wind_from", "wind_speed", "lift", "spots"]),
    st.none() | st.floats() | st.text() | st.lists(st.integers()),
)
def test_any_value_is_read_or_called_damaged(tmp_path_factory, key, value):
    plain = json.loads(VERSION_1.read_text())
    (plain if key == "spots" else plain["spots"][0])[key] = value
    path = tmp_path_factory.getbasetemp() / "site.json"
    path.write_text(json.dumps(plain))
    with suppress(Damaged):
        assert np.isfinite(read_site(path)).all()
