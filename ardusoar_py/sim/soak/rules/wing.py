"""The wing must keep flying, in our orbits and out of them."""

import math

from ardusoar_py.model.atmosphere import G
from ardusoar_py.sim.soak.scene import Scene

ROLL_OUT_S = 5.0  # A stall this soon after a hand-back comes of how we left the aircraft.


class WingRule:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._was_stalled = False
        self._fast_at = self._powered_at = self._cut_off_at = -math.inf

    def step(self) -> None:
        scene = self._scene
        if scene.glider.throttle:
            self._powered_at = scene.time
        if scene.firmware.parameters["SOAR_ALT_CUTOFF"] != scene.owner["SOAR_ALT_CUTOFF"]:
            self._cut_off_at = scene.time
        if scene.glider.stalled and not self._was_stalled:
            self._judge_stall()
        self._was_stalled = scene.glider.stalled
        if scene.just_began or not scene.steered or self._asks_enough():
            self._fast_at = scene.time
        scene.require(scene.time - self._fast_at < scene.notice_s * 3, "asked for an airspeed below the stall")

    def _judge_stall(self) -> None:
        """No fault excuses it, since an orbit that we leave to itself is still of our making."""
        scene = self._scene
        owner = scene.owner
        scene.require(not scene.ours, "the wing stalled in our orbit")
        rolling_out = scene.time - scene.ours_at < ROLL_OUT_S and scene.theirs_at < scene.ours_at
        scene.require(not rolling_out, "the wing stalled as we handed back")
        scene.require(scene.time - self._cut_off_at >= ROLL_OUT_S, "the wing stalled as we stopped the motor")
        usual = owner["SOAR_CRSE_ARSPD"] if owner["SOAR_CRSE_ARSPD"] > 0 else owner["AIRSPEED_CRUISE"]
        slowed = scene.firmware.gliding and 0 < scene.firmware.parameters["SOAR_CRSE_ARSPD"] < usual
        at_the_cutoff = scene.time - self._powered_at < ROLL_OUT_S  # The autopilot stops its own motor there.
        scene.require(at_the_cutoff or not slowed, "the wing stalled at the cruise speed that we chose")

    def _asks_enough(self) -> bool:
        firmware = self._scene.firmware
        radius = abs(firmware.radius or firmware.parameters["WP_LOITER_RAD"])
        airspeed = firmware.speed or firmware.parameters["AIRSPEED_CRUISE"]
        load = math.hypot(1, airspeed**2 / (G * radius))
        return airspeed > self._scene.owner["AIRSPEED_MIN"] * math.sqrt(load) - 0.05
