"""The pilot's orders into commands, by either kind of orbit, and the answer to "who is steering?"."""

import math

from ardusoar_py.link.listen.streams import Streams
from ardusoar_py.link.steer.attempts import Attempts
from ardusoar_py.link.steer.guided import TARGET, Guided, Target, is_marked
from ardusoar_py.link.steer.resume import Resume
from ardusoar_py.link.steer.script import Action, Script
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.orders import Cruise, HandBack, Orbit, Order
from ardusoar_py.model.polar import slowest_on_circle
from ardusoar_py.model.vehicle import Control, Mode, Vehicle
from ardusoar_py.settings.layers import Settings

ORBITS = ("auto", "loiter", "guided")
TARGET_HZ = 20.0  # while in GUIDED it is the only sign of a fly-to
FRESH_S = 0.45  # a command that changes mode needs word this recent of who is steering
IN_FLIGHT_S = 3.0  # the longest that a command is taken to be on its way
RETRY_S = 1.3  # longer than the round trip of a slow link, so that a retry is not sent past an answer
UNSURE_S = 5.0
LAST_RESORT = 10.0  # the script's own floor lies this far below ours, as a last resort
OUR_MODES = {"guided": (Mode.GUIDED,), "loiter": (Mode.LOITER,), None: (Mode.GUIDED, Mode.LOITER)}  # by way of entry


class Helm:
    def __init__(
        self, outbox: Outbox, vehicle: Vehicle, settings: Settings, streams: Streams, script: Script, choice: str
    ) -> None:
        self._outbox, self._vehicle, self._settings, self._streams = outbox, vehicle, settings, streams
        self.guided, self.script, self._choice = Guided(outbox, vehicle), script, choice
        self._entering, self._leaving = Attempts(4, RETRY_S), Attempts(10, RETRY_S)
        self._resume = Resume(outbox, vehicle, settings)
        self._entered_by: str | None = None
        self._unsure_s = self._refreshed_at = 0.0
        self._given_up = -1  # the mode_count of an orbit that we could not end
        self._disowned: int | None = None  # the mode of an orbit that the pilot has made their own
        self._moved_at = self._left_at = -math.inf  # when a command that could overtake someone else's was sent
        self._displaced: tuple[int, Target | None] | None = None  # their mode and target, seen meanwhile
        self._displaced_at = self._began_at = -math.inf
        self._untold = False  # a takeover came and went between two steps, and the pilot has yet to see it

    @property
    def kind(self) -> str | None:
        """How the next orbit would be flown; None until we know whether the script is there."""
        if self._choice != "auto":
            return self._choice
        return None if self._vehicle.script is None else "loiter" if self._vehicle.script else "guided"

    @property
    def busy(self) -> bool:
        """Whether the mission has yet to be put back on its item, or a change of mode may still be on its way."""
        last = max(self._began_at, self._left_at if self._displaced else -math.inf)
        return self._resume.busy or self._vehicle.time - last < IN_FLIGHT_S

    def refresh(self) -> None:
        vehicle = self._vehicle
        if vehicle.mode != self._disowned:
            self._disowned = None
        lost = vehicle.rival or self._disowned is not None or self._given_up == vehicle.mode_count
        if vehicle.mode == Mode.AUTO:
            control = Control.MISSION
        elif lost or vehicle.mode not in OUR_MODES[self._entered_by]:
            control = Control.OTHER
        else:
            control = self.guided.control if vehicle.mode == Mode.GUIDED else self.script.control
        waited, self._refreshed_at = min(vehicle.time - self._refreshed_at, 1.0), vehicle.time  # not across a gap
        self._unsure_s = self._unsure_s + waited if control is Control.UNSURE else 0.0
        if self._unsure_s > UNSURE_S or (self._untold and vehicle.mode == Mode.GUIDED):
            control = Control.OTHER
        vehicle.control = control
        if control is Control.OTHER and vehicle.time - max(self._moved_at, self._left_at) < IN_FLIGHT_S:
            target = self.guided.target if vehicle.mode == Mode.GUIDED else None
            if not (target and is_marked(target)):
                self._displaced, self._displaced_at = (vehicle.mode, target), vehicle.time
                self._untold = target is not None
        elif control is Control.MISSION or vehicle.time - self._displaced_at > 15:
            self._displaced = None

    def hear_target(self, message: Message) -> None:
        self.guided.hear_target(message)
        if self._vehicle.mode == Mode.GUIDED:
            self.refresh()
            if self._vehicle.control is Control.OURS and not self._displaced and self.guided.move_if_due():
                self._moved_at = self._vehicle.time

    def hear_ack(self, message: Message) -> None:
        self.guided.hear_ack(message)
        self.script.hear_ack(message)
        accepted = message.command == mav.MAV_CMD_DO_SET_MODE and message.result == mav.MAV_RESULT_ACCEPTED
        if accepted and self._displaced and self._vehicle.time - self._left_at < IN_FLIGHT_S:
            # Our AUTO was accepted after someone else had chosen a mode, so it has undone their choice.
            self._left_at = -math.inf
            self._put_back(change_mode=True)

    def disown(self) -> None:
        """The pilot has chosen the very mode that we were using, which makes the orbit theirs."""
        if self._vehicle.control is Control.OURS:
            self._disowned = self._vehicle.mode
            self.refresh()

    def try_again(self) -> None:
        self._leaving.reset()

    def follow(self, order: Order, floor: float, home_amsl: float) -> None:
        vehicle = self._vehicle
        vehicle.refusal, self._untold = None, False
        in_guided = vehicle.mode == Mode.GUIDED and vehicle.control is not Control.OTHER
        self._streams.set_rate(TARGET, TARGET_HZ if in_guided or self._entered_by == "guided" else None)
        if isinstance(order, Orbit):
            self._orbit(order, floor, home_amsl)
            return
        self._entering.reset()
        self._entered_by = None
        self.guided.let_go()
        if isinstance(order, HandBack):
            self._hand_back()
            return
        self._leaving.reset()
        self._resume.maintain()
        if vehicle.script and not vehicle.rival:
            if vehicle.mode == Mode.LOITER and self.script.control is Control.OURS:
                self.script.send(Action.LET_GO if vehicle.control is Control.OTHER else Action.HELLO)
            elif self.kind == "loiter":
                self.script.cruise(order.airspeed if isinstance(order, Cruise) else None)

    def _orbit(self, orbit: Orbit, floor: float, home_amsl: float) -> None:
        vehicle = self._vehicle
        kind = self._entered_by = self._entered_by or self.kind
        if vehicle.control is Control.MISSION:
            if self._entering.spent(vehicle.time):
                vehicle.refusal = f"{str(kind).upper()} refused"
            elif vehicle.age("HEARTBEAT") <= FRESH_S and self._entering.take(vehicle.time):
                self._begin(orbit, floor, home_amsl)
            elif kind == "guided" and self._entering.made:
                self.guided.hold_motor()
        elif kind == "loiter":
            self.script.orbit(Action.STEER, orbit, floor - LAST_RESORT)
        elif vehicle.control is Control.OURS:
            thin_air = true_airspeed_ratio(floor + home_amsl)
            stall = slowest_on_circle(self._settings["AIRSPEED_MIN"], thin_air, orbit.radius)
            self.guided.steer(orbit, floor + home_amsl, stall)
        elif vehicle.time - self._moved_at < IN_FLIGHT_S:
            self.guided.hold_motor()

    def _begin(self, orbit: Orbit, floor: float, home_amsl: float) -> None:
        self._began_at = self._vehicle.time
        if self._entered_by == "loiter":
            self.script.orbit(Action.BEGIN, orbit, floor - LAST_RESORT)
        else:
            self._streams.set_rate(TARGET, TARGET_HZ)
            self.guided.begin(orbit, floor + home_amsl, self._settings.vehicle.get("AIRSPEED_CRUISE", 0.0))
            self._moved_at = self._vehicle.time

    def _hand_back(self) -> None:
        vehicle = self._vehicle
        by_script = vehicle.mode == Mode.LOITER and vehicle.script
        if vehicle.silent or vehicle.control is not Control.OURS:
            # Safe to send blind: the script checks for itself whose LOITER it is.
            if vehicle.script and (vehicle.silent or vehicle.mode != Mode.GUIDED):
                self.script.send(Action.HAND_BACK)
            return
        if self._leaving.spent(vehicle.time):
            vehicle.refusal = "AUTO refused. Take over!"
            self._given_up = vehicle.mode_count
        elif by_script:
            self._leaving.take(vehicle.time)
            self.script.send(Action.HAND_BACK)
        elif self._known_ours() and self._leaving.take(vehicle.time):
            if self._displaced:
                self._put_back(change_mode=False)
            else:
                self._set_mode(Mode.AUTO)
                self._left_at = vehicle.time
                self._resume.begin()

    def _known_ours(self) -> bool:
        vehicle = self._vehicle
        if vehicle.mode == Mode.GUIDED and vehicle.age(TARGET) > FRESH_S:
            return False
        # A fence action re-targets GUIDED, and only a later target message can show whether it did.
        breach_unread = vehicle.fence_breached and vehicle.age(TARGET) >= vehicle.age("FENCE_STATUS")
        return vehicle.age("HEARTBEAT") <= FRESH_S and not (breach_unread and vehicle.mode == Mode.GUIDED)

    def _put_back(self, change_mode: bool) -> None:
        assert self._displaced is not None
        mode, target = self._displaced
        if target:
            self.guided.restore(target, change_mode)
        else:
            self._set_mode(mode)

    def _set_mode(self, mode: int) -> None:
        self._outbox.command(mav.MAV_CMD_DO_SET_MODE, mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, mode)
