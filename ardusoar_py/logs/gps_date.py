"""The date by the aircraft's GPS. A computer with no clock battery does not know its own."""

from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.logs.log import FIRST_DATE, LAST_DATE

ASK_S = 1.0
AGREE_S = 1.0


def boot_date(system_time: Message) -> float | None:
    """The Unix time at which the autopilot booted. It sends zero until its GPS has a fix."""
    unix = system_time.time_unix_usec / 1e6
    return float(unix - system_time.time_boot_ms / 1000) if FIRST_DATE < unix < LAST_DATE else None


class GpsDate:
    """Asks the autopilot for the date until it has it."""

    def __init__(self) -> None:
        self.epoch: float | None = None  # The Unix time at which the link's clock read zero.
        self._booted: float | None = None
        self._ask_at = 0.0

    def hear(self, system_time: Message, wall: float) -> None:
        if self.epoch is not None:
            return
        booted = boot_date(system_time)
        # Line noise can pass the checksum, so two answers must agree.
        if booted and self._booted and abs(booted - self._booted) < AGREE_S:
            self.epoch = system_time.time_unix_usec / 1e6 - wall
        self._booted = booted

    def maintain(self, outbox: Outbox, wall: float) -> None:
        if self.epoch is None and wall >= self._ask_at:
            self._ask_at = wall + ASK_S
            outbox.command(mav.MAV_CMD_REQUEST_MESSAGE, mav.MAVLINK_MSG_ID_SYSTEM_TIME)
