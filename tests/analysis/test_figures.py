"""The report's figures, against flights in closed form and a simulated day."""

import numpy as np
import pytest
from logs.logbook import POLAR, Leg, fly, record, saved, tlog

from ardusoar_py.analysis.figures import measure_flight
from ardusoar_py.analysis.replay import replay
from ardusoar_py.companion import Options
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.plan import HOME, circuit
from ardusoar_py.sim.simulator import Simulator


def test_a_glide_and_a_climb(tmp_path):
    points = fly([Leg(100), Leg(100, lift=2.5, circle_s=20, mode=Mode.THERMAL)], wind=0, alt=200)
    log = saved(tmp_path, tlog(points, texts=[(5, "Reached waypoint #2 dist 9m"), (9, "Passed waypoint #3 dist 60m")]))
    figures = measure_flight(replay(log, "ardusoar"))
    assert figures.distance == pytest.approx(sum(abs(point.velocity) for point in points) * 0.2, rel=0.01)
    assert (figures.waypoints, figures.circling) == (2, pytest.approx(0.5, abs=0.01))
    assert figures.mean_climb == pytest.approx(points[750].climb, abs=0.03)
    assert figures.glide_ratio == pytest.approx(10 / POLAR.sink(10), rel=0.02)
    assert (figures.charge, figures.saving, figures.least_in_hand) == (None, None, None)


def test_the_estimate_of_the_saving_is_near_the_same_day_flown_without_soaring(tmp_path):
    def aircraft():
        values = {"SIM_THML_SCENARI": 1, "SOAR_ALT_MIN": 60, "SOAR_ALT_CUTOFF": 100, "SOAR_ALT_MAX": 250}
        simulator = Simulator(AIRFRAMES["sitl"], None, values, circuit([(-360, -520), (-360, 3000)], 200))
        simulator.launch()
        return simulator

    soaring, plain = aircraft(), aircraft()
    flight = replay(record(soaring, Options(parameters={"ASOAR_HOME_ALT": 10}), tmp_path, 330)[0])
    plain.firmware.switch = Switch.MIDDLE
    while plain.time < 330:
        plain.step()
    figures = measure_flight(flight)
    assert figures.saving.plain_motor_s == pytest.approx(plain.motor_s, rel=0.25)
    assert 15 < figures.saving.motor_s < plain.motor_s and not figures.saving.flown
    assert figures.saving.charge / figures.saving.motor_s == pytest.approx(18 / 3.6, rel=0.15)
    assert figures.charge == pytest.approx((0.5 * 330 + 18 * soaring.motor_s) / 3.6, rel=0.15)
    assert figures.least_in_hand == pytest.approx(np.nanmin(flight.track.in_hand[~flight.track.motor]))
    assert (len(flight.log.plan.mission), flight.log.plan.home) == (6, pytest.approx((HOME.lat, HOME.lon)))
