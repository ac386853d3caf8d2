"""Turns any bytes into telemetry for a companion that is circling. benchmarks/fuzz.py searches over those bytes."""

import math
import struct

from scenarios.strategies import Stubborn, flying

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import COMPONENT, mav
from ardusoar_py.model.events import State
from ardusoar_py.model.mission import JUMP, LAND, Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.flight import Flight, frame_for
from ardusoar_py.sim.plan import DEFAULTS, HOME, circuit
from ardusoar_py.sim.simulator import Simulator

FLOATS = (math.nan, math.inf, -math.inf, 3e38, -3e38, 0.0, -1.0, 1e-30, 1.0, 88.0)
NAMES = sorted(DEFAULTS)
TEXTS = ("Mission: {} Jump {}/3", "Soaring: Disabled", "Soaring: Enabled, manual", "Soaring: Thermal detected")
TEXTS += ("Soaring: Too low, restoring LOITER", "ardusoar.lua: floor, back to AUTO", "denied, GCS entry")
MODES = tuple(Mode)
MISSION = [
    *circuit()[:6],
    Item(JUMP, param1=2, param2=3),
    *circuit(((500, 0),), 60)[2:3],
    Item(LAND, HOME.lat, HOME.lon),
]


def circling(script):
    parameters = {"FENCE_ENABLE": 1, "FENCE_TYPE": 15, "FENCE_RADIUS": 2000, "FENCE_ALT_MAX": 900}
    parameters |= {
        "FENCE_ALT_MAX_TP": 2,
        "FENCE_ALT_MIN_TP": 3,
        "FS_SHORT_ACTN": 1,
        "FS_GCS_ENABL": 3,
        "FS_LONG_ACTN": 1,
    }
    simulator = Simulator(AIRFRAMES["sitl"], None, parameters, MISSION, script=ScriptTwin if script else None)
    simulator.sensors.terrain = lambda north, east: 0.0
    simulator.start_aloft((0, 0), 150)
    flight, examples = Flight(simulator, flying(Stubborn)), {}
    hear = flight.companion.hear
    flight.companion.hear = lambda m, wall: (examples.update({m.get_type(): m}), hear(m, wall))
    assert flight.fly(20, lambda: flight.companion.snapshot.state is State.CIRCLING)
    del flight.companion.hear
    return flight, [examples[name] for name in sorted(examples)]


def bend(flight, examples, data):
    """Each 8 bytes bend one field of a message for a while, set a parameter or the mode, or are text or noise."""
    companion, codec, bent = flight.companion, Codec(), {}
    hear = companion.hear

    def hear_bent(message, wall):
        vars(message).update(bent.get(message.get_type(), {}))
        for decoded in codec.decode(frame_for(codec, message)) if message.get_type() in bent else [message]:
            hear(decoded, wall)

    companion.hear = hear_bent
    for what, field, how, steps, raw in struct.iter_unpack("BBBB4s", data[: min(len(data), 96) // 8 * 8]):
        number = FLOATS[how % len(FLOATS)] if how < 128 else struct.unpack("<f", raw)[0]
        example = examples[what % len(examples)]
        index = field % len(example.fieldnames)
        name, kind = example.fieldnames[index], example.fieldtypes[index]
        if what >= 240:
            for decoded in codec.decode(data):
                hear(decoded, flight.simulator.time)
        elif what >= 180:
            flight._port.send(mav.MAVLink_param_value_message(NAMES[field % len(NAMES)].encode(), number, 9, 1, 0))
        elif what >= 170:
            flight.simulator.firmware.on_text(TEXTS[field % len(TEXTS)].format(how, raw[0]))
        elif what >= 160:
            flight.simulator.firmware.set_mode(MODES[field % len(MODES)], Reason.GROUND)
        elif isinstance(getattr(example, name), int | float):
            bits = int("".join(filter(str.isdigit, kind.split("_")[0])) or 0)
            whole = int.from_bytes(raw[: bits // 8], "little", signed=kind[0] != "u")
            bent.setdefault(example.get_type(), {})[name] = whole if bits else number
        for _ in range(steps % 8):
            step(flight)
    for _ in range(4):
        step(flight)


def step(flight):
    """Whatever it has heard, what the companion sends must pack, and hold only finite numbers."""
    simulator, companion = flight.simulator, flight.companion
    simulator.step()
    while flight._down:
        companion.hear(flight._down.popleft(), simulator.time)
    while flight._up:
        message = flight._up.popleft()
        message.pack(mav.MAVLink(None, 1, COMPONENT))
        assert all(math.isfinite(value) for value in message.to_dict().values() if isinstance(value, float)), message
        flight._port.hear(message)
