"""The flight battery, and what an aircraft of this size draws from it."""

from collections.abc import Mapping

from ardusoar_py.model.atmosphere import G

EFFICIENCY = 0.45  # This covers the motor, its controller and the propeller together.
AVIONICS_W = 4.0  # This feeds an autopilot, its radios and a companion computer.
SERVOS_W_PER_KG = 1.0
USUAL_WH_PER_KG = 30.0  # This is for the whole aircraft, of which a fifth is the battery.
# These are in volts.
FULL_CELL = 4.2
EMPTY_CELL = 3.3
MEAN_CELL = 3.75
LOW_CELL = 3.5  # Owners set BATT_LOW_VOLT near this.
CELLS = ((2.5, 3), (4.0, 4), (float("inf"), 6))  # An aircraft up to each mass in kg has this many cells.


def idle_watts(mass: float) -> float:
    return AVIONICS_W + SERVOS_W_PER_KG * mass


def climbing_watts(mass: float) -> float:
    """For each m/s of energy height."""
    return mass * G / EFFICIENCY


class Pack:
    """It runs down only where BATT_CAPACITY is given. Otherwise a usual pack is counted, and never runs flat."""

    def __init__(self, mass: float, parameters: Mapping[str, float]) -> None:
        self._mass = mass
        self._parameters = parameters
        usual_cells = next(cells for heaviest, cells in CELLS if mass < heaviest)
        self._cells = round(parameters.get("BATT_LOW_VOLT", 0.0) / LOW_CELL) or usual_cells
        self.is_owners = parameters.get("BATT_CAPACITY", 0.0) > 0
        usual_mah = 1000 * USUAL_WH_PER_KG * mass / (MEAN_CELL * self._cells)
        self.capacity_mah = parameters["BATT_CAPACITY"] if self.is_owners else usual_mah
        self.full_volts = max(FULL_CELL * self._cells, 1.15 * parameters.get("BATT_LOW_VOLT", 0.0))
        self.used_mah = 0.0
        self.amps = 0.0

    def draw(self, seconds: float, power: float) -> None:
        """`power` is the motor's, in m/s of energy height."""
        self.amps = (idle_watts(self._mass) + power * climbing_watts(self._mass)) / (MEAN_CELL * self._cells)
        self.used_mah += self.amps * seconds / 3.6

    @property
    def left(self) -> float:
        """As a share of the capacity."""
        return max(0.0, 1 - self.used_mah / self.capacity_mah)

    @property
    def flat(self) -> bool:
        return self.is_owners and not self.left

    @property
    def volts(self) -> float:
        used = 1 - self.left if self.is_owners else 0.0
        return self.full_volts * (1 - used * (1 - EMPTY_CELL / FULL_CELL))

    @property
    def usable_mah(self) -> float:
        """What may be drawn before the first failsafe."""
        values = self._parameters
        reserve = max(values.get("BATT_LOW_MAH", 0.0), values.get("BATT_CRT_MAH", 0.0))
        least_volts = max(values.get("BATT_LOW_VOLT", 0.0), values.get("BATT_CRT_VOLT", 0.0))
        by_volts = (1 - least_volts / self.full_volts) / (1 - EMPTY_CELL / FULL_CELL)
        return max(0.0, min(self.capacity_mah - reserve, self.capacity_mah * by_volts))

    def is_below(self, level: str, values: Mapping[str, float]) -> bool:
        """`level` is LOW or CRT, and `values` are the autopilot's as they stand now."""
        reserve = values.get(f"BATT_{level}_MAH", 0.0)
        spent = self.is_owners and reserve > 0 and self.capacity_mah - self.used_mah < reserve
        return spent or self.volts < values[f"BATT_{level}_VOLT"]
