"""The stand-in autopilot and the control core, with no MAVLink between them. It is for flights by the thousand.

The aircraft, the autopilot's modes, the sensors' flaws, the limits and the strategy are those of any other simulated
flight. Nothing fails here: there is no radio, fence or failsafe, and today's script is taken to be on board.
"""

import math
import random
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ardusoar_py.control.core import Core
from ardusoar_py.estimation.wind import DEFAULT_WIND
from ardusoar_py.files.changes import is_for_vehicle
from ardusoar_py.guidance.strategy import Strategy
from ardusoar_py.model.air import Wind
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.events import Event
from ardusoar_py.model.geo import Point, wrap
from ardusoar_py.model.mission import Item, Progress
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.model.orders import Cruise, Decision, HandBack, Orbit, StopMotor
from ardusoar_py.model.report import Aircraft, Edition, Mission, Place, Radio, Report, Script, Sensors, Sighting
from ardusoar_py.model.sample import AirspeedSource, Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.air.hills import land_under
from ardusoar_py.sim.aircraft.airframe import Airframe
from ardusoar_py.sim.aircraft.glider import Glider
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.autopilot.script import BELOW, HOLD_S
from ardusoar_py.sim.autopilot.sensors import AIRSPEED_NOISE, CLIMB_NOISE, in_body_axes
from ardusoar_py.sim.autopilot.thermalling import Thermalling
from ardusoar_py.sim.autopilot.wind_belief import WindBelief
from ardusoar_py.sim.plan import HOME, HOME_AMSL, one_version

DT = 0.2  # This is the step of the physics.
STEP_S = 2 * DT  # This is the step of the core, as on a link of 2.5 Hz.


class DirectFlight:
    """With no `strategy`, the firmware flies alone, and `switch` says whether it thermals.

    `terrain` says whether the service knows any ground that the sky lies over.
    """

    def __init__(
        self,
        airframe: Airframe,
        sky: Air,
        parameters: Mapping[str, float],
        mission: Sequence[Item],
        strategy: type[Strategy] | None,
        *,
        switch: Switch = Switch.MIDDLE,
        seed: int = 0,
        flaws: Flaws | None = None,
        terrain: bool = True,
    ) -> None:
        self._flaws = flaws or Flaws()
        self._sky = sky
        values = one_version({"SCR_ENABLE": 1, **airframe.parameters, **parameters})
        airframe = replace(airframe, pitot=airframe.pitot * self._flaws.airspeed_scale)
        if values["THR_MAX"] == 0:
            airframe = replace(airframe, motor_power=0.0)
        land = land_under(sky)
        self._terrain = (land.terrain(HOME, HOME_AMSL),) if land and terrain else ()
        self.glider = Glider(airframe, HOME_AMSL, land)
        self.firmware = Firmware(self.glider, HOME, values, mission)
        self.firmware.switch = switch
        self.events: list[Event] = []
        self.motor_s = 0.0
        self.motor_height = 0.0  # The motor has given this many metres.
        self._thermalling = Thermalling(self.firmware) if switch is Switch.HIGH else None
        self._noise = random.Random(f"sensors {seed}").gauss
        self._wind = WindBelief(self._noise)
        self._attitudes: deque[tuple[float, float, float]] = deque(maxlen=1 + int(self._flaws.skew_s / DT))
        self._airspeed = self._climb_error = 0.0
        self._velocity = (0.0, 0.0, 0.0)
        self._changes = 0
        self.firmware.on_mode = self._count_change
        self._mission = Mission(tuple(mission))
        self.core: Core | None = None
        if strategy:
            settings = Settings({name: value for name, value in parameters.items() if not is_for_vehicle(name)})
            for name, value in values.items():
                if is_for_vehicle(name):
                    settings.learn(name, value)
            self.core = Core(settings, strategy, self.events.append, wind=DEFAULT_WIND)
        self._by_estimate = self.firmware.flies_by_estimate
        sensors = Sensors(True, airspeed_used=True, airspeed_healthy=True, gps_healthy=True, ekf_healthy=True)
        self._report = Report(
            aircraft=Aircraft(self.firmware.version, parameters_read=True, armed=True, flying=True),
            sensors=sensors._replace(airspeed_estimated=self._by_estimate),
            radio=Radio(Switch.MIDDLE),
            script=Script(max(Edition), answering=True),
        )

    @property
    def time(self) -> float:
        return self.firmware.time

    def start_aloft(self, position: Point, alt: float, heading: float = 0.0, item: int = 2) -> None:
        """Gliding in AUTO towards mission item `item`."""
        glider = self.glider
        firmware = self.firmware
        glider.north, glider.east = position
        glider.alt = alt
        glider.heading = heading
        glider.launch(firmware.parameters["AIRSPEED_CRUISE"])
        self._airspeed = glider.airspeed
        self._wind.wind = self._sky.wind(alt)
        firmware.armed = True
        firmware.set_mode(Mode.AUTO, Reason.GROUND)
        firmware.set_item(item)

    def step(self) -> None:
        """Flies on for STEP_S."""
        self._move()
        self._move()
        self._wind.update(self.glider, STEP_S, by_pitot=not self._by_estimate)
        if self.core and self.glider.flying and (decision := self.core.step(self._reported(), self._sampled())):
            self._obey(decision)

    def _move(self) -> None:
        glider = self.glider
        firmware = self.firmware
        air = self._sky.air(firmware.time, glider.north, glider.east, glider.alt)
        self._velocity = (glider.v_north, glider.v_east, glider.climb)
        if self._by_estimate:
            firmware.airspeed_error = self._wind.airspeed_error(glider)
        glider.step(DT, air, *firmware.step(DT))
        if glider.throttle > 0.02:
            self.motor_s += DT * bool(glider.airframe.motor_power)
            self.motor_height += DT * glider.throttle * glider.airframe.motor_power
        self._airspeed = self._flaws.lagged(self._airspeed, glider.airspeed, DT)
        self._attitudes.append((glider.roll, glider.pitch, glider.heading))
        if self._thermalling:
            self._thermalling.step(DT, air[2], self._wind.wind)

    def _count_change(self) -> None:
        self._changes += 1

    def _reported(self) -> Report:
        firmware = self.firmware
        glider = self.glider
        progress = self._mission.progress
        if firmware.index != progress.current:
            self._mission = self._mission._replace(progress=Progress(firmware.index, progress.current))
        return self._report._replace(
            time=firmware.time,
            seen=Sighting(firmware.time, firmware.mode, self._changes, script_holds=firmware.mode == Mode.LOITER),
            place=Place(
                HOME,
                firmware.position,
                firmware.home,
                track=math.atan2(glider.v_east, glider.v_north),
                terrain=self._terrain,
            ),
            mission=self._mission,
        )

    def _sampled(self) -> Sample:
        glider = self.glider
        firmware = self.firmware
        flaws = self._flaws
        self._climb_error = flaws.wandered(self._climb_error, STEP_S, self._noise)
        roll, pitch, heading = self._attitudes[0]
        airspeed = abs(self._noise(self._airspeed, AIRSPEED_NOISE))
        if self._by_estimate:
            airspeed = glider.airspeed + self._wind.airspeed_error(glider)
        amsl = glider.alt + HOME_AMSL
        lat, lon = HOME.to_global(glider.north, glider.east)
        assert self.core is not None
        return Sample(
            time=firmware.time,
            north=glider.north,
            east=glider.east,
            alt=glider.alt,
            v_north=glider.v_north,
            v_east=glider.v_east,
            climb=self._noise(glider.climb + flaws.climb_bias + self._climb_error, CLIMB_NOISE),
            airspeed=airspeed,
            true_airspeed=airspeed * true_airspeed_ratio(amsl),
            roll=roll,
            pitch=pitch,
            heading=wrap(heading + flaws.heading_offset),
            throttle=glider.throttle if glider.airframe.motor_power else 0.0,
            lat=lat,
            lon=lon,
            amsl=amsl,
            wind=Wind(*self._wind.wind, source="autopilot"),
            airspeed_source=AirspeedSource.ESTIMATE if self._by_estimate else AirspeedSource.SENSOR,
            rates=(glider.roll_rate, glider.turn_rate * math.sin(roll), glider.turn_rate * math.cos(roll)),
            accel=self._felt_force() if "accel" in self.core.needs else None,
        )

    def _felt_force(self) -> tuple[float, float, float]:
        glider = self.glider
        north, east, up = self._velocity
        change = ((glider.v_north - north) / DT, (glider.v_east - east) / DT, (glider.climb - up) / DT + G)
        return in_body_axes(change, glider.roll, glider.pitch, glider.heading)

    def _obey(self, decision: Decision) -> None:
        """As the script would."""
        firmware = self.firmware
        values = firmware.parameters
        order = decision.order
        firmware.speed = decision.motor_speed or decision.resume.airspeed or 0.0
        values["SOAR_ALT_CUTOFF"] = firmware.saved["SOAR_ALT_CUTOFF"]
        values["SOAR_CRSE_ARSPD"] = (isinstance(order, Cruise) and order.airspeed) or firmware.saved["SOAR_CRSE_ARSPD"]
        if decision.switch is not None:
            firmware.switch = decision.switch
            self._report = self._report._replace(radio=Radio(Switch.MIDDLE, held_low=decision.switch is Switch.LOW))
        if isinstance(order, Orbit):
            firmware.set_mode(Mode.LOITER, Reason.SCRIPT)
            firmware.target = order.centre
            firmware.target_alt = max(decision.floor, firmware.alt - BELOW)
            firmware.motor_held_until = firmware.time + STEP_S + HOLD_S
            values["WP_LOITER_RAD"] = order.radius if order.clockwise else -order.radius
            values["AIRSPEED_CRUISE"] = order.airspeed or firmware.saved["AIRSPEED_CRUISE"]
        elif isinstance(order, HandBack):
            values.update(firmware.saved)
            firmware.set_mode(Mode.AUTO, Reason.SCRIPT)
        elif isinstance(order, StopMotor):
            values["SOAR_ALT_CUTOFF"] = firmware.saved["SOAR_ALT_MIN"]
