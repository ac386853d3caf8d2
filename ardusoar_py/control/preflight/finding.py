"""One line of the preflight list."""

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


def ok(topic: str, text: str) -> Finding:
    return Finding(Level.OK, topic, text)


def caution(topic: str, text: str, brief: str = "") -> Finding:
    """With a `brief`, the pilot hears of it in flight too."""
    return Finding(Level.CAUTION, topic, text, brief)


def no_go(topic: str, text: str, cure: str, brief: str = "") -> Finding:
    """`brief` stands in for a `cure` that is too long for the ground station."""
    return Finding(Level.NO_GO, topic, f"{text} {cure}.", f"No-go. {brief or cure}")
