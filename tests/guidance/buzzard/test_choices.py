"""What Buzzard chooses between climbs, and what ASOAR_HURRY does to that."""

import math

import numpy as np
import pytest
from guidance.buzzard.test_flying import entries, glide

from ardusoar_py.bench.soar import embedded
from ardusoar_py.bench.soar.trial import PACE, Trial
from ardusoar_py.companion import Options
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.fence import EXCLUDE_CIRCLE
from ardusoar_py.model.mission import Item
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.air.sky import Sky
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY, HOME, SQUARE, circuit
from ardusoar_py.sim.simulator import Simulator


def searching(flight):
    return lambda: flight.companion.snapshot.state is State.SEARCHING


def day(seed, limits=DAY, **ours):
    simulator = Simulator(AIRFRAMES["sitl"], ConvectiveSky.of_the_day(seed), limits, circuit(alt=250), seed=seed)
    simulator.start_aloft((0, 0), 200)
    return Flight(simulator, Options("buzzard", parameters=ours))


def test_still_air_is_never_searched():
    flight = glide()
    assert not flight.fly(170, searching(flight))
    assert flight.simulator.glider.alt < 120


def test_under_a_low_ceiling_it_keeps_in_touch_with_the_lift_that_it_has_just_left():
    limits = {"SOAR_ALT_MIN": 40, "SOAR_ALT_CUTOFF": 90, "SOAR_ALT_MAX": 120}
    flight = glide(Updraft(250, 10, 2.2, 70), alt=100, ASOAR_HURRY=0, **limits)
    assert not flight.fly(300, lambda: flight.simulator.motor_s or flight.simulator.glider.alt > 120)
    assert len(entries(flight)) > 1


def test_it_flies_faster_through_sink():
    flight = glide(Updraft(0, 0, -3.0, 2000), alt=400, ASOAR_SEARCH_ALT=0)
    flight.fly(20)
    assert flight.simulator.glider.airspeed > 11


def test_with_no_searching_it_leaves_the_line_only_to_circle():
    flight = day(1, ASOAR_SEARCH_ALT=0)
    assert not flight.fly(400, searching(flight)) and entries(flight)


def test_a_climb_that_drifts_towards_the_waypoint_is_worth_more_than_one_that_drifts_away():
    def stays(wind):
        flight = glide(Updraft(300 - 25 * wind, 0, 1.9, 120, drift=(wind, 0)), wind=(wind, 0), alt=300, ASOAR_HURRY=1)
        flight.fly(110)
        return flight.companion.snapshot.state is State.CIRCLING

    assert stays(4.0) and not stays(-4.0)


@pytest.mark.parametrize(("limit", "circles"), [(600, True), (90, False)])
def test_a_weak_climb_with_no_room_to_drift_is_not_worth_starting(limit, circles):
    flight = glide(Updraft(300, -130, 1.5, 90, drift=(0, 4)), wind=(0, 4), SOAR_MAX_DRIFT=limit)
    flight.fly(70)
    assert bool(entries(flight)) == circles


@pytest.mark.parametrize(
    ("alt", "ours"), [(220, {}), (170, {"ASOAR_SEARCH_ALT": 0})], ids=["a plain leg", "a line flown whole"]
)
@pytest.mark.parametrize(("strength", "radius"), [(4.0, 30), (2.0, 80), (3.0, 90)])
def test_the_mission_goes_on_past_a_thermal_that_never_dies(strength, radius, alt, ours):
    flight = glide(Updraft(300, 0, strength, radius), alt=alt, SOAR_ALT_CUTOFF=200, SOAR_ALT_MAX=270, **ours)
    assert flight.fly(420, lambda: flight.simulator.glider.north > 1300) and entries(flight)


def test_a_near_ceiling_does_not_slow_the_climb_or_bring_it_back_for_more():
    flight = glide(Updraft(500, 0, 4.0, 30), alt=220, SOAR_ALT_MIN=80, SOAR_ALT_CUTOFF=200, SOAR_ALT_MAX=270)
    assert flight.fly(260, lambda: flight.simulator.glider.north > 1200)
    assert len(entries(flight)) == 1


def fastest(flight, seconds):
    speeds = []
    flight.fly(seconds, lambda: speeds.append(flight.simulator.glider.airspeed))
    return max(speeds)


def test_it_leaves_a_climb_in_time_to_glide_out_under_the_ceiling_with_less_of_a_dive():
    limits = {"SOAR_ALT_MIN": 40, "SOAR_ALT_CUTOFF": 90, "SOAR_ALT_MAX": 120}
    spared = []
    for strength in (2.4, 2.6, 2.8, 3.0):  # Any one flight may happen to leave on a lucky heading.
        early = glide(Updraft(200, 0, strength, 90), alt=75, **limits)
        late = glide(Updraft(200, 0, strength, 90), alt=75, strategy="buzzard@way_out=0@easing=0.01", **limits)
        spared.append(fastest(late, 100) - fastest(early, 100))
        assert [event.data["reason"] for event in early.events if event.kind is Kind.EXIT] == ["ceiling"]
    assert sum(spared) / len(spared) > 2


@pytest.mark.parametrize(("sink", "stays"), [(0.0, True), (-1.5, False)], ids=["a dead day", "a lively day"])
def test_a_circle_that_only_holds_its_height_is_kept_only_if_nothing_better_will_come(sink, stays):
    flight = glide(Updraft(150, 0, sink, 80), Updraft(650, 0, 0.95, 120), alt=300)
    flight.fly(150)
    assert (flight.companion.snapshot.state is State.CIRCLING) == stays


def test_on_a_survey_a_climb_leaves_room_to_go_back_through_the_lift():
    flight = glide(Updraft(300, 0, 3.5, 90), alt=200, SOAR_ALT_MAX=500, ASOAR_SEARCH_ALT=0)
    flight.fly(330, lambda: flight.companion.snapshot.state is State.DUCKING)
    assert entries(flight) and flight.simulator.glider.north > 800


def test_it_plans_round_a_fence():
    flight = day(2, DAY | {"FENCE_ENABLE": 1, "FENCE_ACTION": 0})
    flight.simulator.firmware.fence_items = [Item(EXCLUDE_CIRCLE, *HOME.to_global(500, 500), 0, 400)]
    glider = flight.simulator.glider
    assert not flight.fly(500, lambda: math.dist((glider.north, glider.east), (500, 500)) < 400) and entries(flight)


def test_a_waypoint_is_flown_to_and_not_cut():
    flight, misses = day(4, ASOAR_HURRY=1), []
    firmware = flight.simulator.firmware
    while flight.simulator.time < 600:
        if flight.fly(100, lambda: firmware.waypoints_reached > len(misses)):
            misses.append(math.dist(firmware.position, SQUARE[len(misses) % 4]))
    assert len(misses) >= 2 and max(misses) < 55


@pytest.mark.parametrize("task", ["day", "club"])
def test_hurry_quickens_the_pace(task):
    def pace(hurry):
        trials = [Trial(task, "buzzard", seed, 8, parameters={"ASOAR_HURRY": hurry}) for seed in range(3)]
        return np.mean([embedded.fly(trial)[PACE] for trial in trials])

    assert pace(1) > pace(0)


def test_hurry_trades_height_for_distance():
    def flown(hurry):
        flight = glide(Updraft(300, 0, 1.35, 120), alt=400, ASOAR_HURRY=hurry)
        flight.fly(150)
        return flight.simulator.glider

    idle, hurried = flown(0), flown(1)
    assert idle.alt > hurried.alt + 50 and hurried.north > idle.north + 500


def test_dead_air_is_not_searched_whatever_the_motor_and_the_turns_do_to_the_variometer():
    values = {"SOAR_ALT_MIN": 80, "SOAR_ALT_CUTOFF": 120, "SOAR_ALT_MAX": 350}
    simulator = Simulator(AIRFRAMES["sitl"], Sky(), values, circuit(((300, 0), (0, 100)), 170), flaws=Flaws.real(2))
    flight = Flight(simulator, Options("buzzard", parameters={"ASOAR_HURRY": 0}))
    simulator.launch()
    assert not flight.fly(400, lambda: flight.companion.snapshot.orbit) and simulator.motor_s > 60


def test_a_search_that_finds_nothing_soon_goes_back_to_the_line():
    flight = glide(Updraft(300, 60, 1.6, 70, born=-500, life=580), alt=400)
    flight.fly(110)
    assert not flight.fly(90, lambda: flight.companion.snapshot.orbit)
