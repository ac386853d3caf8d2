"""All that a rehearsal needs besides the aircraft: the day, the field, and what the autopilot is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ardusoar_py.model.geo import Frame
from ardusoar_py.model.mission import Item
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.plan import HOME, HOME_AMSL


@dataclass(frozen=True)
class Outing:
    sky: Air
    parameters: Mapping[str, float]
    mission: Sequence[Item]
    fence: Sequence[Item] = ()
    script: bool = True
    frame: Frame = HOME
    field_amsl: float = HOME_AMSL
    rallies: Sequence[Item] = ()
