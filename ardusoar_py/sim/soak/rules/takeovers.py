"""Once someone else has chosen a mode or a target, the service must leave it so."""

from typing import NamedTuple

from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.modes import SOARED_MODES, Mode
from ardusoar_py.sim.soak.orders_seen import moves_aircraft
from ardusoar_py.sim.soak.scene import Scene

PUT_RIGHT_S = 5.0  # A command that was already on its way is put right within this time.


class _Choice(NamedTuple):
    time: float
    mode: int
    target: complex | None


class Takeovers:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._choice: _Choice | None = None
        scene.computer.on_send.append(self._judge_command)

    def note(self, fly_to: bool) -> None:
        firmware = self._scene.firmware
        choice = _Choice(self._scene.simulator.time, firmware.mode, complex(*firmware.target) if fly_to else None)
        self._choice = None if firmware.mode in SOARED_MODES else choice

    def step(self) -> None:
        scene = self._scene
        firmware = scene.firmware
        choice = self._choice
        if choice is None or scene.time - choice.time <= PUT_RIGHT_S:
            return
        moved = choice.target is not None and abs(choice.target - complex(*firmware.target)) >= 1
        if firmware.mode != choice.mode or moved:
            news_was_lost = choice.time - max(scene.lossy_at, scene.excuses.blinded_at) < PUT_RIGHT_S
            scene.require(news_was_lost, "a takeover was undone")
            self._choice = None

    def _judge_command(self, m: Message) -> None:
        scene = self._scene
        choice = self._choice
        if choice is None or not moves_aircraft(m):
            return
        command = getattr(m, "command", None)
        puts_back = command == mav.MAV_CMD_DO_SET_MODE and m.param2 == choice.mode
        puts_back |= command == mav.MAV_CMD_DO_REPOSITION and m.param3 == 0 and choice.mode == Mode.GUIDED
        if not (puts_back or scene.firmware.in_our_orbit or scene.firmware.mode != choice.mode):
            scene.require(scene.simulator.time - choice.time <= scene.notice_s, f"sent {m} after a takeover")
