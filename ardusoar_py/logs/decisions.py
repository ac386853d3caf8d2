"""The file of decisions that lies beside a recording's .tlog. docs/reference.md gives the format."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from ardusoar_py import __version__
from ardusoar_py.companion import Options
from ardusoar_py.control.inputs import Input
from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.model.events import Event, Kind, Snapshot

FORMAT = "ardusoar-decisions"
VERSION = 1
SUFFIX = ".decisions.jsonl"
LARGEST = 100_000_000  # This is in bytes.
PLAIN_MOTOR = "plain_motor_s"
LEAP_S = 2.0  # Time that goes back by more than this shows a reboot.

_HEAD = re.compile(rb'{"format":"%b",(?:"version":\d+,"number":(\d+),)?' % FORMAT.encode())
_ENCODER = json.JSONEncoder(separators=(",", ":"), default=float)
_KINDS = {kind.value for kind in Kind}


class Unreadable(Exception):
    """The .tlog can still be replayed, as any other."""


@dataclass
class Timeline:
    """Events on the vehicle's clock, each with the number of times that the clock had started again."""

    events: list[tuple[int, Event]] = field(default_factory=list)
    reboots: int = 0
    time: float = 0.0

    def step(self, time: float) -> None:
        self.reboots += time < self.time - LEAP_S
        self.time = time

    def add(self, event: Event) -> None:
        self.events.append((self.reboots, event))


@dataclass
class Decisions:
    options: Options
    release: str
    timeline: Timeline = field(default_factory=Timeline)
    inputs: list[Input] = field(default_factory=list)

    @property
    def plain_motor_s(self) -> float | None:
        given = (event.data.get(PLAIN_MOTOR) for _, event in self.timeline.events)
        return next((value for value in given if isinstance(value, int | float) and 0 <= value < 1e7), None)


def beside(tlog: Path) -> Path:
    return tlog.parent / (tlog.stem + SUFFIX)


def header_line(options: Options, number: int) -> bytes:
    head = {"format": FORMAT, "version": VERSION, "number": number}
    return _line({**head, "ardusoar": __version__, "options": asdict(options)})


def read_number(tlog: Path) -> int | None:
    """A recording's place in the order of its folder. It is 0 if it has none, and None if the recording is not ours."""
    with beside(tlog).open("rb") as file:
        found = _HEAD.match(file.read(100))
    return int(found[1] or 0) if found else None


def event_line(event: Event) -> bytes:
    return _line({"time": event.time, "kind": event.kind, "text": event.text, "data": dict(event.data)})


def add_plain_flight(tlog: Path, motor_s: float) -> None:
    """Keeps the result of the same simulated day with no soaring, so that a replay gives the demo's own verdict."""
    text = f"With no soaring, the same day took {motor_s:.0f} s of motor"
    try:
        with beside(tlog).open("ab") as file:
            file.write(event_line(Event(0.0, Kind.INFO, text, {PLAIN_MOTOR: motor_s})))
    except OSError as error:
        raise UserError(f"cannot write {shown(beside(tlog))}: {error.strerror}. Check --out.") from None


def input_line(time: float, given: Input) -> bytes:
    return _line({"time": time, "kind": "input", **given._asdict()})


def step_line(snapshot: Snapshot) -> bytes:
    line: dict[str, object] = {"time": snapshot.time, "kind": "step", "state": snapshot.state}
    if sample := snapshot.sample:
        line["at"] = [round(sample.north, 1), round(sample.east, 1), round(sample.alt, 1)]
        line["place"] = [round(sample.lat, 7), round(sample.lon, 7)]
    line["netto"] = round(snapshot.netto, 2)
    if wind := snapshot.wind:
        line["wind"] = [round(wind.north, 2), round(wind.east, 2)]
        line["wind_source"] = wind.source
        line["wind_sigma"] = round(wind.sigma, 2)
    if thermal := snapshot.thermal:
        line["thermal"] = [round(v, 1) for v in (thermal.north, thermal.east, thermal.strength, thermal.radius)]
    if orbit := snapshot.orbit:
        line["orbit"] = [round(orbit.north, 1), round(orbit.east, 1), orbit.radius * (1 if orbit.clockwise else -1)]
    return _line(line)


def _line(record: Mapping[str, object]) -> bytes:
    text = _ENCODER.encode(record)
    if "NaN" in text or "Infinity" in text:  # These are not JSON, so other readers would refuse the line.
        text = _ENCODER.encode(json.loads(text, parse_constant=lambda _: None))
    return text.encode() + b"\n"


def read_decisions(tlog: Path) -> Decisions | None:
    path = beside(tlog)
    try:
        if not path.is_file():
            return None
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
            raise UserError(
                f"{shown(path)} is of version {header['version']:g}, and this release reads up to version {VERSION}. "
                "Upgrade ardusoar-py, or move that file away to read the .tlog as any other log."
            )
        known = {option.name for option in fields(Options)}
        given = {name: value for name, value in header["options"].items() if name in known}
        given["parameters"] = {name: float(value) for name, value in given.get("parameters", {}).items()}
        options = Options(**given)
        names = (options.strategy, options.orbit, options.wind)
        if not (all(isinstance(name, str) for name in names) and isinstance(options.system, int | None)):
            raise ValueError
        return Decisions(options, str(header["ardusoar"]))
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise Unreadable(f"{path.name} has a damaged first line") from None


def _take(line: str, decisions: Decisions) -> None:
    """Kinds and fields that we do not know are passed over, so that a later release may add some."""
    try:
        record = json.loads(line)
        timeline = decisions.timeline
        if record["kind"] == "input":
            decisions.inputs.append(Input(int(record["step"]), str(record["what"]), tuple(record["values"])))
        elif record["kind"] == "step":
            timeline.step(float(record["time"]))
        elif record["kind"] in _KINDS:
            timeline.add(Event(float(record["time"]), Kind(record["kind"]), str(record["text"]), dict(record["data"])))
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):  # A power cut leaves half a line.
        pass
