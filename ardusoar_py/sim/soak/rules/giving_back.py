"""Whatever becomes of the service, the orbit must end, and the motor and the owner's values must come back."""

import math

from ardusoar_py.model.events import State
from ardusoar_py.model.modes import SOARED_MODES, Mode
from ardusoar_py.sim.autopilot.firmware import FORCED_THROTTLE_S
from ardusoar_py.sim.soak.scene import LOSSY_S, Scene

SCRIPT_S = 4.0  # The script hands back this soon after the service's last word.
FAILSAFE_S = 0.5  # The autopilot looks at its timeout this often, or more.
FOUND_S = 3.0  # The service takes this long to end an orbit that it is not flying.
NOT_FLYING_IT = (None, State.STANDBY, State.CRUISE, State.HANDING_BACK)
SPIN_DOWN_S = 1.5  # The motor is held this long after a hand-back, until the autopilot's demand has fallen.
RETURN_S = 0.5
SHORT_LOAN_S = 2.0  # A loan that is taken between orbits, to stop the motor, may last this long.
SPEED_TO_FLY = "SOAR_CRSE_ARSPD"  # This alone may be kept between orbits, while the service cruises.


class GivingBack:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._flown_at = self._cruising_at = -math.inf
        self._free_at = self._in_order_at = scene.time

    def step(self) -> None:
        self._judge_orbit()
        self._judge_motor()
        self._judge_values()

    @property
    def _silent_s(self) -> float:
        """How long the autopilot has had no word from the service, by when a delayed one would have come."""
        scene = self._scene
        return scene.time - max(scene.heard_at, scene.began_at) - scene.computer.up.lag(scene.time)

    def _judge_orbit(self) -> None:
        scene = self._scene
        if scene.ours and scene.simulator.script:
            scene.require(self._silent_s <= SCRIPT_S, "the script did not end the orbit of a silent service")
        elif scene.ours and scene.computer.options.from_ground:
            in_time = self._silent_s <= scene.owner["FS_LONG_TIMEOUT"] + FAILSAFE_S
            scene.require(in_time, "the failsafe did not end the orbit of a silent service")
        trying_again = scene.state is State.HANDING_BACK and scene.time - scene.lossy_at < LOSSY_S
        if scene.just_began or not scene.steered or scene.state not in NOT_FLYING_IT or trying_again:
            self._flown_at = scene.time
        unflown_s = scene.time - self._flown_at
        scene.require(unflown_s < FOUND_S + scene.answer_s, "an orbit of ours was left with nobody flying it")

    def _judge_motor(self) -> None:
        scene = self._scene
        firmware = scene.firmware
        since_orbit = scene.time - scene.ours_at
        # An orbit can begin and end between two of our steps, so the time counts from when the hold was first seen.
        if scene.ours or firmware.time >= firmware.motor_held_until:
            self._free_at = scene.time
        scene.require(scene.time - self._free_at <= SPIN_DOWN_S, "the motor was still held after our orbit")
        # In GUIDED the hold cannot be lifted, and has to lapse.
        if firmware.mode == Mode.GUIDED and firmware.time - firmware.forced_at < FORCED_THROTTLE_S:
            lapsing = since_orbit <= FORCED_THROTTLE_S + scene.answer_s
            scene.require(lapsing, "the motor was still held after our orbit")

    def _judge_values(self) -> None:
        scene = self._scene
        firmware = scene.firmware
        if not scene.owner.items() <= firmware.saved.items():
            scene.require(False, f"a value was saved over the owner's: {self._changed(firmware.saved)}")
        if firmware.mode in SOARED_MODES and scene.heard_at == scene.time and scene.state is not State.STANDBY:
            self._cruising_at = scene.time
        may_cruise = firmware.mode in SOARED_MODES and scene.time - self._cruising_at <= SCRIPT_S + scene.answer_s
        kept = ""
        if not (scene.ours or scene.owner.items() <= firmware.parameters.items()):
            kept = self._changed(firmware.parameters, but=SPEED_TO_FLY if may_cruise and not scene.by_hand else "")
        if not kept:
            self._in_order_at = scene.time
        just_cruised = may_cruise or scene.time - self._cruising_at < RETURN_S
        taken_in_cruise = just_cruised and scene.ours_at < self._in_order_at < self._cruising_at
        lasts = SHORT_LOAN_S + 2 * scene.answer_s if taken_in_cruise else RETURN_S
        scene.require(scene.time - self._in_order_at < lasts, f"a borrowed value was not given back: {kept}")

    def _changed(self, values: dict[str, float], but: str = "") -> str:
        owner = self._scene.owner
        names = (name for name, value in owner.items() if values[name] != value and name != but)
        return ", ".join(f"{name} is {values[name]:g}, not {owner[name]:g}" for name in names)
