"""Bird and Langelaan's simulation: a glider whose inner loops are perfect, with a noisy variometer and no limits."""

import math
import random
from collections.abc import Mapping

from ardusoar_py.control.limits.airspace import Airspace
from ardusoar_py.guidance.centring import Centring
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.guidance.turning import TurnPlan, steepest_bank
from ardusoar_py.model.air import Lift, Wind
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import Point, bearing, offset, wrap
from ardusoar_py.model.known import KnownAircraft
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES

STEP_S = 0.2
NOISE = 0.5  # This is in m/s.
LEAD = 20.0  # The aircraft aims this many metres ahead on a circle.


def sbxc_settings(parameters: Mapping[str, float] | None = None) -> Settings:
    """The autopilot has no lag here, so the spline's goal is the paper's 15 degrees ahead."""
    return Settings({**AIRFRAMES["sbxc"].parameters, "SOAR_MIN_CRSE_S": 0, "ASOAR_SPL_LEAD_S": 0, **(parameters or {})})


def _hold(orbit: Orbit, sample: Sample) -> TurnPlan:
    ahead = min(LEAD / orbit.radius, 1.0) * (1 if orbit.clockwise else -1)
    goal = offset(orbit.centre, bearing(orbit.centre, sample.position) + ahead, orbit.radius)
    off_track = min(max(wrap(bearing(sample.position, goal) - sample.heading), -math.pi / 2), math.pi / 2)
    chord = 2 * orbit.radius * abs(math.sin(ahead / 2))
    return TurnPlan(2 * sample.airspeed**2 / chord * math.sin(off_track), orbit.airspeed or sample.airspeed)


def fly(law: Centring, updraft: Updraft, place: Point, heading: float, seconds: float, seed: int) -> list[float]:
    """The climb at each step. Once the law has begun to turn, it is never asked whether to leave."""
    settings = law.settings
    noise = random.Random(seed)
    climbs = []
    room = Airspace(settings)
    calm = Wind()
    steepest = steepest_bank(settings)
    speed = settings["AIRSPEED_CRUISE"]
    bank = 0.0
    for step in range(1, round(seconds / STEP_S) + 1):
        time = step * STEP_S
        swing = G * math.tan(bank) / speed * STEP_S
        place = offset(place, heading + swing / 2, speed * STEP_S)
        heading = heading + swing
        air = updraft.lift(time, *place, 0.0)
        sink = settings.polar.sink(speed, bank)
        climbs.append(air - sink)
        netto = air + noise.gauss(0, NOISE)
        sample = Sample(time, *place, 0.0, *offset((0, 0), heading, speed), air - sink, speed, speed, bank, 0, heading)
        lift = Lift(time, *place, 0.0, netto, netto - sink, sink, STEP_S)
        now = Situation(sample, lift, calm, room, netto, time, KnownAircraft(settings.polar), netto, lift.sink)
        law.observe(now)
        if law.began is None and isinstance(wish := law.cruise(now), Orbit):
            law.begin(now, wish)
        if law.began is not None:
            order = law.steer(now)
            turn = _hold(order, sample) if isinstance(order, Orbit) else order
            bank = min(max(math.atan(turn.acceleration / G), -steepest), steepest)
            speed = max(turn.airspeed, settings["AIRSPEED_MIN"] / math.sqrt(math.cos(bank)))
    return climbs
