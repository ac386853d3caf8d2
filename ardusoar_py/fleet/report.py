"""The `thermals` message: one aircraft's word on the thermal that it is in. Nothing in it is taken on trust."""

from dataclasses import dataclass

from ardusoar_py.fleet.topics import Body

_RANGES = {
    "lat": (-90, 90),
    "lon": (-180, 180),
    "amsl": (-500, 20_000),
    "climb": (-15, 15),
    "circling_s": (0, 1e6),
    "orbit_radius": (1, 1000),
    "strength": (0, 15),
    "radius": (5, 1000),
    "drift_north": (-40, 40),
    "drift_east": (-40, 40),
    "lean_north": (-10, 10),
    "lean_east": (-10, 10),
    "age_s": (0, 600),
}


@dataclass(frozen=True, slots=True)
class LiftReport:
    lat: float  # This places the thermal's centre at the aircraft's height, `age_s` ago.
    lon: float
    amsl: float  # This is the aircraft's height.
    climb: float  # This is the climb that was measured.
    circling_s: float
    orbit_radius: float
    strength: float
    radius: float
    drift_north: float
    drift_east: float
    lean_north: float
    lean_east: float
    age_s: float
    circling: bool  # It is False as the aircraft leaves.
    clockwise: bool


def read_report(body: Body) -> LiftReport:
    """Raises ValueError."""
    for name, (low, high) in _RANGES.items():
        if type(body.get(name)) not in (int, float) or not low <= body[name] <= high:
            raise ValueError(f'"{name}" must be a number from {low} to {high}')
    for name in ("circling", "clockwise"):
        if not isinstance(body.get(name), bool):
            raise ValueError(f'"{name}" must be true or false')
    numbers = {name: float(body[name]) for name in _RANGES}
    return LiftReport(**numbers, circling=body["circling"], clockwise=body["clockwise"])


def within_range(name: str, value: float) -> float:
    low, high = _RANGES[name]
    return min(max(value, low), high)
