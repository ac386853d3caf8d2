"""Logs from real aircraft, where they are at hand."""

import csv
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from ardusoar_py.analysis.figures import measure_flight
from ardusoar_py.analysis.polar_fit import unfit_for_polar
from ardusoar_py.analysis.replay import replay
from ardusoar_py.errors import UserError
from ardusoar_py.files.paramfile import read_parameters

DATA = Path(__file__).parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason=f"there are no real logs in {DATA}")


@pytest.mark.parametrize("name", ["napret.igc", "new_zealand.igc", "olsztyn.igc"])
def test_the_climbs_that_igc_lib_finds(name):
    with (DATA / "igc" / "thermals.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["file"] == name]
    flight = replay(DATA / "igc" / name, "ardusoar")
    ours = [(flight.utc(climb.start), flight.utc(climb.end), climb.gain) for climb in flight.climbs]
    theirs = [
        (*map(datetime.fromisoformat, (row["start_utc"], row["end_utc"])), float(row["height_gain_m"])) for row in rows
    ]

    def share_matched(wanted, among):
        def same(a, b):
            return min(a[1], b[1]) - max(a[0], b[0]) > (max(a[1], b[1]) - min(a[0], b[0])) / 2

        great = [climb for climb in wanted if climb[2] > 50]
        return sum(any(same(climb, other) for other in among) for climb in great) / len(great)

    assert share_matched(theirs, ours) >= 0.9
    assert share_matched(ours, theirs) >= 0.8


@pytest.mark.parametrize(
    ("name", "day", "highest"), [("plane_2012.tlog", "2012-11-18", 56), ("plane_2018_autoland.tlog", "2018-08-05", 84)]
)
def test_powered_flights_have_no_climbs(name, day, highest):
    flight = replay(DATA / "logs" / name)
    assert flight.stamp(flight.track.time[0]).startswith(day)
    assert flight.track.alt.max() == pytest.approx(highest, abs=4)
    assert 150 < flight.motor_s <= flight.airborne_s < 200
    assert not flight.climbs


@pytest.mark.parametrize("name", ["plane_3.8.2_short.BIN", "plane_4.2.3_ground.bin"])
def test_logs_made_on_the_ground(name):
    with pytest.raises(UserError, match="holds no flight: the aircraft never moves"):
        replay(DATA / "logs" / name)


def test_buzzard_would_have_circled_where_the_pilots_did():
    with (DATA / "igc" / "thermals.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    model = read_parameters([Path(__file__).parents[2] / "params/radian.param"]).values
    marked, glide_s, marked_s = [], 0, 0
    for name in ("napret.igc", "new_zealand.igc", "olsztyn.igc"):
        flight = replay(DATA / "igc" / name, parameters=model)
        track, wished, gliding = flight.track, np.zeros(len(flight.track), bool), ~flight.circling
        for spell in flight.would_circle:
            wished[track.between(spell.start, spell.end)] = True
        for row in (row for row in rows if row["file"] == name):
            times = (
                datetime.fromisoformat(row[end]).timestamp() - flight.log.epoch for end in ("start_utc", "end_utc")
            )
            gliding[points := track.between(*times)] = False
            marked += [wished[points].any()] * (float(row["height_gain_m"]) > 50)
        glide_s, marked_s = glide_s + track.span[gliding].sum(), marked_s + track.span[gliding & wished].sum()
    assert np.mean(marked) >= 0.8 and marked_s < glide_s / 5


def test_an_old_log_has_its_waypoints_and_a_working_pitot():
    flight = replay(DATA / "logs" / "plane_2012.tlog")
    assert measure_flight(flight).waypoints == 3
    assert unfit_for_polar(flight) is None


def test_a_log_that_begins_in_the_air_has_no_take_off():
    assert replay(DATA / "logs" / "plane_2018_autoland.tlog").beginning == "the start of the log"
