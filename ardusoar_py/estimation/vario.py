"""The netto variometer: total energy rate plus the sink that the polar expects."""

from ardusoar_py.model.air import Lift
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.polar import Polar
from ardusoar_py.model.sample import Sample

SLOWEST = 3.0  # This is in m/s. The polar means nothing below flying speed.


def sink_between(before: Sample, after: Sample, polar: Polar) -> float:
    airspeed = max((before.airspeed + after.airspeed) / 2, SLOWEST)
    thin_air = max(before.true_airspeed + after.true_airspeed, 2 * SLOWEST) / (2 * airspeed)
    return polar.sink(airspeed, (before.roll + after.roll) / 2) * thin_air


def measure_lift(before: Sample, after: Sample, polar: Polar) -> Lift:
    """The lift between two samples.

    A difference belongs to the middle of its interval, so every other term, and the position, is taken there too.
    """
    span = after.time - before.time
    speeding_up = (after.true_airspeed**2 - before.true_airspeed**2) / (2 * G * span)
    energy_rate = (before.climb + after.climb) / 2 + speeding_up
    if before.vario is not None and after.vario is not None:
        energy_rate = (before.vario + after.vario) / 2
    sink = sink_between(before, after, polar)
    return Lift(
        time=(before.time + after.time) / 2,
        north=(before.north + after.north) / 2,
        east=(before.east + after.east) / 2,
        alt=(before.alt + after.alt) / 2,
        netto=energy_rate + sink,
        energy_rate=energy_rate,
        sink=sink,
        span=span,
    )
