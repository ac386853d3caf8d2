"""Which way a run from the ceiling goes, where the limits leave it little room."""

import math
from dataclasses import replace
from unittest.mock import Mock

import pytest

from ardusoar_py.control.escape import Escape
from ardusoar_py.control.fast_turn import ways_to
from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits.airspace import Airspace
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Lift, Wind
from ardusoar_py.model.geo import distance_to_segment
from ardusoar_py.model.known import Figure, KnownAircraft
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.report import Place, Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

SETTINGS = Settings({"SOAR_MAX_RADIUS": 700, "ROLL_LIMIT_DEG": 50, "AIRSPEED_CRUISE": 12, "AIRSPEED_MAX": 24})
CORE = (300, 0)
CALM = Wind()


def flying_north(time, north, updraft, wind=CALM):
    """The waypoint is behind, on the far side of home."""
    sample = Sample(time, north, 0, 345, 21, 0, 0, 21, 21)
    room = Airspace(SETTINGS)
    room.update(sample, wind, Report(place=Place(home=(0, 0))), Leg(waypoint=(-500, 0)))
    lift = Lift(time, north, 0, 345, updraft, 0, 0, 0.2)
    aircraft = KnownAircraft(SETTINGS.polar, Figure(1.0, 0.1))
    return Situation(sample, lift, wind, room, updraft, 60, aircraft, updraft=updraft)


def passes_the_core_by(seconds_later):
    first = Escape(flying_north(0, CORE[0], 4.5), SETTINGS, None)
    now = flying_north(seconds_later, 480, 1.0)
    return distance_to_segment(CORE, now.sample.position, Escape(now, SETTINGS, first).route.centre)


def test_a_second_run_does_not_lead_back_through_the_lift_that_the_first_left():
    assert passes_the_core_by(5) >= 90
    assert passes_the_core_by(60) < 90


def swings(centre):
    """How far to the west and to the east the aircraft may go."""
    ways = ways_to(Orbit(*centre, 45, airspeed=21), flying_north(0, 0, 0))
    easts = [east for way in ways for _, east in way]
    return min(easts), max(easts)


def test_the_turn_for_a_circle_behind_is_allowed_for_on_both_sides():
    west, east = swings((-200, 60))
    assert west < -80 and east > 80
    assert math.isclose(swings((0, 200))[0], 0, abs_tol=1)


def test_a_fast_circle_is_judged_by_its_downwind_side_and_a_new_one_needs_room_to_spare():
    """Every limit is asked about the same circle, so the ground and the way home get that room too."""
    now = flying_north(0, 0, 3.0, Wind(0, 13))
    room = Mock(wraps=now.room, waypoint=now.room.waypoint, holding=False)
    route = Escape(replace(now, room=room), SETTINGS, None).route
    flown = (route.airspeed + 13) ** 2 / (9.81 * math.tan(math.radians(50)))
    first, *later = (call.args[0].radius for call in room.objection.call_args_list)
    assert flown > route.radius + 5
    assert min(later) == pytest.approx(flown, rel=0.01) and first > flown + 5
