"""What an accelerometer feels on a gliding wing. Body axes are forward, right and down."""

import math
from dataclasses import dataclass

import numpy as np

from ardusoar_py.model.arrays import Array
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.polar import Polar
from ardusoar_py.settings.layers import Settings


@dataclass(frozen=True, slots=True)
class WingForces:
    polar: Polar
    lift_at_zero: float  # This is the lift coefficient with the air along the forward axis.
    lift_slope: float
    side_slope: float

    @staticmethod
    def of(settings: Settings) -> "WingForces":
        polar = settings.polar
        lift = settings["ASOAR_INR_CL0"] or polar.k / settings["AIRSPEED_CRUISE"] ** 2
        return WingForces(polar, lift, settings["ASOAR_INR_CLA"], settings["ASOAR_INR_CYB"])

    def force(self, air: Array, thin_air: float = 1.0) -> tuple[Array, Array]:
        """Force per mass at a velocity through the air, and its Jacobian. `thin_air` is true over indicated speed."""
        u, v, w = air.tolist()
        plane = u * u + w * w
        square = u * u + v * v + w * w
        attack = math.atan2(w, u)
        slip = math.atan2(v, math.sqrt(plane))
        cos, sin = math.cos(attack), math.sin(attack)
        lift = self.lift_at_zero + self.lift_slope * attack
        drag = self.polar.cd0 + self.polar.b * lift * lift
        forward, down = lift * sin - drag * cos, -lift * cos - drag * sin
        shape = np.array([forward, self.side_slope * slip, down])

        lift_rate = self.lift_slope
        drag_rate = 2 * self.polar.b * lift * self.lift_slope
        by_attack = (lift_rate * sin - drag_rate * cos - down, 0.0, forward - lift_rate * cos - drag_rate * sin)
        jacobian = np.outer(shape, 2 * air) + np.outer(by_attack, (-w, 0.0, u)) * (square / plane)
        jacobian[1] += np.array([-u * v, plane, -w * v]) * (self.side_slope / math.sqrt(plane))
        scale = G / (self.polar.k * thin_air**2)
        return scale * square * shape, scale * jacobian


def to_body(roll: float, pitch: float, heading: float) -> Array:
    """The rotation from north, east and down."""
    (cr, sr), (cp, sp), (ch, sh) = ((math.cos(angle), math.sin(angle)) for angle in (roll, pitch, heading))
    return np.array(
        [
            [cp * ch, cp * sh, -sp],
            [sr * sp * ch - cr * sh, sr * sp * sh + cr * ch, sr * cp],
            [cr * sp * ch + sr * sh, cr * sp * sh - sr * ch, cr * cp],
        ]
    )


def lever_force(arm: Array, rates: Array, rates_change: Array) -> Array:
    """What a sensor at `arm` from the centre of gravity feels over one that is on it."""
    return np.asarray(np.cross(rates_change, arm) + rates * (rates @ arm) - arm * (rates @ rates))
