"""Where Buzzard expects a thermal that it has not met, and when it turns aside for one."""

import numpy as np
import pytest
from guidance.buzzard.test_estimates import straight_pass
from guidance.buzzard.test_flying import entries, glide

from ardusoar_py.estimation.thermal.prospects import BEARINGS, DISTANCES, prospects
from ardusoar_py.model.events import State
from ardusoar_py.sim.air.thermals import Updraft, gedeon

AHEAD, RIGHT, BEHIND, LEFT = (len(BEARINGS) * quarter // 4 for quarter in range(4))


def ring_of_sink(north):
    """The air on a leg that has just passed 115 m from a core."""
    return 3.0 * gedeon((north + 50) / 80, 115 / 80)


def glide_north(lift_at):
    return straight_pass(lift_at, until=0.0, count=48, doubt=0.05)


def expected(readings, least=1.0):
    return prospects(readings, (0.0, 0.0), 0.0, least)[:, -1]


def test_quiet_air_promises_nothing_behind_and_no_more_than_usual_ahead():
    finds = expected(glide_north(lambda north: 0.0))
    usual = 6e-6 * 2 * 0.7 * 83 * DISTANCES[-1]  # thermals per square metre, times the strip that a glide sweeps
    assert finds[BEHIND] < 0.01
    assert 0.4 * usual < finds[AHEAD] < 1.2 * usual


def test_a_stretch_of_sink_promises_a_core_on_either_side():
    quiet = expected(glide_north(lambda north: 0.0))
    finds = expected(glide_north(ring_of_sink))
    assert finds[RIGHT] == pytest.approx(finds[LEFT])
    assert finds[RIGHT] > max(2 * quiet[RIGHT], finds[AHEAD])


def test_a_thermal_too_weak_for_the_bar_is_no_prospect():
    assert expected(glide_north(ring_of_sink), least=8.0).max() < 0.01


@pytest.mark.parametrize("seed", range(5))
def test_prospects_are_finite_chances_whatever_the_readings(seed):
    random = np.random.default_rng(seed)
    finds = prospects(glide_north(lambda north: random.normal(0, 10.0**seed / 100)), (3.0, -2.0), 1.0, 1.0)
    assert np.all((finds >= 0) & (finds < 2)) and np.all(np.diff(finds, axis=1) >= -1e-12)


def beside(side, **more):
    return glide(Updraft(450, side * 100, 3.5, 80, gedeon), **more)


@pytest.mark.parametrize("side", [-1, 1])
def test_when_low_it_finds_a_thermal_whose_sink_alone_lies_on_the_leg(side):
    flight = beside(side)
    flight.fly(240)
    assert len(entries(flight)) == 1 and flight.simulator.glider.alt > 300


@pytest.mark.parametrize("case", [{"alt": 600}, {"ASOAR_SEARCH_ALT": 0}])
def test_when_high_or_told_not_to_it_keeps_to_the_leg(case):
    flight = beside(1, **case)
    assert not flight.fly(120, lambda: flight.companion.snapshot.state is State.SEARCHING)
    assert flight.simulator.glider.north > 900


def test_still_air_is_never_searched():
    flight = glide()
    assert not flight.fly(150, lambda: flight.companion.snapshot.state is State.SEARCHING)
    assert flight.simulator.glider.alt < 150
