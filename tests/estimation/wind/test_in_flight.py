"""Each estimator behind the real link: on the embedded simulator, and on ArduPlane SITL."""

import math

import pytest

from ardusoar_py.companion import Companion, Options
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sitl.process import Sitl, find_arduplane

needs_sitl = pytest.mark.skipif(find_arduplane() is None, reason="there is no ArduPlane SITL here")
WIND = (2.0, 2 * math.sqrt(3))  # It blows at 4 m/s from 240 degrees.
SITL_AIR = {"SIM_THML_SCENARI": 0, "SIM_WIND_SPD": 4, "SIM_WIND_DIR": 240}


class Circles:
    """Counts the circles that a companion has seen."""

    def __init__(self, companion):
        self._turned, self._heading = 0.0, None
        companion.on_step.append(self._step)

    def _step(self, snapshot):
        if sample := snapshot.sample:
            if self._heading is not None:
                self._turned += math.remainder(sample.heading - self._heading, math.tau)
            self._heading = sample.heading

    def two(self):
        return abs(self._turned) >= 2 * math.tau


def observer(station, wind):
    """On the station's own wire, so that it keeps step with SITL on a busy machine."""
    companion = Companion(Options(wind=wind, observe=True), station.outbox.send)
    station.on_message.append(lambda message: companion.hear(message, station.time))
    return companion


def shown_exponent(companion):
    return float(companion.snapshot.wind.source.split()[2])


@pytest.mark.parametrize("name", ["triangle", "inertial"])
def test_two_circles_in_a_simulated_thermal(name):
    simulator = Simulator(AIRFRAMES["sitl"], Sky(Weather(WIND), placed=[Updraft(150, 0, 3, 120, drift=WIND)]))
    flight = Flight(simulator, Options(wind=name))
    simulator.start_aloft((0, 0), 150)
    assert flight.fly(120, Circles(flight.companion).two)
    wind = flight.companion.snapshot.wind
    assert wind.source == name
    assert math.dist(wind.vector, WIND) < min(0.5, 3 * wind.sigma)


def test_a_simulated_climb_and_glide_through_a_square_root():
    simulator = Simulator(AIRFRAMES["sitl"], Sky(Weather(WIND, shear=0.5)), {"SOAR_ALT_CUTOFF": 200})
    flight = Flight(simulator, Options(wind="shear"))
    simulator.launch()
    assert flight.fly(200, lambda: simulator.glider.alt > 195)
    assert flight.fly(300, lambda: simulator.glider.alt < 55)
    assert shown_exponent(flight.companion) == pytest.approx(0.5, abs=0.1)


@pytest.mark.sitl
@needs_sitl
def test_two_circles_on_sitl():
    with Sitl({**SITL_AIR, "SOAR_ALT_CUTOFF": 200}, script=False) as sitl:
        station = sitl.station
        station.upload(circuit())
        station.launch()
        assert station.until(lambda: station.fix.alt > 195, 200)
        station.set_parameter("THR_MAX", 0)
        station.fly(10)
        station.set_mode(Mode.LOITER)
        companions = {name: observer(station, name) for name in ("triangle", "inertial")}  # They have seen nothing yet.
        assert station.until(Circles(companions["inertial"]).two, 100)
    for name, companion in companions.items():
        wind = companion.snapshot.wind
        print(wind, math.dist(wind.vector, WIND))
        assert wind.source == name
        assert math.dist(wind.vector, WIND) < min(0.5, 3 * wind.sigma)


@pytest.mark.sitl
@needs_sitl
def test_a_climb_and_glide_through_sitls_square_root():
    air = {**SITL_AIR, "SIM_WIND_SPD": 5, "SIM_WIND_DIR": 320, "SIM_WIND_T": 0, "SIM_WIND_T_ALT": 220}
    with Sitl({**air, "SOAR_ALT_CUTOFF": 200}, script=False) as sitl:
        station = sitl.station
        station.upload(circuit())
        companion = observer(station, "shear")
        station.fly(10)  # It must hear the take-off too.
        station.launch()
        assert station.until(lambda: station.fix.alt > 195, 200)
        assert station.until(lambda: station.fix.alt < 55, 300)
    print(companion.snapshot.wind)
    assert shown_exponent(companion) == pytest.approx(0.5, abs=0.1)
