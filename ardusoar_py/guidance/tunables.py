"""The numbers of a strategy that the bench may vary, and the file in which `bench train` leaves them."""

import difflib
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Self, TypeVar

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import read_text

FORMAT = "ardusoar-tunables"
VERSION = 1

Kind = TypeVar("Kind", bound=type)


class Tunable(float):
    """A number with a range. Make it an attribute of a strategy's class, and read it as any other number."""

    low: float
    high: float
    unit: str
    meaning: str

    def __new__(cls, value: float, low: float, high: float, unit: str = "", meaning: str = "") -> Self:
        if not (-math.inf < low < high < math.inf and low <= value <= high):
            raise ValueError(f"Tunable({value}, {low}, {high}) needs a finite range, with the value inside it")
        tunable = super().__new__(cls, value)
        tunable.low = low
        tunable.high = high
        tunable.unit = unit
        tunable.meaning = meaning
        return tunable

    def __reduce__(self) -> tuple[type, tuple[float, float, float, str, str]]:
        return Tunable, (float(self), self.low, self.high, self.unit, self.meaning)


def tunables_of(kind: type) -> dict[str, Tunable]:
    """In the order in which they were declared."""
    members = {name: value for base in reversed(kind.__mro__) for name, value in vars(base).items()}
    return {name: value for name, value in members.items() if isinstance(value, Tunable)}


def find_tunable(kind: type, name: str) -> str:
    """Its name as declared, in whatever case it was typed."""
    names = {declared.lower(): declared for declared in tunables_of(kind)}
    if name in names.values():
        return name
    if name.lower() in names:
        return names[name.lower()]
    near = difflib.get_close_matches(name.lower(), names, 1)
    cure = f"Did you mean {names[near[0]]}?" if near else f"It has {', '.join(names.values()) or 'none'}."
    raise UserError(f"{kind.__name__} has no tunable {name!r}. {cure}")


def retuned(kind: Kind, values: Mapping[str, float]) -> Kind:
    """The same strategy with these values."""
    members: dict[str, object] = {"__module__": kind.__module__}
    for given, value in values.items():
        name = find_tunable(kind, given)
        old: Tunable = getattr(kind, name)
        if not old.low <= value <= old.high:
            raise UserError(f"{name} is {value:g}. Set it between {old.low:g} and {old.high:g}.")
        members[name] = Tunable(value, old.low, old.high, old.unit, old.meaning)
    return type(kind)(kind.__name__, (kind,), members)


def with_values(strategy: str, values: Mapping[str, float]) -> str:
    """The name that `find_strategy` takes for this strategy with these values."""
    return "".join([strategy, *(f"@{name}={value:.10g}" for name, value in values.items())])


def apply_suffix(kind: Kind, suffix: str) -> Kind:
    """`suffix` is what followed an @ in a strategy's name: NAME=VALUE, or a file."""
    name, equals, value = suffix.partition("=")
    if equals and name.strip().isidentifier():
        try:
            return retuned(kind, {name.strip(): float(value)})
        except ValueError:
            raise UserError(f"{value!r} is not a number. Write it like @{name}=0.5, with an @ before each.") from None
    if not suffix:
        raise UserError("nothing follows the @. Give NAME=VALUE, or a file from `ardusoar bench train`.")
    values = read_tunables(Path(suffix))
    try:
        return retuned(kind, values)
    except UserError as error:
        raise UserError(f"{suffix}: {error}") from None


def read_tunables(path: Path) -> dict[str, float]:
    try:
        record = json.loads(read_text(path, "file of tunables"))
    except json.JSONDecodeError as error:
        raise UserError(f"{path}, line {error.lineno}: this is not JSON ({error.msg}). Correct that line.") from None
    if not (isinstance(record, dict) and record.get("format") == FORMAT and isinstance(record.get("values"), dict)):
        raise UserError(f"{path} is not a file of tunables. Make one with `ardusoar bench train`.")
    if record.get("version") != VERSION:
        version = record.get("version")
        cure = (
            "Upgrade ardusoar" if isinstance(version, int) else f'Give it "version": {VERSION}, with no quotes on that'
        )
        raise UserError(f"{path} has version {version!r}, and we read {VERSION}. {cure}.")
    for name, value in record["values"].items():
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise UserError(f"{path}: {name} is {value!r}. Give it a number, with no quotes.")
    return dict(record["values"])


def tunables_text(values: Mapping[str, float], origin: Mapping[str, object]) -> str:
    """`origin` says how they were found."""
    return json.dumps({"format": FORMAT, "version": VERSION, **origin, "values": values}, indent=1) + "\n"
