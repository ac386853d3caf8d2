"""Telling systemd that the service has started, and that its loop still turns."""

import asyncio
import os
import socket
import sys
from contextlib import suppress

BEATS = 4  # We send this many in each WatchdogSec of the unit.


async def feed_watchdog() -> None:
    """Runs on the loop that flies, so it stops when that does. Outside systemd it returns at once."""
    address = os.environ.get("NOTIFY_SOCKET")
    period = os.environ.get("WATCHDOG_USEC", "")
    if sys.platform == "win32":
        return
    if not address:
        return
    every = int(period) / 1e6 / BEATS if period.isdecimal() and int(period) else 10.0
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
        channel.setblocking(False)
        words = b"READY=1"
        while True:
            with suppress(OSError):
                channel.sendto(words, "\0" + address[1:] if address[0] == "@" else address)
                words = b"WATCHDOG=1"
            await asyncio.sleep(every)
