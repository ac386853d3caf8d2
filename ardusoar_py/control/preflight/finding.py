"""One line of the preflight list."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple


class Level(StrEnum):
    OK = "ok"
    CAUTION = "caution"
    NO_GO = "no-go"


class Finding(NamedTuple):
    level: Level
    topic: str
    text: str
    brief: str = ""  # the cure, short enough for the ground station
    values: tuple[tuple[str, float], ...] = ()  # the cure as parameters, where it needs no choice of the owner's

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
