"""A design as JSBSim's aircraft file. JSBSim reckons in feet and pounds."""

import math

from ardusoar_py.model.atmosphere import G
from ardusoar_py.sim.aircraft.design import (
    AILERON_ROLL,
    ELEVATOR_PITCH,
    PANEL_ARM,
    PITCH_DAMPING,
    PITCH_STIFFNESS,
    Design,
)

# These are in metres and newtons.
FOOT = 0.3048
POUND = 4.448222
CONTROLS = ("aileron", "elevator", "throttle", "rudder")  # They are in the order of ArduPlane's outputs.

# The lag is in seconds, and the rate in full throws a second.
SERVO_LAG = 0.04
SERVO_RATE = 6.0
MOTOR_LAG = 0.15  # This is in seconds.
PROPELLER_SPEED = 3.0  # At this many times the cruising speed, the propeller gives no thrust.
BREAK_ANGLE = 0.07  # Over this many radians past the stall, the flow leaves the wing.
STALLED_LIFT = 0.7  # This is a share of the most lift.
INVERTED_LIFT = -0.6

_ALPHA = "aero/alpha-rad"
_SLIP = "aero/beta-rad"
_SEPARATED = "aero/separated"
_LIFT = "aero/lift"
_LEFT = "aero/left-lift"
_RIGHT = "aero/right-lift"
_ORIGIN = '<location name="{}" unit="M"><x>0</x><y>0</y><z>0</z></location>'

Term = str | float  # A term is a property's name, a piece of XML, or a number.


def aircraft_file(design: Design) -> str:
    roll_inertia = design.mass * (0.13 * design.span) ** 2
    pitch_inertia = design.mass * (1.25 * design.chord) ** 2
    return f"""<?xml version="1.0"?>
<fdm_config name="glider" version="2.0" release="PRODUCTION">
<metrics>
  <wingarea unit="M2">{design.area}</wingarea>
  <wingspan unit="M">{design.span}</wingspan>
  <chord unit="M">{design.chord}</chord>
  {_ORIGIN.format("AERORP")}
</metrics>
<mass_balance>
  <ixx unit="KG*M2">{roll_inertia}</ixx>
  <iyy unit="KG*M2">{pitch_inertia}</iyy>
  <izz unit="KG*M2">{roll_inertia + pitch_inertia}</izz>
  <emptywt unit="KG">{design.mass}</emptywt>
  {_ORIGIN.format("CG")}
</mass_balance>
<ground_reactions/>
<flight_control name="servos">
  {"".join(f"<property>fcs/{name}-asked</property>" for name in CONTROLS)}
  <channel name="servos">{"".join(map(_servo, CONTROLS))}</channel>
</flight_control>
<external_reactions>
  <force name="motor" frame="BODY">
    <function>{_thrust(design)}</function>
    {_ORIGIN.format("motor")}
    <direction><x>1</x><y>0</y><z>0</z></direction>
  </force>
</external_reactions>
<aerodynamics>
{_wing(design)}
{_forces(design)}
{_moments()}
</aerodynamics>
</fdm_config>
"""


def _servo(name: str) -> str:
    lag = MOTOR_LAG if name == "throttle" else SERVO_LAG
    return (
        f'<actuator name="fcs/{name}"><input>fcs/{name}-asked</input>'
        f"<lag>{1 / lag}</lag><rate_limit>{SERVO_RATE}</rate_limit></actuator>\n"
    )


def _thrust(design: Design) -> str:
    at_cruise = design.mass * G * design.power / design.cruise / POUND
    at_rest = at_cruise * PROPELLER_SPEED / (PROPELLER_SPEED - 1)
    by_speed = _table("velocities/vt-fps", (0.0, at_rest), (PROPELLER_SPEED * design.cruise / FOOT, 0.0))
    return _product("fcs/throttle", by_speed)


def _wing(design: Design) -> str:
    """Each half meets the air at its own angle. So rolling is damped below the stall, and feeds itself above it."""
    stall = design.stall_angle
    most = design.cruise_lift + design.lift_slope * stall
    inverted = (INVERTED_LIFT - design.cruise_lift) / design.lift_slope
    curve = (
        (min(-math.pi / 2, inverted - BREAK_ANGLE), 0.0),
        (inverted, INVERTED_LIFT),
        (stall, most),
        (stall + BREAK_ANGLE, STALLED_LIFT * most),
        (math.pi / 4, STALLED_LIFT * most),
        (math.pi / 2, 0.0),
    )
    functions = {}
    for side, arm in (("left", -PANEL_ARM), ("right", PANEL_ARM)):
        functions[f"aero/{side}-alpha"] = _sum(_ALPHA, _product(2 * arm, _rate("p")))
        functions[f"aero/{side}-lift"] = _table(f"aero/{side}-alpha", *curve)
    functions[_LIFT] = _product(0.5, _sum(_LEFT, _RIGHT))
    functions[_SEPARATED] = _table(_ALPHA, (stall, 0.0), (stall + BREAK_ANGLE, 1.0))
    return "\n".join(f'<function name="{name}">{body}</function>' for name, body in functions.items())


def _forces(design: Design) -> str:
    polar = design.airframe.polar
    flat_plate = _sum(0.1, _product(1.3, _sine(_ALPHA), _sine(_ALPHA)))
    drag = _sum(
        polar.cd0,
        _product(polar.b, _LIFT, _LIFT),
        _product(0.4, _sine(_SLIP), _sine(_SLIP)),
        _product(_SEPARATED, flat_plate),
    )
    return _axis("LIFT", _LIFT) + _axis("DRAG", drag) + _axis("SIDE", _product(-0.35, _sine(_SLIP)))


def _moments() -> str:
    roll = _sum(
        _product(PANEL_ARM / 2, _sum(_LEFT, _product(-1.0, _RIGHT))),
        _product(AILERON_ROLL, "fcs/aileron", _sum(1.0, _product(-0.7, _SEPARATED))),
        _product(-0.12, _sine(_SLIP)),  # This is the dihedral.
        _product(0.25, _LIFT, _rate("r")),  # The outer wing flies faster.
    )
    pitch = _sum(
        _product(-PITCH_STIFFNESS, _sine(_ALPHA)),
        _product(-PITCH_DAMPING, _rate("q")),
        _product(ELEVATOR_PITCH, "fcs/elevator"),
        _product(-0.06, _SEPARATED),  # The nose falls at the stall.
    )
    yaw = _sum(
        _product(0.08, _sine(_SLIP)),
        _product(-0.06, _rate("r")),
        _product(-0.125, _LIFT, _rate("p")),  # This is adverse yaw.
        _product(0.03, "fcs/rudder"),
    )
    span, chord = "metrics/bw-ft", "metrics/cbarw-ft"
    return _axis("ROLL", span, roll) + _axis("PITCH", chord, pitch) + _axis("YAW", span, yaw)


def _axis(name: str, *factors: Term) -> str:
    body = _product("aero/qbar-area", *factors)
    return f'<axis name="{name}"><function name="aero/total/{name.lower()}">{body}</function></axis>\n'


def _rate(axis: str) -> str:
    """A rate of turning, made free of size and speed."""
    return _product(f"velocities/{axis}-aero-rad_sec", "aero/ci2vel" if axis == "q" else "aero/bi2vel")


def _table(by: str, *rows: tuple[float, float]) -> str:
    data = "\n".join(f"{key:.6f} {value:.6f}" for key, value in rows)
    return f"<table><independentVar>{by}</independentVar><tableData>\n{data}\n</tableData></table>"


def _sum(*terms: Term) -> str:
    return f"<sum>{''.join(map(_xml, terms))}</sum>"


def _product(*terms: Term) -> str:
    return f"<product>{''.join(map(_xml, terms))}</product>"


def _sine(term: Term) -> str:
    return f"<sin>{_xml(term)}</sin>"


def _xml(term: Term) -> str:
    if not isinstance(term, str):
        return f"<value>{term}</value>"
    return term if term.startswith("<") else f"<property>{term}</property>"
