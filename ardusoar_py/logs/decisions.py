"""Reading the decisions that the recorder keeps beside a .tlog."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path

from ardusoar_py.companion import Options
from ardusoar_py.logs.recorder import DECISIONS_SUFFIX, FORMAT, VERSION
from ardusoar_py.model.events import Event, Kind

LARGEST = 100_000_000  # bytes
_KINDS = {kind.value for kind in Kind}


class Unreadable(Exception):
    """The .tlog can still be replayed, as any other."""


@dataclass
class Decisions:
    options: Options
    release: str
    events: list[Event] = field(default_factory=list)
    last_time: float = 0.0


def read_decisions(tlog: Path) -> Decisions | None:
    path = tlog.with_suffix(DECISIONS_SUFFIX)
    if not path.is_file():
        return None
    try:
        if path.stat().st_size > LARGEST:
            raise Unreadable(f"{path.name} is over {LARGEST / 1e6:.0f} MB")
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            decisions = _header(file.readline(), path)
            for line in file:
                _take(line, decisions)
    except OSError as error:
        raise Unreadable(f"{path.name} cannot be read ({error.strerror})") from None
    return decisions


def _header(line: str, path: Path) -> Decisions:
    try:
        header = json.loads(line)
        if header["format"] != FORMAT:
            raise ValueError
        if header["version"] > VERSION:
            raise Unreadable(f"{path.name} is from a later release")
        known = {option.name for option in fields(Options)}
        given = {name: value for name, value in header["options"].items() if name in known}
        given["parameters"] = {name: float(value) for name, value in given.get("parameters", {}).items()}
        options = Options(**given)
        if not all(isinstance(name, str) for name in (options.strategy, options.orbit, options.wind)):
            raise ValueError
        return Decisions(options, str(header["ardusoar"]))
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise Unreadable(f"{path.name} has a damaged first line") from None


def _take(line: str, decisions: Decisions) -> None:
    try:
        record = json.loads(line)
        decisions.last_time = float(record["time"])
        if record["kind"] in _KINDS:
            event = Event(decisions.last_time, Kind(record["kind"]), str(record["text"]), dict(record["data"]))
            decisions.events.append(event)
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):  # a power cut leaves half a line
        pass
