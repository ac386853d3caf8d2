"""Release 0.1.0 wrote the files in version1/. Every later release must open them whole, so never write them again."""

import csv
import json
import shutil
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pytest import approx

from ardusoar_py.analysis.replay import replay
from ardusoar_py.cli import main
from ardusoar_py.companion import Options
from ardusoar_py.files.paramfile import ParameterSet, read_parameters
from ardusoar_py.logs.decisions import read_decisions
from ardusoar_py.model.events import Event, Kind

KEPT = Path(__file__).parent / "version1"
FLOWN = Options("ardusoar", "auto", "triangle", False, {"SOAR_VSPEED": 0.4, "SOAR_ALT_MAX": 215}, None)


def test_the_decisions():
    decisions = read_decisions(KEPT / "flight.tlog")
    assert (decisions.options, decisions.release) == (FLOWN, "0.1.0")
    events = [event for _, event in decisions.timeline.events]
    assert Counter(event.kind for event in events) == {"info": 4, "standby": 1, "ready": 1, "enter": 1, "exit": 1}
    place = {"lat": -35.364555, "lon": 149.1628306, "alt": 190.391, "netto": approx(0.81877, abs=1e-5)}
    assert Event(15.0, Kind.ENTER, "Thermal at 190 m, lift 0.8 m/s", place) in events


@pytest.mark.parametrize("parameters", [None, {"SOAR_VSPEED": 0.4}], ids=["as flown", "as any other log"])
def test_the_recording(parameters):
    """A later release may decide otherwise, but what was flown stays the same."""
    flight = replay(KEPT / "flight.tlog", parameters=parameters)
    assert (flight.strategy, flight.wind, flight.log.settings.overrides) == ("ardusoar", "triangle", FLOWN.parameters)
    assert flight.log.settings["SOAR_POLAR_K"] == approx(71.1)
    assert (flight.airborne_s, flight.motor_s) == approx((69.8, 0), abs=0.5)
    [climb] = flight.climbs
    assert (climb.by, climb.reason, flight.stamp(climb.start)) == ("service", "ceiling", "2026-12-21T09:08:31Z")
    assert (climb.end, climb.gain) == approx((53.8, 19.6), abs=0.5)


def test_the_igc_export():
    flight = replay(KEPT / "flight.igc", "ardusoar")
    assert (len(flight.track), flight.stamp(flight.track.time[-1])) == (70, "2026-12-21T09:09:26Z")
    assert (flight.track.amsl[1], flight.track.true_airspeed[1]) == approx((783, 33.7 / 3.6))
    assert flight.climbs[0].gain == approx(20, abs=3)


def test_the_tuned_parameters():
    values = {"SOAR_POLAR_B": 0.03562, "SOAR_POLAR_CD0": 0.04087, "SOAR_POLAR_K": 50.03, "SOAR_R": 0.1}
    assert read_parameters([KEPT / "tuned.param"]) == ParameterSet(values)


def edited(folder, old, new):
    text = (KEPT / "flight.decisions.jsonl").read_text()
    assert old in text
    (folder / "flight.decisions.jsonl").write_text(text.replace(old, new))
    return Path(shutil.copy(KEPT / "flight.tlog", folder))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('{"time":15.0,', '{"time":14.0,"kind":"hint","from":"another glider"}\n{"paused":false,"time":15.0,'),
        ('"options":{', '"more":[],"options":{"another":1,'),
    ],
)
def test_there_is_room_for_new_kinds_and_fields(old, new, tmp_path):
    assert read_decisions(edited(tmp_path, old, new)) == read_decisions(KEPT / "flight.tlog")


def test_a_later_version_is_refused(tmp_path, capsys):
    assert main(["replay", str(edited(tmp_path, '"version":1', '"version":99'))]) == 2
    assert "flight.decisions.jsonl is of version 99, and this release reads up to" in capsys.readouterr().err


def test_what_we_write_keeps_its_version_and_its_names(tmp_path, capsys):
    exports = [f"--{kind}={tmp_path}/out.{kind}" for kind in ("igc", "kml", "csv")]
    assert main(["replay", str(KEPT / "flight.tlog"), "--json", *exports]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["format"], result["version"]) == ("ardusoar-replay", 1)
    names = "log strategy wind reproduced start end airborne_s motor_s climbs would_circle notes"
    assert result.keys() >= set(names.split())
    names = "start end start_s end_s lat lon alt_m reason gain_m rate_m_s flown_by turns radius_m lift_m_s"
    assert result["climbs"][0].keys() >= {*names.split(), "lift_swing_m_s", "drift_m_s", "drift_from_deg"}

    row = next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    names = "utc time_s lat lon alt_m amsl_m airspeed_m_s roll_deg throttle lift_m_s wind_north_m_s wind_east_m_s"
    assert list(row)[:16] == [*names.split(), "mode", "climb", "text", "version"]
    assert row["version"] == "1"
    data = ElementTree.parse(tmp_path / "out.kml").iterfind(".//{*}Data")
    assert {each.get("name"): each.findtext("{*}value") for each in data} == {
        "format": result["format"],
        "version": "1",
    }
    assert "\nLXXXardusoar-replay version 1\n" in (tmp_path / "out.igc").read_text()


def test_the_benchs_json_says_what_was_flown(tmp_path):
    flags = f"none --task=no-lift --seeds=1 --minutes=0.1 --jobs=1 --sweep=SOAR_R=1 --plot={tmp_path}/b.svg"
    assert main(["bench", "soar", *flags.split(), f"--json={tmp_path}/b.json"]) == 0
    record = json.loads((tmp_path / "b.json").read_text())
    expected = {"format": "ardusoar-bench", "version": 1, "task": "no-lift", "minutes": 0.1, "airframe": "sitl"}
    expected |= {"sitl": False, "script": True, "polar_error_percent": 0, "seeds": [1000]}
    assert record.items() >= (expected | {"parameters": {"none SOAR_R=1": {"SOAR_R": 1}}}).items()
    [figures] = record["results"]["none SOAR_R=1"]
    assert figures.keys() >= {"motor s/h", "gain m", "circling %", "waypoints/h", "mean alt", "top alt"}
