"""A point-mass glider with the lags of an aircraft under an autopilot."""

import math

from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.polar import stall_speed
from ardusoar_py.model.sample import Vector
from ardusoar_py.sim.aircraft.airframe import Airframe
from ardusoar_py.sim.aircraft.stalls import STALL_ONSET_S, StallCounter
from ardusoar_py.sim.land import Land

# These say how the autopilot's pitch loop answers. The frequency is in rad/s, and the rate in m/s2.
SPEED_FREQUENCY = 0.42
SPEED_DAMPING = 0.68
SPEED_RATE = 1.1
# The nose falls on rolling in, until the pitch loop has trimmed out the extra load.
NOSE_DROP = 0.45
TRIM_S = 6.0
UPDRAFT_LAG = 0.25  # This is in seconds.
AIRBRAKE_DRAG = 1.0  # Fully out, they double the sink.
WINCH_CLIMB = 12.0  # This is in m/s.
ROLL_RATE = math.radians(90)
OWN_THROTTLE_RATE = 1.01  # A throttle that closes by more than this in a second was closed behind the autopilot's back.
FORESEEN = 0.5  # When the autopilot closes the throttle itself, it lowers the nose at once for this share of it.

SHORTEST_STALL_S = 3.0  # The autopilot pulls against the falling nose, which prolongs a stall.
RECOVERY_MARGIN = 1.1  # The flow comes back only this far above the stalling speed.
WING_DROP_RATE = math.radians(30)
WING_DROP_LIMIT = math.radians(60)
STALL_DIVE = 0.15 * G  # The speed grows by this many m/s2 as the nose falls.
STALL_DRAG = 0.4  # A stall adds this share of the weight as drag.


class Glider:
    def __init__(self, airframe: Airframe, ground_amsl: float, land: Land | None = None) -> None:
        self.airframe = airframe
        self.ground_amsl = ground_amsl  # This is the field's height.
        self._land = land
        self.clearance = 0.0  # This is the height above the ground beneath.
        self.north = self.east = self.alt = 0.0
        self.v_north = self.v_east = self.climb = 0.0
        self.true_airspeed = self.airspeed = 0.0
        self.heading = self.roll = self.pitch = 0.0
        self.roll_rate = self.turn_rate = self.sink = 0.0
        self.throttle = 0.0  # The motor really gets this.
        self.airbrake = 0.0
        self.flying = self.landed = False
        self.winch_to = 0.0  # The line comes off at this height. It is 0 once it has.
        self.wind: tuple[float, float] | None = None
        self._updraft = self._speeding_up = self._trimmed_load = 0.0
        self._trimmed_power = 0.0  # The pitch is still set for this much power, in m/s of energy height.
        self.stalled = False
        self._too_slow_s = self._stalled_s = 0.0
        self._counter = StallCounter()

    @property
    def stalls(self) -> int:
        """How many separate stalls there have been."""
        return self._counter.count

    def launch(self, airspeed: float) -> None:
        self.flying = True
        self.wind = None
        self.airspeed = airspeed
        self.true_airspeed = airspeed * true_airspeed_ratio(self.ground_amsl + self.alt) / self.airframe.pitot
        ground = self._land.height(self.north, self.east) if self._land else 0.0
        self.alt = max(self.alt, ground + 1.0)
        self.clearance = self.alt - ground

    def step(self, dt: float, air: Vector, roll: float, airspeed: float, throttle: float) -> None:
        """Move for `dt` through `air` (north, east, up), with the autopilot asking for the rest."""
        closed_by = self.throttle - throttle
        self.throttle = throttle
        if not self.flying:
            return
        frame = self.airframe
        thin_air = true_airspeed_ratio(self.ground_amsl + self.alt) / frame.pitot
        self._meet_gust(air[0], air[1])

        self.roll_rate = self._wing_drop() if self.stalled else self._roll_towards(roll, dt)
        self.roll += self.roll_rate * dt
        power = throttle * frame.motor_power
        # Power that the steepest climb cannot use becomes speed.
        wanted = max(airspeed * thin_air, (power - self.sink) / frame.steepest_climb)
        pull = SPEED_FREQUENCY**2 * (wanted - self.true_airspeed)
        load = 1 / max(math.cos(self.roll), 0.3) - 1
        self._trimmed_load += (load - self._trimmed_load) * dt / TRIM_S
        pull += NOSE_DROP * (load - self._trimmed_load)
        self._speeding_up += (pull - 2 * SPEED_DAMPING * SPEED_FREQUENCY * self._speeding_up) * dt
        self._speeding_up = max(-SPEED_RATE, min(SPEED_RATE, self._speeding_up))
        if 0 < closed_by < OWN_THROTTLE_RATE * dt:
            self._trimmed_power -= FORESEEN * closed_by * frame.motor_power
        slowing = self._slowing_nose_high(power, dt)
        speeding_up = STALL_DIVE if self.stalled else self._speeding_up - slowing
        speed = self.true_airspeed = max(3.0, self.true_airspeed + speeding_up * dt)
        self.airspeed = speed / thin_air
        self._check_wing(dt)

        turn_drag = 1 + frame.turn_drag * abs(math.sin(self.roll))
        self.sink = (
            frame.polar.sink(self.airspeed, self.roll) * thin_air * turn_drag * (1 + AIRBRAKE_DRAG * self.airbrake)
        )
        if self.stalled:
            self.sink += STALL_DRAG * speed
        through_air = power - self.sink - speed * speeding_up / G
        if self.winch_to:
            through_air = WINCH_CLIMB
            self.winch_to = self.winch_to * (self.alt < self.winch_to)
        self._updraft += (air[2] - self._updraft) * -math.expm1(-dt / UPDRAFT_LAG)
        self.pitch = math.asin(max(-0.7, min(0.7, through_air / speed)))
        self.turn_rate = frame.turn_share * G * math.tan(self.roll) / speed
        self.heading = (self.heading + self.turn_rate * dt + math.pi) % math.tau - math.pi

        level = speed * math.cos(self.pitch)
        v_north, v_east = level * math.cos(self.heading) + air[0], level * math.sin(self.heading) + air[1]
        climb = through_air + self._updraft
        self.north += (v_north + self.v_north) * dt / 2
        self.east += (v_east + self.v_east) * dt / 2
        self.alt += (climb + self.climb) * dt / 2
        self.v_north = v_north
        self.v_east = v_east
        self.climb = climb
        ground = self._land.height(self.north, self.east) if self._land else 0.0
        self.clearance = self.alt - ground
        if self.clearance <= 0:
            self.alt = ground
            # Nobody walks a glider with no motor back to the winch.
            self.flying = False
            self.landed = not frame.motor_power
            self.v_north = self.v_east = self.climb = self.true_airspeed = self.airspeed = self.roll = 0.0
            self.stalled = False

    def _roll_towards(self, roll: float, dt: float) -> float:
        rolling = (roll - self.roll) * -math.expm1(-dt / self.airframe.roll_lag)
        return max(-ROLL_RATE, min(ROLL_RATE, rolling / dt))

    def _wing_drop(self) -> float:
        """The lower wing falls further, whatever the ailerons do."""
        return math.copysign(WING_DROP_RATE, self.roll) if abs(self.roll) < WING_DROP_LIMIT else 0.0

    def _slowing_nose_high(self, power: float, dt: float) -> float:
        """The climb outlasts the motor until the pitch loop lowers the nose, and speed pays for it. In m/s2."""
        lag = self.airframe.nose_lag
        if power >= self._trimmed_power or not lag or self.stalled:
            self._trimmed_power = power
            return 0.0
        self._trimmed_power += (power - self._trimmed_power) * -math.expm1(-dt / lag)
        return G * (self._trimmed_power - power) / self.true_airspeed

    def _check_wing(self, dt: float) -> None:
        """The wing stalls when the load of the bank needs more lift than the airspeed can give."""
        airspeed = self.airspeed / self.airframe.pitot
        slowest = stall_speed(self.airframe.stall, min(abs(self.roll), 1.4))
        if self.stalled:
            self._stalled_s += dt
            self.stalled = self._stalled_s < SHORTEST_STALL_S or airspeed < RECOVERY_MARGIN * slowest
        else:
            self._stalled_s = 0.0
            self._too_slow_s = self._too_slow_s + dt if airspeed < slowest else 0.0
            self.stalled = self._too_slow_s > STALL_ONSET_S
        self._counter.watch(self.stalled, dt)

    def _meet_gust(self, north: float, east: float) -> None:
        """The aircraft has inertia, so a gust first changes its airspeed and heading, not its path."""
        if self.wind is not None:
            along_north = self.true_airspeed * math.cos(self.heading) - (north - self.wind[0])
            along_east = self.true_airspeed * math.sin(self.heading) - (east - self.wind[1])
            self.true_airspeed = math.hypot(along_north, along_east)
            self.heading = math.atan2(along_east, along_north)
        self.wind = (north, east)
