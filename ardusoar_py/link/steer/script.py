"""Orbiting in LOITER, through ardusoar.lua on the autopilot. That file describes the protocol."""

import math
from enum import IntEnum
from importlib.resources import files

from ardusoar_py.link.listen.parameters import Parameters
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.vehicle import Control, Vehicle

COMMAND = mav.MAV_CMD_USER_1
PROTOCOL = 1
BORROWED = ("WP_LOITER_RAD", "AIRSPEED_CRUISE", "SOAR_CRSE_ARSPD")
HELLO_S = 1.0
LOOK_AGAIN_S = 5.0
GONE_S = 3.5
UNANSWERED = 8


class Action(IntEnum):
    HELLO = 0
    CRUISE = 1
    BEGIN = 2
    STEER = 3
    HAND_BACK = 4
    LET_GO = 5


def script_source() -> str:
    return files("ardusoar_py.link.steer").joinpath("ardusoar.lua").read_text(encoding="utf-8")


class Script:
    def __init__(self, outbox: Outbox, vehicle: Vehicle, parameters: Parameters) -> None:
        self._outbox, self._vehicle, self._parameters = outbox, vehicle, parameters
        self._holding, self._report_mode_count = False, -1
        self._reported_at = self._sent_at = -math.inf
        self._unanswered = 0
        self._cruise_speed = 0.0

    @property
    def control(self) -> Control:
        if self._report_mode_count == self._vehicle.mode_count:
            return Control.OURS if self._holding else Control.OTHER
        return Control.OTHER if self._vehicle.script is False else Control.UNSURE

    def hear_report(self, m: Message) -> None:
        values = (m.param4, m.param5, m.param6)
        if m.command != COMMAND or m.param1 != PROTOCOL or not all(map(math.isfinite, values)):
            return
        vehicle = self._vehicle
        vehicle.script, self._reported_at, self._unanswered = True, vehicle.time, 0
        if m.param3 == vehicle.mode:  # otherwise it has overtaken the heartbeat, or trails it
            self._holding, self._report_mode_count = m.param2 == 1, vehicle.mode_count
        self._parameters.borrowed = frozenset(BORROWED)
        for name, value in zip(BORROWED, values, strict=True):
            self._parameters.learn(name, value)

    def hear_text(self, text: str) -> None:
        if text.startswith("ardusoar.lua:") and text.endswith("back to AUTO"):
            self._vehicle.script_let_go_at = self._vehicle.time

    def hear_ack(self, m: Message) -> None:
        if m.command == COMMAND:  # the script would have kept the firmware from answering
            self._gone()

    def maintain(self) -> None:
        vehicle = self._vehicle
        if self._unanswered >= UNANSWERED and vehicle.time - self._reported_at > GONE_S:
            self._gone()
        if vehicle.time - self._sent_at >= (LOOK_AGAIN_S if vehicle.script is False else HELLO_S):
            self.send(Action.HELLO)

    def cruise(self, airspeed: float | None) -> None:
        airspeed = airspeed or 0.0
        due = airspeed and self._vehicle.time - self._sent_at >= HELLO_S / 2
        if due or abs(airspeed - self._cruise_speed) > 0.5:
            self._cruise_speed = airspeed
            self.send(Action.CRUISE, airspeed=airspeed)

    def orbit(self, action: Action, orbit: Orbit, floor: float) -> None:
        assert self._vehicle.frame is not None
        lat, lon = self._vehicle.frame.to_global(orbit.north, orbit.east)
        radius = orbit.radius if orbit.clockwise else -orbit.radius
        self.send(action, radius, orbit.airspeed or 0.0, (round(lat * 1e7), round(lon * 1e7)), floor)

    def send(
        self, action: Action, radius: float = 0, airspeed: float = 0, centre: tuple[int, int] = (0, 0), floor: float = 0
    ) -> None:
        self._sent_at, self._unanswered = self._vehicle.time, self._unanswered + 1
        self._outbox.command_at(COMMAND, (action, self._vehicle.time, radius, airspeed), *centre, floor)

    def _gone(self) -> None:
        self._vehicle.script = False
        self._parameters.borrowed = frozenset()
