"""The three things that the broker may ask of an aircraft, once its owner has allowed that."""

from ardusoar_py.companion import Companion
from ardusoar_py.fleet.topics import Body
from ardusoar_py.guidance import STRATEGIES, find_strategy

PAUSED = "paused over MQTT"


def load_strategies() -> None:
    """Before the flight, because an import in the middle of a climb would hold up its commands."""
    for name in STRATEGIES:
        find_strategy(name)


def obey(companion: Companion, body: Body) -> str:
    """Says what was done. Raises ValueError with the reason for a refusal, which never repeats the sender's text."""
    command = body.get("command")
    if command == "pause":
        companion.pause = companion.pause or PAUSED
        return "paused"
    if command == "resume":
        if companion.pause not in (None, PAUSED):
            raise ValueError(f"the pause is not MQTT's to lift ({companion.pause})")
        companion.pause = None
        return "resumed"
    if command == "strategy":
        name = body.get("name")
        # We never take module:Class, which would run any code on board.
        if not isinstance(name, str) or name not in STRATEGIES:
            raise ValueError(f'"name" must be one of {", ".join(STRATEGIES)}')
        companion.change_strategy(name)
        return f"changing to {name}"
    raise ValueError('"command" must be pause, resume or strategy')
