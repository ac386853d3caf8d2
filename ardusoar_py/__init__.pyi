# What __init__.py loads on first use, for type checkers and editors.
from ardusoar_py.api import Soaring as Soaring
from ardusoar_py.api import soar as soar
from ardusoar_py.errors import UserError as UserError
from ardusoar_py.guidance.policy import Policy as Policy
from ardusoar_py.guidance.strategy import Situation as Situation
from ardusoar_py.guidance.strategy import Strategy as Strategy
from ardusoar_py.guidance.tunables import Tunable as Tunable
from ardusoar_py.model.air import Thermal as Thermal
from ardusoar_py.model.events import Event as Event
from ardusoar_py.model.events import Snapshot as Snapshot
from ardusoar_py.model.orders import Cruise as Cruise
from ardusoar_py.model.orders import Leave as Leave
from ardusoar_py.model.orders import Orbit as Orbit

__version__: str
