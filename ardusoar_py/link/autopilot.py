"""One autopilot from one boot to the next: routes its messages, and keeps asking for what we need."""

from collections.abc import Callable

from ardusoar_py.link.listen.clock import VehicleClock
from ardusoar_py.link.listen.copies import Copies
from ardusoar_py.link.listen.items import ItemList
from ardusoar_py.link.listen.parameters import Parameters
from ardusoar_py.link.listen.sampler import Sampler
from ardusoar_py.link.listen.streams import Streams
from ardusoar_py.link.listen.switches import Switches
from ardusoar_py.link.listen.telemetry import Telemetry
from ardusoar_py.link.steer.helm import Helm
from ardusoar_py.link.steer.script import Script
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, Outbox, mav
from ardusoar_py.model.fence import FENCE_ZONES
from ardusoar_py.model.sample import Sample
from ardusoar_py.model.vehicle import Vehicle
from ardusoar_py.settings.layers import Settings

_TIMED = {"GLOBAL_POSITION_INT", "ATTITUDE", "POSITION_TARGET_GLOBAL_INT", "RC_CHANNELS"}


class Autopilot:
    def __init__(self, outbox: Outbox, settings: Settings, orbit: str, needs: tuple[str, ...], lot: int) -> None:
        self.outbox, self._settings = outbox, settings
        self.vehicle = vehicle = Vehicle()
        self.clock = VehicleClock()
        self.sampler = Sampler(vehicle)
        self._telemetry = Telemetry(vehicle, settings)
        self._streams = Streams(outbox, vehicle, needs)
        self._parameters = Parameters(outbox, vehicle, settings)
        self._mission = ItemList(outbox, mav.MAV_MISSION_TYPE_MISSION)
        self._fence = ItemList(outbox, mav.MAV_MISSION_TYPE_FENCE)
        self.copies = Copies(outbox, vehicle, lot)
        self.switches = Switches(outbox, vehicle, settings, self._parameters)
        self.script = Script(outbox, vehicle, self._parameters)
        self.helm = Helm(outbox, vehicle, settings, self._streams, self.script, orbit)
        self._lists = {mav.MAV_MISSION_TYPE_MISSION: self._mission, mav.MAV_MISSION_TYPE_FENCE: self._fence}
        self._handlers: dict[str, Callable[[Message], None]] = {
            **self._telemetry.handlers,
            "PARAM_VALUE": self._parameters.hear,
            "RC_CHANNELS": self.switches.hear_radio,
            "STATUSTEXT": self._hear_text,
            "COMMAND_ACK": self._hear_ack,
            "COMMAND_LONG": self.script.hear_report,
            "POSITION_TARGET_GLOBAL_INT": self.helm.hear_target,
            "MISSION_COUNT": self._hear_list,
            "MISSION_ITEM_INT": self._hear_list,
        }

    def hear(self, kind: str, message: Message) -> Sample | None:
        vehicle = self.vehicle
        if not self._telemetry.in_order(message):
            return None
        if kind in _TIMED:
            if not self.clock.stamp(message.time_boot_ms):
                return None
        elif kind == "HEARTBEAT":
            self.clock.heartbeat()
        vehicle.time = self.clock.time
        if kind in self._streams.counts:
            self._streams.counts[kind] += 1
        handler = self._handlers.get(kind)
        if handler is None:
            return self.sampler.hear(kind, message)
        if kind != "HEARTBEAT":
            vehicle.heard[kind] = vehicle.time
        handler(message)
        if kind == "HEARTBEAT":
            vehicle.heard[kind] = vehicle.time
            self.helm.refresh()
        return None

    def refresh(self) -> None:
        """Bring the Vehicle record up to date for a step."""
        vehicle = self.vehicle
        self._telemetry.refresh()
        self.switches.refresh()
        self.helm.refresh()
        if self.switches.mode_reselected:
            self.switches.mode_reselected = False
            self.helm.disown()
        vehicle.mission = self._mission.items
        vehicle.fence = self._fence.items if self._has_zones else ()

    def keep_asking(self) -> None:
        """Requests only: nothing here can move the aircraft."""
        vehicle = self.vehicle
        self._streams.maintain()
        self._parameters.maintain()
        self._mission.maintain(vehicle.time, vehicle.mission_index)
        if self._has_zones and vehicle.mavlink2:
            self._fence.maintain(vehicle.time)

    def try_again(self) -> None:
        """The link is back, so commands that went unanswered are worth more tries."""
        self.helm.try_again()
        self.switches.try_again()

    @property
    def _has_zones(self) -> bool:
        return self.vehicle.fence_enabled and bool(int(self._settings["FENCE_TYPE"]) & FENCE_ZONES)

    def _hear_text(self, message: Message) -> None:
        self.switches.hear_text(message.text)
        self.script.hear_text(message.text)

    def _hear_ack(self, message: Message) -> None:
        if message.target_component in (0, COMPONENT):  # a router shows us the ground station's too
            self.helm.hear_ack(message)
            self.switches.hear_ack(message)

    def _hear_list(self, message: Message) -> None:
        if items := self._lists.get(message.mission_type):
            if message.get_type() == "MISSION_COUNT":
                items.hear_count(message.count)
            else:
                items.hear_item(message)
