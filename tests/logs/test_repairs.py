"""Logs whose climb or airspeed is wrong, and IGC files that record their own."""

import numpy as np
import pytest
from logs.logbook import POLAR, dataflash, fly, igc, saved, tlog

from ardusoar_py.analysis.replay import replay
from ardusoar_py.model.atmosphere import true_airspeed_ratio

POINTS = fly(step=0.5)
SET_POLAR = {"SOAR_POLAR_CD0": POLAR.cd0, "SOAR_POLAR_B": POLAR.b, "SOAR_POLAR_K": POLAR.k}


def read(tmp_path, data, parameters=SET_POLAR):
    flight = replay(saved(tmp_path, data), "ardusoar", parameters=parameters)
    return flight, " ".join(flight.log.notes)


@pytest.mark.parametrize("write", [tlog, dataflash])
@pytest.mark.parametrize(("factor", "note"), [(1, ""), (-1, "wrong sign"), (0, "does not follow"), (10, "not follow")])
def test_climb_is_checked_against_the_height(tmp_path, write, factor, note):
    flight, notes = read(tmp_path, write([point._replace(climb=factor * point.climb) for point in POINTS]))
    assert flight.climbs[0].lift == pytest.approx(2.5, abs=0.2)
    assert note in notes if note else not notes


@pytest.mark.parametrize("reading", [0.0, 1.5])
def test_a_dead_pitot_is_named_and_replaced(tmp_path, reading):
    dead = [point._replace(leg=point.leg._replace(airspeed=reading)) for point in POINTS]
    flight, notes = read(tmp_path, tlog(dead))
    assert "reads nothing" in notes and np.median(flight.track.airspeed) == pytest.approx(10, abs=0.3)


def test_an_unused_pitot_is_named(tmp_path):
    assert "did not fly by an airspeed sensor" in read(tmp_path, tlog(POINTS, parameters={"ARSPD_USE": 0}))[1]


def with_fields(fields, cell):
    head, fixes = igc(POINTS, every=2).decode().split("\r\nB", 1)
    rows = [f"B{row.removeprefix('B')}{cell(point)}" for row, point in zip(fixes.split(), POINTS[::2], strict=True)]
    return "\r\n".join([head, fields, *rows, ""]).encode()


@pytest.mark.parametrize(("kind", "thin_air"), [("TAS", 1), ("IAS", true_airspeed_ratio(450))])
def test_an_igc_files_airspeed(tmp_path, kind, thin_air):
    flight, _ = read(tmp_path, with_fields(f"I013640{kind}", lambda point: "03600"), {})
    assert np.median(flight.track.true_airspeed) == pytest.approx(10 * thin_air, abs=0.1)


@pytest.mark.parametrize(("per_metre", "netto"), [(100, 0), (10, 0), (100, 1)], ids=["hundredths", "tenths", "netto"])
def test_an_igc_files_variometer_in_any_unit(tmp_path, per_metre, netto):
    def reading(point):  # It has a surge that is too brief to show in whole metres of height.
        return f"{round(per_metre * (point.climb + netto + (30 <= point.time < 32))):05d}"

    lift = read(tmp_path, with_fields("I013640VAT", reading))[0].track.netto
    assert (np.median(lift[10:50]), lift[10:50].max()) == pytest.approx((0, 1), abs=0.15)


def test_a_variometer_that_reads_nonsense_is_not_used(tmp_path):
    flight, notes = read(tmp_path, with_fields("I013640VAT", lambda point: f"{int(point.time) % 3 * 100:05d}"))
    assert "does not follow" in notes and flight.climbs[0].lift == pytest.approx(2.5, abs=0.3)
