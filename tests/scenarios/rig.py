"""One aircraft, a ground station and the companion. A test drives it over MAVLink, so it runs on SITL unchanged."""

import itertools
import socket
import struct
import time
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from scenarios.strategies import Centred, flying

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.model.events import Kind, State
from ardusoar_py.model.geo import bearing, offset
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim import ground_station
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.flight import frame_for
from ardusoar_py.sim.plan import HOME, HOME_AMSL, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.sitl.process import Sitl
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.orders_seen import moves_aircraft

ROUTE = ((0, -60), (-630, -760), (0, -760))  # Item 3 is the leg through the thermal.
FLOOR, WAYPOINT_ALT, SPEEDUP = 40, 300, 30
# SITL's airspeed sags for 15 s after a motor run, which bars a circle. From this cutoff it arrives settled.
CUTOFF = 80
PARAMETERS = {"SIM_THML_SCENARI": 1, "SOAR_ALT_MIN": FLOOR, "SOAR_ALT_CUTOFF": CUTOFF, "SOAR_ALT_MAX": 350}
PARAMETERS |= {"WP_LOITER_RAD": 16, "RC_OVERRIDE_TIME": -1, "FS_LONG_ACTN": 0, "RTL_AUTOLAND": 3, "BATT_MONITOR": 4}
PARAMETERS |= {"FLTMODE1": 12, "FLTMODE2": 15, "FLTMODE3": 5, "FLTMODE4": 10}
FIRST_SCRIPT = Path(__file__).with_name("first_release.lua").read_text(encoding="utf-8")
MODE_PULSES = {Mode.LOITER: 1100, Mode.GUIDED: 1300, Mode.FBWA: 1420, Mode.AUTO: 1550}


class Rig:
    """`script` is None, or what makes the onboard script."""

    embedded = False
    source = None  # This is the text of a script that is not today's.

    def __init__(self, script):
        self.script, self.mode = script, Mode.LOITER if script else Mode.GUIDED
        self.moves = []  # Each has its time and its message.
        self.cleanup = ExitStack()

    def launch(
        self,
        parameters=None,
        *,
        route=ROUTE,
        mission=None,
        fence=(),
        serve=True,
        options=None,
        grounded=False,
        orbit=None,
        **where,
    ):
        if orbit:
            options, self.mode = flying(Centred, orbit=orbit), Mode[orbit.upper()]
        self._boot(
            PARAMETERS | (parameters or {}), mission or circuit(route, WAYPOINT_ALT), list(fence), route, **where
        )
        if serve:
            self.computer = self.add_computer(options)
        if not grounded:
            self.take_off()
        return self

    def add_computer(self, options=None, key=None):
        computer = self._connect(options or flying(Centred), key)
        computer.on_send.append(lambda m: moves_aircraft(m) and self.moves.append((self.station.time, m)))
        return computer

    @property
    def state(self):
        return self.computer.snapshot.state

    @property
    def fix(self):
        return self.station.fix

    def wait(self, condition, seconds):
        assert self.station.until(condition, seconds), (self.fix, self.said(), self.station.texts[-8:])

    def fly(self, seconds):
        """Returns the fixes of that time."""
        first = len(self.station.track)
        self.station.fly(seconds)
        return self.station.track[first:]

    def circle(self, seconds=4):
        self.wait(lambda: self.state is State.CIRCLING, 150)
        self.fly(seconds)
        assert (self.state, self.station.mode) == (State.CIRCLING, self.mode), self.said()
        return self

    def said(self, *kinds):
        events = self.computer.events if hasattr(self, "computer") else []
        return [event.text for event in events if not kinds or event.kind in kinds]

    def exits(self):
        return [event.data["reason"] for event in self.computer.events if event.kind is Kind.EXIT]

    def moves_after(self, start):
        return [m for at, m in self.moves if at > start]

    def set(self, **values):
        for name, value in values.items():
            self.station.set_parameter(name, value)

    def command(self, name, *values):
        self.station.outbox.command(getattr(mav, f"MAV_CMD_{name}"), *values)

    def every(self, seconds, action):
        """Returns what stops it."""
        due = 0.0

        def tick(_):
            nonlocal due
            if self.station.time >= due:
                due = self.station.time + seconds
                action()

        self.station.on_message.append(tick)
        return lambda: self.station.on_message.remove(tick)

    def download(self):
        listing = list(struct.pack("<HBBBBBBI", 0, 0, 3, 1, 0, 0, 0, 0) + b"/".ljust(239, b"\0"))
        part = mav.MAVLink_file_transfer_protocol_message(0, 1, 1, listing)
        # The heartbeat alone keeps its pace in a download.
        self.command("SET_MESSAGE_INTERVAL", mav.MAVLINK_MSG_ID_HEARTBEAT, 5e5)

        def on_heartbeat(message):
            if message.id == mav.MAVLINK_MSG_ID_HEARTBEAT and message.get_srcComponent() == 1:
                self.send(part)
                # The station's time is the companion's wall clock. If it stood and then leapt, that would be a silence.
                if hasattr(self, "computer"):
                    self.command("REQUEST_MESSAGE", mav.MAVLINK_MSG_ID_GLOBAL_POSITION_INT)

        self.station.on_message.append(on_heartbeat)

    def radio_over_mavlink(self):
        pulses = (1500, 1500, 1000, 1500, 1800, 1000, 1500, 1800)
        return self.every(0.1, lambda: self.send(mav.MAVLink_rc_channels_override_message(1, 1, *pulses)))

    def traffic(self):
        """An aircraft that hangs 100 m to the north, at our height."""

        def report():
            lat, lon = (round(degrees * 1e7) for degrees in HOME.to_global(self.fix.north + 100, self.fix.east))
            place = (lat, lon, 1, round((HOME_AMSL + self.fix.alt) * 1000))
            self.send(mav.MAVLink_adsb_vehicle_message(0xABCDE, *place, 18000, 100, 0, b"OTHER", 1, 0, 0x19F, 1200))

        return self.every(0.5, report)

    def send(self, message):
        self.station.outbox.send(message)

    def modes(self, seconds):
        """Those flown in that time, in order."""
        return [mode for mode, _ in itertools.groupby(fix.mode for fix in self.fly(seconds))]

    def fly_to(self, north, east):
        place = [round(degrees * 1e7) for degrees in HOME.to_global(north, east)]
        self.station.outbox.command_at(mav.MAV_CMD_DO_REPOSITION, (-1, 1, 0, 0), *place, 700)
        return tuple(place)

    @property
    def target(self):
        self.station.last.pop("POSITION_TARGET_GLOBAL_INT", None)
        self.command("REQUEST_MESSAGE", mav.MAVLINK_MSG_ID_POSITION_TARGET_GLOBAL_INT)
        self.wait(lambda: "POSITION_TARGET_GLOBAL_INT" in self.station.last, 3)
        message = self.station.last["POSITION_TARGET_GLOBAL_INT"]
        return message.lat_int, message.lon_int

    def expect_mission(self, within, item=3):
        """Back in AUTO at its item, with nothing of ours left behind, and a motor that starts when it is needed."""
        self.wait(lambda: self.station.mode == Mode.AUTO, within)
        self.set(SOAR_ALT_CUTOFF=340, SOAR_ALT_MIN=330)
        self.expect_motor()
        self.wait(lambda: self.station.item == item, 8)
        self.expect_parameters_back()
        assert self.station.mode == Mode.AUTO

    def expect_motor(self):
        self.set(SIM_THML_SCENARI=0)
        self.wait(lambda: self.fix.throttle > 0.02, 15)

    def expect_parameters_back(self):
        values = [self.station.get_parameter(name) for name in ("WP_LOITER_RAD", "AIRSPEED_CRUISE", "SOAR_CRSE_ARSPD")]
        assert values == [16, 9, 0]


class EmbeddedRig(Rig):
    embedded = True

    def _boot(self, parameters, mission, fence, route, aloft=90, item=3, airframe="sitl", sky=None, frame=HOME):
        self.simulator = simulator = Simulator(
            AIRFRAMES[airframe], sky, parameters, mission, script=self.script, frame=frame
        )
        simulator.firmware.fence_items = fence
        self._heard, self._links = [], []
        self._port = simulator.open_port(self._heard.append)
        self.station = ground_station.GroundStation(self, frame)
        course = bearing(*route[:2])
        self.take_off = lambda: simulator.start_aloft(offset(route[0], course, 70), aloft, course, item)

    def _connect(self, options, key):
        computer, heard = Computer(options, len(self._links)), []
        self._links.append((computer, heard, self.simulator.open_port(heard.append)))
        return computer

    def send(self, message):
        message._header.srcSystem, message._header.srcComponent = ground_station.SYSTEM, ground_station.COMPONENT
        self._port.hear(message)

    def receive(self):
        self.simulator.step()
        for computer, heard, port in self._links:
            for message in computer.exchange(self.simulator.time, _drain(heard)):
                port.hear(message)
        return _drain(self._heard)


def _drain(messages):
    taken, messages[:] = messages[:], []
    return taken


class SitlRig(Rig):
    def _boot(self, parameters, mission, fence, route, aloft=None, item=None, speedup=SPEEDUP):
        self.sitl = self.cleanup.enter_context(Sitl(parameters, self.source or bool(self.script), speedup))
        self.station, self._free = self.sitl.station, list(self.sitl.links)
        self.station.upload(mission)
        if fence:
            self.station.upload(fence, mav.MAV_MISSION_TYPE_FENCE)
        self.take_off = self.station.launch

    def _connect(self, options, key):
        address, computer = parse_url(self._free.pop(0)), Computer(options, len(self._free))
        port = self.cleanup.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        port.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        port.bind((address.place, address.number))
        port.setblocking(False)
        codec, peer = Codec(key=key, now=time.time()), None

        def exchange(_):
            nonlocal peer
            heard = []
            with suppress(BlockingIOError):
                while True:
                    data, peer = port.recvfrom(65536)
                    heard += codec.decode(data)
            frames = [frame_for(codec, message) for message in computer.exchange(self.station.time, heard)]
            if frames and peer:
                port.sendto(b"".join(frames), peer)

        self.station.on_message.append(exchange)
        return computer


def make_rig(name):
    """ "twin" is the script's Python twin and "lua" the script itself, both on the embedded simulator.

    "first" is the first release's script.
    """
    source = FIRST_SCRIPT if name.endswith("first") else None
    if name.startswith("sitl"):
        rig = SitlRig(name != "sitl-guided")
        rig.source = source
        return rig
    if name.startswith("lua"):
        from scenarios.lua_script import LuaScript

        return EmbeddedRig(partial(LuaScript, source=source))
    return EmbeddedRig(ScriptTwin if name == "twin" else None)
