"""Starts ArduPlane SITL's glider, gives it a mission, and launches it. It flies until stopped."""

import argparse
import math
import signal
import sys
from pathlib import Path

from relay import Relay

from ardusoar_py.cli import common
from ardusoar_py.errors import UserError
from ardusoar_py.link.mavlink import Message
from ardusoar_py.link.url import parse_url
from ardusoar_py.model.mission import Item
from ardusoar_py.model.vehicle import mode_name
from ardusoar_py.sim.sitl import Sitl
from ardusoar_py.ui.terminal import clock_time, printable

MISSION = Path(__file__).with_name("mission.waypoints")
REPORT_S = 30.0
ABOVE_HOME = (3, 6)  # MAVLink frames


def read_mission(path: Path) -> list[Item]:
    """A Mission Planner .waypoints file. What an Item cannot carry is refused rather than dropped."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}. Check the path to the mission.") from None
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    lines = [(number, line.partition("#")[0].split()) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, fields) for number, fields in lines if fields]
    if len(lines) < 3 or lines[0][1] != ["QGC", "WPL", "110"]:
        raise UserError(f"{path} is not a mission. Save one from Mission Planner as a .waypoints file.")
    items: list[Item] = []
    for number, fields in lines[1:]:
        place = f"{path}, line {number}"
        try:
            index, _, frame, command, first, second, third, fourth, lat, lon, alt, _ = values = [*map(float, fields)]
        except ValueError:
            values = [math.nan]
        if not all(map(math.isfinite, values)) or abs(lat) > 90 or abs(lon) > 180 or index != len(items):
            raise UserError(f"{place}: expected item {len(items)} as 12 numbers. Save the mission again.")
        if third or fourth or (items and alt and frame not in ABOVE_HOME):
            raise UserError(f"{place}: use heights relative to home, and leave parameters 3 and 4 at zero.")
        items.append(Item(int(command), lat, lon, alt, first, second))
    return items


def show_text(message: Message) -> None:
    if message.get_type() == "STATUSTEXT" and message.get_srcComponent() == 1:
        print(printable(message.text), flush=True)


def fly(arguments: argparse.Namespace) -> None:
    mission, values = read_mission(arguments.mission), common.parameters(arguments)
    listen = parse_url(f"tcp:{arguments.listen}")
    service = parse_url(f"udp:127.0.0.1:{arguments.service_port}")
    relay = Relay(listen.place, listen.number)
    with Sitl(values, not arguments.no_script, arguments.speedup, (service.number, relay.udp_port)) as sitl:
        print(f"Service: ardusoar run --connect {service}. Ground station: {listen}", flush=True)
        station = sitl.station
        station.on_message.append(show_text)
        station.upload(mission)
        station.launch()
        while True:
            station.fly(REPORT_S)
            state = f"{mode_name(station.mode)}, item {station.item}, alt {station.fix.alt:.0f} m"
            print(f"{clock_time(station.time)} {state}, motor {station.motor_s:.0f} s so far", flush=True)
            del station.track[:-1], station.texts[:]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mission", type=Path, default=MISSION, metavar="FILE", help="a .waypoints file")
    common.add_params(parser, "a parameter file to lay over params/sitl-glider.param; repeatable")
    parser.add_argument("--speedup", type=common.positive, default=1.0, metavar="N", help="times real time")
    parser.add_argument("--no-script", action="store_true", help="leave ardusoar.lua off the autopilot")
    parser.add_argument("--service-port", type=common.whole, default=14551, metavar="PORT", help="UDP, on loopback")
    parser.add_argument("--listen", default="127.0.0.1:5760", metavar="HOST:PORT", help="TCP, for a ground station")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        fly(parser.parse_args())
    except UserError as error:
        print(f"fly.py: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        pass
    return 0


if __name__ == "__main__":
    sys.exit(main())
