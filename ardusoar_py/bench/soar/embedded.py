"""A trial on the embedded simulator."""

from ardusoar_py.bench.soar.sense import check_flight
from ardusoar_py.bench.soar.tally import TrialTally
from ardusoar_py.bench.soar.trial import FIRMWARE, UNAIDED, Trial
from ardusoar_py.companion import Options
from ardusoar_py.model.events import Event
from ardusoar_py.model.modes import Switch
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.simulator import Simulator


def simulator_for(trial: Trial) -> Simulator:
    simulator = Simulator(
        trial.aircraft,
        trial.sky,
        trial.vehicle_parameters,
        trial.mission,
        script=ScriptTwin if trial.script else None,
        seed=trial.seed,
        frame=trial.frame,
        field_amsl=trial.field_amsl,
        flaws=trial.flaws,
    )
    if trial.route:
        simulator.firmware.fence_items = trial.route.fence
        simulator.firmware.rally_items = trial.route.rallies
    if trial.contestant != FIRMWARE:
        simulator.firmware.switch = Switch.MIDDLE
    return simulator


def fly(trial: Trial) -> dict[str, float]:
    simulator = simulator_for(trial)
    glider = simulator.glider
    firmware = simulator.firmware
    step = simulator.step
    events: list[Event] = []
    if trial.contestant not in UNAIDED:
        flight = Flight(simulator, Options(trial.contestant, parameters=trial.service_parameters))
        step = flight.step
        events = flight.events
    if trial.route:
        simulator.launch()
        step()
    elif trial.winched:
        simulator.launch()
        while firmware.index < 2:
            step()
    else:
        simulator.start_aloft((0.0, 0.0), trial.start_alt)
    tally = TrialTally(trial, glider.alt, simulator.battery)
    while True:
        step()
        step()
        tally.add(
            2 * simulator.dt, firmware.position, glider.alt, glider.throttle > 0.02, firmware.mode, firmware.index
        )
        tally.add_clearance(glider.clearance)
        if tally.over or not glider.flying:
            break
    check_flight(trial, events, crashed=not tally.over)
    return tally.figures(glider.stalls)
