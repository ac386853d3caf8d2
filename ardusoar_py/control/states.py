"""What we are doing with the aircraft. Every order that we give is a row of this table."""

from enum import StrEnum
from types import NoneType
from typing import NamedTuple

from ardusoar_py.model.events import State
from ardusoar_py.model.orders import ChangeMode, Cruise, HandBack, NextItem, Orbit, Order, PutBack, StopMotor, UseMotor


class Trigger(StrEnum):
    HELD = "a condition holds"
    CLEAR = "no condition holds"
    GLIDE_ON = "nothing else is called for"
    RADIO_BACK = "the radio is back, and we had asked for CIRCLE"
    SPENT = "no height is in hand for the glide home"
    HOLD_OVER = "a timed hold that we have soared is over"
    HIGH_GROUND = "our floor is near, and is above the firmware's"
    MOTOR_IN_LIFT = "the strategy asks to circle under power, and the script can end the motor run"
    SEARCH = "the strategy asks to search, or we turn for home, within the limits"
    BEAT = "a search becomes a beat along a slope, or ceases to be one"
    LIFT = "the strategy asks to circle, within the limits"
    CARRIED_UP = "lift would carry us through the ceiling"
    CONFIRMED = "the orbit is seen to be ours"
    STEER = "the orbit is still within the limits"
    DONE = "the strategy leaves, or a limit is near"
    OFF_LINE = "a climb or a run is over, away from a line that must be flown whole"
    STALL = "the wing stalls, and there is room to level it"
    END = "a hand-back condition or a limit, or the line-up, search, run or way back is over"
    FOUND = "we find an orbit of ours that we are not flying"
    RETURN = "the aircraft has yet to be given back"
    BACK = "the interrupted flight has resumed"
    LET_GO = "a let-go condition"
    OVERTOOK = "our return has landed on top of someone's choice"
    FAULT = "a trigger comes that has no row for this state"


class Row(NamedTuple):
    sources: tuple[State, ...]
    target: State | None  # With None, the state stays the same.
    orders: tuple[type, ...]


ON_MISSION = (State.STANDBY, State.CRUISE)
CLIMBING = (State.ENTERING, State.CIRCLING, State.LEAVING)
STEERING = (State.SEARCHING, *CLIMBING, State.DUCKING, State.REJOINING)

TRANSITIONS = {
    Trigger.HELD: Row(ON_MISSION, State.STANDBY, (NoneType,)),
    Trigger.CLEAR: Row((State.STANDBY,), State.CRUISE, (NoneType,)),
    Trigger.GLIDE_ON: Row((State.CRUISE,), None, (Cruise,)),
    Trigger.RADIO_BACK: Row(ON_MISSION, None, (ChangeMode,)),
    Trigger.SPENT: Row(ON_MISSION, None, (ChangeMode,)),
    Trigger.HOLD_OVER: Row(ON_MISSION, None, (NextItem, ChangeMode)),
    Trigger.HIGH_GROUND: Row(ON_MISSION, None, (UseMotor,)),
    Trigger.MOTOR_IN_LIFT: Row((State.CRUISE,), None, (StopMotor,)),
    Trigger.SEARCH: Row((State.CRUISE, State.CIRCLING), State.SEARCHING, (Orbit,)),
    Trigger.BEAT: Row((State.SEARCHING,), State.SEARCHING, (Orbit,)),
    Trigger.LIFT: Row((State.CRUISE, State.SEARCHING, State.REJOINING), State.ENTERING, (Orbit,)),
    Trigger.CARRIED_UP: Row((State.CRUISE, *CLIMBING, State.REJOINING), State.DUCKING, (Orbit,)),
    Trigger.CONFIRMED: Row((State.ENTERING,), State.CIRCLING, (Orbit,)),
    Trigger.STEER: Row(STEERING, None, (Orbit,)),
    Trigger.DONE: Row((State.CIRCLING,), State.LEAVING, (Orbit,)),
    Trigger.OFF_LINE: Row((State.CIRCLING, State.DUCKING), State.REJOINING, (Orbit,)),
    Trigger.STALL: Row(STEERING, State.LEAVING, (Orbit,)),
    Trigger.END: Row(STEERING, State.HANDING_BACK, (NoneType,)),
    Trigger.FOUND: Row(ON_MISSION, State.HANDING_BACK, (NoneType,)),
    Trigger.RETURN: Row((State.HANDING_BACK,), None, (HandBack,)),
    Trigger.BACK: Row((State.HANDING_BACK,), State.CRUISE, (NoneType,)),
    Trigger.LET_GO: Row((*STEERING, State.HANDING_BACK), State.CRUISE, (NoneType,)),
    Trigger.OVERTOOK: Row((*ON_MISSION, State.HANDING_BACK), None, (PutBack,)),
    Trigger.FAULT: Row((*ON_MISSION, *STEERING, State.HANDING_BACK), State.HANDING_BACK, (NoneType,)),
}


class IllegalTrigger(Exception):
    """A fault in our own code."""


class Machine:
    def __init__(self) -> None:
        self.state = State.STANDBY
        self.reason = ""
        self.order: Order = None  # It stands until the next trigger.
        self.time = 0.0
        self.since = 0.0

    def fire(self, trigger: Trigger, order: Order = None, reason: str = "") -> None:
        row = TRANSITIONS[trigger]
        if self.state not in row.sources or not isinstance(order, row.orders):
            raise IllegalTrigger(f"{trigger.name} with {type(order).__name__} while {self.state}")
        self.order = order
        if row.target:
            self.state = row.target
            self.reason = reason
            self.since = self.time
