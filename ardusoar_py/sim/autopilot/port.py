"""One of the stand-in's MAVLink ports: its streams, and its answers to parameters, missions and commands."""

import math
import random
from array import array
from collections.abc import Callable
from typing import TYPE_CHECKING

from ardusoar_py.link.ftp import Packet
from ardusoar_py.link.steer.script import COMMAND as SCRIPT_COMMAND
from ardusoar_py.link.wire.mavlink import Message, Send, mav
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.autopilot import commands

if TYPE_CHECKING:
    from ardusoar_py.sim.simulator import Simulator

HEARTBEAT = mav.MAVLINK_MSG_ID_HEARTBEAT
ON_REQUEST_ONLY = (
    HEARTBEAT,
    mav.MAVLINK_MSG_ID_GPS_GLOBAL_ORIGIN,
    mav.MAVLINK_MSG_ID_HOME_POSITION,
    mav.MAVLINK_MSG_ID_AUTOPILOT_VERSION,
)
# Each part of a file slows every port's streams.
DOWNLOAD_S = 1.0
DOWNLOAD_SLOWS = 4
STALL_S = 3.0  # The first part can hold them all up behind a slow one, as here it always does.
UPLOAD_S = 8.0  # An upload is given up after this long with no item.
ABOVE_HOME = (mav.MAV_FRAME_GLOBAL_RELATIVE_ALT, mav.MAV_FRAME_GLOBAL_RELATIVE_ALT_INT)


class Port:
    def __init__(self, simulator: "Simulator", send: Send) -> None:
        self._simulator = simulator
        self._firmware = simulator.firmware
        self.forward = send
        self.voices: set[tuple[int, int]] = set()
        self._sequence = 0
        self._chance = random.Random(len(simulator.ports)).random
        self._held: list[Message] | None = None  # A step's messages wait here when they come late.
        self._upload: tuple[int, int, list[Item]] | None = None  # This has the kind, the count, and the items so far.
        self._uploaded_at = -math.inf
        self.reset_streams()
        self._handlers: dict[str, Callable[[Message], None]] = {
            "HEARTBEAT": self._heartbeat,
            "TIMESYNC": self._time_sync,
            "ADSB_VEHICLE": self._traffic,
            "FILE_TRANSFER_PROTOCOL": self._file_transfer,
            "COMMAND_LONG": self._command,
            "COMMAND_INT": self._command,
            "TERRAIN_CHECK": lambda m: self.send(simulator.sensors.terrain_at(m.lat, m.lon)),
            "TUNNEL": self._tunnel,
            "SET_MODE": self._set_mode,
            "SET_ATTITUDE_TARGET": self._attitude_target,
            "REQUEST_DATA_STREAM": self._data_stream,
            "RC_CHANNELS_OVERRIDE": self._override,
            "PARAM_REQUEST_READ": self._read_parameter,
            "PARAM_REQUEST_LIST": self._list_parameters,
            "PARAM_SET": self._set_parameter,
            "MISSION_REQUEST_LIST": self._count_items,
            "MISSION_REQUEST_INT": self._send_item,
            "MISSION_REQUEST": self._send_item,
            "MISSION_COUNT": self._begin_upload,
            "MISSION_ITEM_INT": self._take_item,
            "MISSION_ITEM": self._take_item,
            "MISSION_SET_CURRENT": self._set_current,
        }

    def reset_streams(self) -> None:
        self._every = {HEARTBEAT: self._steps(1.0)}
        self._schedule()

    def send(self, message: Message) -> None:
        header = message._header
        header.srcSystem = self._simulator.system
        header.srcComponent = 1
        header.seq = self._sequence
        self._sequence = (self._sequence + 1) % 256
        if self._held is None:
            self.forward(message)
        else:
            self._held.append(message)

    def stream(self, step: int) -> None:
        if jitter_s := self._simulator.flaws.jitter_s:
            for late in self._held or ():
                self.forward(late)
            self._held = [] if self._chance() < jitter_s / self._simulator.dt else None
        time = self._simulator.time
        (began, last) = self._simulator.download
        streams = self._streams
        if time - last < DOWNLOAD_S:
            streams = self._slowed[:1] if time - began < STALL_S else self._slowed
        for every, make in streams:
            if step % every == 0 and (message := make()):
                self.send(message)

    def hear(self, message: Message) -> None:
        self.voices.add((message.get_srcSystem(), message.get_srcComponent()))
        if self._simulator.route(self, message) and (handler := self._handlers.get(message.get_type())):
            handler(message)

    def _steps(self, seconds: float) -> int:
        return max(1, round(seconds / self._simulator.dt))

    def _schedule(self) -> None:
        messages = self._simulator.sensors.messages
        self._streams = [(self._every[number], make) for number, make in messages.items() if number in self._every]
        beat, *others = self._streams
        self._slowed = [beat, *((every * DOWNLOAD_SLOWS, make) for every, make in others)]

    def _heartbeat(self, m: Message) -> None:
        firmware = self._firmware
        if m.get_srcSystem() == firmware.station_id:
            firmware.station_heard_at = firmware.time
            self._simulator.station_assumed = False

    def _time_sync(self, m: Message) -> None:
        if not m.tc1:
            self.send(mav.MAVLink_timesync_message(round(self._firmware.time * 1e9), m.ts1))

    def _traffic(self, m: Message) -> None:
        self._simulator.failsafes.hear_traffic(self._firmware.frame.to_local(m.lat / 1e7, m.lon / 1e7))

    def _file_transfer(self, m: Message) -> None:
        answer = self._simulator.card.answer(Packet.of(m))
        self.send(mav.MAVLink_file_transfer_protocol_message(0, *_sender(m), answer.payload()))
        time = self._simulator.time
        (began, last) = self._simulator.download
        self._simulator.download = (began if time - last < DOWNLOAD_S else time, time)

    def _data_stream(self, m: Message) -> None:
        for number in self._simulator.sensors.messages:
            if number not in ON_REQUEST_ONLY:
                self._set_interval(number, 1e6 / m.req_message_rate if m.start_stop and m.req_message_rate else -1)

    def _set_interval(self, number: int, microseconds: float) -> None:
        if microseconds > 0:
            self._every[number] = self._steps(microseconds / 1e6)
        elif number != HEARTBEAT:
            self._every.pop(number, None)
        self._schedule()

    def _command(self, m: Message) -> None:
        simulator = self._simulator
        result = commands.ACCEPTED
        if m.command == SCRIPT_COMMAND and simulator.script:
            simulator.script.hear(m, self.send)
            return
        whole = m.get_type() == "COMMAND_INT"
        place = (m.x / 1e7, m.y / 1e7, m.z) if whole else (m.param5, m.param6, m.param7)
        values = [value if math.isfinite(value) else 0.0 for value in (m.param1, m.param2, m.param3, m.param4, *place)]
        number = int(values[0])
        if m.command == mav.MAV_CMD_REQUEST_AUTOPILOT_CAPABILITIES:
            number = mav.MAVLINK_MSG_ID_AUTOPILOT_VERSION
        if m.command == mav.MAV_CMD_SET_MESSAGE_INTERVAL:
            if number == mav.MAVLINK_MSG_ID_TERRAIN_REPORT and self._firmware.version < (4, 6):
                self._firmware.on_text(f"No ap_message for mavlink id ({number})")
                return
            self._set_interval(number, values[1])
        elif m.command in (mav.MAV_CMD_REQUEST_MESSAGE, mav.MAV_CMD_REQUEST_AUTOPILOT_CAPABILITIES):
            if message := simulator.sensors.messages.get(number, lambda: None)():
                self.send(message)
        elif m.command == mav.MAV_CMD_SCRIPTING and number == mav.SCRIPTING_CMD_STOP_AND_RESTART:
            simulator.restart_script()
        elif m.command == mav.MAV_CMD_PREFLIGHT_REBOOT_SHUTDOWN:
            simulator.reboot()
            return
        else:
            result = commands.carry_out(self._firmware, m.command, values, not whole or m.frame in ABOVE_HOME)
        self.send(mav.MAVLink_command_ack_message(m.command, result, 0, 0, m.get_srcSystem(), m.get_srcComponent()))

    def _tunnel(self, m: Message) -> None:
        if self._simulator.script:
            self._simulator.script.hear(m, self.send)

    def _set_mode(self, m: Message) -> None:
        commands.set_mode(self._firmware, m.custom_mode)

    def _set_current(self, m: Message) -> None:
        self._firmware.set_item(m.seq)

    def _attitude_target(self, m: Message) -> None:
        firmware = self._firmware
        if firmware.mode == Mode.GUIDED and not m.type_mask & 64:
            firmware.forced_throttle = m.thrust
            firmware.forced_at = firmware.time
            firmware.throttle = min(firmware.throttle, max(0.0, m.thrust))

    def _override(self, m: Message) -> None:
        pulses = self._simulator.radio.pulses
        self._firmware.radio_heard_at = self._firmware.time
        self._heartbeat(m)
        for index in range(len(pulses)):
            if 0 < (pulse := getattr(m, f"chan{index + 1}_raw")) < 3000:
                pulses[index] = pulse

    def send_parameter(self, name: str, index: int = 65535) -> None:
        values = self._firmware.parameters
        if self._firmware.has(name):
            self.send(mav.MAVLink_param_value_message(name.encode(), values[name], 9, len(self._listed()), index))

    def _listed(self) -> list[str]:
        firmware = self._firmware
        hidden = () if firmware.parameters["SOAR_ENABLE"] else ("SOAR_",)
        names = filter(firmware.has, firmware.parameters)
        return [name for name in names if not name.startswith(hidden) or name == "SOAR_ENABLE"]

    def _read_parameter(self, m: Message) -> None:
        if m.param_index < 0:
            self.send_parameter(m.param_id)
        elif m.param_index < len(self._listed()):
            self.send_parameter(self._listed()[m.param_index], m.param_index)

    def _list_parameters(self, _: Message) -> None:
        for index, name in enumerate(self._listed()):
            self.send_parameter(name, index)

    def _set_parameter(self, m: Message) -> None:
        if m.param_id in self._firmware.parameters and math.isfinite(m.param_value):
            self._simulator.set_parameter(m.param_id, m.param_value)

    def _items(self, kind: int) -> list[Item]:
        firmware = self._firmware
        return {0: firmware.mission, 1: firmware.fence_items, 2: firmware.rally_items}.get(kind, [])

    def is_receiving(self, kind: int) -> bool:
        late = self._simulator.time - self._uploaded_at > UPLOAD_S
        return self._upload is not None and self._upload[0] == kind and not late

    def _refuses(self, m: Message) -> bool:
        """No list can be read while it is being uploaded, on any port."""
        busy = any(port.is_receiving(m.mission_type) for port in self._simulator.ports)
        if busy:
            self.send(mav.MAVLink_mission_ack_message(*_sender(m), mav.MAV_MISSION_DENIED, m.mission_type))
        return busy

    def _count_items(self, m: Message) -> None:
        if self._refuses(m):
            return
        count = len(self._items(m.mission_type))
        self.send(mav.MAVLink_mission_count_message(*_sender(m), count, m.mission_type))

    def _send_item(self, m: Message) -> None:
        if self._refuses(m):
            return
        items = self._items(m.mission_type)
        if m.seq >= len(items):
            self.send(mav.MAVLink_mission_ack_message(*_sender(m), mav.MAV_MISSION_INVALID_SEQUENCE, m.mission_type))
            return
        item = items[m.seq]
        # They are rounded as on the wire, or a link that changes from objects to bytes would seem to show an edit.
        alt, *values = array("f", (item.alt, item.param1, item.param2, item.param3))
        head = (*_sender(m), m.seq, ABOVE_HOME[0], item.command, 0, 1, *values, 0)
        place = (round(item.lat * 1e7), round(item.lon * 1e7), alt)
        self.send(mav.MAVLink_mission_item_int_message(*head, *place, m.mission_type))

    def _begin_upload(self, m: Message) -> None:
        self._upload = (m.mission_type, m.count, [])
        self._continue_upload(m)

    def _take_item(self, m: Message) -> None:
        if self._upload and m.seq == len(self._upload[2]):
            scale = 1e7 if m.get_type() == "MISSION_ITEM_INT" else 1.0
            alt = m.z - (self._firmware.glider.ground_amsl if m.frame == mav.MAV_FRAME_GLOBAL else 0)
            self._upload[2].append(Item(m.command, m.x / scale, m.y / scale, alt, m.param1, m.param2, m.param3))
            self._continue_upload(m)

    def _continue_upload(self, m: Message) -> None:
        assert self._upload is not None
        kind, count, items = self._upload
        self._uploaded_at = self._simulator.time
        if len(items) < count:
            self.send(mav.MAVLink_mission_request_message(*_sender(m), len(items), kind))
        else:
            self._items(kind)[:] = items
            self._upload = None
            self.send(mav.MAVLink_mission_ack_message(*_sender(m), mav.MAV_MISSION_ACCEPTED, kind))


def _sender(message: Message) -> tuple[int, int]:
    return message.get_srcSystem(), message.get_srcComponent()
