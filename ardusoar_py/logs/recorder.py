"""Each flight as a standard .tlog, with our decisions beside it. A thread writes, so a slow disk delays nothing."""

import errno
import math
import os
import shutil
import threading
import time
from collections import deque
from contextlib import suppress
from datetime import UTC, datetime
from io import FileIO
from pathlib import Path
from typing import TypeVar

from ardusoar_py.companion import Options
from ardusoar_py.control.inputs import Input
from ardusoar_py.errors import UserError
from ardusoar_py.logs import decisions, tlog
from ardusoar_py.logs.allowance import Allowance, claim
from ardusoar_py.model.events import Event, Snapshot

KEEP_MB = 2000.0
SPARE_MB = 100  # This much of the card is left for the system.
FLUSH_S = 0.4
MOST_QUEUED = 100_000
SNAPSHOT_S = 1.0
CLOCK_RIGHT_S = 5.0  # A clock this close to the GPS is left to date the recording.
CLOCK_WRONG_S = 60.0

_Queued = TypeVar("_Queued")

_CURES = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), "free some space after landing"),
    **dict.fromkeys((errno.EACCES, errno.EPERM, errno.EROFS), "give --record a folder that the service may write to"),
    errno.EFBIG: "restart the service after landing, or raise --keep",
}


class Recorder:
    """Files appear with the first frame. After a write fails, `trouble` says why and the flight goes on unrecorded."""

    def __init__(self, folder: Path, options: Options, keep_mb: float = KEEP_MB) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            if error.errno != errno.ENOSPC:  # A full disk is no reason not to fly.
                cure = "Choose a folder that you can write to."
                raise UserError(f"cannot record in {folder}: {error.strerror}. {cure}") from None
        self._folder = folder
        self._keep_mb = keep_mb
        self._size = 0
        self.path: Path | None = None
        self.trouble: str | None = None
        self.cure = "check the card after landing"
        self.notices: deque[str] = deque()  # The user is told what was deleted or renamed.
        self.gps_epoch: float | None = None  # The Unix time at which `wall` was zero, once the GPS has given it.
        self._frames: deque[tuple[float, bytes]] = deque()
        self._lines: deque[bytes] = deque()
        self._options = options
        self._files: list[FileIO] = []
        self._snapshot_time = -math.inf
        self._began: float | None = None  # This is the first frame's `wall`.
        self._epoch = 0.0
        self._dated = False
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._write_until_closed, name="recorder", daemon=True)
        self._thread.start()

    def frame(self, frame: bytes, wall: float) -> None:
        # Stamps follow the clock that times silence, so a replay meets the same gaps whatever the date does.
        if self._began is None:
            self._began = wall
            self._epoch = time.time() - wall
        self._queue(self._frames, (wall, frame))

    def event(self, event: Event) -> None:
        self._queue(self._lines, decisions.event_line(event))

    def input(self, time: float, given: Input) -> None:
        self._queue(self._lines, decisions.input_line(time, given))

    def snapshot(self, snapshot: Snapshot) -> None:
        if abs(snapshot.time - self._snapshot_time) >= SNAPSHOT_S and snapshot.sample:
            self._snapshot_time = snapshot.time
            self._queue(self._lines, decisions.step_line(snapshot))

    def close(self) -> None:
        self._closing.set()
        self._thread.join(timeout=5)

    def _queue(self, queue: deque[_Queued], data: _Queued) -> None:
        if len(queue) >= MOST_QUEUED:
            self.trouble = self.trouble or "the disk is not keeping up"
        if self.trouble is None:
            queue.append(data)

    def _write_until_closed(self) -> None:
        try:
            while not self._closing.wait(FLUSH_S):
                self._flush()
            self._flush()
        except OSError as error:
            self.cure = _CURES.get(error.errno or 0, self.cure)
            self.trouble = error.strerror or str(error)
            self._frames.clear()
            self._lines.clear()
        finally:
            for file in self._files:
                file.close()

    def _flush(self) -> None:
        if not self._files:
            if not self._frames:
                return
            self._allowance = Allowance(self._folder)
            self._make_room(0)
            self._lines.appendleft(decisions.header_line(self._options, self._allowance.next_number))
            self._open(self._free_name())
        if self.gps_epoch is not None and not self._dated:
            self._date_again(self.gps_epoch)
        frames = (tlog.stamped(round((self._epoch + wall) * 1e6), frame) for wall, frame in _take(self._frames))
        for file, data in zip(self._files, (b"".join(frames), b"".join(_take(self._lines))), strict=True):
            if data:
                self._make_room(len(data))
                while data:
                    data = data[file.write(data) :]
                os.fsync(file.fileno())

    def _date_again(self, epoch: float) -> None:
        """Recording begins before the GPS has a fix, so what is already written gets a new name and new stamps."""
        assert self.path is not None
        old = self.path
        error = epoch - self._epoch
        self._dated = True
        if abs(error) < CLOCK_RIGHT_S:
            return
        try:
            with old.open("r+b") as file:
                tlog.shift_stamps(file, round(error * 1e6))
        except FileNotFoundError:  # The user has renamed it to keep it. A reader still finds the GPS's date in it.
            return
        self._epoch = epoch
        new = self._free_name()
        while self._files:  # Windows renames no open file.
            self._files.pop().close()
        old.replace(new)
        decisions.beside(old).replace(decisions.beside(new))
        self._open(new, "a")
        if abs(error) > CLOCK_WRONG_S:
            self.notices.append(f"This computer's clock is wrong, so the GPS dates the recording: {new.stem}")

    def _make_room(self, more: int) -> None:
        self._size += more
        allowance = self._keep_mb * 1e6 - self._size
        if deleted := list(self._allowance.shrink_to(max(allowance, 0))):
            names = ", ".join(path.stem for path, _ in deleted)
            freed = sum(size for _, size in deleted) / 1e6
            self.notices.append(f"Deleted the oldest recordings ({freed:.1f} MB) to keep {self._keep_mb:g} MB: {names}")
        if self._allowance.size > allowance:
            raise OSError(errno.EFBIG, f"the recordings have reached {self._keep_mb:g} MB")
        # Whatever else has filled the card, no flight is deleted to make up for it.
        if shutil.disk_usage(self._folder).free - more < SPARE_MB * 1e6:
            raise OSError(errno.ENOSPC, f"under {SPARE_MB} MB of the disk is free")

    def _free_name(self) -> Path:
        """Makes an empty file, so that no other recorder takes the name."""
        stem = datetime.fromtimestamp(self._epoch + (self._began or 0.0), UTC).strftime("%Y-%m-%d_%H%M%S")
        for copy in range(1, 1000):  # A companion with no clock battery boots at the same time every day.
            path = self._folder / f"{stem}{f'_{copy}' if copy > 1 else ''}.tlog"
            with suppress(FileExistsError), FileIO(path, "x"):
                return path
        raise OSError(f"too many recordings are named {stem}")

    def _open(self, path: Path, mode: str = "w") -> None:
        self._files.append(FileIO(path, mode))
        claim(self._files[0])
        self._files.append(FileIO(decisions.beside(path), mode))
        self.path = path
        if os.name == "posix":  # Without this, a power cut could lose the files' names.
            folder = os.open(self._folder, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def _take(queue: deque[_Queued]) -> list[_Queued]:
    """What is there now. The flight's thread goes on adding to it."""
    return [queue.popleft() for _ in range(len(queue))]
