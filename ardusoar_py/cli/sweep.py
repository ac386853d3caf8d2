"""The --sweep flag, whose names are parameters or a strategy's tunables."""

import difflib
import itertools
from argparse import ArgumentTypeError
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ardusoar_py.bench.soar.trial import UNAIDED
from ardusoar_py.errors import UserError
from ardusoar_py.guidance import find_strategy
from ardusoar_py.guidance.tunables import tunables_of, with_values
from ardusoar_py.settings.table import PARAMETERS


class Sweep(NamedTuple):
    name: str  # It is in capitals.
    values: tuple[float, ...]


class Entrant(NamedTuple):
    label: str
    contestant: str
    parameters: dict[str, float]


def parse(text: str) -> Sweep:
    name, _, listed = text.upper().partition("=")
    try:
        values = tuple(dict.fromkeys(float(value) for value in listed.split(",")))
    except ValueError:
        raise ArgumentTypeError(f"write it like {name}=0.5,1,1.5, with decimal points") from None
    for value in values:
        if name in PARAMETERS and (problem := PARAMETERS[name].problem(value)):
            raise ArgumentTypeError(problem)
    return Sweep(name, values)


def entrants(contestants: Sequence[str], sweeps: Sequence[Sweep]) -> Iterator[Entrant]:
    """Each contestant at each value. One that lacks a tunable is not flown again for it."""
    tunables = {contestant: _tunables(contestant) for contestant in contestants}
    _check_names([sweep.name for sweep in sweeps], [*PARAMETERS, *itertools.chain(*tunables.values())])
    for contestant, own in tunables.items():
        swept = [sweep for sweep in sweeps if sweep.name in PARAMETERS or sweep.name in own]
        for values in itertools.product(*(sweep.values for sweep in swept)):
            chosen = {own.get(sweep.name, sweep.name): value for sweep, value in zip(swept, values, strict=True)}
            tuned = with_values(contestant, {name: chosen[name] for name in own.values() if name in chosen})
            _tunables(tuned)  # A value out of its range is refused now, and not in mid-run.
            label = " ".join([contestant, *(f"{name}={value:g}" for name, value in chosen.items())])
            yield Entrant(label, tuned, {name: value for name, value in chosen.items() if name not in own.values()})


def _tunables(contestant: str) -> dict[str, str]:
    """Each name as declared, by its capitals."""
    if contestant in UNAIDED:
        return {}
    return {name.upper(): name for name in tunables_of(find_strategy(contestant))}


def _check_names(names: list[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name, known, 1)
            cure = f"Did you mean {near[0]}?" if near else "`ardusoar bench train --list` shows the tunables."
            raise UserError(f"there is no parameter or tunable {name!r} to sweep. {cure}")
        if names.count(name) > 1:
            raise UserError(f"{name} is swept twice. Give all its values in one --sweep.")
