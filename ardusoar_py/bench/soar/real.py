"""A trial on real ArduPlane SITL, which is given our sky through its wind parameters."""

import math
import subprocess
import sys
from contextlib import ExitStack

from ardusoar_py.bench.soar.trial import FIRMWARE, NO_SOARING, TASKS, Tally, Trial
from ardusoar_py.errors import UserError
from ardusoar_py.files.paramwriter import write_parameters
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.mission import WAYPOINT, Item
from ardusoar_py.model.modes import SOARING, Mode, Switch
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.ground_station import Fix, GroundStation
from ardusoar_py.sim.plan import HOME
from ardusoar_py.sim.sitl.process import Sitl

AIR_LAG_S = 0.2  # from our reading the position to SITL's wind having changed
ECHO_S = 1.0
CLIMB_OUT = 500.0
_OUR_AIR = {"SIM_THML_SCENARI": 0, "SIM_WIND_T": 1, "SIM_WIND_TC": 0.1}


class Blower:
    """Until `start` is set, it blows the mean wind alone, so that every contestant climbs out the same way."""

    def __init__(self, station: GroundStation, sky: Air) -> None:
        self._station, self._sky = station, sky
        self.start: Fix | None = None
        self._sent_at = -math.inf

    def hear(self, message: Message) -> None:
        kind, station = message.get_type(), self._station
        # SITL saves each value, and a full save queue is an internal error. So the next waits for the last's echo.
        if kind == "PARAM_VALUE" and message.param_id == "SIM_WIND_DIR_Z":
            self._sent_at = -math.inf
        elif kind == "GLOBAL_POSITION_INT" and station.armed and station.time - self._sent_at > ECHO_S:
            self._sent_at, fix, start = station.time, station.fix, self.start
            north, east, up = *self._sky.wind(fix.alt), 0.0
            if start:
                ahead = AIR_LAG_S / 100
                place = (fix.north - start.north + message.vx * ahead, fix.east - start.east + message.vy * ahead)
                north, east, up = self._sky.air(fix.time - start.time, *place, fix.alt)
            level = math.hypot(north, east)
            station.set_parameter("SIM_WIND_SPD", math.hypot(level, up))
            station.set_parameter("SIM_WIND_DIR", math.degrees(math.atan2(east, north)) + 180)
            station.set_parameter("SIM_WIND_DIR_Z", math.degrees(math.atan2(up, level)))


def fly(trial: Trial) -> dict[str, float]:
    values = trial.vehicle_parameters
    ours = trial.contestant not in (FIRMWARE, NO_SOARING)
    with ExitStack() as stack:
        sitl = stack.enter_context(Sitl(values | _OUR_AIR, trial.script and ours, trial.speedup))
        station = sitl.station
        service = _start_service(trial, sitl, stack) if ours else None
        blower = Blower(station, trial.sky)
        station.on_message.append(blower.hear)
        station.upload(trial.mission if TASKS[trial.task].is_day else _with_climb_out(trial.mission))
        if trial.contestant == NO_SOARING:
            station.outbox.command(mav.MAV_CMD_DO_AUX_FUNCTION, SOARING, Switch.MIDDLE)
        station.launch()
        if not station.until(lambda: station.fix.alt > values["SOAR_ALT_CUTOFF"] - 5 and not station.fix.throttle, 900):
            raise UserError(f"on seed {trial.seed}, SITL never began to glide. Check the parameters given.")
        blower.start = before = station.fix
        tally = Tally(trial, before.alt)
        while tally.seconds < trial.minutes * 60:
            station.fly(0.1)
            fix = station.fix
            here, circling = (fix.north, fix.east), fix.mode != Mode.AUTO
            tally.add(fix.time - before.time, here, fix.alt, fix.throttle > 0.02, circling, station.item)
            before = fix
        if service and service.poll() is not None:
            said = (sitl.folder / "service.log").read_text(errors="replace").strip().rpartition("\n")[2]
            raise UserError(f"the service stopped with status {service.returncode}. {said}")
        return tally.figures()


def _with_climb_out(mission: list[Item]) -> list[Item]:
    """ArduPlane spreads a climb over its whole leg, so a near waypoint must come before a far one."""
    return [*mission[:2], Item(WAYPOINT, *HOME.to_global(CLIMB_OUT, 0.0), mission[2].alt), *mission[2:]]


def _start_service(trial: Trial, sitl: Sitl, stack: ExitStack) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-m", "ardusoar_py", "run", f"--connect={sitl.links[0]}"]
    command += [f"--strategy={trial.contestant}", f"--record={sitl.folder / 'flights'}"]
    if trial.service_parameters:
        write_parameters(sitl.folder / "service.param", trial.service_parameters)
        command.append(f"--params={sitl.folder / 'service.param'}")
    log = stack.enter_context((sitl.folder / "service.log").open("wb"))
    service = stack.enter_context(subprocess.Popen(command, stdout=log, stderr=subprocess.STDOUT))
    stack.callback(service.kill)
    return service
