"""ardusoar bench compare and train, and the short flights that they share."""

import json
from pathlib import Path

import numpy as np
import pytest

from ardusoar_py.bench.hops.course import Course
from ardusoar_py.bench.hops.hop import fly_all
from ardusoar_py.bench.soar import embedded
from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.cli import main
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.plan import square

GLIDES = "bench.toys:Glides"
STILL = ["--task", "no-lift", "--airframe", "radian", "--wind-speed", "0", "--minutes", "0.5", "--jobs", "1"]


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def compare(capsys, *words):
    assert main(["bench", "compare", *words, *STILL, "--pairs", "30"]) == 0
    return capsys.readouterr().out


def test_the_better_glide_wins_and_a_second_run_flies_nothing(capsys):
    first = compare(capsys, f"{GLIDES}@airspeed=9", GLIDES)
    assert "\nBetter: " in first and "; 0 of the flights came from" in first
    second = compare(capsys, GLIDES, f"{GLIDES}@airspeed=9")
    assert "\nWorse: " in second and "; 60 of the flights came from" in second


def test_a_journal_that_was_cut_short_gives_the_same_answer(capsys):
    whole = compare(capsys, "none", GLIDES)
    journal = Path("bench.journal")
    journal.write_bytes(journal.read_bytes()[:-300])
    again = compare(capsys, "none", GLIDES)
    assert again.splitlines()[1:] == whole.splitlines()[1:] and "; 60 of" not in again


def test_a_strategy_does_not_beat_itself(capsys):
    assert "Not yet known" in compare(capsys, GLIDES, GLIDES)


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (["compare", "bench.toys:Raises", "none"], "Raises failed: ZeroDivisionError"),
        (["compare", f"{GLIDES}@airsped=9", "none"], "Did you mean airspeed?"),
        (["compare", f"{GLIDES}@airspeed=99", "none"], "between 8 and 17"),
        (["compare", "none", "none", "--pairs", "3"], "fewer than 30"),
        (["compare", "none", "none", "--journal", "notes.txt"], "notes.txt is not a bench journal"),
        (["compare", "none", "none", "--day", "weak"], "Leave out --day"),
        (["train", "aloft"], "has no tunables"),
        (["train", GLIDES, "--out", "missing/tuned.json"], "cannot write"),
    ],
)
def test_nonsense_gets_no_score(words, says, capsys):
    Path("notes.txt").write_text("mine")
    assert main(["bench", *words, *STILL]) == 2
    assert says in capsys.readouterr().err
    assert Path("notes.txt").read_text() == "mine"


def test_training_finds_the_speed_to_fly_and_reports_on_other_skies(capsys):
    pytest.importorskip("cmaes", reason="training needs the train extra")
    plan = ["--generations", "8", "--population", "8", "--flights", "1", "--pairs", "30"]
    assert main(["bench", "train", GLIDES, *plan, *STILL]) == 0
    polar = AIRFRAMES["radian"].polar
    worth = 0.8 * polar.sink(9) / 9
    best = min(np.linspace(8, 17, 91), key=lambda speed: polar.sink(speed) - worth * speed)
    assert json.loads(Path("tuned.json").read_text())["values"]["airspeed"] == pytest.approx(best, abs=1.5)
    assert "\nBetter: after" in capsys.readouterr().out.partition("On skies that it did not see")[2]
    assert "\nBetter: " in compare(capsys, f"{GLIDES}@tuned.json", GLIDES)


def test_a_glide_in_still_air_costs_what_the_polar_says():
    trial = Trial("no-lift", "", 1, 3, "radian", ideal_sensors=True, wind_speed=0.0)
    (score,) = fly_all((trial, ["none"]))
    assert score.spent == pytest.approx(score.sink, rel=0.1)
    assert score.progress == pytest.approx(score.distance, rel=0.03)


@pytest.mark.parametrize("contestant", ["buzzard", "firmware"])
def test_with_no_mavlink_it_climbs_as_it_does_with_it(contestant):
    trials = [Trial("encounter", contestant, seed, 2.5) for seed in range(2000, 2006)]
    direct = np.mean([-fly_all((trial, [contestant]))[0].spent for trial in trials])
    linked = np.mean([embedded.fly(trial)["gain m"] for trial in trials])
    assert direct == pytest.approx(linked, abs=20)


@pytest.mark.parametrize("wind", [(0, 0), (4, 0), (-2, 3)])
def test_a_lap_is_its_true_length_in_any_wind(wind):
    course = Course(square(1000), wind, 10)
    assert course.progress(4, (300, 0)) - course.progress(0, (300, 0)) == pytest.approx(4000)
