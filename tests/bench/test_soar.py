"""ardusoar bench soar"""

import json

import pytest

from ardusoar_py.bench.soar import embedded
from ardusoar_py.bench.soar.summary import interval, pooled
from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.cli import main
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES

QUICK = ["bench", "soar", "--task", "encounter", "--seeds", "2", "--minutes", "1"]


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def flights(tmp_path, *flags):
    assert main([*QUICK, "--json", "out.json", *flags]) == 0
    return json.loads((tmp_path / "out.json").read_text())["results"]


def test_the_interval_is_students():
    assert interval([1, 2, 3, 4, 5]) == pytest.approx((3, 2.776 * 2.5**0.5 / 5**0.5), rel=1e-3)


def test_a_sweep_flies_each_value_on_the_same_seeds_and_draws_them(tmp_path, capsys):
    results = flights(tmp_path, "buzzard", "none", "--sweep", "soar_vspeed=0.5,9", "--jobs", "1")
    assert list(results) == [f"{name} SOAR_VSPEED={value}" for name in ("buzzard", "none") for value in (0.5, 9)]
    assert results["none SOAR_VSPEED=0.5"] == results["none SOAR_VSPEED=9"]
    assert [flight["circling %"] for flight in results["buzzard SOAR_VSPEED=9"]] == [0, 0]
    assert max(flight["circling %"] for flight in results["buzzard SOAR_VSPEED=0.5"]) > 20
    assert "against buzzard SOAR_VSPEED=0.5" in capsys.readouterr().out
    assert (tmp_path / "bench.png").read_bytes().startswith(b"\x89PNG")


def test_one_core_all_cores_and_a_cluster_give_the_same_figures(tmp_path):
    distributed = pytest.importorskip("distributed", reason="a cluster needs the dask extra")
    alone = flights(tmp_path, "--jobs", "1")
    assert flights(tmp_path, "--jobs", "2") == alone
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        assert flights(tmp_path, "--scheduler", cluster.scheduler_address) == alone


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        (["eagle"], "there is no strategy 'eagle'"),
        (["--sweep", "SOAR_VSPED=1"], "Did you mean SOAR_VSPEED?"),
        (["--sweep", "ASOAR_HURRY=1,99"], "between 0 and 1"),
        (["--sweep", "SOAR_ALT_MIN=900"], "must rise"),
        (["--seeds", "0"], "1 or more"),
        (["--polar-error", "nan"], "percentage"),
        (["--mass", "2"], "Add --sitl"),
        (["--sitl", "--mass", "900", "--span", "2"], "Check --mass, --span and SOAR_POLAR_K"),
        (["--plot", "missing/plot.png"], "cannot write missing/plot.png"),
    ],
)
def test_a_mistake_is_named_before_anything_is_flown(flags, says, capsys):
    try:
        status = main([*QUICK, *flags])
    except SystemExit as stop:
        status = stop.code
    assert status == 2
    assert says in capsys.readouterr().err


def test_a_ratio_is_of_the_totals_and_its_interval_is_paired():
    ours, theirs = [10, 40, 100, 50], [20, 80, 200, 100]
    assert pooled(lambda means: means[0] / means[1], [ours, theirs]) == pytest.approx((0.5, 0))
    assert pooled(lambda means: means[0], [ours]) == pytest.approx(interval(ours))


@pytest.mark.parametrize(("task", "km"), [("day", 1), ("windy", 1), ("club", 0.4)])
def test_a_day_gives_motor_for_each_kilometre_and_shares_of_the_firmwares(task, km, tmp_path, capsys):
    results = flights(tmp_path, "none", "firmware", "--task", task, "--minutes", "4", "--jobs", "1")
    assert all(flight["km/h"] == pytest.approx(km * flight["waypoints/h"]) for flight in results["none"])
    motor, pace = (sum(flight[name] for flight in results["none"]) for name in ("motor s/h", "km/h"))
    ratios = capsys.readouterr().out.partition("motor s/km")[2]
    assert "share of firmware's" in ratios and f" {motor / pace:.1f} " in ratios


def test_the_sky_and_the_sensors_are_chosen_by_flags(tmp_path):
    day = ("--task", "day", "--jobs", "1", "--seeds", "1")
    heights = [flights(tmp_path, "none", *day, *flags) for flags in ([], ["--sky", "drawn"], ["--ideal-sensors"])]
    assert len({flight["none"][0]["mean alt"] for flight in heights}) == 3


def test_the_field_is_flown_within_its_radius():
    figures = embedded.fly(Trial("field", "buzzard", 2, 5))
    assert 150 < figures["farthest m"] < 500 and figures["waypoints/h"] == 0


def test_cross_country_with_no_soaring_goes_as_far_as_the_glide_from_the_winch():
    trial = Trial("cross-country", "none", 1, 360, "sbxc", kind_of_sky="drawn", ideal_sensors=True)
    figures = embedded.fly(trial)
    speed, sink = 12, AIRFRAMES["sbxc"].polar.sink(12)
    assert figures["hours"] * 3600 == pytest.approx(200 / sink, rel=0.5)
    assert figures["km"] == pytest.approx(figures["hours"] * 3.6 * (speed + trial.sky.wind(100)[0]), rel=0.15)
