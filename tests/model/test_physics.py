import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from ardusoar_py.model.air import Thermal, Wind
from ardusoar_py.model.atmosphere import density, true_airspeed_ratio
from ardusoar_py.model.geo import Frame, bearing, distance_to_segment, ground_speed, offset, wrap
from ardusoar_py.model.polar import Polar, bank_for, radius_for, stall_speed

RADIAN = Polar(0.042, 0.033, 40.1)
seeded = settings(derandomize=True, deadline=None, max_examples=50)


@pytest.mark.parametrize(("amsl", "standard"), [(0, 1.225), (1000, 1.1117), (3000, 0.9093), (8000, 0.5252)])
def test_density_is_the_standard_atmospheres(amsl, standard):
    assert density(amsl) == approx(standard, rel=1e-3)
    assert true_airspeed_ratio(amsl) == approx(math.sqrt(1.225 / standard), rel=1e-3)


@pytest.mark.parametrize("degrees", [0, 30, -45, 60])
def test_sink_is_drag_power_over_weight(degrees):
    mass, area, speed, bank = 2.0, 0.45, 11.0, math.radians(degrees)
    weight, pressure = mass * 9.80665, 0.5 * 1.225 * speed**2
    lift_coefficient = weight / math.cos(bank) / (pressure * area)
    drag = pressure * area * (0.05 + 0.045 * lift_coefficient**2)
    assert Polar(0.05, 0.045, 16 * mass / area).sink(speed, bank) == approx(drag * speed / weight, rel=2e-3)


def test_best_speeds_agree_with_a_search():
    speeds = np.arange(3, 15, 0.005)
    sinks = np.array([RADIAN.sink(speed) for speed in speeds])
    assert RADIAN.min_sink_speed == approx(speeds[sinks.argmin()], abs=0.01)
    assert RADIAN.best_glide_speed == approx(speeds[(speeds / sinks).argmax()], abs=0.01)


def test_a_scaled_polar_scales_sink_and_a_knife_edge_is_finite():
    assert RADIAN.scaled(1.3).sink(9, 0.4) == approx(1.3 * RADIAN.sink(9, 0.4))
    assert RADIAN.sink(9, math.pi / 2) < 10


def test_turns():
    assert radius_for(10, math.radians(45)) == approx(10.197, abs=1e-3)
    assert bank_for(9, radius_for(9, 0.5)) == approx(0.5)
    assert stall_speed(8, math.radians(60)) == approx(8 * math.sqrt(2))


@pytest.mark.parametrize(("north", "east", "source"), [(-3, 0, 0), (0, -3, 90), (3, 0, 180), (0, 3, 270)])
def test_wind_is_named_for_where_it_comes_from(north, east, source):
    assert (Wind(north, east).from_degrees, Wind(north, east).speed) == approx((source, 3))


def test_a_thermal_is_a_drifting_bell():
    thermal = Thermal(10, 20, strength=3, radius=50, time=100, drift=(1, -2))
    assert [thermal.lift_at(0), thermal.lift_at(50)] == approx([3, 3 / math.e])
    assert thermal.centre_at(110) == approx((20, 0))


def test_a_minute_of_latitude_is_a_nautical_mile():
    assert Frame(60, 0).to_local(60 + 1 / 60, 2 / 60) == approx((1852, 1852), rel=3e-3)


def test_the_date_line_is_no_wall():
    assert Frame(0, 179.999).to_local(0, -179.999) == approx((0, 222.6), abs=0.1)


@seeded
@given(st.floats(-85, 85), st.floats(-180, 180), st.floats(-2e4, 2e4), st.floats(-2e4, 2e4))
def test_places_survive_a_round_trip(lat, lon, north, east):
    frame = Frame(lat, lon)
    assert frame.to_local(*frame.to_global(north, east)) == approx((north, east), abs=1e-3)


@seeded
@given(st.floats(-50, 50), st.floats(1, 1000))
def test_bearing_undoes_offset(direction, distance):
    assert abs(wrap(direction)) <= math.pi
    assert wrap(bearing((5, 7), offset((5, 7), direction, distance)) - direction) == approx(0, abs=1e-9)


def test_distance_to_a_leg_stops_at_its_ends():
    assert [distance_to_segment(point, (0, 0), (10, 0)) for point in [(5, 2), (13, 4), (-3, -4)]] == [2, 5, 5]
    assert distance_to_segment((3, 4), (0, 0), (0, 0)) == 5


def test_ground_speed_solves_the_wind_triangle():
    assert [ground_speed(5, 0, wind) for wind in [(2, 0), (-2, 0), (0, 3), (0, 6)]] == [7, 3, 4, 0]
