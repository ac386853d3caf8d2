"""Connection strings, as MAVProxy spells them."""

import ipaddress
import re
from dataclasses import dataclass

from ardusoar_py.errors import UserError

SPELLINGS = "/dev/serial0,921600, udp:0.0.0.0:14550, udpout:HOST:PORT or tcp:127.0.0.1:5762"
DEFAULT_BAUD = 57600

_KINDS = {"udp": "udp", "udpin": "udp", "udpout": "udpout", "tcp": "tcp"}


@dataclass(frozen=True, slots=True)
class Address:
    kind: str  # This is serial, udp (which listens), udpout or tcp.
    place: str  # This is the device or the host.
    number: int  # This is the baud rate or the port.

    def __str__(self) -> str:
        if self.kind == "serial":
            return f"{self.place},{self.number}"
        return f"{self.kind}:{f'[{self.place}]' if ':' in self.place else self.place}:{self.number}"


def parse_url(url: str) -> Address:
    text = url.strip()
    if serial := re.fullmatch(r"(\.{0,2}/[^,]+?|COM\d+)(?:[,:]\s*(\d{1,8}))?", text, re.IGNORECASE):
        baud = int(serial[2] or DEFAULT_BAUD)
        if baud < 9600:
            raise UserError(f"{url!r}: {baud} baud is too slow. Give the whole number, as in {serial[1]},921600.")
        return Address("serial", serial[1], baud)
    network = re.fullmatch(r"(?:([a-z]+):(?://)?)?(\[[0-9a-f:]+\]|[\w.-]+):(\d{1,8})", text, re.IGNORECASE)
    if not network or (kind := _KINDS.get((network[1] or "udp").lower())) is None or network[2].lower() in _KINDS:
        raise UserError(f"cannot understand the link {url!r}. Write it like {SPELLINGS}.")
    if not 0 < int(network[3]) < 65536:
        raise UserError(f"{url!r}: there is no port {network[3]}. Use one from 1 to 65535.")
    if not _is_host(host := network[2].strip("[]")):
        raise UserError(f"{url!r}: {host} is not a host name or address. Write it like 127.0.0.1 or glider.local.")
    return Address(kind, host, int(network[3]))


def _is_host(host: str) -> bool:
    """The system would read 192.168.1 as 192.168.0.1, and wait for ever for a name that cannot exist."""
    try:
        if ":" in host or host.replace(".", "").isdecimal():
            ipaddress.ip_address(host)
        host.encode("idna")
    except ValueError:
        return False
    return True
