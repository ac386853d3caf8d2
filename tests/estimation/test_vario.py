import math
import random

import pytest
from pytest import approx

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.vario import measure_lift
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.polar import Polar
from ardusoar_py.model.sample import Sample

POLAR = Polar(0.042, 0.033, 40.1)


def flying(time, climb, airspeed=9.0, thin_air=1.0, roll=0.0):
    return Sample(time, 9 * time, 0, 100, 9, 0, climb, airspeed, airspeed * thin_air, roll)


@pytest.mark.parametrize(
    ("air", "roll", "thin_air"), [(0, 0, 1), (2, 0, 1), (-1, 0, 1), (1.5, 0.7, 1), (1.5, -0.7, 1.2)]
)
def test_netto_is_the_airs_own_speed(air, roll, thin_air):
    climb = air - POLAR.sink(9, roll) * thin_air
    before, after = (flying(time, climb, 9, thin_air, roll) for time in (0, 0.2))
    assert measure_lift(before, after, POLAR).netto == approx(air)


def test_pulling_up_is_not_lift():
    before, after = (flying(time, speed * 2 / G - POLAR.sink(speed), speed) for time, speed in [(0, 12), (0.2, 11.6)])
    assert before.climb > 0
    assert measure_lift(before, after, POLAR).netto == approx(0, abs=0.01)


def test_a_reading_and_its_place_have_the_same_delay():
    before, after = (flying(time, 0.05 * 9 * time - POLAR.sink(9)) for time in (1, 2))
    lift = measure_lift(before, after, POLAR)
    assert (lift.time, lift.netto) == approx((1.5, 0.05 * lift.north))


def test_standing_still_is_finite():
    assert math.isfinite(measure_lift(flying(0, 0, 0), flying(0.2, 0, 0), POLAR).netto)


@pytest.mark.parametrize("seed", range(5))
def test_a_low_pass_answers_a_step_alike_at_any_rate(seed):
    draw, smooth = random.Random(seed), LowPass(3.0)
    spans = [draw.uniform(0.01, 0.5) for _ in range(draw.randint(1, 30))]
    for span in spans:
        smooth.update(1.0, span)
    assert smooth.value == approx(1 - math.exp(-sum(spans) / 3))
