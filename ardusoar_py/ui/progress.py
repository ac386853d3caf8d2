"""A progress line on standard error."""

import sys


class Progress:
    """Redrawn on a terminal; elsewhere, one line for each quarter done."""

    def __init__(self, label: str) -> None:
        self._label, self._live, self._shown = label, sys.stderr.isatty(), 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def __call__(self, share: float) -> None:
        percent = int(100 * min(share, 1.0))
        if self._live and percent != self._shown:
            print(f"\r{self._label} [{'#' * (percent // 4):25}] {percent}%", end="", file=sys.stderr, flush=True)
        elif not self._live and percent // 25 > self._shown // 25:
            print(f"{self._label} {percent}%", file=sys.stderr, flush=True)
        self._shown = percent
