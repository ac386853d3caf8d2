"""Flags that several commands share."""

import math
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.estimation.wind import DEFAULT_WIND, WIND_ESTIMATORS
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.files.textfile import shown
from ardusoar_py.guidance import DEFAULT_STRATEGY, STRATEGIES
from ardusoar_py.link.wire.codec import read_key
from ardusoar_py.link.wire.serial_ports import likely_links
from ardusoar_py.link.wire.url import SPELLINGS
from ardusoar_py.model.orders import ORBITS
from ardusoar_py.settings.table import PARAMETERS, PORTS

SLOWEST = 0.1  # This is a multiple of real time.


def positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number above zero")


def speedup(text: str) -> float:
    if positive(text) < SLOWEST:
        raise ArgumentTypeError(f"{text} is too slow. Give {SLOWEST:g} or more")
    return float(text)


def whole(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"{text!r} is not a whole number, zero or more")
    return int(text)


def _system(text: str) -> int:
    if not 0 < whole(text) < 256:
        raise ArgumentTypeError(f"{text} is not a MAVLink system id, which runs from 1 to 255")
    return int(text)


def port_number(text: str) -> int:
    if whole(text) >= len(PORTS):
        raise ArgumentTypeError(f"there is no SERIAL{text}. Give a number from 0 to {len(PORTS) - 1}")
    return int(text)


def no_link(trouble: str = "--connect is required.") -> UserError:
    """What to raise when `--connect` was left out."""
    found = [f"\n  {shown(link, 200)}" for link in likely_links()]
    ports = f"These ports look likely:{''.join(found)}" if found else "No radio or autopilot is plugged in by USB."
    return UserError(f"{trouble} Write a link like {SPELLINGS}.\n{ports}")


def add_link(parser: ArgumentParser) -> None:
    parser.add_argument("--connect", metavar="URL", help=f"the autopilot: {SPELLINGS}")
    parser.add_argument("--system", type=_system, metavar="ID", help="its system id (default: the first plane heard)")
    parser.add_argument("--signing-key", type=Path, metavar="FILE", help="MAVLink 2 passphrase, or 64 hex digits")


def add_params(parser: ArgumentParser, meaning: str) -> None:
    parser.add_argument("--params", type=Path, action="append", default=[], metavar="FILE", help=meaning)


def add_terrain(parser: ArgumentParser) -> None:
    meaning = "a folder of SRTM .hgt tiles, zipped or not (default: the autopilot's own terrain)"
    parser.add_argument("--terrain", type=Path, metavar="DIR", help=meaning)


def add_orbit(parser: ArgumentParser) -> None:
    parser.add_argument("--orbit", choices=ORBITS, default="auto", help="auto takes loiter when the script answers")


def add_strategy(parser: ArgumentParser, wind: bool = True) -> None:
    names = f"{', '.join(STRATEGIES)}, or your own as module:Class (default: %(default)s)"
    parser.add_argument("--strategy", default=DEFAULT_STRATEGY, metavar="NAME", help=names)
    if wind:
        meaning = "the wind estimator (default: %(default)s)"
        parser.add_argument("--wind", choices=WIND_ESTIMATORS, default=DEFAULT_WIND, help=meaning)


def signing_key(arguments: Namespace) -> bytes | None:
    return read_key(arguments.signing_key) if arguments.signing_key else None


def parameters(arguments: Namespace) -> dict[str, float]:
    found = read_parameters(arguments.params)
    for warning in found.warnings:
        print(f"ardusoar: warning: {warning}", file=sys.stderr)
    return found.values


def ours(values: dict[str, float]) -> dict[str, float]:
    """Those that the service reads, out of an autopilot's thousand."""
    return {name: value for name, value in values.items() if name in PARAMETERS}
