"""Whatever keeps us from soaring for a minute, the pilot is told why."""

import math
from collections.abc import Callable

from ardusoar_py.control.conditions import Facts, Met, stick_adds_speed
from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits import Limit
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.report import NEVER

PATIENCE_S = 60.0
BLINK_S = 5.0  # An obstacle that clears for less than this has not gone.
AGAIN_S = 600.0
LOOK_S = 1.0
LEVEL_S = 10.0
CLIMBED = 5.0  # A motor run wins at least this many metres in that time.
MOTOR_RUNS = "motor runs"
STICK_HIGH = "stick high"
NEEDS_ACTION = (Limit.WIND, Limit.DRIFT)  # The others pass as the mission goes on.

# Each fits the handset. Any other obstacle goes by its own name.
WORDS: dict[str, str] = {
    MOTOR_RUNS: "Motor never stops: lower SOAR_ALT_CUTOFF",
    STICK_HIGH: "Throttle stick is high: glides are too fast",
    Limit.WIND: "Not soaring: wind too strong to return",
    Limit.FENCE: "Not soaring: too near the fence",
    Limit.RADIUS: "Not soaring: at SOAR_MAX_RADIUS",
    Limit.DRIFT: "Not soaring: SOAR_MAX_DRIFT is too small",
    Limit.GLIDE: "Not soaring: too low to glide home",
    Limit.CHARGE: "Not soaring: battery too low to go farther",
    Limit.FLOOR: "Not soaring: at or below the floor",
    Limit.GROUND: "Not soaring: high or unknown ground is near",
    Limit.CEILING: "Not soaring: at or above the ceiling",
}


class WhyNot:
    def __init__(self, notify: Notify) -> None:
        self._notify = notify
        self._since = self._held_at = self._looked_at = NEVER
        self._told: dict[str, float] = {}
        self._top = -math.inf  # This is the greatest height of this motor run.
        self._top_at = NEVER

    def watch(
        self, facts: Facts, now: Situation | None, met: Met | None, limit_here: Callable[[Situation, Leg], str | None]
    ) -> None:
        """Call at each step on which we fly no orbit. `met` is the condition that holds, if any."""
        time = facts.report.time
        if now is None or time - self._looked_at < LOOK_S:
            return
        self._looked_at = time
        idling = self._is_idling(now, counts=met is None)
        if met:
            cure = facts.no_go_cure if met.reason == facts.no_go else met.condition.cure
            self._note(time, met.reason, cure)
        elif idling:
            self._note(time, MOTOR_RUNS, WORDS[MOTOR_RUNS])
        elif stick_adds_speed(facts.report, facts.settings) and not facts.leg.by_hand:
            self._note(time, STICK_HIGH, WORDS[STICK_HIGH])
        elif (limit := limit_here(now, facts.leg)) and limit not in (Limit.MOTOR, Limit.SLOW):
            self._note(time, limit, WORDS[limit] if limit in NEEDS_ACTION else "")

    def _is_idling(self, now: Situation, counts: bool) -> bool:
        """Whether the motor is running, and has long since stopped winning height."""
        sample = now.sample
        if now.gliding_s or not counts:
            self._top = -math.inf
        if sample.alt > self._top + CLIMBED:
            self._top = sample.alt
            self._top_at = sample.time
        return sample.time - self._top_at > LEVEL_S

    def _note(self, time: float, obstacle: str, cure: str) -> None:
        """The obstacle may change, and the minute still counts. One with a cure reaches the handset."""
        if time - self._held_at > BLINK_S:
            self._since = time
        self._held_at = time
        if time - self._since >= PATIENCE_S and time - self._told.get(obstacle, NEVER) >= AGAIN_S:
            self._told[obstacle] = time
            words = WORDS.get(obstacle, f"Not soaring: {obstacle}")
            text = words if cure in ("", words) else f"{words}. {cure}."
            self._notify(Event(time, Kind.WARNING, text, {"obstacle": obstacle}, cure))
