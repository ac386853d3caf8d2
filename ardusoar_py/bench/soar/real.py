"""A trial on real ArduPlane, which flies our glider in our sky."""

import asyncio
from dataclasses import replace

from ardusoar_py.bench.soar.sense import check_flight
from ardusoar_py.bench.soar.tally import TrialTally
from ardusoar_py.bench.soar.trial import FIRMWARE, TASKS, UNAIDED, Trial
from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.model.events import Event
from ardusoar_py.model.geo import Point
from ardusoar_py.model.mission import WAYPOINT, Item
from ardusoar_py.model.modes import Switch
from ardusoar_py.model.sample import Vector
from ardusoar_py.service import Service
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.air.hills import land_under
from ardusoar_py.sim.aircraft.battery import Pack
from ardusoar_py.sim.aircraft.design import design_for
from ardusoar_py.sim.plan import HOME
from ardusoar_py.sim.sitl.outing import Outing
from ardusoar_py.sim.sitl.rehearsal import Rehearsal, RehearsalLink

CLIMB_OUT = 500.0
LONGEST_CLIMB_S = 900.0
FADE_IN_S = 3.0


def fly(trial: Trial) -> dict[str, float]:
    ours = trial.contestant not in UNAIDED
    design = trial.design or design_for(trial.aircraft, None, None, [])
    if trial.winched:
        design = replace(design, airframe=replace(design.airframe, motor_power=0.0))
    mission = trial.mission if TASKS[trial.task].is_day else _with_climb_out(trial.mission)
    day = trial.sky
    sky = _LateSky(day)
    fence = trial.route.fence if trial.route else []
    # Hills stay where they are, so their sky cannot wait for the first glide.
    outing = Outing(
        day if land_under(day) else sky,
        trial.vehicle_parameters,
        mission,
        fence,
        trial.script and ours,
        trial.frame,
        trial.field_amsl,
        trial.route.rallies if trial.route else [],
    )
    events: list[Event] = []
    with Rehearsal(outing, design, trial.speedup) as rehearsal:
        judge = _Judge(trial, rehearsal, sky)
        rehearsal.launch(Switch.HIGH if trial.contestant == FIRMWARE else Switch.MIDDLE)
        link = RehearsalLink(rehearsal, judge.is_over, judge.watch)
        if ours:
            service = Service(link, Options(trial.contestant, parameters=trial.service_parameters))
            service.companion.on_event.append(events.append)
            asyncio.run(service.run())
        else:
            link.run_alone()
        check_flight(trial, events, crashed=not judge.is_over())
        return judge.figures()


def _with_climb_out(mission: list[Item]) -> list[Item]:
    """ArduPlane spreads a climb over its whole leg, so a near waypoint must come before a far one."""
    return [*mission[:2], Item(WAYPOINT, *HOME.to_global(CLIMB_OUT, 0.0), mission[2].alt), *mission[2:]]


class _LateSky:
    """The mean wind alone until `start` is set, so that every contestant climbs out in the same way."""

    def __init__(self, sky: Air) -> None:
        self._sky = sky
        self.start: Vector | None = None  # The trial's sky counts from this time, north and east.

    def wind(self, alt: float) -> Point:
        return self._sky.wind(alt)

    def air(self, time: float, north: float, east: float, alt: float) -> Vector:
        mean = self._sky.wind(alt)
        if self.start is None:
            return *mean, 0.0
        since = time - self.start[0]
        air = self._sky.air(since, north - self.start[1], east - self.start[2], alt)
        share = min(since / FADE_IN_S, 1.0)  # All at once, it would be a gust that could stall the wing.
        return mean[0] + share * (air[0] - mean[0]), mean[1] + share * (air[1] - mean[1]), share * air[2]


class _Judge:
    """Counts from the start of the first glide, or from the launch on an owner's mission."""

    def __init__(self, trial: Trial, rehearsal: Rehearsal, sky: _LateSky) -> None:
        self._trial = trial
        self._rehearsal = rehearsal
        self._sky = sky
        self._glide_alt = trial.start_alt - 5
        self._tally: TrialTally | None = None
        self._earlier_stalls = 0
        self._battery = Pack(rehearsal.glider.design.mass, trial.vehicle_parameters)

    def watch(self) -> None:
        glider = self._rehearsal.glider
        station = self._rehearsal.station
        motor = glider.throttle > 0.02
        if self._tally:
            here = (glider.north, glider.east)
            self._battery.draw(self._rehearsal.dt, glider.throttle * glider.design.airframe.motor_power)
            self._tally.add(self._rehearsal.dt, here, glider.alt, motor, station.mode, station.item)
            self._tally.add_clearance(glider.clearance)
        elif self._trial.route or (glider.alt > self._glide_alt and station.item > 1 and not motor):
            self._tally = TrialTally(self._trial, glider.alt, self._battery)
            self._earlier_stalls = glider.stalls
            self._sky.start = (self._rehearsal.time, glider.north, glider.east)

    def is_over(self) -> bool:
        if self._tally is None:
            return self._rehearsal.time > LONGEST_CLIMB_S
        return self._tally.over

    def figures(self) -> dict[str, float]:
        if self._tally is None or not self._tally.seconds:
            raise UserError(f"on seed {self._trial.seed}, SITL never began to glide. Check the parameters given.")
        return self._tally.figures(self._rehearsal.glider.stalls - self._earlier_stalls)
