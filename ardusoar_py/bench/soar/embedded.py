"""A trial on the embedded simulator."""

from ardusoar_py.bench.soar.trial import FIRMWARE, NO_SOARING, Tally, Trial
from ardusoar_py.companion import Options
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.simulator import Simulator


def fly(trial: Trial) -> dict[str, float]:
    values, script = trial.vehicle_parameters, ScriptTwin if trial.script else None
    airframe = trial.aircraft
    simulator = Simulator(airframe, trial.sky, values, trial.mission, script=script, seed=trial.seed, flaws=trial.flaws)
    glider, firmware, step = simulator.glider, simulator.firmware, simulator.step
    if trial.contestant != FIRMWARE:
        firmware.switch = Switch.MIDDLE
    if trial.contestant not in (FIRMWARE, NO_SOARING):
        step = Flight(simulator, Options(trial.contestant, parameters=trial.service_parameters)).step
    if trial.winched:
        simulator.launch()
        while firmware.index < 2:
            step()
    else:
        simulator.start_aloft((0.0, 0.0), trial.start_alt)
    tally = Tally(trial, glider.alt)
    while tally.seconds < trial.minutes * 60 and glider.flying:
        for _ in range(2):
            step()
        circling = firmware.mode != Mode.AUTO
        tally.add(2 * simulator.dt, firmware.position, glider.alt, glider.throttle > 0.02, circling, firmware.index)
    return tally.figures(glider.stalls)
