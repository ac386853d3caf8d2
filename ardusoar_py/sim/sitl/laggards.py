"""Waits for threads that the firmware does not wait for, such as the one that runs its Lua script."""

import os
import time

LONGEST_WAIT_S = 0.5  # A thread that never rests slows the flight to a crawl, but cannot stop it.
POLL_S = 0.0002


class Laggards:
    """It reads Linux's /proc. Where there is none, it waits for nobody."""

    def __init__(self, firmware_pid: int) -> None:
        self._main_thread = str(firmware_pid)  # That one is held by other means.
        self._processes = [firmware_pid]

    def add(self, pid: int) -> None:
        self._processes.append(pid)

    def wait(self) -> None:
        give_up = time.monotonic() + LONGEST_WAIT_S
        while any(map(self._is_busy, self._processes)) and time.monotonic() < give_up:
            time.sleep(POLL_S)

    def _is_busy(self, pid: int) -> bool:
        try:
            threads = os.listdir(f"/proc/{pid}/task")
        except OSError:
            return False
        return any(_wants_to_run(pid, thread) for thread in threads if thread != self._main_thread)


def _wants_to_run(pid: int, thread: str) -> bool:
    try:
        with open(f"/proc/{pid}/task/{thread}/stat", "rb", buffering=0) as file:
            state = file.read(80).rpartition(b") ")[2][:1]
    except OSError:  # It has just ended.
        return False
    return state in (b"R", b"D")  # It is running, waiting for a core, or waiting for the disk.
