"""How two sets of parameters differ, and what must be written to make a vehicle match a file."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ardusoar_py.errors import UserError
from ardusoar_py.settings.table import OLD_NAMES, PARAMETERS, Owner, modernise

# The autopilot's own records, which a file must not put back; and its id, which would cut us off part-way.
_ITS_OWN = re.compile(
    r"FORMAT_VERSION|SYSID_(SW_MREV|SW_TYPE|THISMAV)|MAV_SYSID|SYS_NUM_RESETS|STAT_\w+|(MIS|CMD|FENCE|RALLY)_TOTAL"
    r"|GND_ABS_PRESS\d?|BARO\d_GND_PRESS|ARSPD\d?_OFFSET|INS\d?_GYR\d?(OFFS_[XYZ]|_CALTEMP)"
    r"|\w+_DEVID|COMPASS_DEV_ID\d?|INS\d?_(ACC|GYR)\d?_ID"
)
_FORMER = {name: (old, factor) for old, (name, factor) in OLD_NAMES.items()}


class Change(NamedTuple):
    name: str
    old: float | None
    new: float | None


@dataclass
class Update:
    writes: dict[str, float] = field(default_factory=dict)  # They are in the vehicle's names and units, and in order.
    absent: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def same(first: float, second: float) -> bool:
    """To the precision that an autopilot keeps and a ground station prints."""
    if float(first).is_integer() and float(second).is_integer():
        return bool(np.float32(first) == np.float32(second))
    return math.isclose(first, second, rel_tol=6e-7)


def differences(old: Mapping[str, float], new: Mapping[str, float]) -> list[Change]:
    changes = (Change(name, old.get(name), new.get(name)) for name in sorted({*old, *new}))
    return [c for c in changes if c.old is None or c.new is None or not same(c.old, c.new)]


def modernised(values: Mapping[str, float]) -> dict[str, float]:
    return dict(modernise(name, value) for name, value in values.items())


def is_for_vehicle(name: str) -> bool:
    return name not in PARAMETERS or PARAMETERS[name].owner is not Owner.SERVICE


def plan_update(wanted: Mapping[str, float], vehicle: Mapping[str, float], bits: Mapping[str, int]) -> Update:
    """`bits` gives the size of each parameter that holds whole numbers."""
    update = Update()
    its_own = []
    # Soaring goes on last and off first, so that a broken push does not leave it on with half of its settings.
    for given in sorted(wanted, key=lambda name: (name == "SOAR_ENABLE") * (1 if wanted[name] else -1)):
        name = given
        value = wanted[given]
        if name not in vehicle and name in _FORMER:  # This firmware is from before the renaming.
            value = round(value / _FORMER[name][1], 6)
            name = _FORMER[name][0]
        if name not in vehicle:
            update.absent.append(given)
            continue
        if name in bits and value != round(value):
            update.notes.append(f"{name} holds whole numbers, so {value:g} becomes {round(value)}")
            value = round(value)
        if same(value, vehicle[name]):
            continue
        if _ITS_OWN.fullmatch(name):
            its_own.append(name)
        elif given in PARAMETERS and (problem := PARAMETERS[given].problem(wanted[given])):
            raise UserError(f"{problem}. Nothing was written.")
        elif name in bits and not -(most := 2 ** (bits[name] - 1)) <= value < most:
            raise UserError(f"{name} holds {-most} to {most - 1}, not {value:.0f}. Correct it. Nothing was written.")
        else:
            update.writes[name] = value
    if its_own:
        update.notes.append(f"left alone, as the autopilot's own records: {', '.join(sorted(its_own))}")
    return update
