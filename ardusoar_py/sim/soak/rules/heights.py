"""The floor and the ceiling, and those of the fence."""

import math

from ardusoar_py.model.events import State
from ardusoar_py.sim.soak.rules.mission import Landing
from ardusoar_py.sim.soak.scene import Scene

OVER_CEILING = 15.0
STRONGEST_LIFT = 5.0  # The ceiling is not promised in more.
OUT_OF_LIFT_S = 5.0
# These are bits of FENCE_TYPE.
FENCE_TOP = 1
FENCE_BOTTOM = 8


class Heights:
    def __init__(self, scene: Scene, landing: Landing) -> None:
        self._scene = scene
        self._landing = landing
        self.highest = -math.inf  # This is in metres over SOAR_ALT_MAX.
        self._carried = False
        self._lifted_at = -math.inf

    def step(self) -> None:
        scene = self._scene
        owner = scene.owner
        alt = scene.firmware.alt
        fenced = int(owner["FENCE_TYPE"]) if owner["FENCE_ENABLE"] else 0
        if scene.steered:
            scene.require(alt > owner["SOAR_ALT_MIN"], "circling below SOAR_ALT_MIN")
            bottom = owner["FENCE_ALT_MIN"] + owner["FENCE_MARGIN"] if fenced & FENCE_BOTTOM else -math.inf
            scene.require(alt > bottom, "within the margin of FENCE_ALT_MIN")
        top = owner["FENCE_ALT_MAX"] - owner["FENCE_MARGIN"] if fenced & FENCE_TOP else math.inf
        answerable = scene.steered or scene.on_the_way_back
        self._follow_lift(alt - min(owner["SOAR_ALT_MAX"], top - OVER_CEILING), answerable)
        if answerable and not self._carried:
            self.highest = max(self.highest, alt - owner["SOAR_ALT_MAX"])
            scene.require(alt <= owner["SOAR_ALT_MAX"] + OVER_CEILING, "more than 15 m above SOAR_ALT_MAX")
            scene.require(alt <= top, "within the margin of FENCE_ALT_MAX")

    def _follow_lift(self, over: float, answerable: bool) -> None:
        """Lift that we could not run from is excused until the aircraft is out of it and down, or we circle again."""
        scene = self._scene
        if scene.simulator.updraft > scene.glider.sink:
            self._lifted_at = scene.time
        circling = scene.steered and scene.state is State.CIRCLING
        standing_by = scene.time <= scene.excuses.stands_by_until + scene.answer_s or scene.theirs_at == scene.time
        if scene.simulator.updraft > STRONGEST_LIFT or (over > OVER_CEILING and not answerable):
            self._carried = True
        elif circling:
            self._carried = False
        elif standing_by:
            self._carried = True
        elif over < 0 and scene.time - self._lifted_at > OUT_OF_LIFT_S:
            # The service must leave an approach alone, so it cannot run from the next lift that is met there.
            self._carried = self._landing.has_begun()
