"""The ASOAR_ settings, served by MAVLink's parameter protocol."""

from collections.abc import Callable, Mapping
from itertools import islice

from ardusoar_py.link.wire.mavlink import COMPONENT, Message, Send, mav
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS, Owner

NAMES = tuple(sorted(name for name, parameter in PARAMETERS.items() if parameter.owner is Owner.SERVICE))
PER_STEP = 2  # We answer no more, however many are asked for, so that requests cannot crowd out commands.
AWAY_S = 10.0


def wanted_change(message: Message, system: int) -> tuple[str, float] | None:
    """The setting and value, in range or not, if this message asks to change one of ours."""
    if message.get_type() == "PARAM_SET" and _reaches_us(message, system) and message.param_id in NAMES:
        return message.param_id, float(f"{message.param_value:.7g}")  # A float32's 0.01 is below a limit of 0.01.
    return None


def _reaches_us(message: Message, system: int) -> bool:
    return message.target_system in (0, system) and message.target_component in (0, COMPONENT)


class ParameterServer:
    def __init__(self, settings: Settings, send: Send, notify: Notify) -> None:
        self._settings = settings
        self._send = send
        self._notify = notify
        self.on_change: list[Callable[[Mapping[str, float]], None]] = []
        self._asked: dict[str, None] = {}  # This serves as an ordered set.
        self._changed: dict[str, float] = {}
        self._complaint: str | None = None
        self._stations: dict[int, float] = {}  # Each system's heartbeat last came at this time.

    def hear(self, message: Message, system: int, time: float) -> None:
        kind = message.get_type()
        # DroneKit, which sends as component 0, would take our list for the autopilot's and start its own again.
        tells_components_apart = message.get_srcComponent() != 0
        if change := wanted_change(message, system):
            self._set(*change)
        elif kind == "PARAM_REQUEST_LIST" and _reaches_us(message, system):
            if message.target_component or tells_components_apart:
                self._asked |= dict.fromkeys(NAMES)
        elif kind == "PARAM_REQUEST_READ" and _reaches_us(message, system):
            if message.param_index < 0 and message.param_id in NAMES:
                self._ask_first(message.param_id)
            elif 0 <= message.param_index < len(NAMES) and message.target_component:
                self._ask_first(NAMES[message.param_index])
        elif kind == "HEARTBEAT" and message.type == mav.MAV_TYPE_GCS and tells_components_apart:
            # A ground station may ask the autopilot alone. QGroundControl asks for ours once it has seen one of them.
            last = self._stations.get(message.get_srcSystem())
            self._stations[message.get_srcSystem()] = time
            if last is None or abs(time - last) > AWAY_S:
                self._asked[NAMES[0]] = None

    def complain(self, text: str) -> None:
        """Put a line on the ground station's screen."""
        self._complaint = text

    def report(self, time: float) -> None:
        if self._changed:
            changed = self._changed
            self._changed = {}
            for name, value in changed.items():
                data: dict[str, float | str] = {"setting": name, "value": value}
                self._notify(Event(time, Kind.INFO, f"The ground station set {name} to {value:g}", data))
            for listener in self.on_change:
                listener(changed)

    def answer(self) -> None:
        for name in list(islice(self._asked, PER_STEP)):
            del self._asked[name]
            value = self._settings[name]
            kind = mav.MAV_PARAM_TYPE_REAL32
            self._send(mav.MAVLink_param_value_message(name.encode(), value, kind, len(NAMES), NAMES.index(name)))
        if self._complaint:
            text = f"Soar: {self._complaint}".encode()[:50]
            self._complaint = None
            self._send(mav.MAVLink_statustext_message(mav.MAV_SEVERITY_WARNING, text))

    def forget_requests(self) -> None:
        self._asked = {}
        self._complaint = None

    def _set(self, name: str, value: float) -> None:
        parameter = PARAMETERS[name]
        if parameter.problem(value):
            self.complain(f"{name} must be {parameter.low:g} to {parameter.high:g}")
        elif value != self._settings[name]:
            self._settings.override(name, value)
            self._changed[name] = value
        self._ask_first(name)  # The protocol's answer to a refusal, too, is the value in force.

    def _ask_first(self, name: str) -> None:
        self._asked = {name: None} | self._asked
