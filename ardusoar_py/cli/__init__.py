"""The `ardusoar` command. Each subcommand is one module with `configure` and `main`, imported only when used."""

import argparse
import io
import os
import sys
from collections.abc import Container, Sequence
from importlib import import_module
from typing import Any, NoReturn

from ardusoar_py import __version__
from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown

COMMANDS = {
    "setup": "take a connected aircraft to a GO, step by step",
    "run": "soar a vehicle",
    "check": "go through the preflight list",
    "helper": "write the Lua script for the autopilot",
    "demo": "fly a simulated day, with and without soaring",
    "params": "show, compare, pull and push parameter files",
    "replay": "list the climbs in a log, and write its report",
    "logbook": "write one page for a folder of flights",
    "tune": "fit the polar to logs, and write a parameter file",
    "bench": "compare strategies, or rerun the published experiments",
    "sim": "serve the simulator to any MAVLink client",
    "completion": "print a script that lets your shell complete these commands",
}


class _Parser(argparse.ArgumentParser):
    """Takes no shortened flag, which a later release could make ambiguous. Its subcommands are of its own class."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        super().error(_escaped(message))


def _escaped(message: str) -> str:
    """A file's name must not be able to drive the terminal."""
    return "\n".join(shown(line, len(line)) for line in message.split("\n"))


def make_parser(wanted: Container[str]) -> argparse.ArgumentParser:
    """With the flags of the `wanted` commands alone."""
    parser = _Parser(prog="ardusoar", description="A soaring pilot for ArduPlane gliders.")
    parser.add_argument("--version", action="version", version=f"ardusoar {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name in wanted:
            import_module(f"{__name__}.{name}").configure(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    # Our matrices are tiny: BLAS threads would only cost memory and spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # A file's name may hold letters that the console lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    argv = sys.argv[1:] if argv is None else list(argv)
    arguments = make_parser(argv[:1]).parse_args(argv)
    try:
        status: int = import_module(f"{__name__}.{arguments.command}").main(arguments)
    except UserError as error:
        print(f"ardusoar: {_escaped(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    finally:
        _finish_output()
    return status


def _finish_output() -> None:
    """If its reader has gone, Python's own last flush would fail, and replace our exit status with 120."""
    try:
        print(end="", flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
