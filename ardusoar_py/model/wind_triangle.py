"""How long it takes to get somewhere through a wind. Places and velocities are complex numbers, north + i east."""

from typing import Any, overload

from ardusoar_py.model.arrays import Array, Places

# This is a share of the airspeed squared. A wind that we cannot fly against is taken as one that we just can.
LEAST_SPARE = 0.1


@overload
def seconds_to_cross(gap: complex, wind: complex, airspeed: float) -> float: ...
@overload
def seconds_to_cross(gap: Places, wind: complex, airspeed: float) -> Array: ...
def seconds_to_cross(gap: Any, wind: complex, airspeed: float) -> Any:
    spare = max(airspeed**2 - abs(wind) ** 2, LEAST_SPARE * airspeed**2)
    tail_wind = (gap * wind.conjugate()).real  # It is multiplied by the distance.
    return ((tail_wind**2 + spare * abs(gap) ** 2) ** 0.5 - tail_wind) / spare
