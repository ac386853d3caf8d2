"""A whole aircraft, worked out from the little that an owner knows: its polar, speeds, mass and span."""

import math
from dataclasses import dataclass

from ardusoar_py.errors import UserError
from ardusoar_py.model.atmosphere import SEA_LEVEL_DENSITY, G
from ardusoar_py.sim.aircraft.airframe import Airframe

USUAL_SPAN = 2.0  # This is in metres.
SPAN_EFFICIENCY = 0.85
ASPECT_RATIOS = (3.0, 40.0)  # They run from a flying wing to an open-class sailplane.
HIGHEST_STALL_ANGLE = 0.7  # This is in radians.
TOW_POWER = 4.5  # This is in m/s of energy height.

# Typical of a model glider with a tail. A control's figure is for its full throw, and the rest are per radian.
PANEL_ARM = 0.22  # Each half of the wing lifts at this share of the span from the middle.
AILERON_ROLL = 0.09
ELEVATOR_PITCH = 0.35
PITCH_STIFFNESS = 0.7
PITCH_DAMPING = 14.0


@dataclass(frozen=True)
class Design:
    airframe: Airframe
    mass: float  # This is in kilograms.
    span: float  # This is in metres.

    @property
    def area(self) -> float:
        return self.mass / _wing_loading(self.airframe)

    @property
    def chord(self) -> float:
        return self.area / self.span

    @property
    def aspect_ratio(self) -> float:
        return self.span / self.chord

    @property
    def cruise(self) -> float:
        return self.airframe.parameters["AIRSPEED_CRUISE"]

    @property
    def lift_slope(self) -> float:
        """Per radian, by lifting-line theory."""
        return math.tau * self.aspect_ratio / (self.aspect_ratio + 2)

    @property
    def cruise_lift(self) -> float:
        """The wing is rigged to give this lift coefficient with the fuselage along the path."""
        return self.airframe.polar.k / self.cruise**2

    @property
    def stall_angle(self) -> float:
        most_lift = self.airframe.polar.k / max(self.airframe.stall, 0.1) ** 2
        return min((most_lift - self.cruise_lift) / self.lift_slope, HIGHEST_STALL_ANGLE)

    @property
    def power(self) -> float:
        """In m/s of energy height at the cruising speed. With no motor, it is the tow's."""
        return self.airframe.motor_power or TOW_POWER

    @property
    def roll_rate(self) -> float:
        """In rad/s, with full aileron at the cruising speed."""
        damping = 2 * self.lift_slope * PANEL_ARM**2
        return AILERON_ROLL / damping * 2 * self.cruise / self.span

    @property
    def pitch_rate(self) -> float:
        """In rad/s, with full elevator at the cruising speed, if the wing did not stall."""
        stiffness = PITCH_STIFFNESS * self.airframe.polar.k / (G * self.lift_slope * self.cruise)
        damping = PITCH_DAMPING * self.chord / (2 * self.cruise)
        return ELEVATOR_PITCH / (stiffness + damping)


def design_for(airframe: Airframe, mass: float | None, span: float | None, notes: list[str]) -> Design:
    """The polar fixes the wing loading and suggests an aspect ratio, so either of mass and span gives the other."""
    loading = _wing_loading(airframe)
    if airframe.size:
        usual_mass, usual_span = airframe.size
        aspect_ratio = usual_span**2 * loading / usual_mass
    else:
        usual_span = USUAL_SPAN
        aspect_ratio = _aspect_ratio(airframe)
    lacking = [flag for flag, value in (("--mass", mass), ("--span", span)) if value is None]
    if span is None:
        span = usual_span if mass is None else math.sqrt(aspect_ratio * mass / loading)
    if mass is None:
        mass = loading * span * span / aspect_ratio
    design = Design(airframe, mass, span)
    _check(design)
    advice = f" Give {' and '.join(lacking)} if yours differs." if lacking else ""
    notes.append(f"It weighs {mass:.2f} kg, with {span:.2f} m of span and {design.area:.2f} m2 of wing.{advice}")
    return design


def usual_mass(airframe: Airframe) -> float:
    """In kg, where the owner has not said."""
    return airframe.size[0] if airframe.size else _wing_loading(airframe) * USUAL_SPAN**2 / _aspect_ratio(airframe)


def _aspect_ratio(airframe: Airframe) -> float:
    return min(max(1 / (math.pi * SPAN_EFFICIENCY * airframe.polar.b), 5.0), 30.0)


def _wing_loading(airframe: Airframe) -> float:
    """In kg/m2."""
    return airframe.polar.k * SEA_LEVEL_DENSITY / (2 * G)


def _check(design: Design) -> None:
    if not (0.02 <= design.mass <= 1000 and 0.3 <= design.span <= 35):
        raise UserError(
            f"a glider of {design.mass:.3g} kg and {design.span:.3g} m of span cannot be simulated. "
            "Give --mass in kilograms, from 0.02 to 1000, and --span in metres, from 0.3 to 35."
        )
    if not ASPECT_RATIOS[0] <= design.aspect_ratio <= ASPECT_RATIOS[1]:
        raise UserError(
            f"with SOAR_POLAR_K={design.airframe.polar.k:g}, {design.mass:g} kg needs {design.area:.2f} m2 of wing, "
            f"and no such wing spans {design.span:g} m. Check --mass, --span and SOAR_POLAR_K."
        )
    if design.airframe.stall >= design.cruise:
        raise UserError(
            f"the aircraft would stall at {design.airframe.stall:.1f} m/s, and so cannot cruise at {design.cruise:g}. "
            "Check AIRSPEED_STALL, AIRSPEED_MIN and AIRSPEED_CRUISE."
        )
