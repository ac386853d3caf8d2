"""Buzzard on a slope, in a steady wind."""

import math

import numpy as np
import pytest
from hills import Shaped, scarp, sky_over

from ardusoar_py.estimation.site.spots import Spot
from ardusoar_py.guidance import find_strategy
from ardusoar_py.model.events import ON_THE_SLOPE, Kind
from ardusoar_py.sim.air.hills import HillSky
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.direct import DirectFlight
from ardusoar_py.sim.plan import HOME, HOME_AMSL, circuit, over_the_field

LIMITS = {"SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 600, "SOAR_MAX_RADIUS": 1300}
ONTO_IT = (-5.0, 0.0)
COLUMNS = [(name, float) for name in ("time", "north", "east", "alt", "clearance", "track", "airspeed", "beat")]


class Changing(HillSky):
    """The wind changes to another over a minute, from 300 s on."""

    def __init__(self, later):
        super().__init__(Sky(Weather(ONTO_IT)), Shaped(scarp))
        self._later = sky_over(scarp, later)

    def air(self, time, *place):
        share = min(max((time - 300) / 60, 0), 1)
        return tuple(np.dot((1 - share, share), (super().air(time, *place), self._later.air(time, *place))).tolist())


def fly(sky, seconds, limits=LIMITS, mission=None, strategy="buzzard", start=(0, 0), spots=(), **more):
    flight = DirectFlight(
        AIRFRAMES["radian"], sky, limits, mission or over_the_field(200), find_strategy(strategy), **more
    )
    flight.core.site.spots.recall(spots)
    flight.start_aloft(start, limits["SOAR_ALT_CUTOFF"], math.pi / 2)
    glider, rows = flight.glider, []
    while flight.time < seconds:
        flight.step()
        track, beat = math.atan2(glider.v_east, glider.v_north), flight.core.snapshot.reason == ON_THE_SLOPE
        rows.append(
            (flight.time, glider.north, glider.east, glider.alt, glider.clearance, track, glider.airspeed, beat)
        )
    return flight, np.rec.array(rows, dtype=COLUMNS)


def test_it_beats_along_the_slope_and_turns_away_from_the_hill():
    flight, flown = fly(sky_over(scarp, ONTO_IT), 600)
    settled = flown[flown.time > 100]
    assert flight.motor_s == 0 and flown.alt[-1] > 250 and flown.clearance.min() > 50
    assert settled.beat.all() and settled.north.min() > -800  # The crest is at -900.
    assert np.count_nonzero(np.diff(np.sign(settled.track))) >= 4 and np.ptp(settled.east) > 200
    assert np.abs(settled.track).max() < math.radians(150)


def test_it_keeps_speed_in_hand_near_the_hill():
    def settled(wind):
        flown = fly(sky_over(scarp, (-wind, 0.0)), 200, LIMITS | {"SOAR_ALT_CUTOFF": 125})[1][-150:]
        assert flown.beat.all()
        return flown.clearance.mean(), flown.airspeed.mean()

    (low, near_speed), (high, far_speed) = settled(3.4), settled(5.0)
    assert low < high - 20 and near_speed > far_speed + 0.1


def test_it_takes_a_thermal_off_the_slope_and_comes_back():
    thermals = [Updraft(-200, east, 4.0, 110, drift=(-4.0, 0.0), born=180, life=220) for east in range(-900, 901, 300)]
    flight, flown = fly(HillSky(Sky(Weather(ONTO_IT), placed=thermals), Shaped(scarp)), 500)
    assert max(event.data["gain"] for event in flight.events if event.kind is Kind.EXIT) > 50
    assert flown.beat[-50:].all() and -800 < flown.north[-1] < -350 and flight.motor_s == 0


@pytest.mark.parametrize("later", [(-0.5, 0.0), (0.0, 5.0), (4.0, 0.0), (-8.5, 0.0)])
def test_it_leaves_in_good_time_when_the_wind_drops_swings_or_grows(later):
    _, flown = fly(Changing(later), 520)
    assert flown.beat[flown.time < 300][-1] and not flown.beat[flown.time > 440].any()
    assert flown.clearance.min() > 45


def test_from_a_hill_top_it_stays_in_front_and_under_a_low_ceiling():
    def top(north, east):
        return scarp(north - 900, east) - 180

    limits = {"SOAR_ALT_MIN": 20, "SOAR_ALT_CUTOFF": 70, "SOAR_ALT_MAX": 120, "SOAR_MAX_RADIUS": 500}
    flight, flown = fly(sky_over(top, ONTO_IT), 500, limits, over_the_field(100))
    assert flight.motor_s == 0 and flown.alt.max() < 120 and flown.clearance.min() > 20
    assert flown.north[flown.time > 60].min() > 0


@pytest.mark.parametrize(("wind", "side"), [(ONTO_IT, -1), ((5.0, 0.0), 1)])
def test_a_line_bends_to_the_windward_side_and_out_of_the_lee(wind, side):
    limits = LIMITS | {"SOAR_ALT_CUTOFF": 260, "SOAR_MAX_RADIUS": -1, "SOAR_MAX_DRIFT": 500}
    given = (sky_over(scarp, wind), 120, limits, circuit([(-330, 3000)], 300))
    (_, bent), (_, straight) = (fly(*given, name, (-330, -500)) for name in ("buzzard", "buzzard@slope=0"))
    assert side * (bent.north.mean() - straight.north.mean()) > 40
    assert bent.alt[-1] > straight.alt[-1]


def test_with_no_terrain_it_goes_to_a_remembered_slope_and_stops_where_the_lift_begins():
    high_up = [
        Spot(*HOME.to_global(-750, east), HOME_AMSL + 330, HOME_AMSL + 300, -5 + 0j, 0.7) for east in (-150, 0, 150)
    ]
    _, first = fly(sky_over(scarp, ONTO_IT), 45, terrain=False)
    flight, second = fly(sky_over(scarp, ONTO_IT), 400, spots=high_up, terrain=False)
    assert second.north[second.time < 45].min() < min(-350, first.north.min() - 100)
    assert flight.motor_s == 0 and second.clearance.min() > 50
