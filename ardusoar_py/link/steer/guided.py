"""Orbiting in GUIDED, with nothing on board."""

import math

from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.vehicle import Control, Vehicle

# Every target that we send is marked in its last digits, which moves it by under half a metre. So any copy of the
# service, with no saved state, can tell our orbit from a ground station's fly-to.
MARK_STEP, MARK_LAT, MARK_LON, MARK_ALT = 64, 43, 21, 0.375

THROTTLE_ONLY = 0b10111111
TARGET = "POSITION_TARGET_GLOBAL_INT"
TARGET_STALE_S = 1.5
MOVE_S = 1.0  # a fly-to that lands just before a move is overwritten unseen, so moves are few
LEAST_MOVE = 1.0
SPEED_S = 5.0  # each change puts a line on the pilot's screen
LEAST_SPEED_CHANGE = 0.4

Target = tuple[int, int, float]  # lat and lon in 1e-7 degrees, height above sea level


def is_marked(target: Target) -> bool:
    lat, lon, amsl = target
    return lat % MARK_STEP == MARK_LAT and lon % MARK_STEP == MARK_LON and abs(amsl % 1 - MARK_ALT) < 0.02


def _mark(degrees: float, mark: int) -> int:
    value = round((degrees * 1e7 - mark) / MARK_STEP) * MARK_STEP + mark
    return value - int(math.copysign(MARK_STEP, value)) if abs(value) > 180e7 else value


class Guided:
    def __init__(self, outbox: Outbox, vehicle: Vehicle) -> None:
        self._outbox, self._vehicle = outbox, vehicle
        self.target: Target | None = None
        self._target_mode_count, self._target_since = -1, -math.inf
        self._sent: Orbit | None = None
        self._sent_at = self._speed_at = -math.inf
        self._speed, self._speed_taken = 0.0, False
        self._wanted: tuple[Orbit, float] | None = None

    @property
    def control(self) -> Control:
        vehicle = self._vehicle
        if self.target is None or self._target_mode_count != vehicle.mode_count:
            return Control.UNSURE
        if is_marked(self.target):
            return Control.OURS if vehicle.age(TARGET) < TARGET_STALE_S else Control.UNSURE
        # A waypoint as the target is AUTO's, ahead of a heartbeat that is late or lost.
        lat, lon = self.target[0] / 1e7, self.target[1] / 1e7
        on_mission = any(abs(item.lat - lat) + abs(item.lon - lon) < 3e-7 for item in (vehicle.mission or ())[1:])
        return Control.UNSURE if on_mission and vehicle.heard["HEARTBEAT"] <= self._target_since else Control.OTHER

    def hear_target(self, m: Message) -> None:
        if abs(m.alt) < 1e5:
            if self.target is None or self.target[:2] != (m.lat_int, m.lon_int):
                self._target_since = self._vehicle.time
            self.target, self._target_mode_count = (m.lat_int, m.lon_int, m.alt), self._vehicle.mode_count

    def hear_ack(self, m: Message) -> None:
        self._speed_taken |= m.command == mav.MAV_CMD_DO_CHANGE_SPEED

    def begin(self, orbit: Orbit, floor_amsl: float, cruise: float) -> None:
        self._reposition(orbit, floor_amsl, change_mode=True)
        self._speed, self._speed_taken, self._speed_at = cruise, True, -math.inf
        self.hold_motor()  # the change of mode has just cleared it

    def hold_motor(self) -> None:
        """Lapses after 3 s, and is ignored outside GUIDED."""
        level = (1.0, 0.0, 0.0, 0.0)
        message = mav.MAVLink_set_attitude_target_message(0, *self._outbox.target, THROTTLE_ONLY, level, 0, 0, 0, 0)
        self._outbox.send(message)

    def steer(self, orbit: Orbit, floor_amsl: float, stall: float) -> None:
        self.hold_motor()
        self._wanted = (orbit, floor_amsl)
        waited, change = self._vehicle.time - self._speed_at, abs((orbit.airspeed or self._speed) - self._speed)
        unanswered = not self._speed_taken and waited > 1.5
        urgent = change > 3 or (change > 0 and self._speed < stall)
        if urgent or (change >= LEAST_SPEED_CHANGE and waited >= SPEED_S) or unanswered:
            self._speed, self._speed_taken, self._speed_at = orbit.airspeed or self._speed, False, self._vehicle.time
            self._outbox.command(mav.MAV_CMD_DO_CHANGE_SPEED, 0, self._speed, -1)

    def move_if_due(self) -> bool:
        """Called on the heels of a target message that showed the orbit still ours."""
        if self._wanted is None or self._sent is None:
            return False
        (orbit, floor_amsl), sent, waited = self._wanted, self._sent, self._vehicle.time - self._sent_at
        self._wanted = None
        same_turn = (orbit.radius, orbit.clockwise) == (sent.radius, sent.clockwise)
        distance = math.dist(orbit.centre, sent.centre)
        arrived = self.target is not None and self.target[:2] == self._marked(sent)
        due = (waited >= MOVE_S and (distance >= LEAST_MOVE or not same_turn or not arrived)) or distance > 15
        if due:
            self._reposition(orbit, floor_amsl, change_mode=False)
        return due

    def let_go(self) -> None:
        self._wanted = None

    def restore(self, target: Target, change_mode: bool) -> None:
        """Put back someone else's target, which a command of ours overtook."""
        self._outbox.command_at(mav.MAV_CMD_DO_REPOSITION, (-1, float(change_mode), 0, 0), *target)

    def _marked(self, orbit: Orbit) -> tuple[int, int]:
        assert self._vehicle.frame is not None
        lat, lon = self._vehicle.frame.to_global(orbit.north, orbit.east)
        return _mark(min(max(lat, -89.9), 89.9), MARK_LAT), _mark(lon, MARK_LON)

    def _reposition(self, orbit: Orbit, floor_amsl: float, change_mode: bool) -> None:
        # Aimed at the floor, so that an orbit left on its own comes down to it and holds it under power.
        self._sent, self._sent_at = orbit, self._vehicle.time
        values = (-1.0, float(change_mode), orbit.radius, float(not orbit.clockwise))
        self._outbox.command_at(
            mav.MAV_CMD_DO_REPOSITION, values, *self._marked(orbit), math.ceil(floor_amsl) + MARK_ALT
        )
