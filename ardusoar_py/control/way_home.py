"""With ASOAR_HOME_ALT: when to turn back, when to go on, and when to give up to RTL."""

import math

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.model.geo import bearing, offset, wrap
from ardusoar_py.model.orders import AIM, AIM_RADIUS, Orbit, Search
from ardusoar_py.settings.layers import Settings

TURN_S = 6.0  # We carry on outwards for this long while turning round.
LEAST_SPARE = 15.0  # We keep this many metres, since one patch of sink must not end the day.
SPARE_SHARE = 0.15  # We also keep this share of the glide.
WORTH_GOING_ON = 60.0  # Going on is worth while with this many metres more.
OVERHEAD = 70.0  # The way back ends this many metres from home.
AWAY = 100.0  # It may begin from this many.


class WayHome:
    def __init__(self, settings: Settings, notify: Notify) -> None:
        self._settings = settings
        self._notify = notify
        self.turned_back = self.spent = False
        self._watching = self._said = self._overruled = False

    def update(self, now: Situation, may_turn: bool) -> None:
        cone = now.room.cone
        sample = now.sample
        if cone is None:
            self.turned_back = self.spent = False
            return
        here = sample.position
        needed = cone.needed(sample.position)
        in_hand = sample.alt - needed
        spare = LEAST_SPARE + SPARE_SHARE * (needed - cone.arrival)
        if in_hand > LEAST_SPARE:
            self._watching = True
            self._said = False
            self._overruled = False
        # Not on the climb from take-off, where the autopilot may close the throttle to shed speed.
        aloft = self._settings.motorless or (now.gliding_s > 0 and sample.alt > cone.arrival + LEAST_SPARE)
        self._watching |= aloft and not self._overruled
        self.spent = self._watching and in_hand < 0
        distance = math.dist(here, cone.havens.nearest(here))
        if self.turned_back:
            self.turned_back = distance > OVERHEAD and in_hand < spare + WORTH_GOING_ON and now.gliding_s > 0
            if in_hand >= spare + WORTH_GOING_ON:
                self._notify(Event(sample.time, Kind.INFO, f"{in_hand:z.0f} m in hand: back to the mission"))
        elif may_turn and self._watching and now.gliding_s and distance > AWAY:
            turn_s = TURN_S + now.late_s
            ahead = (here[0] + sample.v_north * turn_s, here[1] + sample.v_east * turn_s)
            if min(in_hand, sample.alt - cone.sink * turn_s - cone.needed(ahead)) < spare:
                self.turned_back = True
                text = f"{in_hand:z.0f} m in hand: turning for home"
                self._notify(Event(sample.time, Kind.INFO, text, brief=text))

    def say_spent(self, time: float, then: str) -> None:
        if not self._said:
            self._said = True
            text = f"No height in hand: {then}"
            self._notify(Event(time, Kind.WARNING, text, brief=text))

    def let_go(self) -> None:
        """The aircraft is someone else's. Whoever undoes our RTL outranks us, until there is height again."""
        self.turned_back = False
        if self._said:
            self._watching = False
            self._overruled = True
            self.spent = False


def glide_home(now: Situation, leg: Leg) -> Search:
    here = now.sample.position
    course = bearing(here, leg.goal)
    aim = offset(here, course, min(AIM, max(math.dist(here, leg.goal), OVERHEAD)))
    return Search(Orbit(*aim, AIM_RADIUS, wrap(course - now.sample.track) > 0))
