"""SITL's first thermal, 2 m/s and 80 m wide, met head on in the simulator."""

import math

from ardusoar_py.companion import Options
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator

CORE = (-180, -260)


def approaching(alt=200.0, script=True, sky=None, **values):
    """Gliding south, 400 m short of the core."""
    values = {"SIM_THML_SCENARI": 1, "SOAR_ALT_MIN": 30, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 2000, **values}
    mission = circuit([(-6000, CORE[1])], alt=450)
    simulator = Simulator(AIRFRAMES["sitl"], sky, values, mission, script=ScriptTwin if script else None)
    simulator.start_aloft((CORE[0] + 400, CORE[1]), alt, math.pi)
    return simulator


def encounter(simulator, **options):
    return Flight(simulator, Options("ardusoar", **options))


def of_kind(events, kind):
    return [event for event in events if event.kind is kind]
