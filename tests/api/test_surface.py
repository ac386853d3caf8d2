"""What a release promises, as docs/api.md lists it. These tables may gain entries, but never lose or change one."""

import argparse
import inspect
import re
from importlib import import_module

import pytest
from service.harness import REPOSITORY, Program

import ardusoar_py
from ardusoar_py.api import Keywords
from ardusoar_py.cli import COMMANDS
from ardusoar_py.estimation.wind import WIND_ESTIMATORS
from ardusoar_py.fleet.broker import PASSWORD, USERNAME
from ardusoar_py.guidance import STRATEGIES
from ardusoar_py.guidance.strategy import Room
from ardusoar_py.model.air import Lift, Wind
from ardusoar_py.model.events import Kind
from ardusoar_py.model.orders import ORBITS
from ardusoar_py.model.sample import Sample
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.station.parameters import NAMES
from ardusoar_py.station.readouts import STATE_NUMBERS

PAGE = (REPOSITORY / "docs" / "api.md").read_text()
MANUAL = "".join(page.read_text() for page in (REPOSITORY / "docs").glob("*.md"))

PUBLIC = "Cruise Event Leave Orbit Policy Situation Snapshot Soaring Strategy Thermal Tunable UserError soar"
OPTIONS = "strategy wind orbit observe parameters system record keep signing_key"
CALLS = {
    "soar": "(url, /, **choices)",
    "Soaring.events": "(self)",
    "Soaring.pause": "(self)",
    "Soaring.resume": "(self)",
    "Soaring.stop": "(self)",
    "Strategy": "(settings)",
    "Strategy.observe": "(self, now)",
    "Strategy.cruise": "(self, now)",
    "Strategy.begin": "(self, now, orbit)",
    "Strategy.circle": "(self, now)",
    "Strategy.end": "(self, reason)",
    "Policy.act": "(self, observation)",
    "Strategy.hint": "(self, thermal, alt)",
}
MADE = {  # Private arguments may follow these.
    "Orbit": "(north, east, radius, clockwise=True, airspeed=None",
    "Cruise": "(airspeed=None",
    "Leave": "(reason, line_up=True",
    "Tunable": "(value, low, high, unit='', meaning=''",
    "Thermal": "(north, east, strength, radius, time=0.0, drift=(0.0, 0.0)",
}
READ = {
    ardusoar_py.Soaring: "snapshot",
    ardusoar_py.Situation: "sample lift wind room netto gliding_s",
    ardusoar_py.Snapshot: "time state reason netto sample wind thermal orbit",
    ardusoar_py.Event: "time kind text data",
    Sample: "time north east alt lat lon climb airspeed true_airspeed roll pitch heading motor_on",
    Lift: "time north east alt netto sink",
    Wind: "north east speed from_degrees source sigma",
    Room: "floor ceiling waypoint objection",
}

_LINK = "connect system signing-key"
_SKY = "task seed sky ideal-sensors airframe no-script params as-is mission fence"
_MQTT = "mqtt mqtt-name mqtt-fleet mqtt-login mqtt-ca mqtt-cert mqtt-commands mqtt-alone"
_HOPS = "task airframe params sky ideal-sensors day wind-speed minutes first-seed journal jobs scheduler"
FLAGS = {
    "run": f"config {_LINK} params strategy wind orbit observe record keep saved web {_MQTT} "
    "learned from-ground station terrain",
    "check": f"{_LINK} params orbit timeout mission fence strategy from-ground companion-port out terrain",
    "setup": f"{_LINK} timeout mass wing-area ceiling sight switch runs-on companion-port no-pitot replace-mission "
    "yes rehearse out",
    "helper": "",
    "completion": "",
    "demo": f"{_SKY} strategy wind minutes out fleet web speedup sitl mass span {_MQTT}",
    "sim": f"{_SKY} port speedup parked",
    "params show": "given all",
    "params diff": f"soaring {_LINK} timeout",
    "params pull": f"force soaring {_LINK} timeout",
    "params push": f"yes backup soaring {_LINK} timeout",
    "params reference": "",
    "replay": "strategy wind params system json report igc kml csv web speedup",
    "logbook": "out params",
    "tune": "out mass wing-area params system",
    "bench soar": "task sky ideal-sensors seeds first-seed minutes sweep params airframe polar-error no-script "
    "sitl mass span speedup jobs scheduler plot json mission fence day wind-speed",
    "bench compare": f"by pairs within {_HOPS}",
    "bench train": f"out only list generations population flights pairs {_HOPS}",
    "bench papers": "quick jobs",
}
SETTINGS = (
    "ALF_FIT4 ALF_KG ALF_LAG_S ALF_RAD1 ALF_RAD3 ALF_STF ALN_SHARE AND_GAIN FENCE_GAP INR_ARM_X INR_ARM_Y INR_ARM_Z "
    "INR_CL0 INR_CLA INR_CLIP INR_CLIP_D INR_CYB INR_EIG INR_EIG_D INR_RATE PROP_CT0 PROP_CT100 PROP_CT25 PROP_CT50 "
    "PROP_CT75 PROP_DIAM RING_ALT1 RING_ALT2 RING_ALT3 RING_MC2 RING_MC3 SHR_COUNT SINK_A SINK_B SINK_C SINK_KG "
    "SPL_AHEAD SPL_DITHER SPL_DITH_S SPL_KNOT SPL_LEAD_S SPL_PLAN_S SEARCH_ALT TRI_Q_BIAS "
    "TRI_Q_WIND TRI_R HURRY MODES HOME_ALT"
)


def spelled(call):
    signature = inspect.signature(call)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    return str(inspect.Signature(bare))


def test_the_names_are_these_and_none_loads_before_use(tmp_path):
    stub = (REPOSITORY / "ardusoar_py" / "__init__.pyi").read_text()
    assert sorted(ardusoar_py.__all__) == sorted(re.findall(r" as (\w+)", stub)) == PUBLIC.split()
    for name in PUBLIC.split():
        assert getattr(ardusoar_py, name).__name__ == name and f"`{name}" in PAGE
    assert not hasattr(ardusoar_py, "Service")
    code = "import sys; from ardusoar_py import Strategy; print({'numpy', 'pymavlink', 'asyncio'} & set(sys.modules))"
    assert Program(tmp_path, "-c", code).finish() == "set()\n"


def test_calls_keep_their_arguments(monkeypatch):
    for name, arguments in CALLS.items():
        owner, _, method = name.partition(".")
        call = getattr(ardusoar_py, owner)
        assert spelled(getattr(call, method) if method else call) == arguments and f"`{method or owner}" in PAGE
    for name, arguments in MADE.items():
        assert spelled(getattr(ardusoar_py, name)).startswith(arguments) and f"`{name}{arguments})`" in PAGE
    assert Keywords.__optional_keys__ == set(OPTIONS.split()) and all(f"`{name}`" in PAGE for name in OPTIONS.split())
    assert ardusoar_py.Strategy.__abstractmethods__ == {"cruise", "circle"}
    monkeypatch.setenv("MAVLINK20", "1")  # The import sets this too, but would not undo it.
    dronekit = import_module("ardusoar_py.dronekit")
    assert (dronekit.__all__, spelled(dronekit.soar)) == (["soar"], "(vehicle, /, on_event=None, **choices)")


@pytest.mark.parametrize("kind", READ, ids=lambda kind: kind.__name__)
def test_values_keep_their_fields(kind):
    assert [name for name in READ[kind].split() if not (hasattr(kind, name) and f"`{name}" in PAGE)] == []


def flags_of(parser, command):
    groups = [action for action in parser._actions if isinstance(action, argparse._SubParsersAction)]
    if not groups:
        return {command: set(re.findall(r"--(\S+)", " ".join(parser._option_string_actions))) - {"help"}}
    parts = [flags_of(inner, f"{command} {name}") for name, inner in groups[0].choices.items()]
    return {name: flags for part in parts for name, flags in part.items()}


def test_commands_have_these_flags_and_the_manual_has_each():
    found = {}
    for command in COMMANDS:
        import_module(f"ardusoar_py.cli.{command}").configure(parser := argparse.ArgumentParser())
        found |= flags_of(parser, command)
    assert found == {command: set(flags.split()) for command, flags in FLAGS.items()}
    assert set().union(*found.values()) - set(re.findall(r"--([\w-]+)", MANUAL)) == set()


def test_words_that_users_write_down():
    assert set(STRATEGIES) == {"buzzard", "ardusoar", "aloft", "spline", "allen", "andersson"}
    assert set(WIND_ESTIMATORS) == {"autopilot", "triangle", "shear", "inertial"}
    assert (set(ORBITS), set(AIRFRAMES)) == ({"auto", "loiter", "guided"}, {"sitl", "radian", "sbxc", "f5j", "mapper"})
    assert set(Kind) == {"info", "warning", "standby", "ready", "enter", "exit", "would_enter", "would_exit"}
    states = ("standby", "cruise", "entering", "circling", "leaving", "ducking", "handing back", "observing")
    assert {state: number for number, state in enumerate((*states, "searching", "rejoining"))} == STATE_NUMBERS
    assert (USERNAME, PASSWORD) == ("ARDUSOAR_MQTT_USERNAME", "ARDUSOAR_MQTT_PASSWORD")
    assert {f"ASOAR_{name}" for name in SETTINGS.split()} <= set(NAMES)
