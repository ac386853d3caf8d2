"""One seeded flight with a random sky, airframe, limits and run of faults, under a referee."""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import replace

from ardusoar_py.companion import Options
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.model.fence import EXCLUDE_CIRCLE, INCLUDE_POLYGON
from ardusoar_py.model.geo import Frame, bearing, offset, wrap
from ardusoar_py.model.mission import LOITER_TIME, LOITER_UNLIMITED, Item
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.air.convection import ConvectiveSky, Day
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.plan import HOME, circuit, square
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.referee import Referee

Fault = Iterator[float]  # does its harm, and yields each time that it waits
SIDE = 800.0
KINDS = ("legs", "legs", "hold", "hold", "cruise", "fbwb", "home")


def _aircraft(draw: random.Random, seed: int, holds: bool) -> Simulator:
    airframe = AIRFRAMES[draw.choice(("sitl", "radian", "sbxc"))]
    frame = draw.choice((HOME, Frame(64.0, -21.0), Frame(-17.0, 179.998)))
    wind = offset((0, 0), draw.uniform(0, math.tau), draw.uniform(0, 0.55) * airframe.parameters["AIRSPEED_CRUISE"])
    weather = replace(Weather.of_the_day(seed), wind=wind, turbulence=draw.uniform(0, 0.7), strength=(1.5, 5.0))
    floor = draw.uniform(50, 100)
    cutoff = floor + draw.uniform(50, 100)
    values = {"SOAR_ALT_MIN": floor, "SOAR_ALT_CUTOFF": cutoff, "SOAR_ALT_MAX": cutoff + draw.uniform(40, 250)}
    values |= {"SOAR_MAX_DRIFT": draw.choice((-1, 150, 400)), "SOAR_MAX_RADIUS": draw.choice((-1, 700, 1300))}
    values |= {"MIS_RESTART": draw.choice((0, 1)), "FENCE_ENABLE": draw.choice((0, 1)), "FENCE_ACTION": 0}
    values |= {"FENCE_TYPE": draw.choice((2, 4, 6)), "FENCE_RADIUS": 1.42 * SIDE + draw.uniform(120, 300)}
    values |= {"ARSPD_USE": draw.choice((1, 1, 2)), "SOAR_THML_FLAP": draw.choice((0, 30))}
    values |= {"FS_SHORT_ACTN": draw.choice((0, 0, 3)), "TECS_OPTIONS": draw.choice((0, 0, 0, 2))}
    mission = circuit(square(SIDE), cutoff + 30, frame)
    if holds:
        kind, seconds = draw.choice((LOITER_UNLIMITED, LOITER_TIME)), draw.uniform(100, 400)
        mission[2] = replace(mission[2], command=kind, param1=seconds, param3=60)
    script = draw.choice((ScriptTwin, None))
    sky = ConvectiveSky(replace(Day.drawn(seed), wind=wind), seed) if seed % 4 else Sky(weather, seed)
    simulator = Simulator(airframe, sky, values, mission, script=script, seed=seed, frame=frame, flaws=Flaws.real(seed))
    low, high = -draw.uniform(120, 300), SIDE + draw.uniform(120, 300)
    corners = ((low, low), (high, low), (high, high), (low, high))
    zones = [Item(INCLUDE_POLYGON, *frame.to_global(*corner), 0, 4) for corner in corners]
    hole = Item(EXCLUDE_CIRCLE, *frame.to_global(SIDE / 2, SIDE / 2), 0, draw.uniform(50, 250))
    simulator.firmware.fence_items = [*zones, hole]
    simulator.start_aloft((0, 0), cutoff)
    return simulator


class RandomFlight:
    def __init__(self, seed: int, strategy: str, calm_s: float = 240.0) -> None:
        """`calm_s` is the mean time between faults. Those of the link overlap the others."""
        self._draw = draw = random.Random(f"ordeal {seed}")
        self.kind = draw.choice(KINDS)
        self.simulator = _aircraft(draw, seed, self.kind == "hold")
        self._mode = {"cruise": Mode.CRUISE, "fbwb": Mode.FBWB}.get(self.kind, Mode.AUTO)
        self.simulator.firmware.set_mode(self._mode, Reason.PILOT)
        ours = {"ASOAR_MODES": 15, "ASOAR_HOME_ALT": 20 * (self.kind == "home")}
        if self.kind == "home":  # the way home is then a leg, which the referee does not follow
            self.simulator.set_parameter("SOAR_MAX_DRIFT", -1)
        self.computer = Computer(Options(strategy=strategy, parameters=ours), seed, as_bytes=False)
        self.referee = Referee(self.simulator, self.computer)
        self.faults: list[tuple[float, str]] = []
        self._heard: list[Message] = []
        self._port = self.simulator.open_port(self._heard.append)
        self._absent = self._grounded = False
        others = (self._takeover, self._takeover, self._sensor, self._switch, self._cut, self._death, self._upset)
        self._runs = [self._run_of(calm_s, (self._bad_link,)), self._run_of(calm_s, others), self._pilot()]
        self._due = [0.0] * len(self._runs)

    def fly(self, seconds: float) -> None:
        """Raises Broken at the first rule broken."""
        simulator, referee = self.simulator, self.referee
        for _ in range(round(seconds / simulator.dt)):
            time = simulator.time
            for index, due in enumerate(self._due):
                if time >= due:
                    self._due[index] = time + next(self._runs[index])
            referee.absent_at = time if self._absent else referee.absent_at
            referee.grounded_at = time if self._grounded else referee.grounded_at
            simulator.step()
            heard, self._heard[:] = self._heard[:], []
            for message in self.computer.exchange(simulator.time, heard):
                self._port.hear(message)
            referee.step()

    def _run_of(self, calm_s: float, kinds: tuple[Callable[[], Fault], ...]) -> Fault:
        while True:
            yield self._draw.expovariate(1 / calm_s)
            kind = self._draw.choice(kinds)
            self.faults.append((self.simulator.time, kind.__name__.strip("_")))
            yield from kind()

    def _pilot(self) -> Fault:
        """Steers to stay near the middle when flying by hand, and undoes an RTL that nobody else will."""
        firmware, sticks = self.simulator.firmware, self.simulator.radio.pulses
        while True:
            off_course = wrap(bearing(firmware.position, (SIDE / 2, SIDE / 2)) - firmware.glider.heading)
            far = math.dist(firmware.position, (SIDE / 2, SIDE / 2)) > SIDE / 2
            steers = firmware.mode == self._mode != Mode.AUTO and far and abs(off_course) > 0.5
            sticks[0] = 1500 + steers * round(math.copysign(200, off_course))
            yield 0.5
            if firmware.mode in (Mode.RTL, Mode.AUTO) and firmware.mode != self._mode and not self._grounded:
                self.referee.grounded_at = math.inf
                yield 20
                self.referee.grounded_at = self.simulator.time
                if firmware.mode in (Mode.RTL, Mode.AUTO) and not self._grounded:
                    firmware.set_mode(self._mode, Reason.GROUND)

    def _bad_link(self) -> Fault:
        draw = self._draw
        harms = (("loss", 0.3), ("delay", 0.5), ("duplicates", 0.3), ("reordering", 0.1), ("noise", 0.1))
        name, amount = draw.choice(harms)
        for line in (self.computer.down, self.computer.up):
            setattr(line, name, amount)
        yield draw.uniform(10, 120)
        for line in (self.computer.down, self.computer.up):
            setattr(line, name, 0.0)

    def _cut(self) -> Fault:
        lines = (self.computer.down, self.computer.up)
        self._absent = lines[0].cut = lines[1].cut = True
        yield self._draw.uniform(0.5, 20)
        self._absent = lines[0].cut = lines[1].cut = False

    def _death(self) -> Fault:
        self._absent = True
        self._draw.choice((self.computer.kill, self.computer.stop))()
        yield self._draw.uniform(1, 20)
        self.computer.start()
        self._absent = False

    def _takeover(self) -> Fault:
        draw, firmware = self._draw, self.simulator.firmware
        mode = draw.choice((Mode.FBWA, Mode.RTL, Mode.LOITER, Mode.GUIDED, self._mode))
        if mode == firmware.mode != Mode.GUIDED:  # asking for the mode that it is in changes nothing
            return
        self._grounded = True
        firmware.set_mode(mode, Reason.GROUND)
        if mode == Mode.GUIDED:
            firmware.target, firmware.target_alt = (draw.uniform(0, SIDE), 0.0), round(firmware.alt) + 0.0
        self.referee.taken_over(fly_to=mode == Mode.GUIDED)
        yield draw.uniform(0.2, 20)
        firmware.set_mode(self._mode, Reason.GROUND)
        self.referee.taken_over(fly_to=False)
        yield 30  # for which the service keeps its hands off
        self._grounded = False

    def _sensor(self) -> Fault:
        values = self.simulator.firmware.parameters
        name, value = self._draw.choice((("SIM_GPS_DISABLE", 1), ("SIM_ARSPD_FAIL", 10), ("SIM_RC_FAIL", 1)))
        self._grounded, values[name] = True, value
        self._absent = name == "SIM_ARSPD_FAIL"  # it flies by a wrong reading until it can tell
        yield self._draw.uniform(1, 120 if name == "SIM_RC_FAIL" else 40)
        values[name], self._grounded, self._absent = 0, False, False

    def _switch(self) -> Fault:
        firmware = self.simulator.firmware
        self._grounded, firmware.switch = True, Switch.LOW
        yield self._draw.uniform(1, 30)
        self._grounded, firmware.switch = False, Switch.MIDDLE

    def _upset(self) -> Fault:
        values = self.simulator.firmware.parameters
        self._absent, kind = True, self._draw.randrange(3)
        if kind == 0:
            self.simulator.reboot()
        elif kind == 1:
            self._port.reset_streams()
        else:
            values["SIM_GPS_GLITCH_X"] = 0.002
        yield self._draw.uniform(1, 8)
        self._absent, values["SIM_GPS_GLITCH_X"] = False, 0
