"""A flight that went wrong gets no score, since its figures would pass for a result."""

from collections.abc import Iterable

from ardusoar_py.bench.soar.trial import TASKS, Trial
from ardusoar_py.control.preflight.aircraft import check_aircraft
from ardusoar_py.control.preflight.autopilot import check_soaring
from ardusoar_py.control.preflight.finding import Level
from ardusoar_py.errors import UserError
from ardusoar_py.guidance import DEFAULT_STRATEGY, find_strategy
from ardusoar_py.model.events import Event
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.aircraft.battery import Pack
from ardusoar_py.sim.aircraft.design import usual_mass
from ardusoar_py.sim.aircraft.from_files import check_speeds
from ardusoar_py.sim.plan import DEFAULTS


def check_trial(trial: Trial) -> None:
    """Before anything is flown."""
    values = trial.vehicle_parameters
    settings = Settings(DEFAULTS | values)
    for finding in (*check_soaring(Report(), settings), *check_aircraft(settings, find_strategy(DEFAULT_STRATEGY))):
        if finding.level is Level.NO_GO:
            raise UserError(f"the {trial.airframe} airframe could not soar. {finding.text}")
    check_speeds(trial.aircraft, values)
    if not Pack(usual_mass(trial.aircraft), values).usable_mah:
        raise UserError("the battery's failsafe would fire at once. Set BATT_LOW_MAH below BATT_CAPACITY.")
    if trial.strength and not TASKS[trial.task].is_day:
        raise UserError(f"the {trial.task} task has no day's sky. Leave out --day, or give another --task.")


def check_flight(trial: Trial, events: Iterable[Event], crashed: bool) -> None:
    """`crashed` says that it is on the ground, where neither its mission nor its battery put it."""
    which = f"{trial.contestant} on seed {trial.seed}"
    for event in events:
        if "fault" in event.data:
            raise UserError(f"{which} gets no score. At {event.time:.0f} s, {event.text}. Mend the strategy.")
        if "no_go" in event.data:
            raise UserError(f"{which} could not soar. {event.data['no_go']}")
    # The firmware cannot see a hill, so there a crash is a result, and is counted.
    if crashed and not (trial.winched or TASKS[trial.task].land):
        raise UserError(f"{which} flew into the ground. Check the speeds, the polar and the heights that were given.")
