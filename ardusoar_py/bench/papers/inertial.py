"""The patent's claims for its integrator: errors decay as its eigenvalues say, and it comes straight off the clip.

A glider circles at a steady airspeed, and the force model is right. The patent gives settings but no results, so the
published figures here are those settings.
"""

import math
from collections.abc import Callable

import numpy as np

from ardusoar_py.bench.papers import PublishedFigure
from ardusoar_py.bench.pool import Pool
from ardusoar_py.estimation.wind.forces import WingForces, to_body
from ardusoar_py.estimation.wind.integrator import WindIntegrator
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.atmosphere import G
from ardusoar_py.settings.layers import Settings

RATE = 1.2
CLIP = 10.3
CLIP_DOWN = 0.3048
EIGENVALUES = (-2.0, -4.0, -8.0)  # These are for north and east. Those for down are a tenth as large.
PATENT_STEP_S = 0.02
TELEMETRY_STEP_S = 0.2
AIR = np.array([12.0, 0.0, 0.3])
BANK = math.radians(25)
GALE = 13.0
GALE_S = 20.0
LULL = 8.0
CLOSE = 0.5  # This is in m/s.


def follow(
    wind: Callable[[float], Array], seconds: float, step: float, eigenvalue: float = -4.0, anti_windup: bool = True
) -> tuple[Array, Array]:
    """Times, and the error of an estimate that starts from zero under the patent's limits."""
    limits = {"ASOAR_INR_RATE": RATE, "ASOAR_INR_CLIP": CLIP, "ASOAR_INR_CLIP_D": CLIP_DOWN}
    settings = Settings({"ASOAR_INR_EIG": eigenvalue, "ASOAR_INR_EIG_D": eigenvalue / 10, **limits})
    integrator = WindIntegrator(settings, np.zeros(3), anti_windup)
    force = WingForces.of(settings).force(AIR)[0]
    times = np.arange(1, round(seconds / step) + 1) * step
    errors = []
    for time in times:
        rotation = to_body(BANK, 0.0, time * G * math.tan(BANK) / AIR[0])
        integrator.integrate(integrator.error(AIR @ rotation + wind(time), rotation, force, 1.0), step)
        errors.append(integrator.wind - wind(time))
    return np.asarray(times, dtype=np.float64), np.array(errors)


def decay(axis: int, eigenvalue: float, step: float) -> float:
    """The measured eigenvalue, over three time constants of an error too small to meet the rate limit."""
    seconds = 3 / -eigenvalue * (10 if axis == 2 else 1)
    times, errors = follow(lambda _: 0.1 * np.eye(3)[axis], seconds, step, eigenvalue)
    return float(np.polyfit(times, np.log(np.abs(errors[:, axis])), 1)[0])


def after_gale(anti_windup: bool) -> tuple[Array, Array]:
    """The minute after a gale beyond the clip has dropped: seconds since, and the size of the error."""
    times, errors = follow(
        lambda time: np.array([GALE if time <= GALE_S else LULL, 0, 0]), GALE_S + 60, PATENT_STEP_S, -4.0, anti_windup
    )
    return times[times > GALE_S] - GALE_S, np.linalg.norm(errors[times > GALE_S], axis=1)


def run(pool: Pool, quick: bool) -> list[PublishedFigure]:
    """It takes a second or so, so it needs neither the pool nor a quick form."""
    figures = []
    for eigenvalue in EIGENVALUES:
        for axis, name in enumerate(("north", "east", "down")):
            wanted = eigenvalue / 10 if name == "down" else eigenvalue
            ours = decay(axis, eigenvalue, PATENT_STEP_S)
            figures.append(PublishedFigure(f"Decay of the {name} error, set to {wanted:g}", ours, wanted, "1/s"))
    (times, errors) = after_gale(True)
    (_, wound_up) = after_gale(False)
    limited = f"The rate limit alone takes {(CLIP - LULL - CLOSE) / RATE:.1f} s."
    swinging = "The integral winds up behind the limits, and the estimate swings from clip to clip."
    return [
        *figures,
        PublishedFigure("Decay of the north error at 5 Hz, set to -4", decay(0, -4.0, TELEMETRY_STEP_S), -4.0, "1/s"),
        PublishedFigure(
            "Recovery from the clip to within 0.5 m/s", float(times[errors > CLOSE][-1]), None, "s", limited
        ),
        PublishedFigure("Mean error in the minute after the clip", float(errors.mean()), None, "m/s"),
        PublishedFigure("The same without anti-windup", float(wound_up.mean()), None, "m/s", swinging),
    ]
