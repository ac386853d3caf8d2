"""The values in force: defaults, under the vehicle's, under the user's files."""

from collections.abc import Iterable, Mapping

from ardusoar_py.errors import UserError
from ardusoar_py.model.polar import Polar
from ardusoar_py.settings.table import PARAMETERS, SERVOS, THROTTLES, Owner

# The autopilot enforces its own airspeed limits, so a file can only narrow them.
_NARROWER = {"AIRSPEED_MIN": max, "AIRSPEED_MAX": min}


class Settings:
    """`settings["SOAR_VSPEED"]` is always a number that we can fly by."""

    def __init__(self, overrides: Mapping[str, float] | None = None) -> None:
        self.vehicle: dict[str, float] = {}
        self.overrides: dict[str, float] = {}
        self.problems: dict[str, str] = {}  # These vehicle values are out of range, and the default stands in for them.
        self.revision = 0
        self._no_throttle = False
        self._values = {name: float(parameter.default) for name, parameter in PARAMETERS.items()}
        self._refresh_polar()
        for name, value in (overrides or {}).items():
            if name in PARAMETERS:
                self.override(name, value)

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    @property
    def fence_kinds(self) -> int:
        """The bits of FENCE_TYPE, if the fence is on or comes on by itself."""
        return int(self["FENCE_TYPE"]) if self["FENCE_ENABLE"] or self["FENCE_AUTOENABLE"] else 0

    @property
    def motorless(self) -> bool:
        return self._no_throttle or self._values["THR_MAX"] == 0

    @property
    def pitot_in_wash(self) -> bool:
        """Whether the autopilot ignores its airspeed sensor while the motor runs."""
        return self._values["ARSPD2_USE" if self._values["ARSPD_PRIMARY"] == 1 else "ARSPD_USE"] == 2

    @property
    def uses_pitot(self) -> bool:
        values = self._values
        return bool((values["ARSPD_TYPE"] and values["ARSPD_USE"]) or (values["ARSPD2_TYPE"] and values["ARSPD2_USE"]))

    @property
    def flies_by_estimate(self) -> bool:
        """Whether the owner has the autopilot hold an airspeed with no sensor."""
        return bool(self._values["TECS_SYNAIRSPEED"]) and not self.uses_pitot

    @property
    def station_id(self) -> int:
        """The system whose heartbeats the ground station failsafe watches. The firmware too keeps only a byte of it."""
        return int(self._values["MAV_GCS_SYSID" if self.is_given("MAV_GCS_SYSID") else "SYSID_MYGCS"]) % 256

    def is_given(self, name: str) -> bool:
        """False while the default stands for want of anything better."""
        return name in self.vehicle or name in self.overrides

    def override(self, name: str, value: float) -> None:
        """Set a value for the service alone."""
        if problem := PARAMETERS[name].problem(value):
            raise UserError(problem)
        self.overrides[name] = value
        self._resolve(name)

    def withdraw(self, names: Iterable[str]) -> None:
        """Undo any overrides of these."""
        for name in self.overrides.keys() & names:
            del self.overrides[name]
            self._resolve(name)

    def learn(self, name: str, value: float) -> None:
        """Take a value that the vehicle reported."""
        if self.vehicle.get(name) != value:
            self.vehicle[name] = value
            self.revision += 1
            if name in PARAMETERS:
                self._resolve(name)
            elif name in SERVOS:
                self._no_throttle = all(self.vehicle.get(servo, THROTTLES[0]) not in THROTTLES for servo in SERVOS)

    def _resolve(self, name: str) -> None:
        parameter = PARAMETERS[name]
        theirs = self.vehicle.get(name)
        ours = self.overrides.get(name)
        if theirs is None or ours is None:
            value = theirs if ours is None else ours
        elif name in _NARROWER:
            value = _NARROWER[name](theirs, ours)
        else:
            value = theirs if parameter.owner is Owner.VEHICLE else ours
        value = parameter.default if value is None else value
        self.problems.pop(name, None)
        if problem := parameter.problem(value):
            self.problems[name] = problem
            value = parameter.default
        self._values[name] = float(parameter.in_force(value))
        self.revision += 1
        if name.startswith("SOAR_POLAR_"):
            self._refresh_polar()

    def _refresh_polar(self) -> None:
        self.polar = Polar(self["SOAR_POLAR_CD0"], self["SOAR_POLAR_B"], self["SOAR_POLAR_K"])
