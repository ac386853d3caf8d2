"""A progress line on standard error."""

import sys
import time
from typing import Self

LOGGED_EVERY_S = 30.0


class _Line:
    """On a terminal, it is wiped when the work is done."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


class ProgressBar(_Line):
    """Redrawn on a terminal; elsewhere, one line for each quarter done, if it is `logged`."""

    def __init__(self, label: str, logged: bool = True) -> None:
        super().__init__()
        self._logged = logged
        self._label = label
        self._shown = 0

    def __call__(self, share: float) -> None:
        percent = int(100 * min(share, 1.0))
        if self._live and percent != self._shown:
            print(f"\r{self._label} [{'#' * (percent // 4):25}] {percent}%", end="", file=sys.stderr, flush=True)
        elif self._logged and not self._live and percent // 25 > self._shown // 25:
            print(f"{self._label} {percent}%", file=sys.stderr, flush=True)
        self._shown = percent


class StatusLine(_Line):
    """For work whose length is not known. Redrawn on a terminal; elsewhere, one line now and then."""

    def __init__(self) -> None:
        super().__init__()
        self._shown_at = time.monotonic()

    def __call__(self, text: str) -> None:
        if self._live:
            print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - self._shown_at > LOGGED_EVERY_S:
            self._shown_at = time.monotonic()
            print(text, file=sys.stderr, flush=True)
