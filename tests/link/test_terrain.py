"""Reading the autopilot's terrain."""

import math
from collections import Counter

import numpy as np
import pytest
from hills import Shaped, scarp, sky_over

from ardusoar_py.companion import Options
from ardusoar_py.link.wire.mark import is_terrain_answer
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY, HOME, HOME_AMSL
from ardusoar_py.sim.simulator import Simulator

PLACES = np.array([0, -500, -700 + 600j, -1300, 1200j])


def parked(shape=scarp, **options):
    """Returns the flight, and when each question was asked."""
    simulator = Simulator(AIRFRAMES["radian"], sky_over(shape) if shape else None, DAY)
    asked, answer = [], simulator.sensors.terrain_at

    def counted(lat, lon):
        if is_terrain_answer(report := answer(lat, lon)):
            asked.append(simulator.time)
        return report

    simulator.sensors.terrain_at = counted
    return Flight(simulator, Options(**options)), asked


def heights(flight):
    return flight.companion.report.place.terrain[-1].over(HOME, PLACES) - HOME_AMSL


def test_it_is_read_gently_and_once_before_the_launch():
    flight, asked = parked()
    flight.fly(20)
    assert np.isnan(heights(flight)).tolist() == [False, False, True, True, True]
    flight.fly(110)
    assert heights(flight) == pytest.approx(scarp(PLACES.real, 0), abs=6)
    assert max(Counter(int(time / 5) for time in asked).values()) <= 42
    assert len(asked) < 750 and asked[-1] < 115
    assert flight.companion.snapshot.sample.agl == 0  # No answer was taken for the ground beneath.


def test_the_shift_at_arming_leaves_no_step_in_the_ground():
    flight, _ = parked()
    flight.fly(41)
    flight.simulator.sensors.terrain = lambda north, east: scarp(north, east) + 17
    flight.fly(100)
    assert heights(flight) == pytest.approx(scarp(PLACES.real, 0) + 17, abs=6)


def test_a_gap_is_asked_for_again_but_ever_more_seldom():
    flight, asked = parked()
    sensors = flight.simulator.sensors
    sensors.terrain = lambda north, east: math.nan if north < -1150 else scarp(north, east)
    flight.fly(400)
    assert np.isnan(heights(flight)[3]) and sum(time > 280 for time in asked) < 100
    sensors.terrain = scarp
    flight.fly(140)
    assert heights(flight)[3] == pytest.approx(180)


def test_nothing_is_asked_of_an_autopilot_with_none_or_where_tiles_will_do():
    bare, asked_of_bare = parked(None)
    tiled, asked_with_tiles = parked()
    tiled.companion.take_tiles(Shaped(scarp).terrain(HOME, HOME_AMSL))
    bare.fly(30)
    tiled.fly(30)
    assert asked_of_bare == asked_with_tiles == []
    assert (len(bare.companion.report.place.terrain), len(tiled.companion.report.place.terrain)) == (0, 1)


def test_older_firmware_is_asked_whether_it_has_any():
    flight, _ = parked()
    flight.simulator.firmware.version = (4, 5, 5)
    flight.fly(50)
    assert heights(flight)[1] == pytest.approx(scarp(-500, 0), abs=6)


def test_a_radio_is_asked_more_slowly():
    flight, asked = parked(from_ground=True)
    flight.fly(120)
    assert 0 < max(Counter(int(time / 10) for time in asked).values()) <= 27
