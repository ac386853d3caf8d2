"""The flags that describe a simulated aircraft and its day."""

from argparse import ArgumentParser, Namespace

from ardusoar_py.cli import common
from ardusoar_py.sim.airframe import AIRFRAMES
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.script import ScriptTwin
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sky import Sky


def add_simulator(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", type=common.whole, default=1, help="which day's sky (default: 1)")
    parser.add_argument("--airframe", choices=AIRFRAMES, default="sitl", help="default: SITL's glider")
    parser.add_argument("--no-script", action="store_true", help="an autopilot with no ardusoar.lua on board")
    common.add_params(parser, "a parameter file for the simulated autopilot; repeatable")


def make_simulator(arguments: Namespace, values: dict[str, float]) -> Simulator:
    values = DAY | values
    mission = circuit(alt=values["SOAR_ALT_CUTOFF"] + 50)
    script = None if arguments.no_script else ScriptTwin
    sky = None if values.get("SIM_THML_SCENARI") else Sky.of_the_day(arguments.seed)
    return Simulator(AIRFRAMES[arguments.airframe], sky, values, mission, script=script, seed=arguments.seed)
