"""The dynamic soaring loop that Liu and Gao fly but do not give: found by collocation, and followed by LQR."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize

from ardusoar_py.errors import UserError
from ardusoar_py.estimation.wind.shear_paper import LOWEST, PointMass
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.atmosphere import G

# These limits are from the paper's Table 1.
MOST_LOAD = 5.0
MOST_BANK = math.radians(75)
MOST_PATH = math.radians(70)
MOST_LIFT = 1.5
NODES = 17
STEP_S = 0.1

_SCALES = np.array([30, 1, 1, 100, 100, 100, 1, 1])[:, None]  # Six states come first, then two controls.
_TOLERATED = np.array([5, 0.3, 0.3, 10, 20, 20, 0.3, 0.5])  # Bryson's rule makes the LQR's weights from these.


@dataclass(frozen=True)
class Loop:
    """One period, every STEP_S."""

    states: Array
    controls: Array
    gains: Array
    least_wind: float  # This is the weakest wind, at the reference height, in which the loop closes.

    def steer(self, step: int, state: Array) -> Array:
        lift, bank = self.controls[step] - self.gains[step] @ (state - self.states[step])[:6]
        most_lift = min(MOST_LIFT, MOST_LOAD * G / (PointMass().loading * state[0] ** 2))
        return np.array([np.clip(lift, 0, most_lift), np.clip(bank, -MOST_BANK, MOST_BANK)])


def find_loop() -> Loop:
    """The closed loop that needs the least wind, with an exponent of one."""
    result = minimize(
        lambda unknowns: unknowns[-1],
        _first_guess(),
        jac=lambda unknowns: np.eye(len(unknowns))[-1],
        method="SLSQP",
        bounds=_bounds(),
        constraints=[{"type": "eq", "fun": _defects}, {"type": "ineq", "fun": _load_to_spare}],
        options={"maxiter": 400, "ftol": 1e-7},
    )
    if np.abs(_defects(result.x)).max() > 1e-4:
        raise UserError(f"SciPy found no soaring loop: {result.message}. Try a newer SciPy.")
    nodes, period, wind = _unpack(result.x)
    path = CubicSpline(np.linspace(0, period, NODES), nodes.T)(np.arange(0, period, STEP_S))
    states = np.column_stack([path[:, :6], np.ones(len(path))])
    controls = path[:, 6:]
    return Loop(states, controls, _gains(states, controls), wind)


def _unpack(unknowns: Array) -> tuple[Array, float, float]:
    return unknowns[:-2].reshape(8, NODES) * _SCALES, 10 * float(unknowns[-2]), float(unknowns[-1])


def _first_guess() -> Array:
    """A tilted circle that climbs into the wind and dives with it."""
    turn = np.linspace(0, math.tau, NODES)
    rise = (1 - np.cos(turn)) / 2
    level = np.ones(NODES)
    states = [65 - 45 * rise, turn - math.pi, 0.6 * np.sin(turn), LOWEST + 200 * rise, -300 * rise, -150 * np.sin(turn)]
    return np.append(np.array([*states, 0.6 * level, 0.8 * level]) / _SCALES, [2.4, 0.7])


def _bounds() -> list[tuple[float, float]]:
    high = np.array([110, 7, MOST_PATH, 500, 900, 900, MOST_LIFT, MOST_BANK])[:, None] * np.ones(NODES)
    low = np.array([5, -7, -MOST_PATH, LOWEST, -900, -900, 0, -MOST_BANK])[:, None] * np.ones(NODES)
    low[3:6, 0] = high[3:6, 0] = LOWEST, 0, 0  # The loop starts at the bottom.
    return [*zip((low / _SCALES).flat, (high / _SCALES).flat, strict=True), (1.0, 3.0), (0.05, 2.0)]


def _defects(unknowns: Array) -> Array:
    """Hermite-Simpson's misses between the nodes, and the gap between the two ends."""
    nodes, period, wind = _unpack(unknowns)
    model = PointMass(reference_wind=wind)
    span = period / (NODES - 1)

    def rates(points: Array) -> Array:
        return model.rates(np.vstack([points[:6], np.ones(points.shape[1])]), points[6:])[:6]

    ends = rates(nodes)
    middles = (nodes[:, 1:] + nodes[:, :-1]) / 2
    middles[:6] -= span / 8 * np.diff(ends)
    misses = np.diff(nodes[:6]) - span / 6 * (ends[:, 1:] + 4 * rates(middles) + ends[:, :-1])
    gap = nodes[:, -1] - nodes[:, 0] - math.tau * np.eye(8)[1]
    return np.append(misses / _SCALES[:6], gap / _SCALES[:, 0])


def _load_to_spare(unknowns: Array) -> Array:
    nodes = _unpack(unknowns)[0]
    return np.asarray(MOST_LOAD - PointMass().loading * nodes[0] ** 2 * nodes[6] / G)


def _gains(states: Array, controls: Array) -> Array:
    state_cost = np.diag(_TOLERATED[:6] ** -2.0)
    control_cost = np.diag(_TOLERATED[6:] ** -2.0)
    cost = state_cost
    gains = np.zeros((len(states), 2, 6))
    for step in 2 * list(reversed(range(len(states)))):  # We go round twice, so that the end knows of the next loop.
        by_state, by_control = PointMass().jacobians(states[step], controls[step])
        carry = np.eye(6) + STEP_S * by_state[:6, :6]
        push = STEP_S * by_control[:6]
        gains[step] = np.linalg.solve(control_cost + push.T @ cost @ push, push.T @ cost @ carry)
        cost = state_cost + carry.T @ cost @ (carry - push @ gains[step])
    return gains
