"""The whole companion, gliding north in the simulator along a lane that has no end."""

from collections.abc import Mapping

from ardusoar_py.companion import Options
from ardusoar_py.sim.air.sky import Sky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator

START_ALT = 350.0
BAND = {"SOAR_ALT_MIN": 50.0, "SOAR_ALT_CUTOFF": 200.0, "SOAR_ALT_MAX": 1500.0}


def lane(
    strategy: str,
    airframe: str,
    sky: Sky,
    parameters: Mapping[str, float] | None = None,
    *,
    script: bool = True,
    seed: int = 0,
) -> Flight:
    """It starts above the origin, at sea level's field, and `parameters` are laid over the vehicle's."""
    mission = circuit([(50_000, 0), (50_000, 1000)])
    simulator = Simulator(
        AIRFRAMES[airframe], sky, BAND, mission, script=ScriptTwin if script else None, seed=seed, field_amsl=0.0
    )
    simulator.start_aloft((0, 0), START_ALT)
    return Flight(simulator, Options(strategy, parameters=parameters or {}))
