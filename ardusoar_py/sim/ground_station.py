"""A scripted ground station. It knows a vehicle only through MAVLink, so it drives SITL and the simulator alike."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.plan import HOME

SYSTEM = 255
COMPONENT = 190
STORAGE_READY_S = 15.0  # An upload sooner after boot is refused.
_STREAMS = {"GLOBAL_POSITION_INT": 5, "ATTITUDE": 5, "VFR_HUD": 5, "SERVO_OUTPUT_RAW": 5, "MISSION_CURRENT": 2}


class Wire(Protocol):
    def send(self, message: Message) -> None: ...

    def receive(self) -> Iterable[Message]:
        """Whatever comes next. Time passes only here."""


class SeenPosition(NamedTuple):
    time: float
    north: float
    east: float
    alt: float
    mode: int
    throttle: float  # The motor really gets this, whoever set it.
    airspeed: float
    roll: float


class GroundStation:
    def __init__(self, wire: Wire, frame: Frame = HOME) -> None:
        self._wire = wire
        self._frame = frame
        self.outbox = Outbox(wire.send, 1, 1)
        self.on_message: list[Callable[[Message], None]] = []
        self.streams = dict(_STREAMS)  # We ask for each message at this rate in hertz.
        self.last: dict[str, Message] = {}
        self.texts: list[tuple[float, int, str]] = []  # Each has its time, component and text.
        self.track: list[SeenPosition] = []
        self.fix = SeenPosition(0.0, 0.0, 0.0, 0.0, Mode.INITIALISING, 0.0, 0.0, 0.0)
        self.time = 0.0  # It runs on through a reboot.
        self.mode = int(Mode.INITIALISING)
        self.armed = False
        self.item = 0
        self.motor_s = 0.0
        self.silent = False  # It listens, but sends no heartbeat.
        self._boot_ms = self._beats = 0
        self._throttle = self._airspeed = self._roll = 0.0
        self._values: dict[str, float] = {}

    def until(self, condition: Callable[[], object], seconds: float) -> bool:
        """Fly until `condition` holds (True), or until `seconds` of the vehicle's time have passed (False)."""
        end = self.time + seconds
        while not condition():
            if self.time >= end:
                return False
            self.listen()
        return True

    def listen(self) -> None:
        """Hear whatever comes next."""
        for message in self._wire.receive():
            self._hear(message)

    def fly(self, seconds: float) -> None:
        self.until(lambda: False, seconds)

    def set_mode(self, mode: int) -> None:
        self.outbox.command(mav.MAV_CMD_DO_SET_MODE, mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, int(mode))

    def set_parameter(self, name: str, value: float) -> None:
        self._wire.send(mav.MAVLink_param_set_message(1, 1, name.encode(), value, mav.MAV_PARAM_TYPE_REAL32))

    def get_parameter(self, name: str) -> float:
        self._values.pop(name, None)
        for _ in range(5):
            self._wire.send(mav.MAVLink_param_request_read_message(1, 1, name.encode(), -1))
            if self.until(lambda: name in self._values, 2):
                return self._values[name]
        raise UserError(f"the vehicle has no parameter {name}. Check its spelling.")

    def move_switch(self, channel: int, pulse: int) -> None:
        """Lapses after RC_OVERRIDE_TIME, unless that is -1."""
        pulses = [pulse if number == channel else 0xFFFF for number in range(1, 9)]
        self._wire.send(mav.MAVLink_rc_channels_override_message(1, 1, *pulses))

    def upload(self, items: Sequence[Item], kind: int = mav.MAV_MISSION_TYPE_MISSION) -> None:
        def answer(m: Message) -> None:
            if m.get_type() in ("MISSION_REQUEST", "MISSION_REQUEST_INT") and m.target_system == SYSTEM:
                item = items[m.seq]
                head = (1, 1, m.seq, mav.MAV_FRAME_GLOBAL_RELATIVE_ALT, item.command, 0, 1, item.param1, item.param2)
                place = (round(item.lat * 1e7), round(item.lon * 1e7), item.alt)
                self._wire.send(mav.MAVLink_mission_item_int_message(*head, item.param3, 0, *place, kind))

        self.until(lambda: self._boot_ms > STORAGE_READY_S * 1000, 2 * STORAGE_READY_S)
        self.last.pop("MISSION_ACK", None)
        self.on_message.append(answer)
        self._wire.send(mav.MAVLink_mission_count_message(1, 1, len(items), kind))
        answered = self.until(lambda: "MISSION_ACK" in self.last, 60)
        self.on_message.remove(answer)
        if not answered or self.last["MISSION_ACK"].type != mav.MAV_MISSION_ACCEPTED:
            raise UserError("the vehicle did not accept the upload. Check the mission's items.")

    def launch(self) -> None:
        for _ in range(60):
            self.set_mode(Mode.AUTO)
            self.outbox.command(mav.MAV_CMD_COMPONENT_ARM_DISARM, 1)
            if self.until(lambda: self.armed and self.mode == Mode.AUTO, 3):
                return
        reason = next((text for _, _, text in reversed(self.texts) if "Arm: " in text), "it gave no reason")
        raise UserError(f"the vehicle would not arm in AUTO: {reason}. Check its parameters and its mission.")

    def _hear(self, m: Message) -> None:
        kind = m.get_type()
        if kind == "STATUSTEXT":
            self.texts.append((self.time, m.get_srcComponent(), m.text))
        if m.get_srcComponent() == 1:
            self.last[kind] = m
            self._read(kind, m)
        for listener in self.on_message:
            listener(m)

    def _read(self, kind: str, m: Message) -> None:
        if kind == "GLOBAL_POSITION_INT":
            span = max(0, m.time_boot_ms - self._boot_ms) / 1000
            self._boot_ms = m.time_boot_ms
            self._beats = 0
            self.time += span
            self.motor_s += span if self._throttle > 0.02 else 0.0
            place = (*self._frame.to_local(m.lat / 1e7, m.lon / 1e7), m.relative_alt / 1000)
            self.fix = SeenPosition(self.time, *place, self.mode, self._throttle, self._airspeed, self._roll)
            self.track.append(self.fix)
        elif kind == "HEARTBEAT":
            self.mode = m.custom_mode
            self.armed = bool(m.base_mode & mav.MAV_MODE_FLAG_SAFETY_ARMED)
            if not self.silent:
                self._wire.send(mav.MAVLink_heartbeat_message(mav.MAV_TYPE_GCS, mav.MAV_AUTOPILOT_INVALID, 0, 0, 0, 3))
            self._beats += 1
            if self._beats > 1 or not self.track:
                for name, rate in self.streams.items():
                    number = getattr(mav, f"MAVLINK_MSG_ID_{name}")
                    self.outbox.command(mav.MAV_CMD_SET_MESSAGE_INTERVAL, number, 1e6 / rate)
        elif kind == "SERVO_OUTPUT_RAW":
            self._throttle = max(m.servo3_raw - 1000, 0) / 1000
        elif kind == "VFR_HUD":
            self._airspeed = m.airspeed
        elif kind == "ATTITUDE":
            self._roll = m.roll
        elif kind == "MISSION_CURRENT":
            self.item = m.seq
        elif kind == "PARAM_VALUE":
            self._values[m.param_id] = m.param_value
