"""One line of the preflight list."""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

MOST_NAMED = 20


class Level(StrEnum):
    OK = "ok"
    CAUTION = "caution"
    NO_GO = "no-go"


class Finding(NamedTuple):
    level: Level
    topic: str
    text: str
    brief: str = ""  # This is the cure, short enough for the ground station.
    # This is the cure as parameters, where it needs no choice of the owner's.
    values: tuple[tuple[str, float], ...] = ()

    def cured_by(self, **values: float) -> "Finding":
        return self._replace(values=tuple(values.items()))


def assignments(values: Mapping[str, float]) -> str:
    return " and ".join(f"{name}={value:g}" for name, value in values.items())


def ok(topic: str, text: str) -> Finding:
    return Finding(Level.OK, topic, text)


def caution(topic: str, text: str, brief: str = "") -> Finding:
    """With a `brief`, the pilot hears of it in flight too."""
    return Finding(Level.CAUTION, topic, text, brief)


def no_go(topic: str, text: str, cure: str, brief: str = "") -> Finding:
    """`brief` stands in for a `cure` that is too long for the ground station."""
    return Finding(Level.NO_GO, topic, f"{text} {cure}.", f"No-go. {brief or cure}")


def named_items(indices: Iterable[int]) -> str:
    """Such as "items 2 to 4, 7", or "items 3 and 4"."""
    numbers = list(indices)
    if len(numbers) == 2:
        return f"items {numbers[0]} and {numbers[1]}"
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    names = [str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    return f"item{'s' * (len(numbers) > 1)} {', '.join(names[:MOST_NAMED])}{' and more' * (len(names) > MOST_NAMED)}"
