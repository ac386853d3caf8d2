"""What every reader gives: samples in order, and what else the file said on the way."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import ClassVar, NamedTuple

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.logs.alarms import Alarms
from ardusoar_py.logs.plan import LoggedPlan
from ardusoar_py.logs.repairs import Repairs
from ardusoar_py.model.report import Battery
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS, SERVOS, modernise

CHUNK = 1 << 20
MOST_TEXTS = 20_000
MOST_DAMAGE = 2_000_000  # We search through no more bytes of noise than this, since it is slow.
# Dates run from 1980 to 2100.
FIRST_DATE = 315532800
LAST_DATE = 4102444800

Progress = Callable[[float], None]


class Text(NamedTuple):
    time: float
    text: str


class Log(ABC):
    """The attributes fill in as `samples` is read. Times run on through a reboot."""

    kind: ClassVar[str]
    largest: ClassVar[int]  # This is in bytes.
    lossless: ClassVar[bool] = True

    def __init__(self, path: Path, settings: Settings, progress: Progress = lambda share: None) -> None:
        self.path = path
        self.settings = settings
        self._progress = progress
        self.system: int | None = None  # This is the plane that was asked for, where a log can hold several.
        self.needs: tuple[str, ...] = ()  # These optional fields of Sample are filled, where the log has them.
        self.facts: dict[str, str] = {}  # These are the pilot's name, the firmware and the like.
        self.notes: list[str] = []  # They tell a user what to know of how the file was read.
        self.texts: list[Text] = []
        self.epoch: float | None = None  # This is the Unix time at time zero.
        self.mode = -1  # This is the flight mode now, or -1.
        self.breaks = 0  # It goes up when position, height or time jumps.
        self.airspeed_sensed: bool | None = None  # It is None where the log does not say.
        self.throttle_known = True
        self.airspeed_recorded = True
        self.plan = LoggedPlan()
        self.battery = Battery()
        self.repairs = Repairs()
        self.alarms = Alarms()
        self.items: list[tuple[float, int]] = []  # These are the times at which the mission came to each item.

    def gives(self, name: str) -> bool:
        """Whether the aircraft had this parameter. If not, its value is only a default or a guess of ours."""
        return self.settings.is_given(name)

    @abstractmethod
    def samples(self) -> Iterator[Sample]:
        """About five a second at most. Raises UserError if the log lacks what a sample is made of."""

    def chunks(self) -> Iterator[bytes]:
        try:
            with self.path.open("rb") as file:
                size = self.path.stat().st_size
                done = 0
                if size > self.largest:
                    raise UserError(
                        f"{shown(self.path)} is {size / 1e6:.0f} MB, and the limit for one {self.kind} is "
                        f"{self.largest / 1e6:.0f} MB. Split it, or log one flight to a file."
                    )
                # A file that is still being written is read as far as it went when opened.
                while done < size and (chunk := file.read(min(CHUNK, size - done))):
                    done += len(chunk)
                    yield chunk
                    self._progress(done / size)
        except OSError as error:
            raise UserError(f"cannot read {shown(self.path)}: {error.strerror}. Check the path to the log.") from None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _note_damage(self, skipped: int, cut_short: bool) -> None:
        if skipped > MOST_DAMAGE:
            self.note(f"Reading stopped after {MOST_DAMAGE / 1e6:.0f} MB of damage. What came before was read.")
        elif skipped:
            self.note(f"{skipped} damaged bytes were skipped.")
        if cut_short:
            self.note("The log is cut short. Everything before the cut was read.")

    def _learn(self, name: str, value: float) -> None:
        name, value = modernise(name, value)
        if (name in PARAMETERS or name in SERVOS) and math.isfinite(value):
            self.settings.learn(name, float(f"{value:.7g}"))

    def _say(self, time: float, text: str) -> None:
        if text.startswith("ArduPlane V"):
            self.facts["Firmware"] = text
        if len(self.texts) < MOST_TEXTS:
            self.texts.append(Text(time, text))
        self.alarms.hear_text(time, text, self.lossless)

    def _come_to(self, time: float, item: int) -> None:
        if len(self.items) < MOST_TEXTS and (not self.items or self.items[-1][1] != item):
            self.items.append((time, item))

    def _date(self, unix: float, time: float) -> None:
        if self.epoch is None and FIRST_DATE < unix < LAST_DATE:
            self.epoch = unix - time
