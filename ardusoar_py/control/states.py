"""What we are doing with the aircraft. Every change of state is a row of this table."""

from enum import StrEnum

from ardusoar_py.model.events import State


class Trigger(StrEnum):
    CLEAR = "no condition holds"
    HELD = "a condition holds"
    SEARCH = "the strategy asks to search, within the limits"
    LIFT = "the strategy asks to circle, within the limits"
    CONFIRMED = "the orbit is seen to be ours"
    DONE = "the strategy leaves, or the top of the climb is near"
    CARRIED_UP = "lift would carry us through the ceiling"
    END = "a hand-back condition or a limit, or the line-up, search or run is over"
    FOUND = "we find an orbit of ours that we are not flying"
    BACK = "the interrupted flight has resumed"
    LET_GO = "a let-go condition"


ON_MISSION = (State.STANDBY, State.CRUISE)
CLIMBING = (State.ENTERING, State.CIRCLING, State.LEAVING)
STEERING = (State.SEARCHING, *CLIMBING, State.DUCKING)

TRANSITIONS: dict[Trigger, tuple[tuple[State, ...], State]] = {
    Trigger.CLEAR: ((State.STANDBY,), State.CRUISE),
    Trigger.HELD: (ON_MISSION, State.STANDBY),
    Trigger.SEARCH: ((State.CRUISE, State.CIRCLING), State.SEARCHING),
    Trigger.LIFT: ((State.CRUISE, State.SEARCHING), State.ENTERING),
    Trigger.CONFIRMED: ((State.ENTERING,), State.CIRCLING),
    Trigger.DONE: ((State.CIRCLING,), State.LEAVING),
    Trigger.CARRIED_UP: ((State.CRUISE, *CLIMBING), State.DUCKING),
    Trigger.END: (STEERING, State.HANDING_BACK),
    Trigger.FOUND: (ON_MISSION, State.HANDING_BACK),
    Trigger.BACK: ((State.HANDING_BACK,), State.CRUISE),
    Trigger.LET_GO: ((*STEERING, State.HANDING_BACK), State.CRUISE),
}


class Machine:
    def __init__(self) -> None:
        self.state, self.reason = State.STANDBY, ""
        self.time = self.since = 0.0

    def fire(self, trigger: Trigger, reason: str = "") -> None:
        """A trigger that the table does not give for this state does nothing."""
        sources, target = TRANSITIONS[trigger]
        if self.state in sources:
            self.state, self.reason, self.since = target, reason, self.time
