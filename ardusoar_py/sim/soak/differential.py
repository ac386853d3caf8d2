"""One random set-up and mishap, flown with the service and without. The autopilot must do the same in both."""

import random
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ardusoar_py.companion import Options
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.model.mission import LAND, LAND_START, LOITER_UNLIMITED, WAYPOINT, Item
from ardusoar_py.model.modes import SOARED_MODES, SOARING, Mode, mode_name
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.plan import HOME, NO_PITOT, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak.faults import RADIOS, Computer
from ardusoar_py.sim.soak.referee import Broken

MARGIN_S = 1.5  # A change of mode may be early or late by this.
# An orbit that the autopilot restores may last this long, and so may the script's wait for a dead service.
ENDED_S = 4.0
AFTER_S = 15.0
ITEM = 3
START = (40.0, -260.0)
WARM_UP_S = 25.0  # With the run-up, this is enough to read the parameters over a radio, or to learn the wind.
RUN_UP_S = 12.0  # The service has by then got over the jump to its start.

CHOICES: dict[str, tuple[float, ...]] = {
    "FS_SHORT_ACTN": (0, 1, 2, 3, 4),
    "FS_LONG_ACTN": (0, 0, 1, 2, 4),
    "FS_LONG_TIMEOUT": (2, 5, 5, 10),
    "FS_GCS_ENABL": (0, 1, 2, 3),
    "BATT_FS_LOW_ACT": (0, 1, 2),
    "FENCE_ACTION": (0, 1, 6),
    "AVD_F_ACTION": (1, 3, 3, 5, 6),
    "AVD_F_RCVRY": (0, 1, 1, 2, 3),
    "MIS_RESTART": (0, 0, 0, 1),
    "FLTMODE_GCSBLOCK": (0, 0, 0, 0, 1 << 9, 1 << 10, 1 << 13),
}
_ALWAYS = {"SIM_THML_SCENARI": 1, "SOAR_ALT_MIN": 40, "SOAR_ALT_CUTOFF": 110, "RC7_OPTION": SOARING}
_ALWAYS |= {"FENCE_ENABLE": 1, "FENCE_TYPE": 2, "FENCE_RADIUS": 5000}


def _radio(simulator: Simulator, on: bool) -> None:
    simulator.set_parameter("SIM_RC_FAIL", on)


def _station(simulator: Simulator, on: bool) -> None:
    simulator.station_assumed = not on


def _battery(simulator: Simulator, on: bool) -> None:
    simulator.battery.full_volts = 9.0


def _fence(simulator: Simulator, on: bool) -> None:
    simulator.firmware.parameters["FENCE_RADIUS"] = 30 if on else 5000  # As with a gust, the service has no warning.


def _traffic(simulator: Simulator, on: bool) -> None:
    simulator.failsafes.hear_traffic(simulator.firmware.position)


MISHAPS: dict[str, Callable[[Simulator, bool], None]] = {
    "radio": _radio,
    "station": _station,
    "battery": _battery,
    "fence": _fence,
    "traffic": _traffic,
}


class Case(NamedTuple):
    parameters: dict[str, float]
    script: bool
    mishap: str
    begins: float  # The climb begins at about 20 s.
    ends: float
    killed: bool  # The service is killed as the mishap begins.
    mode: int = Mode.AUTO
    holds: bool = False
    radio: str = ""  # The service is on the ground, and is the ground station too.

    @classmethod
    def drawn(cls, seed: int) -> "Case":
        draw = random.Random(f"set-up {seed}")
        values = {name: draw.choice(choices) for name, choices in CHOICES.items()}
        mishap = draw.choice(("radio", "radio", "station", *MISHAPS))
        script = draw.random() < 0.5
        values["AVD_ENABLE"] = mishap == "traffic"
        begins = round(draw.uniform(10, 45), 1)
        # Well clear of the timeouts, where the autopilot alone may go either way.
        lasts = draw.choice((2, 15)) if values["FS_LONG_TIMEOUT"] > 2 else 15
        killed = script and draw.random() < 0.3
        mode = draw.choice((Mode.AUTO, *SOARED_MODES))
        values["FLTMODE_GCSBLOCK"] += (draw.random() < 0.1) << mode if mode != Mode.AUTO else 0
        return cls(values, script, mishap, begins, begins + lasts, killed, mode, draw.random() < 0.4)

    @classmethod
    def of_a_first_flight(cls, seed: int) -> "Case":
        """The same, but from the ground, with no pitot, or both."""
        case = cls.drawn(seed)
        draw = random.Random(f"first flight {seed}")
        radio = draw.choice(("", *RADIOS))
        values = case.parameters | (NO_PITOT if not radio or draw.random() < 0.3 else {})
        if not radio:
            return case._replace(parameters=values)
        # Few other set-ups would let us soar at all.
        values |= {"FS_GCS_ENABL": draw.choice((1, 1, 1, 2, 3)), "FS_LONG_ACTN": draw.choice((1, 1, 2, 4, 0))}
        # A dead laptop is a lost ground station, and that is a mishap of its own.
        return case._replace(parameters=values, radio=radio, killed=False)


class Story(NamedTuple):
    modes: list[int]  # There is one for each step. An orbit of ours counts as the mode that it interrupts.
    item: int
    circled: bool  # We circled at some time in the mishap.


def fly(case: Case, options: Options | None) -> Story:
    runway = [Item(WAYPOINT, *HOME.to_global(-2000, 0), 40), Item(LAND, *HOME.to_global(-2500, 0))]
    mission = [*circuit(((0, -260), (-4000, -260)), 300), Item(LAND_START), *runway]
    if case.holds:
        mission[ITEM] = Item(LOITER_UNLIMITED, *HOME.to_global(-200, -260), 300, param3=30)
    values = _ALWAYS | {"BATT_LOW_VOLT": 10} | case.parameters
    simulator = Simulator(AIRFRAMES["sitl"], None, values, mission, script=ScriptTwin if case.script else None)
    firmware = simulator.firmware
    heard = list[Message]()
    simulator.radio.pulses[6] = 1500
    options = options and replace(options, parameters={"ASOAR_MODES": 15}, from_ground=bool(case.radio))
    port = simulator.open_port(heard.append)
    computer = options and Computer(options, as_bytes=False)
    on_the_ground = computer if case.radio else None
    if on_the_ground:
        on_the_ground.use_radio(RADIOS[case.radio])
        simulator.station_assumed = False

    def step_both() -> None:
        simulator.step()
        orders = computer.exchange(simulator.time, heard) if computer else []
        heard.clear()
        for message in orders:
            port.hear(message)

    _begin(case, simulator, step_both)
    begins, ends = (round(time / simulator.dt) for time in (case.begins, case.ends))
    modes = []
    circled = False
    interrupted = case.mode
    for step in range(ends + round(AFTER_S / simulator.dt)):
        if step in (begins, ends) or (case.mishap == "traffic" and begins < step < ends):
            if on_the_ground and case.mishap == "station":
                on_the_ground.down.cut = on_the_ground.up.cut = step < ends
            else:
                MISHAPS[case.mishap](simulator, step < ends)
        if computer and case.killed and step == begins:
            computer.kill()
        step_both()
        if firmware.mode in SOARED_MODES:
            interrupted = firmware.mode
        modes.append(interrupted if firmware.in_our_orbit else firmware.mode)
        circled |= firmware.in_our_orbit and begins <= step <= ends
    return Story(modes, firmware.index, circled)


def _begin(case: Case, simulator: Simulator, step: Callable[[], None]) -> None:
    """Gliding towards the thermal. A service that needs time first has it, in a circle and then a straight run."""
    firmware = simulator.firmware
    simulator.start_aloft(START, 190, 3.14, ITEM)
    if case.radio or firmware.flies_by_estimate:
        run_up = (START[0] + RUN_UP_S * simulator.glider.true_airspeed, START[1])
        for mode, seconds in ((Mode.CIRCLE, WARM_UP_S), (Mode.FBWA, RUN_UP_S)):
            simulator.start_aloft(run_up, 190, 3.14, ITEM)
            firmware.set_mode(mode, Reason.PILOT)
            for _ in range(round(seconds / simulator.dt)):
                step()
        firmware.set_mode(Mode.AUTO, Reason.PILOT)
    firmware.set_mode(case.mode, Reason.PILOT)


def compare(case: Case, options: Options) -> bool:
    """Raises Broken if the service changed what the autopilot did. True if the mishap met an orbit."""
    alone = fly(case, None)
    served = fly(case, options)
    margin = round(MARGIN_S / Simulator.dt)
    restored = 0
    for step, mode in enumerate(served.modes):
        allowed = alone.modes[max(0, step - margin) : step + margin + 1]
        orbiting = mode in (Mode.LOITER, Mode.GUIDED, Mode.AVOID_ADSB) and case.mode in allowed
        restored = restored + 1 if mode not in allowed else 0
        if restored > orbiting * ENDED_S / Simulator.dt:
            where = f"{mode_name(mode)}, where the autopilot alone is in {mode_name(alone.modes[step])}"
            raise Broken(f"{step * Simulator.dt:.1f} s: in {where}")
    if served.modes[-1] != alone.modes[-1]:
        raise Broken(f"ended in {mode_name(served.modes[-1])}, not {mode_name(alone.modes[-1])}")
    # With MIS_RESTART=1 the autopilot alone starts again as a failsafe ends. We go on from the item that we left.
    if served.item != alone.item and not (served.item == ITEM > alone.item):
        raise Broken(f"ended at item {served.item}, not {alone.item}")
    return served.circled
