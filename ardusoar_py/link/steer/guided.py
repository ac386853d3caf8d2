"""Orbiting in GUIDED, with nothing on board."""

import math

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.steer.guided_speed import GuidedSpeed
from ardusoar_py.link.wire.mark import marked
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Decision, Orbit
from ardusoar_py.model.report import NEVER, Sighting, Target
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import DESCENT_SPEED_UP

THROTTLE_ONLY = 0b10111111
MOVE_S = 1.0  # A fly-to that lands just before a move is overwritten unseen, so moves are few.
LEAST_MOVE = 1.0


class Guided:
    def __init__(self, outbox: Outbox, arrivals: Arrivals, settings: Settings) -> None:
        self._outbox = outbox
        self._arrivals = arrivals
        self._settings = settings
        self._speed = GuidedSpeed(outbox, arrivals, settings)
        self._sent: tuple[Orbit, Target] | None = None
        self._wanted: tuple[Orbit, Frame, float] | None = None
        self._sent_at = self._highest = NEVER
        self._interrupted = int(Mode.AUTO)

    @property
    def wants_move(self) -> bool:
        return self._wanted is not None

    def hear_ack(self, m: Message) -> None:
        self._speed.hear_ack(m)

    def begin(self, orbit: Orbit, frame: Frame, decision: Decision) -> None:
        self._highest = NEVER
        self._interrupted = decision.resume.mode
        self._reposition(orbit, frame, self._height(decision), change_mode=True)
        self._speed.begin(self._settings.vehicle.get("AIRSPEED_CRUISE", 0.0))
        self.hold_motor()  # The change of mode has just cleared it.

    def hold_motor(self) -> None:
        """Lapses after 3 s, and is ignored outside GUIDED."""
        level = (1.0, 0.0, 0.0, 0.0)
        message = mav.MAVLink_set_attitude_target_message(0, *self._outbox.target, THROTTLE_ONLY, level, 0, 0, 0, 0)
        self._outbox.send(message)

    def steer(self, orbit: Orbit, frame: Frame, decision: Decision) -> None:
        self.hold_motor()
        self._wanted = (orbit, frame, self._height(decision))
        self._speed.follow(orbit, decision)

    def move_if_due(self, seen: Sighting) -> bool:
        wanted = self._wanted
        self._wanted = None
        if wanted is None or self._sent is None:
            return False
        orbit = wanted[0]
        sent, target = self._sent
        same_turn = (orbit.radius, orbit.clockwise) == (sent.radius, sent.clockwise)
        distance = math.dist(orbit.centre, sent.centre)
        arrived = seen.target is not None and seen.target[:2] == target[:2]
        changed = distance >= LEAST_MOVE or not same_turn or not arrived
        due = (changed and seen.time - self._sent_at >= MOVE_S) or distance > 15
        if due:
            self._reposition(*wanted, change_mode=False)
        return due

    def cancel_move(self) -> None:
        self._wanted = None

    def restore(self, target: Target, change_mode: bool) -> None:
        """Put back someone else's target, which a command of ours overtook."""
        self._outbox.command_at(mav.MAV_CMD_DO_REPOSITION, (-1, float(change_mode), 0, 0), *target)

    def _height(self, decision: Decision) -> float:
        """The floor, so that an orbit left on its own comes down to it and holds it under power."""
        self._highest = max(self._highest, decision.alt)
        # With this option a target that comes down is dived at, so there it only ever goes up.
        dives = int(self._settings["TECS_OPTIONS"]) & DESCENT_SPEED_UP
        return (self._highest if dives else decision.floor) + decision.home_amsl

    def _reposition(self, orbit: Orbit, frame: Frame, amsl: float, change_mode: bool) -> None:
        target = marked(*frame.to_global(orbit.north, orbit.east), amsl, self._interrupted)
        self._sent = (orbit, target)
        self._sent_at = self._arrivals.time
        values = (-1.0, float(change_mode), orbit.radius, float(not orbit.clockwise))
        self._outbox.command_at(mav.MAV_CMD_DO_REPOSITION, values, *target)
