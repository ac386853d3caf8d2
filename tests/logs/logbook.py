"""Logs whose contents are known: a flight in closed form, in each of the three formats, and simulated flights."""

import asyncio
import cmath
import math
import struct
from datetime import UTC, datetime
from typing import NamedTuple

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.polar import Polar
from ardusoar_py.service import Service
from ardusoar_py.sim.flight import SimulatorLink

NOON = datetime(2024, 6, 1, 12, tzinfo=UTC).timestamp()
FIELD, FIELD_AMSL = Frame(51.5, -2.5), 100.0
POLAR = Polar(0.04, 0.035, 50.0)
WIND = 3j  # This is north + i east, so it blows from the west.


class Leg(NamedTuple):
    seconds: float
    airspeed: float = 10.0
    lift: float = 0.0
    circle_s: float = math.inf
    throttle: int = 0
    mode: int = Mode.AUTO
    swing: float = 0.0  # The lift swings by this much round the circle.


class Point(NamedTuple):
    time: float
    lat: float
    lon: float
    alt: float
    velocity: complex
    climb: float
    roll: float
    heading: float
    leg: Leg


# A climb from 60 s to 160 s, in five circles.
ONE_THERMAL = (Leg(60), Leg(100, lift=2.5, circle_s=20), Leg(60))
THREE_SPEEDS = (Leg(70, 8), Leg(70, 11), Leg(70, 14))


def fly(legs=ONE_THERMAL, step=0.2, alt=400.0, wind=WIND, field=FIELD):
    points, place, heading = [], 0j, 0.0
    for leg in legs:
        for _ in range(round(leg.seconds / step)):
            thin_air, rate = true_airspeed_ratio(FIELD_AMSL + alt), math.tau / leg.circle_s
            roll = math.atan(leg.airspeed * thin_air * rate / G)
            climb = leg.lift + leg.swing * math.cos(heading) - POLAR.sink(leg.airspeed, roll) * thin_air
            climb += leg.throttle / 25
            air = leg.airspeed * thin_air * cmath.exp(1j * heading)
            where = field.to_global(place.real, place.imag)
            points.append(Point(len(points) * step, *where, alt, air + wind, climb, roll, heading, leg))
            place += (air * cmath.exp(0.5j * rate * step) + wind) * step
            heading, alt = math.remainder(heading + rate * step, math.tau), alt + climb * step
    return points


def tlog(points, system=1, mavlink1=False, without=(), texts=(), parameters=None, kind=1, began=NOON, sensor=True):
    codec, frames, texts = Codec(system, 1), [], list(texts)
    codec.mavlink1 = mavlink1

    def send(time, message, component=1):
        if message.get_type() not in without:
            frame = codec.encode_as(message, system, component, len(frames) % 256)
            frames.append(struct.pack(">Q", round((began + time) * 1e6)) + frame)

    for number, p in enumerate(points):
        ms, v = round(p.time * 1000) + 50_000, p.velocity
        if p.time % 1 < 0.01 or p.time % 1 > 0.99:
            send(p.time, mav.MAVLink_heartbeat_message(kind, 3, 129, p.leg.mode, 4, 3))
            send(p.time, mav.MAVLink_wind_message(270, 3, 0))
        if number == 0:
            send(0, mav.MAVLink_sys_status_message(*[63 if sensor else 47] * 3, *[0] * 10))
            for name, value in (parameters or {}).items():
                send(0, mav.MAVLink_param_value_message(name.encode(), value, 9, 1, 0))
        while texts and texts[0][0] <= p.time:
            _, text = texts.pop(0)
            send(p.time, mav.MAVLink_statustext_message(6, text.encode()), 191 if text.startswith("Soar:") else 1)
        send(p.time, mav.MAVLink_attitude_message(ms, p.roll, 0, p.heading, 0, 0, 0))
        place = (p.lat * 1e7, p.lon * 1e7, (FIELD_AMSL + p.alt) * 1000, p.alt * 1000)
        whole = [round(value) for value in (*place, v.real * 100, v.imag * 100, -p.climb * 100)]
        send(p.time, mav.MAVLink_global_position_int_message(ms, *whole, 0))
        send(p.time, mav.MAVLink_vfr_hud_message(p.leg.airspeed, abs(v), 0, p.leg.throttle, p.alt, p.climb))
    return b"".join(frames)


LAYOUTS = {
    "FMT": ("BBnNZ", "Type,Length,Name,Format,Columns"),
    "PARM": ("QNf", "TimeUS,Name,Value"),
    "MSG": ("QZ", "TimeUS,Message"),
    "MODE": ("QMB", "TimeUS,Mode,ModeNum"),
    "ATT": ("QccC", "TimeUS,Roll,Pitch,Yaw"),
    "XKF1": ("QBfff", "TimeUS,C,VN,VE,VD"),
    "XKF2": ("QBcc", "TimeUS,C,VWN,VWE"),
    "GPS": ("QBIH", "TimeUS,I,GMS,GWk"),
    "ARSP": ("QBfB", "TimeUS,I,Airspeed,U"),
    "CTUN": ("Qff", "TimeUS,ThO,As"),
    "RCOU": ("QH", "TimeUS,C3"),
    "VIBE": ("Qff", "TimeUS,VibeX,VibeY"),
    "BAT": ("QBff", "TimeUS,Inst,Volt,Curr"),
    "POS": ("QLLff", "TimeUS,Lat,Lng,Alt,RelHomeAlt"),
}
_PACKING = str.maketrans({"n": "4s", "N": "16s", "Z": "64s", "M": "B", "c": "h", "C": "H", "L": "i"})


def dataflash(points, without=(), firmware="ArduPlane V4.6.3", held=False, texts=(), batteries=()):
    """With `held`, the throttle output stays low whatever the autopilot wants."""
    records, numbers = [], {name: 128 + n for n, name in enumerate(LAYOUTS)}

    def write(name, *values):
        if name not in without:
            body = struct.pack("<" + LAYOUTS[name][0].translate(_PACKING), *values)
            records.append(bytes([0xA3, 0x95, numbers[name]]) + body)

    for name, (codes, columns) in LAYOUTS.items():
        length = 3 + struct.calcsize("<" + codes.translate(_PACKING))
        write("FMT", numbers[name], length, name.encode(), codes.encode(), columns.encode())
    write("MSG", 0, firmware.encode())
    for name, value in {"SERVO3_FUNCTION": 70, "SERVO3_MIN": 1000, "SERVO3_MAX": 2000, "ARSPD_FBW_MIN": 8}.items():
        write("PARM", 0, name.encode(), value)
    mode = None
    texts = list(texts)
    for p in points:
        us, v = round(p.time * 1e6) + 50_000_000, p.velocity
        if p.leg.mode != mode:
            write("MODE", us, mode := p.leg.mode, mode)
        write("ATT", us, round(math.degrees(p.roll) * 100), 0, round(math.degrees(p.heading) % 360 * 100))
        write("XKF1", us, 0, v.real, v.imag, -p.climb)
        write("XKF1", us, 1, 0, 0, 9)  # This second filter is not flying the aircraft.
        write("XKF2", us, 0, 0, 300)
        week, second = divmod(NOON + p.time + 18 - datetime(1980, 1, 6, tzinfo=UTC).timestamp(), 604800)
        write("GPS", us, 0, round(second * 1000), int(week))
        write("ARSP", us, 0, p.leg.airspeed, 1)
        write("CTUN", us, p.leg.throttle, p.leg.airspeed)
        write("RCOU", us, 1000 if held else 1000 + 10 * p.leg.throttle)
        write("VIBE", us, 0, 0)
        for number, amps in enumerate(batteries):
            write("BAT", us, number, 12.0, amps)
        while texts and texts[0][0] <= p.time:
            write("MSG", us, texts.pop(0)[1].encode())
        write("POS", us, round(p.lat * 1e7), round(p.lon * 1e7), FIELD_AMSL + p.alt, p.alt)
    return b"".join(records)


def igc(points, every=5, began=NOON, pilot="A. Pilot"):
    def angle(degrees, digits, sides):
        whole, part = divmod(round(abs(degrees) * 60000), 60000)
        return f"{whole:0{digits}d}{part:05d}{sides[degrees < 0]}"

    lines = ["AXXX001", f"HFDTE{datetime.fromtimestamp(began, UTC):%d%m%y}", f"HFPLTPILOTINCHARGE:{pilot}"]
    for p in points[::every]:
        clock, height = datetime.fromtimestamp(round(began + p.time), UTC), round(FIELD_AMSL + p.alt)
        lines.append(f"B{clock:%H%M%S}{angle(p.lat, 2, 'NS')}{angle(p.lon, 3, 'EW')}A{height:05d}{height:05d}")
    return "".join(f"{line}\r\n" for line in lines).encode()


def saved(folder, data, name="flight.log"):
    (folder / name).write_bytes(data)
    return folder / name


def record(simulator, options, folder, seconds, each_step=lambda service: None):
    """The service flies the simulator. Returns its recording and its events."""
    service = Service(SimulatorLink(simulator, seconds, lambda: each_step(service)), options, folder)
    events = []
    service.companion.on_event.append(events.append)
    asyncio.run(service.run())
    return service.recorder.path, events
