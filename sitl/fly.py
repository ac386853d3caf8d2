"""Starts ArduPlane SITL's glider, gives it a mission, and launches it. It flies until stopped."""

import argparse
import math
import signal
import sys
from pathlib import Path

from relay import Relay

from ardusoar_py.cli import common
from ardusoar_py.errors import UserError
from ardusoar_py.files.missionfile import read_mission
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import mode_name
from ardusoar_py.sim.plan import HOME
from ardusoar_py.sim.sitl.process import Sitl
from ardusoar_py.ui.terminal import clock_time, printable

MISSION = Path(__file__).with_name("mission.waypoints")
REPORT_S = 30.0
FARTHEST_HOME = 5000.0  # This is measured from SITL's home.


def mission_here(path: Path) -> list[Item]:
    route = read_mission(path)
    home = route.mission[0]
    if math.hypot(*HOME.to_local(home.lat, home.lon)) > FARTHEST_HOME:
        raise UserError(f"{path} is for another field. Move it to {HOME.lat}, {HOME.lon}, or fly it in `ardusoar sim`.")
    for warning in route.warnings + [f"the fence in {path} is not uploaded"] * bool(route.fence):
        print(f"fly.py: warning: {warning}", file=sys.stderr)
    return route.mission


def show_text(message: Message) -> None:
    if message.get_type() == "STATUSTEXT" and message.get_srcComponent() == 1:
        print(printable(message.text), flush=True)


def fly(arguments: argparse.Namespace) -> None:
    mission = mission_here(arguments.mission)
    values = common.parameters(arguments)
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
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--mission", type=Path, default=MISSION, metavar="FILE", help="a .waypoints or .plan file")
    common.add_params(parser, "a parameter file to lay over params/sitl-glider.param; repeatable")
    parser.add_argument("--speedup", type=common.speedup, default=1.0, metavar="N", help="times real time")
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
