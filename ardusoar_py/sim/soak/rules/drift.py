"""How far an orbit may carry the aircraft from home, and from its leg."""

import math

from ardusoar_py.sim.soak.scene import Scene
from ardusoar_py.sim.soak.survey import distance_from_line

LEG_SEEN_S = 5.0  # The service takes this long to see where a leg begins.
WELL_INSIDE = 30.0


class Drift:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._leg = (0j, 0j)
        self._service = scene.computer.companion
        self._started_at = -math.inf
        self._been_inside: set[str] = set()

    def step(self) -> None:
        scene = self._scene
        if scene.just_began or not scene.steered:
            self._been_inside.clear()
        if scene.steered:
            self._judge("SOAR_MAX_RADIUS", abs(scene.here - complex(*scene.firmware.home)))
            self._judge("SOAR_MAX_DRIFT", distance_from_line(scene.here, *self._leg))
        self._follow_leg()

    def _judge(self, name: str, distance: float) -> None:
        """The mission may itself lie beyond a limit, so only crossing it counts."""
        limit = self._scene.owner[name]
        self._scene.require(limit < 0 or distance <= limit or name not in self._been_inside, f"carried beyond {name}")
        if distance < limit - WELL_INSIDE:
            self._been_inside.add(name)

    def _follow_leg(self) -> None:
        """Drift is the distance from this line: to the waypoint, from where the service first had the leg to fly."""
        scene = self._scene
        waypoint = scene.waypoint(scene.firmware.index)
        if scene.by_hand:  # Drift counts from where the climb began.
            waypoint = self._leg[1] if scene.ours else scene.here
        if scene.computer.companion is not self._service:
            self._service = scene.computer.companion
            self._started_at = scene.time
        fresh = min(scene.time - self._started_at, scene.firmware.time) < LEG_SEEN_S
        given_back = scene.time - scene.theirs_at < LEG_SEEN_S and not scene.ours
        if waypoint != self._leg[1] or fresh or given_back:
            self._leg = (scene.here, waypoint)
