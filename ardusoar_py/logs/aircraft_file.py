"""The file that holds what has been learned of one aircraft. docs/reference.md gives the format."""

import json
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.estimation.learning.memory import Memory
from ardusoar_py.files.saving import save_text
from ardusoar_py.files.textfile import read_text

FORMAT, VERSION = "ardusoar-aircraft", 1


class Damaged(Exception):
    """The file is of no use to any release."""


def read_aircraft(path: Path) -> Memory:
    """Raises UserError for a file that may be sound, and so must be left as it is."""
    try:
        path.open("rb").close()
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}. Check its permissions.") from None
    try:
        plain = json.loads(read_text(path, "aircraft file"))
        if plain["format"] != FORMAT:
            raise KeyError
        later = plain["version"] > VERSION
    except (UserError, ValueError, RecursionError):
        raise Damaged("it is not JSON") from None
    except (KeyError, TypeError):
        raise Damaged("it does not give its format and version") from None
    if later:
        raise UserError(f"{path} is from a later release. Upgrade ardusoar, or move the file away.")
    try:
        return Memory.from_plain(plain)
    except ValueError as error:
        raise Damaged(error) from None


def write_aircraft(path: Path, memory: Memory) -> None:
    plain = {"format": FORMAT, "version": VERSION, **memory.as_plain()}
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in plain.items())
    save_text(path, ["{\n", lines, "\n}\n"])
