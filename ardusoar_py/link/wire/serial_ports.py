"""The serial ports of this computer that look like a radio or an autopilot, by who made their USB chip."""

from collections.abc import Iterator

AUTOPILOT = ("an autopilot", 115200)
RADIO = ("a radio, or a serial adapter", 57600)
_MAKERS = {
    # The makers are ArduPilot, 3DR, Cube, Holybro and ST.
    **dict.fromkeys((0x1209, 0x26AC, 0x2DAE, 0x3162, 0x0483), AUTOPILOT),
    # The makers are FTDI, Silicon Labs, WCH, Prolific and Espressif.
    **dict.fromkeys((0x0403, 0x10C4, 0x1A86, 0x067B, 0x303A), RADIO),
}


def likely_links() -> Iterator[str]:
    """Each is what to give `--connect`, and what it seems to be. No port is opened."""
    from serial.tools.list_ports import comports

    for port in sorted(comports(), key=lambda port: port.device):
        if maker := _MAKERS.get(port.vid):
            what, baud = maker
            yield f"--connect {port.device},{baud}   {what} ({port.description})"
