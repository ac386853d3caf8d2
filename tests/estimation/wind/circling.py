"""Samples of a glider in closed form, for the wind estimators to read."""

import math
from dataclasses import replace

import numpy as np

from ardusoar_py.estimation.wind import make_wind_estimator
from ardusoar_py.estimation.wind.forces import WingForces, to_body
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

NAMES = ("triangle", "shear", "inertial")
WIND = (3.0, -4.0)
AIRSPEED = 12.0


def estimator(name, **overrides):
    return make_wind_estimator(name, Settings(overrides))


def circling(seconds, wind=lambda time, alt: WIND, alt=lambda time: 200.0, step=0.2, turn=0.3, pitot=1.0, compass=0.0):
    """`wind` may have a third part, down. The accelerometer agrees with the default force model."""
    air, roll = np.array([AIRSPEED, 0.0, 0.0]), math.atan(turn * AIRSPEED / G)
    force = tuple(WingForces.of(Settings()).force(air)[0])
    for time in np.arange(0, seconds, step).tolist():
        north, east, down = air @ to_body(roll, 0.0, turn * time) + (*wind(time, alt(time)), 0.0)[:3]
        speeds = (north, east, -down, AIRSPEED * pitot, AIRSPEED * pitot)
        yield Sample(time, 0, 0, alt(time), *speeds, roll=roll, heading=turn * time + compass, accel=force)


def gusty(seed, sigma=0.5, lasting=5.0, step=0.2):
    """WIND with gusts, to be asked once a step."""
    random, keep = np.random.default_rng(seed), math.exp(-step / lasting)
    gust = random.normal(0, sigma, 2)

    def wind(time, alt):
        gust[:] = keep * gust + random.normal(0, sigma * math.sqrt(1 - keep**2), 2)
        return WIND + gust

    return wind


def last(one, samples, **changes):
    return [one.update(replace(sample, **changes)) for sample in samples][-1]


def slopes(function, point, nudge=1e-6):
    """The Jacobian by central differences."""
    steps = nudge * np.eye(len(point))
    return np.array([(function(point + step) - function(point - step)) / (2 * nudge) for step in steps]).T
