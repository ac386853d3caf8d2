"""One seeded flight with a random sky, airframe, limits and run of faults, under a referee."""

import cmath
import math
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from ardusoar_py.companion import Options
from ardusoar_py.model.geo import bearing, wrap
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.plan import COMES_HOME, NO_PITOT
from ardusoar_py.sim.soak import excuses
from ardusoar_py.sim.soak.bad_terrain import bad_terrain
from ardusoar_py.sim.soak.faults import RADIOS, Computer
from ardusoar_py.sim.soak.random_aircraft import SIDE, boundary, random_aircraft
from ardusoar_py.sim.soak.refereed_flight import RefereedFlight
from ardusoar_py.sim.soak.survey import distance_from_line

Fault = Iterator[float]  # It does its harm, and yields each time that it waits.
KINDS = ("legs", "legs", "hold", "hold", "cruise", "fbwb", "home", "landing")
LEGS = tuple(pairwise(SIDE * corner for corner in (0, 1, 1 + 1j, 1j, 0)))
SURVEY_EVERY = 3  # Of so many seeds, one flies each leg whole.
FADE_S = 2.0
FADE_EVERY_S = 180.0
CLEAR_OF_LEGS = 100.0  # A zone any nearer could be breached by the mission itself.


class RandomFlight(RefereedFlight):
    def __init__(
        self,
        seed: int,
        strategy: str,
        calm_s: float = 240.0,
        first_flight: bool = False,
        hills: bool = False,
        airframe: str = "",
    ) -> None:
        """`calm_s` is the mean time between faults. Those of the link and of the throttle stick overlap the others.

        A `first_flight` is from the ground, or has no pitot, or both.
        """
        self._draw = draw = random.Random(f"ordeal {seed}")
        self.kind = draw.choice(KINDS)
        simulator = random_aircraft(draw, seed, self.kind, hills, airframe)
        self.terrain = "none"
        if truth := simulator.sensors.terrain:
            self.terrain, simulator.sensors.terrain = bad_terrain(draw, truth)
        self._mode = {"cruise": Mode.CRUISE, "fbwb": Mode.FBWB}.get(self.kind, Mode.AUTO)
        simulator.firmware.set_mode(self._mode, Reason.PILOT)
        ours = {"ASOAR_MODES": 15, "ASOAR_HOME_ALT": 20 * (self.kind == "home")}
        if self.kind == "legs" and seed % SURVEY_EVERY == 0:
            ours["ASOAR_SEARCH_ALT"] = 0
        if self.kind == "home":  # The way home is then a leg, which the referee does not follow.
            simulator.set_parameter("SOAR_MAX_DRIFT", -1)
        radio = draw.choice(("", *RADIOS)) if first_flight else ""
        pitot = not first_flight or (radio and draw.random() < 0.7)
        for name, value in ((COMES_HOME if radio else {}) | ({} if pitot else NO_PITOT)).items():
            simulator.set_parameter(name, value)
        computer = Computer(Options(strategy=strategy, parameters=ours, from_ground=bool(radio)), seed, as_bytes=False)
        super().__init__(simulator, computer)
        self.faults: list[tuple[float, str]] = []
        self._excuses = self.referee.excuses
        self._taken = False
        self._from_ground = bool(radio)
        others = [self._takeover, self._takeover, self._sensor, self._switch, self._cut, self._death, self._upset]
        # Over a radio an edit comes through the service, which this pilot's do not.
        if simulator.firmware.parameters["FENCE_ENABLE"] and not radio:
            others += [self._fence_edit] * 2
        if hills:
            others.append(self._card_lost)
        if simulator.script:
            others.append(self._script_restart)
        self._runs = [self._run_of(calm_s, [self._bad_link]), self._run_of(calm_s, others), self._pilot()]
        if self._mode == Mode.AUTO:  # By hand, that stick is the pilot's choice of airspeed.
            self._runs.append(self._run_of(4 * calm_s, [self._throttle_stick]))
        if radio:
            computer.use_radio(RADIOS[radio])
            simulator.station_assumed = False
            self._runs.append(self._run_of(FADE_EVERY_S, [self._fade]))
        self._due = [0.0] * len(self._runs)

    def step(self) -> None:
        time = self.simulator.time
        for index, due in enumerate(self._due):
            if time >= due:
                self._due[index] = time + next(self._runs[index])
        super().step()

    def _run_of(self, calm_s: float, kinds: list[Callable[[], Fault]]) -> Fault:
        while True:
            yield self._draw.expovariate(1 / calm_s)
            kind = self._draw.choice(kinds)
            self.faults.append((self.simulator.time, kind.__name__.strip("_")))
            yield from kind()

    def _pilot(self) -> Fault:
        """Steers to stay near the middle when flying by hand, and undoes an RTL that nobody else will."""
        firmware = self.simulator.firmware
        sticks = self.simulator.radio.pulses
        while True:
            off_course = wrap(bearing(firmware.position, (SIDE / 2, SIDE / 2)) - firmware.glider.heading)
            far = math.dist(firmware.position, (SIDE / 2, SIDE / 2)) > SIDE / 2
            steers = firmware.mode == self._mode != Mode.AUTO and far and abs(off_course) > 0.5
            sticks[0] = 1500 + steers * round(math.copysign(200, off_course))
            yield 0.5
            if firmware.mode in (Mode.RTL, Mode.AUTO) and firmware.mode != self._mode and not self._taken:
                with self._excuses.during(excuses.PILOT):
                    yield 20
                if firmware.mode in (Mode.RTL, Mode.AUTO) and not self._taken:
                    firmware.set_mode(self._mode, Reason.GROUND)
                    self.referee.taken_over(fly_to=False)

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
        computer = self.computer
        with self._excuses.during(excuses.CUT_LINK):
            computer.down.cut = computer.up.cut = True
            yield self._draw.uniform(0.5, 20)
            computer.down.cut = computer.up.cut = False

    def _fade(self) -> Fault:
        """It excuses no limit on height or place. The referee only waits longer for an answer."""
        computer = self.computer
        computer.down.faded = computer.up.faded = True
        yield FADE_S
        computer.down.faded = computer.up.faded = False

    def _death(self) -> Fault:
        self._draw.choice((self.computer.kill, self.computer.stop))()
        while self.computer.companion:  # One that is told to stop has no excuse until it has gone.
            yield self.simulator.dt
        with self._excuses.during(excuses.DEATH_ON_THE_GROUND if self._from_ground else excuses.DEATH):
            yield self._draw.uniform(1, 20)
            self.computer.start()

    def _takeover(self) -> Fault:
        draw = self._draw
        firmware = self.simulator.firmware
        mode = draw.choice((Mode.FBWA, Mode.RTL, Mode.LOITER, Mode.GUIDED, self._mode))
        if mode == firmware.mode != Mode.GUIDED:  # Asking for the mode that it is in changes nothing.
            return
        self._taken = True
        with self._excuses.during(excuses.PILOT):
            firmware.set_mode(mode, Reason.GROUND)
            if mode == Mode.GUIDED:
                firmware.target = (draw.uniform(0, SIDE), 0.0)
                firmware.target_alt = float(round(firmware.alt))
            self.referee.taken_over(fly_to=mode == Mode.GUIDED)
            yield draw.uniform(0.2, 20)
            firmware.set_mode(self._mode, Reason.GROUND)
            self.referee.taken_over(fly_to=False)
        self._taken = False

    def _sensor(self) -> Fault:
        values = self.simulator.firmware.parameters
        name, value = self._draw.choice((("SIM_GPS_DISABLE", 1), ("SIM_ARSPD_FAIL", 10), ("SIM_RC_FAIL", 1)))
        with self._excuses.during(excuses.SENSOR_LOST):
            values[name] = value
            yield self._draw.uniform(1, 120 if name == "SIM_RC_FAIL" else 40)
            values[name] = 0

    def _switch(self) -> Fault:
        firmware = self.simulator.firmware
        with self._excuses.during(excuses.PILOT):
            firmware.switch = Switch.LOW
            yield self._draw.uniform(1, 30)
            firmware.switch = Switch.MIDDLE

    def _upset(self) -> Fault:
        kind = self._draw.randrange(3)
        if kind == 0:
            self.simulator.reboot()
            self._excuses.grant(excuses.REBOOT_FROM_THE_GROUND if self._from_ground else excuses.REBOOT)
        elif kind == 1:
            self.port.reset_streams()
            self._excuses.grant(excuses.STREAMS_RESET)
        else:
            with self._excuses.during(excuses.POSITION_JUMP):
                self.simulator.firmware.parameters["SIM_GPS_GLITCH_X"] = 0.002
                yield self._draw.uniform(1, 8)
                self.simulator.firmware.parameters["SIM_GPS_GLITCH_X"] = 0

    def _card_lost(self) -> Fault:
        """The autopilot has no terrain for a while, which excuses nothing."""
        sensors = self.simulator.sensors
        terrain = sensors.terrain
        sensors.terrain = lambda north, east: math.nan
        yield self._draw.uniform(5, 120)
        sensors.terrain = terrain

    def _script_restart(self) -> Fault:
        self.simulator.restart_script()
        self._excuses.grant(excuses.SCRIPT_RESTART)
        yield 0.0

    def _throttle_stick(self) -> Fault:
        """It is left above half, which excuses nothing."""
        sticks = self.simulator.radio.pulses
        sticks[2] = self._draw.randrange(1550, 1750)  # Any higher, and the motor could not hold the height.
        yield self._draw.uniform(30, 300)
        sticks[2] = 1000

    def _fence_edit(self) -> Fault:
        """Keeps the count of items. The pond moves next to the aircraft if the mission leaves room for it."""
        draw = self._draw
        firmware = self.simulator.firmware
        *corners, pond = firmware.fence_items
        radius = draw.uniform(30, 150)
        here = complex(*firmware.position)
        places = (here + cmath.rect(radius + draw.uniform(10, 80), draw.uniform(0, math.tau)) for _ in range(20))
        clear = (at for at in places if all(distance_from_line(at, *leg) > radius + CLEAR_OF_LEGS for leg in LEGS))
        if (place := next(clear, None)) is None:
            corners = boundary(draw, firmware.frame, len(corners))
        else:
            lat, lon = firmware.frame.to_global(place.real, place.imag)
            pond = replace(pond, lat=lat, lon=lon, param1=radius)
        firmware.fence_items = [*corners, pond]
        self._excuses.grant(excuses.FENCE_EDIT)
        yield excuses.FENCE_EDIT.old_fence_s
