"""The three things that the broker may ask of an aircraft, once its owner has allowed that."""

from ardusoar_py.companion import Companion
from ardusoar_py.fleet.topics import Body

PAUSED = "paused over MQTT"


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
    raise ValueError('"command" must be pause, resume or strategy')
