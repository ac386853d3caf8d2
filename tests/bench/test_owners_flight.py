"""ardusoar bench soar, with an owner's mission, battery and weather."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.cli import main
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.plan import DAY
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sitl.process import find_arduplane

FIELD = Frame(47.0, 11.0)
ENDINGS = {"home": "20 0 0 0 0 0 0 0", "landing": "21 0 0 0 0 47 11 0", "for ever": "177 2 -1 0 0 0 0 0"}
ON_SITL = [pytest.mark.sitl, pytest.mark.skipif(find_arduplane() is None, reason="there is no `arduplane` on PATH")]


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def mission(ending="home"):
    """It is 1.2 km long."""
    places = (FIELD.to_global(*place) for place in ((600, 0), (600, 600)))
    rows = ["16 0 0 0 0 47 11 300", "22 15 0 0 0 0 0 30", *(f"16 0 0 0 0 {lat} {lon} 250" for lat, lon in places)]
    lines = (f"{at} 0 {3 if at else 0} {row} 1" for at, row in enumerate([*rows, ENDINGS[ending]]))
    Path("mine.waypoints").write_text("\n".join(["QGC WPL 110", *lines]))
    return ["--mission", "mine.waypoints"]


def parameters(**values):
    Path("mine.param").write_text("".join(f"{name},{value}\n" for name, value in values.items()))
    return ["--params", "mine.param"]


def soar(*words):
    return main(["bench", "soar", "--seeds", "1", "--jobs", "1", "--json", "out.json", *words])


def flown(*words):
    assert soar("none", "--airframe", "radian", "--wind-speed", "0", *words) == 0
    return json.loads(Path("out.json").read_text())["results"]["none"][0]


@pytest.mark.parametrize(
    ("ending", "flags"), [*((ending, []) for ending in ENDINGS), pytest.param("home", ["--sitl"], marks=ON_SITL)]
)
def test_a_mission_is_finished_at_about_the_cruising_speed(ending, flags, capsys):
    figures = flown(*mission(ending), "--minutes", "4", *flags)
    assert figures["finished %"] == 100 and figures["above ceiling s"] == 0
    assert figures["km/h"] == pytest.approx(3.6 * 9, rel=0.25)
    assert "endurance min  finished %  above ceiling s" in capsys.readouterr().out


def test_a_battery_that_is_too_small_ends_the_mission_and_a_larger_lasts_longer():
    small = flown(*mission(), *parameters(BATT_CAPACITY=100))
    assert small["finished %"] == 0 and small["endurance min"] < 1.5
    large, with_reserve = (flown(*mission(), *parameters(BATT_CAPACITY=2000, BATT_LOW_MAH=mah)) for mah in (0, 500))
    assert large["finished %"] == 100
    assert with_reserve["endurance min"] == pytest.approx(0.75 * large["endurance min"])


def test_time_above_the_ceiling_is_counted():
    limits = parameters(SOAR_ALT_MIN=40, SOAR_ALT_CUTOFF=150, SOAR_ALT_MAX=151)
    figures = flown(*limits, "--day", "strong", "--minutes", "8")
    assert figures["top alt"] > 160 and 5 < figures["above ceiling s"] < 480


def test_the_battery_fires_its_failsafe_and_then_runs_flat():
    values = DAY | {"BATT_CAPACITY": 150, "BATT_LOW_MAH": 100, "BATT_FS_LOW_ACT": 1}
    simulator = Simulator(AIRFRAMES["radian"], None, values)
    simulator.launch()
    while simulator.firmware.mode == Mode.AUTO and simulator.time < 100:
        simulator.step()
    assert simulator.firmware.mode == Mode.RTL and 50 < simulator.battery.used_mah < 100
    while simulator.glider.flying and simulator.time < 900:
        simulator.step()
    assert simulator.battery.flat and simulator.glider.alt < 1


@pytest.mark.parametrize("sky", ["convective", "drawn"])
def test_the_weather_is_as_asked(sky):
    def spread(strength):
        air = Trial("day", "none", 3, 60, kind_of_sky=sky, wind_speed=3.5, strength=strength).sky
        assert math.hypot(*air.wind(200)) == pytest.approx(3.5)
        return np.std([air.air(0, north, 0.7 * north, 250)[2] for north in range(0, 20000, 40)])

    assert 1.3 * spread("weak") < spread("strong")


def test_files_that_describe_an_aircraft_are_flown_as_that_aircraft(capsys):
    assert soar("none", "--minutes", "2", *parameters(**AIRFRAMES["mapper"].parameters)) == 0
    assert "with your own airframe" in capsys.readouterr().out
    assert json.loads(Path("out.json").read_text())["results"]["none"][0]["mean alt"] > 80


def test_a_tunable_is_swept_only_for_the_strategy_that_has_it():
    still = ["--task", "no-lift", "--minutes", "1"]
    assert soar("bench.toys:Glides", "none", *still, "--sweep", "AIRSPEED=9,16") == 0
    results = json.loads(Path("out.json").read_text())["results"]
    assert list(results) == ["bench.toys:Glides airspeed=9", "bench.toys:Glides airspeed=16", "none"]
    slow, fast, _ = (flights[0]["gain m"] for flights in results.values())
    assert fast < 2 * slow < 0


@pytest.mark.parametrize(
    ("words", "values", "says"),
    [
        (["bench.toys:Raises"], {}, "gets no score"),
        (["none", "--airframe", "radian"], AIRFRAMES["mapper"].parameters | {"AIRSPEED_CRUISE": 24}, "cannot climb"),
        (["none", "--airframe", "mapper"], AIRFRAMES["radian"].parameters, "stalls at 10.6 m/s"),
        (["none"], {"BATT_CAPACITY": 500, "BATT_LOW_MAH": 600}, "BATT_LOW_MAH below BATT_CAPACITY"),
        (["none", "--task", "encounter", "--mission", "mine.waypoints"], {}, "cannot fly your mission"),
    ],
)
def test_nonsense_gets_no_row(words, values, says, capsys):
    mission()
    assert soar(*words, "--minutes", "1", *(parameters(**values) if values else [])) == 2
    said = capsys.readouterr()
    assert says in said.err and not said.out


def test_the_demo_soars_with_a_soaring_switch_on_a_named_airframe(capsys):
    assert main(["demo", "--airframe", "radian", "--minutes", "1", *parameters(RC7_OPTION=88)]) == 0
    assert "the soaring switch on channel 7 is in the middle" in capsys.readouterr().err
