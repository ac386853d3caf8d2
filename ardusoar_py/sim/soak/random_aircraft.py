"""A random airframe, with its limits, its fence and its mission, aloft under a random sky."""

import math
import random
from dataclasses import replace

from ardusoar_py.model.fence import EXCLUDE_CIRCLE, INCLUDE_POLYGON
from ardusoar_py.model.geo import Frame, offset
from ardusoar_py.model.mission import LAND, LAND_START, LOITER_TIME, LOITER_UNLIMITED, Item
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.air.convection import ConvectiveSky, Day
from ardusoar_py.sim.air.hills import HillSky
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.land import beside_hills, find_land
from ardusoar_py.sim.plan import HOME, circuit, square
from ardusoar_py.sim.simulator import Simulator

SIDE = 800.0  # The mission is a square of this side.
# These are shares of AIRSPEED_CRUISE. One day in five has the strong wind.
USUAL_WIND = (0.0, 0.55)
STRONG_WIND = (0.55, 0.85)
OVER_HILLS = 0.25  # This share of the missions in hill country cross ground that needs the motor.
LEE = 2.0


def random_aircraft(draw: random.Random, seed: int, kind: str, hills: bool = False, chosen: str = "") -> Simulator:
    drawn = draw.choice(("sitl", "radian", "sbxc"))
    airframe = AIRFRAMES[chosen or drawn]
    frame = draw.choice((HOME, Frame(64.0, -21.0), Frame(-17.0, 179.998)))
    sky = _sky(draw, seed, airframe.parameters["AIRSPEED_CRUISE"])
    values = _parameters(draw)
    cutoff = values["SOAR_ALT_CUTOFF"]
    if hills:
        floor = values["SOAR_ALT_MIN"]
        highest = cutoff - floor if draw.random() < OVER_HILLS else floor / 4
        sky = HillSky(sky, find_land(seed, beside_hills(square(SIDE), highest)), LEE)
    mission = _mission(draw, kind, cutoff, frame)
    script = draw.choice((ScriptTwin, None))
    simulator = Simulator(airframe, sky, values, mission, script=script, seed=seed, frame=frame, flaws=Flaws.real(seed))
    # By hand, the pilot flies to and fro across the middle, and would spend the day inside a pond there.
    middle = (SIDE, SIDE) if kind in ("cruise", "fbwb") else (SIDE / 2, SIDE / 2)
    pond = Item(EXCLUDE_CIRCLE, *frame.to_global(*middle), 0, draw.uniform(100, 300))
    simulator.firmware.fence_items = [*boundary(draw, frame, draw.choice((4, 4, 4, 40, 196))), pond]
    simulator.start_aloft((0, 0), cutoff)
    return simulator


def boundary(draw: random.Random, frame: Frame, points: int) -> list[Item]:
    """A square round the mission, with `points` spread along its sides."""
    low = -draw.uniform(100, 250)
    high = SIDE + draw.uniform(100, 250)
    corners = (complex(low, low), complex(high, low), complex(high, high), complex(low, high))
    sides = zip(corners, corners[1:] + corners[:1], strict=True)
    places = [start + (end - start) * step * 4 / points for start, end in sides for step in range(points // 4)]
    return [Item(INCLUDE_POLYGON, *frame.to_global(place.real, place.imag), 0, points) for place in places]


def _sky(draw: random.Random, seed: int, cruise: float) -> Air:
    share = draw.uniform(*(STRONG_WIND if draw.random() < 0.2 else USUAL_WIND))
    wind = offset((0, 0), draw.uniform(0, math.tau), share * cruise)
    if seed % 4:
        return ConvectiveSky(replace(Day.drawn(seed), wind=wind), seed)
    weather = replace(Weather.of_the_day(seed), wind=wind, turbulence=draw.uniform(0, 0.7), strength=(1.5, 5.0))
    return Sky(weather, seed)


def _parameters(draw: random.Random) -> dict[str, float]:
    floor = draw.uniform(50, 100)
    cutoff = floor + draw.uniform(50, 100)
    return {
        "SOAR_ALT_MIN": floor,
        "SOAR_ALT_CUTOFF": cutoff,
        "SOAR_ALT_MAX": cutoff + draw.uniform(40, 250),
        "SOAR_MAX_DRIFT": draw.choice((-1, 150, 400)),
        "SOAR_MAX_RADIUS": draw.choice((-1, 700, 1300)),
        "MIS_RESTART": draw.choice((0, 1)),
        "FENCE_ENABLE": draw.choice((0, 1, 1)),
        "FENCE_ACTION": 0,
        "FENCE_TYPE": draw.choice((2, 4, 6)) + draw.choice((0, 1, 8, 9)),
        "FENCE_MARGIN": draw.choice((2, 2, 10, 25)),
        "FENCE_RADIUS": 1.42 * SIDE + draw.uniform(120, 300),
        "FENCE_ALT_MAX": cutoff + draw.uniform(80, 200),
        "FENCE_ALT_MIN": floor - draw.uniform(0, 30),
        "ARSPD_USE": draw.choice((1, 1, 2)),
        "SOAR_THML_FLAP": draw.choice((0, 30)),
        "FS_SHORT_ACTN": draw.choice((0, 0, 3)),
        "TECS_OPTIONS": draw.choice((0, 0, 0, 2)),
    }


def _mission(draw: random.Random, kind: str, cutoff: float, frame: Frame) -> list[Item]:
    mission = circuit(square(SIDE), cutoff + 30, frame)
    if kind == "hold":
        command = draw.choice((LOITER_UNLIMITED, LOITER_TIME))
        mission[2] = replace(mission[2], command=command, param1=draw.uniform(100, 400), param3=60)
    elif kind == "landing":
        lap = mission[2:6]
        mark = [Item(LAND_START)] * draw.choice((0, 1))
        descent = [replace(item, alt=cutoff * (3 - leg) / 4) for leg, item in enumerate(lap)]
        descent[-1] = replace(descent[-1], command=LAND)
        mission = [*mission[:2], *lap * draw.choice((1, 2)), *mark, *descent]
    return mission
