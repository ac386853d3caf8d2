"""The real ardusoar.lua on the embedded firmware, with stand-ins for the bindings that it uses."""

import struct

from lupa.lua53 import LuaRuntime

from ardusoar_py.link.steer.script import script_source
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.sim.autopilot.reasons import Reason

BINDINGS = b"""
local py = ...
local function object(methods)
  local made = {}
  for name, method in pairs(methods) do made[name] = function(_, ...) return method(...) end end
  return made
end
local function location(lat, lng, alt)
  local place = { _lat = lat, _lng = lng, _alt = alt }
  function place:copy() return location(self._lat, self._lng, self._alt) end
  for _, name in ipairs { "lat", "lng", "alt" } do
    place[name] = function(self, value)
      self["_" .. name] = value or self["_" .. name]
      return self["_" .. name]
    end
  end
  return place
end
function millis() return object { tofloat = py.millis } end
param = object { get = py.get, set = py.set }
arming = object { is_armed = py.armed }
gcs = object { send_text = py.text, last_seen = function() return object { tofloat = py.last_seen } end }
rc = object { has_valid_input = py.radio }
SRV_Channels = object { set_output_pwm_chan_timeout = py.hold }
ahrs = object { get_relative_position_NED_home = function() return object { z = py.down } end }
vehicle = object {
  get_mode = py.mode, set_mode = py.set_mode, get_control_mode_reason = py.reason,
  get_target_location = function() return location(py.target()) end,
  update_target_location = function(_, new) return py.move(new._lat, new._lng, new._alt) end,
}
local function nothing() end
mavlink = object {
  init = nothing, register_rx_msgid = nothing, block_command = nothing, receive_chan = py.receive, send_chan = py.send,
}
"""
SERVOS = {"SERVO3_MIN": 1000, "SERVO3_MAX": 2000, "SERVO3_REVERSED": 0, "SERVO3_TRIM": 1000}
QUEUE = 10


class LuaScript:
    def __init__(self, firmware, source=None):
        self._firmware, self._queue, self._replies = firmware, [], []
        self.before_look = lambda: None  # The real script has its own thread, so the firmware runs between its calls.
        self._lua = lua = LuaRuntime(encoding=None, unpack_returned_tuples=True)
        calls = {
            "millis": lambda: firmware.time * 1000,
            "get": lambda name: firmware.parameters.get(name.decode(), SERVOS.get(name.decode())),
            "armed": lambda: firmware.armed,
            "text": lambda _, text: firmware.on_text(text.decode()),
            "down": lambda: -firmware.alt,
            "mode": lambda: self._look_at("mode"),
            "set_mode": lambda mode: firmware.set_mode(mode, Reason.SCRIPT),
            "reason": lambda: self._look_at("reason"),
            "radio": lambda: firmware.radio_valid,
            "last_seen": lambda: firmware.station_heard_at * 1000,
            "receive": lambda: self._queue.pop(0) if self._queue else None,
            **{"set": self._set, "hold": self._hold, "move": self._move, "target": self._target, "send": self._send},
        }
        lua.execute(BINDINGS, lua.table_from({name.encode(): call for name, call in calls.items()}))
        lua.execute(b"BEFORE = {} for name in pairs(_G) do BEFORE[name] = true end")
        self._tick, _ = lua.execute((source or script_source()).encode())

    def hear(self, m, reply):
        """Queues the message as the firmware does: its C struct, whose payload has lost its trailing zeros."""
        payload = bytes(m.get_msgbuf()[10:-2])
        head = struct.pack("<HBBBBBBB", 0, 0xFD, len(payload), 0, 0, 0, m.get_srcSystem(), m.get_srcComponent())
        if reply not in self._replies:
            self._replies.append(reply)
        if len(self._queue) < QUEUE:
            struct_ = head + m.id.to_bytes(3, "little") + payload.ljust(264, b"\xa5")
            self._queue.append((struct_, self._replies.index(reply)))

    def step(self):
        self._tick, _ = self._tick()

    def stop(self):
        """Throws the script away, as the firmware does. Only Lua's own collector tells it so."""
        self._tick = None
        self._lua.execute(b"for name in pairs(_G) do if not BEFORE[name] then _G[name] = nil end end collectgarbage()")

    def _look_at(self, name):
        self.before_look()
        return int(getattr(self._firmware, name))

    def _set(self, name, value):
        self._firmware.parameters[name.decode()] = value
        return True

    def _hold(self, channel, pulse, milliseconds):
        assert (channel, pulse) == (2, 1000)
        self._firmware.motor_held_until = self._firmware.time + milliseconds / 1000

    def _target(self):
        firmware = self._firmware
        place = (round(degrees * 1e7) for degrees in firmware.frame.to_global(*firmware.target))
        return *place, int(100 * (firmware.target_alt + firmware.glider.ground_amsl) + 1e-6)

    def _move(self, lat, lon, centimetres):
        self._firmware.target_alt = centimetres / 100 - self._firmware.glider.ground_amsl
        self._firmware.target = self._firmware.frame.to_local(lat / 1e7, lon / 1e7)
        return True

    def _send(self, channel, number, payload):
        assert number == mav.MAVLINK_MSG_ID_COMMAND_LONG
        *values, command, system, component, confirmation = struct.unpack("<7fH3B", payload)
        self._replies[channel](mav.MAVLink_command_long_message(system, component, command, confirmation, *values))
