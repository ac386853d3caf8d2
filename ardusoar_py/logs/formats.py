"""Choosing a reader by what a file holds, whatever it is called."""

import re
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.logs import dataflash, igc, tlog
from ardusoar_py.logs.log import Log, Progress
from ardusoar_py.logs.onboard import OnboardLog
from ardusoar_py.logs.telemetry import TelemetryLog
from ardusoar_py.settings.layers import Settings

HEAD = 1 << 18
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"\xfd7zXZ", b"BZh")


def is_log(path: Path) -> bool:
    try:
        open_log(path, Settings(), lambda share: None)
    except UserError:
        return False
    return True


def open_log(path: Path, settings: Settings, progress: Progress, system: int | None = None) -> Log:
    try:
        if path.exists() and not path.is_file():
            raise UserError(f"{shown(path)} is not a file. Give one .tlog, .bin or .igc file.")
        with path.open("rb") as file:
            head = file.read(HEAD)
    except OSError as error:
        raise UserError(f"cannot read {shown(path)}: {error.strerror}. Check the path to the log.") from None
    if not head:
        raise UserError(f"{shown(path)} is empty. Copy the log again.")
    if head.startswith(_ARCHIVES):
        raise UserError(f"{shown(path)} is a compressed archive. Unpack it, and give the log inside.")
    # An onboard log that was streamed to a ground station lies inside a .tlog, so its signature alone is not enough.
    if head.startswith(dataflash.SIGNATURE):
        return OnboardLog(path, settings, progress)
    if tlog.recognise(head):
        return TelemetryLog(path, settings, progress, system)
    if dataflash.SIGNATURE in head:
        return OnboardLog(path, settings, progress)
    if igc.recognise(head):
        return igc.IgcLog(path, settings, progress)
    if re.match(rb"FMT, ?128,", head):
        raise UserError(f"{shown(path)} is a DataFlash log turned into text. Give the .bin that it was made from.")
    if head.startswith(b"ULog"):
        raise UserError(f"{shown(path)} is a PX4 log. Give a log from ArduPlane, or an IGC file.")
    raise UserError(f"{shown(path)} is not a flight log. Give a telemetry .tlog, a DataFlash .bin or an IGC file.")
