"""The simulators' ground, and the wind over it."""

import json
import math

import numpy as np
import pytest
from hills import sky_over

from ardusoar_py.bench.soar import embedded
from ardusoar_py.bench.soar.trial import Trial
from ardusoar_py.cli import main
from ardusoar_py.sim.sitl.process import find_arduplane

WAVE = math.tau / 1024


@pytest.mark.parametrize("height", [50, 200])
def test_the_wind_over_waves_of_ground_has_its_closed_form(height):
    def waves(north, east):
        return 30 * np.sin(WAVE * north)

    sky = sky_over(waves, (5.0, 0.0), lee=2.0)
    swing = 5 * 30 * WAVE * math.exp(-WAVE * height)
    assert sky.air(0, 0, 0, height) == pytest.approx((5, 0, swing), abs=0.02)
    assert sky.air(0, 256, 0, height + 30) == pytest.approx((5 + swing, 0, 0), abs=0.02)
    assert sky.air(0, 512, 0, height)[2] == pytest.approx(-2 * swing, abs=0.04)


@pytest.mark.parametrize("seed", range(3))
def test_each_ridge_faces_the_wind(seed):
    sky = Trial("ridge", "", seed, 60).sky
    downwind = complex(*sky.wind(100)) / abs(complex(*sky.wind(100)))
    place = 950 * downwind
    assert sky.land.height(place.real, place.imag) == pytest.approx(sky.land.over(np.array(place)))
    assert sky.land.height(place.real, place.imag) > 80


NO_SITL = pytest.mark.skipif(find_arduplane() is None, reason="there is no `arduplane` on PATH")


@pytest.mark.parametrize("flags", [[], pytest.param(["--sitl"], marks=[pytest.mark.sitl, NO_SITL])])
def test_the_bench_soars_a_ridge(tmp_path, flags):
    if flags:
        pytest.importorskip("jsbsim", reason="needs the sitl extra")
    command = ["bench", "soar", "buzzard", "--task=ridge", "--seeds=1", "--minutes=5", "--jobs=1", *flags]
    assert main([*command, f"--json={tmp_path}/b.json", f"--plot={tmp_path}/b.png"]) == 0
    [flown] = json.loads((tmp_path / "b.json").read_text())["results"]["buzzard"]
    assert flown["motor s/h"] == 0 and flown["clearance m"] > 45 and flown["farthest m"] > 400


def test_a_flight_into_a_hill_is_counted_as_one():
    flown = embedded.fly(Trial("hill-top", "none", 1, 3, "radian", {"SOAR_ALT_MIN": -60, "SOAR_ALT_CUTOFF": 15}))
    assert (flown["crashed %"], flown["finished %"], flown["clearance m"] <= 0) == (100, 0, True)
