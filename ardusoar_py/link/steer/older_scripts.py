"""What the first two releases of the script need. They give no codes, so their words must serve."""

from ardusoar_py.model.report import Ending

PREFIX = "ardusoar.lua: "
_ENDINGS = {ending.words: ending for ending in Ending}


def ending_in(text: str) -> Ending | None:
    """As in "ardusoar.lua: floor, back to AUTO"."""
    why, handed_back, _ = text.removeprefix(PREFIX).partition(", back to ")
    return _ENDINGS.get(why) if handed_back and text.startswith(PREFIX) else None


def has_restarted(text: str) -> bool:
    """Such a script forgets what it had borrowed, and takes those values for the owner's."""
    return text == f"{PREFIX}ready"
