"""A glider that JSBSim moves by its control surfaces. It starts in a hand, and its flight ends on the ground."""

import math
import tempfile
from collections.abc import Sequence
from enum import Enum, auto
from pathlib import Path
from types import ModuleType

from ardusoar_py.errors import UserError
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.sample import Vector
from ardusoar_py.sim.aircraft.design import Design
from ardusoar_py.sim.aircraft.jsbsim_file import CONTROLS, FOOT, POUND, aircraft_file
from ardusoar_py.sim.aircraft.stalls import STALL_ONSET_S, StallCounter
from ardusoar_py.sim.land import Land

THROW_PITCH = math.radians(15)
THROW_ACCELERATION = 1.5 * G
THROW_SPEED = 1.15  # This multiplies the cruising speed.
RELEASE_HEIGHT = 2.0
SETTLE_S = 2.0  # The pitch loop winds up against the hand, so the elevator is given back over this time.
LATITUDE = 45.0  # Here JSBSim's gravity is the standard one, which the firmware expects.

_READINGS = (
    *(f"velocities/v-{axis}-fps" for axis in ("north", "east", "down")),
    *(f"attitude/{angle}-rad" for angle in ("phi", "theta", "psi")),
    *(f"velocities/{axis}-rad_sec" for axis in "pqr"),
    *(f"forces/fb{axis}-total-lbs" for axis in "xyz"),
    "velocities/vt-fps",
    "aero/alpha-rad",
)


class Stage(Enum):
    HELD = auto()
    THROWN = auto()
    FREE = auto()
    LANDED = auto()


def load_jsbsim() -> ModuleType:
    try:
        import jsbsim
    except ImportError:
        raise UserError('--sitl needs JSBSim. Install it with: pip install ".[sitl]"') from None
    return jsbsim


class RigidGlider:
    """`velocity` is north, east and down. `rates` and `felt` are about and along the nose, right wing and belly."""

    def __init__(self, design: Design, ground_amsl: float, dt: float, land: Land | None = None) -> None:
        self._land = land
        self._ground = 0.0  # The ground beneath is this high above the field.
        self.design = design
        self.ground_amsl = ground_amsl
        self.dt = dt
        self.stage = Stage.HELD
        self.north = self.east = self.alt = 0.0
        self.velocity: Vector = (0.0, 0.0, 0.0)
        self.roll = 0.0
        self.pitch = THROW_PITCH
        self.heading = 0.0
        self.rates: Vector = (0.0, 0.0, 0.0)
        self.felt: Vector = (0.0, 0.0, -G)  # An accelerometer shows this.
        self.true_airspeed = 0.0
        self.throttle = 0.0  # The motor really gets this.
        self._air: Vector = (0.0, 0.0, 0.0)
        self._tow_to = self._past_stall_s = self._free_s = 0.0
        self._stall_angle = design.stall_angle
        self._counter = StallCounter()

        jsbsim = load_jsbsim()
        jsbsim.FGJSBBase().debug_lvl = 0
        with tempfile.TemporaryDirectory(prefix="ardusoar-jsbsim-") as folder:
            Path(folder, "glider.xml").write_text(aircraft_file(design), encoding="utf-8")
            self._model = jsbsim.FGFDMExec(folder)
            self._model.load_model_with_paths("glider", folder, folder, folder, False)
        self._model.set_dt(dt)
        # A property is many times quicker to reach by its node than by its name.
        node = self._model.get_property_manager().get_node
        self._readings = [node(name).get_double_value for name in _READINGS]
        self._controls = [node(f"fcs/{name}-asked").set_double_value for name in CONTROLS]
        self._winds = [node(f"atmosphere/wind-{axis}-fps").set_double_value for axis in ("north", "east", "down")]

    @property
    def airspeed(self) -> float:
        return self.true_airspeed / true_airspeed_ratio(self.ground_amsl + self.alt)

    @property
    def clearance(self) -> float:
        return self.alt - self._ground

    @property
    def stalled(self) -> bool:
        return self._past_stall_s > STALL_ONSET_S

    @property
    def stalls(self) -> int:
        return self._counter.count

    def throw(self, tow_to: float = 0.0) -> None:
        """Northwards. A line then pulls it along its nose, up to the height `tow_to`."""
        self.stage = Stage.THROWN
        self._tow_to = tow_to

    def meet(self, air: Vector) -> None:
        """The air's velocity from now on: north, east and up."""
        self._air = (air[0], air[1], -air[2])
        self._ground = self._land.height(self.north, self.east) if self._land else 0.0
        for blow, speed in zip(self._winds, self._air, strict=True):
            blow(speed / FOOT)

    def step(self, controls: Sequence[float]) -> None:
        """`controls` are aileron, elevator, throttle and rudder, as shares of their full throw."""
        before = self.velocity
        self.throttle = controls[2] if self.design.airframe.motor_power else 0.0
        if self.stage is Stage.FREE:
            self._fly(controls)
        elif self.stage is Stage.THROWN:
            self._swing()
        else:
            self._carry((0.0, 0.0, 0.0))
        after = self.velocity
        half = self.dt / 2
        self.north += (before[0] + after[0]) * half
        self.east += (before[1] + after[1]) * half
        self.alt -= (before[2] + after[2]) * half
        if self.stage is Stage.FREE and self.clearance <= 0:
            self.stage = Stage.LANDED
            self.velocity = self.rates = (0.0, 0.0, 0.0)
            self.alt = self._ground
            self.roll = self.heading = self.true_airspeed = self._past_stall_s = 0.0

    def _fly(self, controls: Sequence[float]) -> None:
        if self.alt > self._tow_to:
            self._tow_to = 0.0
        aileron, elevator, throttle, rudder = self._controls
        aileron(controls[0])
        self._free_s += self.dt
        elevator(controls[1] * min(self._free_s / SETTLE_S, 1.0))
        throttle(1.0 if self._tow_to else self.throttle)
        rudder(controls[3])
        self._model.run()

        read = [reading() for reading in self._readings]
        per_pound = POUND / self.design.mass
        self.velocity = (read[0] * FOOT, read[1] * FOOT, read[2] * FOOT)
        self.roll, self.pitch, self.heading = read[3:6]
        self.rates = (read[6], read[7], read[8])
        self.felt = (read[9] * per_pound, read[10] * per_pound, read[11] * per_pound)
        self.true_airspeed = read[12] * FOOT
        self._past_stall_s = self._past_stall_s + self.dt if read[13] > self._stall_angle else 0.0
        self._counter.watch(self.stalled, self.dt)

    def _swing(self) -> None:
        """The hand brings it up to flying speed in the wind, and lets go."""
        speed = THROW_SPEED * self.design.cruise * true_airspeed_ratio(self.ground_amsl)
        wanted = (self._air[0] + speed * math.cos(self.pitch), self._air[1], -speed * math.sin(self.pitch))
        gap = math.dist(wanted, self.velocity)
        urge = min(THROW_ACCELERATION / max(gap, 1e-9), 1 / self.dt)
        north, east, down = ((to - now) * urge for to, now in zip(wanted, self.velocity, strict=True))
        self._carry((north, east, down))
        self.true_airspeed = max(speed - gap, 0.0)
        if gap < 0.1 and self.alt > RELEASE_HEIGHT:
            self._let_go()

    def _carry(self, acceleration: Vector) -> None:
        """The wings are level, and the nose is to the north."""
        north, east, down = acceleration
        velocity = self.velocity
        dt = self.dt
        self.velocity = (velocity[0] + north * dt, velocity[1] + east * dt, velocity[2] + down * dt)
        sine, cosine = math.sin(self.pitch), math.cos(self.pitch)
        self.felt = (north * cosine - (down - G) * sine, east, north * sine + (down - G) * cosine)

    def _let_go(self) -> None:
        model = self._model
        model["ic/lat-geod-deg"] = LATITUDE
        model["ic/terrain-elevation-ft"] = self.ground_amsl / FOOT
        model["ic/h-sl-ft"] = (self.ground_amsl + self.alt) / FOOT
        model["ic/theta-rad"] = self.pitch
        for axis, speed in zip("ned", self.velocity, strict=True):
            model[f"ic/v{axis}-fps"] = speed / FOOT
        model.run_ic()
        self.meet((self._air[0], self._air[1], -self._air[2]))  # JSBSim has just cleared the wind.
        self.stage = Stage.FREE
