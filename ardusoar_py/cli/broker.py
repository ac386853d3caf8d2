"""The --mqtt flags, and the task that they ask for."""

import asyncio
import re
import socket
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ardusoar_py.companion import Companion
from ardusoar_py.errors import UserError
from ardusoar_py.extras import Extra

if TYPE_CHECKING:
    from ardusoar_py.fleet.client import Client
    from ardusoar_py.fleet.member import Member

EXCHANGE_S = 0.1
REPORTS_S = 0.01  # Reports get this long in each exchange, however many have come and however slow the strategy is.

_FLAGS = ("name", "fleet", "login", "ca", "cert", "commands", "alone")


def add_broker(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("MQTT").add_argument
    add("--mqtt", metavar="URL", help="publish to a broker, and share lift: mqtt://HOST:PORT, or mqtts:// for TLS")
    add("--mqtt-name", metavar="NAME", help="this aircraft in topics (default: this computer's name)")
    add("--mqtt-fleet", metavar="NAME", help="the aircraft that it shares lift with (default: default)")
    add("--mqtt-login", type=Path, metavar="FILE", help="two lines: user name, then password")
    add("--mqtt-ca", type=Path, metavar="FILE", help="the PEM certificate to trust (default: the system's)")
    add("--mqtt-cert", type=Path, metavar="FILE", help="this aircraft's PEM certificate and key")
    add("--mqtt-commands", action="store_true", help="obey pause, resume and strategy from the broker")
    add("--mqtt-alone", action="store_true", help="publish, but take no notice of other aircraft")


def broker_task(arguments: Namespace, companion: Companion) -> Extra | None:
    """Runs until it is cancelled, on the loop that feeds `companion`. None without --mqtt."""
    if not wants_broker(arguments):
        return None
    member = make_member(arguments, companion)
    return _serve(member, make_client(arguments, member))


def wants_broker(arguments: Namespace) -> bool:
    if arguments.mqtt is None and (flags := [flag for flag in _FLAGS if getattr(arguments, f"mqtt_{flag}")]):
        raise UserError(f"--mqtt-{flags[0]} needs a broker. Give one with --mqtt mqtt://HOST:PORT.")
    return arguments.mqtt is not None


def make_member(arguments: Namespace, companion: Companion, name: str | None = None) -> "Member":
    from ardusoar_py.fleet.member import Member
    from ardusoar_py.fleet.topics import Callsign

    if name is None:
        host = re.sub(r"\W+", "-", socket.gethostname().partition(".")[0]).strip("-")[:48] or "glider"
        name = host if arguments.mqtt_name is None else arguments.mqtt_name
    callsign = Callsign(name, "default" if arguments.mqtt_fleet is None else arguments.mqtt_fleet)
    return Member(companion, callsign, arguments.mqtt_commands, share=not arguments.mqtt_alone)


def make_client(arguments: Namespace, member: "Member") -> "Client":
    from ardusoar_py.fleet.broker import find_broker

    broker = find_broker(arguments.mqtt, arguments.mqtt_login, arguments.mqtt_ca, arguments.mqtt_cert)
    try:
        from ardusoar_py.fleet.client import Client
    except ImportError:
        raise UserError('--mqtt needs aiomqtt. Install it with: pip install ".[mqtt]"') from None
    return Client(broker, member.callsign, member.mailbox, member.topics, member.status)


async def _serve(member: "Member", client: "Client") -> None:
    client.start()
    try:
        while True:
            _exchange(member)
            await asyncio.sleep(EXCHANGE_S)
    finally:
        _exchange(member)
        member.close()
        await client.stop()


def _exchange(member: "Member") -> None:
    began = time.monotonic()
    member.exchange(began, late=lambda: time.monotonic() - began > REPORTS_S)
