"""The file that holds what has been learned of one aircraft. docs/reference.md gives the format."""

from pathlib import Path

from ardusoar_py.estimation.learning.memory import Memory
from ardusoar_py.logs.shelf import Damaged, read_learned, write_learned

KIND = "aircraft"
VERSION = 1


def read_aircraft(path: Path) -> Memory:
    try:
        return Memory.from_plain(read_learned(path, KIND, VERSION))
    except ValueError as error:
        raise Damaged(error) from None


def write_aircraft(path: Path, memory: Memory) -> None:
    write_learned(path, KIND, VERSION, memory.as_plain())
