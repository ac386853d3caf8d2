"""What `setup` must be told. Each answer is a flag, or else is asked for."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ardusoar_py.analysis.tuning import MOST_LIFT, polar_k
from ardusoar_py.cli import common
from ardusoar_py.cli.params_vehicle import agreed
from ardusoar_py.control.preflight.aircraft import NO_PITOT_RISK
from ardusoar_py.control.preflight.port import MAVLINK, USUAL_PORT
from ardusoar_py.errors import UserError
from ardusoar_py.model.modes import CHANNELS, SOARING
from ardusoar_py.model.report import Sensors
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PORTS

BOARD = "board"
GROUND = "ground"
CEILINGS = (90, 10_000)  # Any lower leaves no band in which to climb.
SIGHTS = (150, 100_000)  # Any nearer leaves no room for a circle to drift.
UNUSED = (-1, 0)  # These are values of SERIALn_PROTOCOL.
_STICKS = ("RCMAP_ROLL", "RCMAP_PITCH", "RCMAP_THROTTLE", "RCMAP_YAW", "FLTMODE_CH")


class Answers(NamedTuple):
    k: float
    ceiling: float
    sight: float
    switch: int  # Zero means that there is none.
    port: int | None  # This is the companion's port. It is None for a laptop on the ground.
    pitot: bool


def _metres(bounds: tuple[int, int]) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if not bounds[0] <= common.positive(text) <= bounds[1]:
            raise ArgumentTypeError(f"give metres, from {bounds[0]} to {bounds[1]}")
        return float(text)

    return parse


def _channel(text: str) -> int:
    if text.lower() == "none":
        return 0
    if not text.isdecimal() or int(text) not in CHANNELS:
        raise ArgumentTypeError(f"give a channel from {min(CHANNELS)} to {max(CHANNELS)}, or none")
    return int(text)


def _place(text: str) -> str:
    if text.lower() not in (BOARD, GROUND):
        raise ArgumentTypeError(f"give {BOARD} or {GROUND}")
    return text.lower()


# Each flag has its question, how it is written, and what reads it.
QUESTIONS: dict[str, tuple[str, str, Callable[[str], Any]]] = {
    "mass": ("What is the mass, ready to fly, in kilograms?", "KG", common.positive),
    "wing-area": ("What is the wing area, in square metres?", "M2", common.positive),
    "ceiling": ("What is the legal ceiling here, in metres above the field?", "M", _metres(CEILINGS)),
    "sight": ("How far away can you still see the aircraft, in metres?", "M", _metres(SIGHTS)),
    "switch": ("Which channel has a spare three-position switch, or none?", "CHANNEL", _channel),
    "runs-on": (f"Will the service run on {BOARD}, or on the {GROUND} over the radio?", "WHERE", _place),
}


def add_questions(parser: ArgumentParser) -> None:
    for flag, (question, metavar, parse) in QUESTIONS.items():
        parser.add_argument(f"--{flag}", type=parse, metavar=metavar, help=question[0].lower() + question[1:])
    meaning = f"on board: the n of the SERIALn that the companion computer is wired to (default: {USUAL_PORT})"
    parser.add_argument("--companion-port", type=common.port_number, metavar="N", help=meaning)
    parser.add_argument("--no-pitot", action="store_true", help="accept the risk of flying with no airspeed sensor")


def ask_the_rest(arguments: Namespace) -> None:
    for flag, (question, _, parse) in QUESTIONS.items():
        name = flag.replace("-", "_")
        while getattr(arguments, name) is None:
            try:
                setattr(arguments, name, parse(input(f"{question} ").strip()))
            except ArgumentTypeError as slip:
                print(f"Please try again: {slip}.")
            except EOFError:
                raise UserError(f"there is nobody to ask. Give --{flag}. Nothing was written.") from None
    polar_k(arguments.mass, arguments.wing_area)


def answers_for(arguments: Namespace, vehicle: Mapping[str, float], settings: Settings, sensors: Sensors) -> Answers:
    """Raises UserError for an answer that does not suit this vehicle."""
    k = polar_k(arguments.mass, arguments.wing_area)
    if k > MOST_LIFT * settings["AIRSPEED_MIN"] ** 2:
        cure = "Give --mass in kilograms and --wing-area in square metres, or raise AIRSPEED_MIN."
        raise UserError(f"that wing could not hold that mass up at {settings['AIRSPEED_MIN']:g} m/s. {cure}")
    _check_switch(arguments.switch, vehicle)
    port = _port(arguments, vehicle)
    return Answers(
        k, arguments.ceiling, arguments.sight, arguments.switch, port, _has_pitot(arguments, settings, sensors)
    )


def _check_switch(channel: int, vehicle: Mapping[str, float]) -> None:
    if not channel:
        return
    option = f"RC{channel}_OPTION"
    uses = [name for name in _STICKS if vehicle.get(name) == channel]
    uses += [option] * (vehicle.get(option, 0) not in (0, SOARING))
    if uses:
        raise UserError(f"channel {channel} is taken by {uses[0]}. Give another --switch. Nothing was written.")


def _port(arguments: Namespace, vehicle: Mapping[str, float]) -> int | None:
    if arguments.runs_on == GROUND:
        return None
    port: int = USUAL_PORT if arguments.companion_port is None else arguments.companion_port
    protocol = vehicle.get(PORTS[port])
    if protocol not in (*MAVLINK, *UNUSED):
        trouble = "is not on this autopilot" if protocol is None else f"is {protocol:g}, so something else uses it"
        raise UserError(f"{PORTS[port]} {trouble}. Give another --companion-port, or set that to 2 yourself.")
    return port


def _has_pitot(arguments: Namespace, settings: Settings, sensors: Sensors) -> bool:
    if settings.flies_by_estimate:
        return False
    works = sensors.airspeed_present and sensors.airspeed_healthy
    if arguments.no_pitot or not (settings.uses_pitot or works):
        print(f"\n{NO_PITOT_RISK}")
        if not (
            arguments.no_pitot or (not arguments.yes and agreed("We find no working sensor. Fly with none? [y/N] "))
        ):
            raise UserError("there is no working airspeed sensor. Fit one, or give --no-pitot. Nothing was written.")
        return False
    return True
