"""From bare fixes to Samples: velocity, wind, heading and bank all come from the shape of the track."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ardusoar_py.logs.fix_repairs import Note, find_motor_runs, lasting, mend_heights
from ardusoar_py.logs.track_wind import winds_along
from ardusoar_py.model.air import Wind
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.geo import METRES_PER_DEGREE, Frame
from ardusoar_py.model.polar import radius_for
from ardusoar_py.model.sample import Sample

# A fix is bad if it shows more m/s than these, over the ground and up or down.
FASTEST = 150.0
STEEPEST = 60.0
MOVING = 4.0
VARIO_FIXES = 8


class Fix(NamedTuple):
    time: float
    lat: float
    lon: float
    pressure_alt: float
    gps_alt: float
    true_airspeed: float  # It is 0 where it is not recorded.
    vario: float  # It is in the recorder's own unit, and is NaN where it is not recorded.
    motor: bool
    valid: bool


def fly_through(fixes: Sequence[Fix], hears_engine: bool, note: Note) -> tuple[list[Sample], set[int]]:
    """The samples, and the numbers of those that follow a jump."""
    time, lat, lon, pressure, gps, recorded, vario, motor, _ = np.array(fixes, dtype=float).T
    amsl = np.clip(mend_heights(time, pressure, gps, note), -1000, 30_000)
    motor = lasting(time, motor > 0)
    span = np.diff(time)
    eastward = ((np.diff(lon) + 180) % 360 - 180) * np.cos(np.radians(lat[1:]))
    # Steps are north + i east, so their angles are bearings.
    steps = (np.diff(lat) + 1j * eastward) * METRES_PER_DEGREE / span
    rises = np.diff(amsl) / span
    jumps = (np.abs(steps) > FASTEST) | (np.abs(rises) > STEEPEST)
    steps[jumps] = 0
    rises[jumps] = 0
    winds = winds_along(time, steps)
    through_air = steps - winds[1:]
    heading = np.unwrap(np.angle(through_air))
    heading = _at_fixes(heading)
    turn_rate = np.gradient(heading, time)
    moving = np.abs(steps) > MOVING
    # Without a recorded airspeed, a steady one does less harm than the noise of a guessed one.
    usual = float(np.median(np.abs(through_air)[moving])) if moving.any() else 0.0
    airspeed = np.minimum(recorded, FASTEST) if recorded.any() else np.full(len(time), usual)
    velocity = _at_fixes(np.abs(through_air)) * np.exp(1j * heading) + winds
    if not hears_engine:
        motor = find_motor_runs(time, amsl + airspeed**2 / (2 * G), airspeed, heading, note)
    roll = np.clip(np.arctan(airspeed * turn_rate / G), -1.05, 1.05)
    frame = Frame(lat[0], lon[0])
    samples = []
    columns = (time, lat, lon, amsl, velocity, _at_fixes(rises), airspeed, roll, heading, motor.astype(float), winds)
    varios = _in_metres_a_second(vario, _at_fixes(rises))
    home = float(amsl[0])
    for t, la, lo, height, v, climb, tas, bank, yaw, power, wind in zip(*(c.tolist() for c in columns), strict=True):
        north, east = map(float, frame.to_local(la, lo))
        air = Wind(wind.real, wind.imag, "circling", 1.5) if wind else None
        speeds = (v.real, v.imag, climb, tas / true_airspeed_ratio(height), tas)
        attitude = (bank, 0.0, math.remainder(yaw, math.tau))
        samples.append(Sample(t, north, east, height - home, *speeds, *attitude, power, la, lo, height, air))
    if varios is not None:
        samples = [s if math.isnan(v) else replace(s, vario=v) for s, v in zip(samples, varios.tolist(), strict=True)]
    return samples, set((np.flatnonzero(jumps) + 1).tolist())


def _in_metres_a_second(vario: Array, climb: Array) -> Array | None:
    """Recorders count in tenths or hundredths, and some give netto. The height shows which."""
    known = np.isfinite(vario)
    if known.sum() < 2 * VARIO_FIXES or not np.ptp(vario[known]):
        return None
    theirs, ours = (np.convolve(part[known], np.ones(VARIO_FIXES), "valid") for part in (vario, climb))
    if not (theirs.std() and ours.std()) or np.corrcoef(theirs, ours)[0, 1] < 0.6:
        return None
    unit = 10.0 ** round(math.log10(ours.std() / theirs.std()))
    return np.asarray(unit * (vario - vario[known].mean()) + climb[known].mean())


def _at_fixes(between: Array) -> Array:
    return np.concatenate([between[:1], (between[:-1] + between[1:]) / 2, between[-1:]])


def typical_glider(samples: Sequence[Sample]) -> dict[str, float]:
    """Parameters for an aircraft that glides at best as this one usually did, with no limits and no mission."""
    flying = [s for s in samples if math.hypot(s.v_north, s.v_east) > MOVING and s.airspeed > MOVING and not s.motor_on]
    straight = [s for s in flying if abs(s.roll) < 0.2] or flying
    values = {"SOAR_ALT_MIN": -500.0, "SOAR_ALT_MAX": 20_000.0, "ASOAR_HURRY": 0.0}
    if not straight:
        return values
    speed = min(float(np.median([s.airspeed for s in straight])), 44.0)
    sink = min(max(-float(np.median([s.climb for s in straight])), 0.7), 2.0)
    drag = min(sink / speed / 2, 0.5)  # With CD0 = B, the best glide is at a lift coefficient of 1.
    return values | {
        "SOAR_POLAR_CD0": drag,
        "SOAR_POLAR_B": drag,
        "SOAR_POLAR_K": speed * speed,
        "AIRSPEED_MIN": 0.65 * speed,
        "AIRSPEED_CRUISE": 0.85 * speed,
        "AIRSPEED_MAX": 1.7 * speed,
        "WP_LOITER_RAD": radius_for(0.85 * speed, math.radians(30)),
    }
