"""The first motor run is the launch, and lift does not cut it short."""

import pytest

from ardusoar_py.companion import Options
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator


@pytest.mark.parametrize(("waypoint_alt", "top"), [(300, 200), (120, 120)], ids=["to the cutoff", "to a low mission"])
def test_the_first_circle_waits_for_the_top_of_the_launch(waypoint_alt, top):
    sky = Sky(Weather((0, 0)), 0, [Updraft(north, 0, 3, 80) for north in range(300, 2000, 300)])
    band = {"SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 200, "SOAR_ALT_MAX": 600}
    simulator = Simulator(AIRFRAMES["sitl"], sky, band, circuit(((3000, 0), (3000, 500)), waypoint_alt))
    flight, highest = Flight(simulator, Options()), 0
    flight.fly(10)
    simulator.launch()
    while simulator.firmware.mode not in (Mode.LOITER, Mode.GUIDED) and simulator.time < 240:
        flight.step()
        highest = max(highest, simulator.glider.alt)
    assert simulator.time < 240 and highest > top - 5
