"""Whether the port that a companion computer is wired to speaks MAVLink."""

from collections.abc import Iterator

from ardusoar_py.control.preflight.finding import Finding, caution, no_go, ok
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PORTS

USUAL_PORT = 2  # This is TELEM2.
MAVLINK = (1, 2)  # These are values of SERIALn_PROTOCOL.


def check_port(settings: Settings, port: int | None) -> Iterator[Finding]:
    """`port` is the n of SERIALn, if the owner has said which it is."""
    name = PORTS[USUAL_PORT if port is None else port]
    protocol = settings.vehicle.get(name)
    if protocol is None:
        if port is not None:
            yield caution("port", f"We cannot find {name}. Check --companion-port.")
    elif protocol in MAVLINK:
        yield ok("port", f"{name} is MAVLink, for a companion computer.")
    elif port is not None:
        text = f"{name} is {protocol:g}, which is not MAVLink, so the companion computer would hear nothing."
        yield no_go("port", text, f"Set {name}=2 and reboot").cured_by(**{name: 2})
    else:
        others = [other.partition("_")[0] for other in PORTS[1:] if settings.vehicle.get(other) in MAVLINK]
        speaking = f"These are: {', '.join(others)}." if others else "We find no other that is, but for USB."
        cure = f"If the companion computer is on TELEM2, set {name}=2. If not, name its port with --companion-port."
        yield caution("port", f"{name} is {protocol:g}, which is not MAVLink. {speaking} {cure}")
