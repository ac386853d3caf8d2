"""One aircraft under a sky, stepped by whoever owns it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

from ardusoar_py.link.wire.mavlink import Message, Send, mav
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.settings.table import SERVOS, THROTTLES
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.air.hills import land_under
from ardusoar_py.sim.air.sky import sitl_sky
from ardusoar_py.sim.aircraft.airframe import Airframe
from ardusoar_py.sim.aircraft.battery import Pack
from ardusoar_py.sim.aircraft.design import usual_mass
from ardusoar_py.sim.aircraft.glider import Glider
from ardusoar_py.sim.autopilot.card import SdCard
from ardusoar_py.sim.autopilot.failsafes import SimulatedFailsafes
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.autopilot.port import HEARTBEAT, Port
from ardusoar_py.sim.autopilot.radio import SimulatedRadio
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.autopilot.sensors import SimulatedSensors
from ardusoar_py.sim.autopilot.thermalling import Thermalling
from ardusoar_py.sim.plan import HOME, HOME_AMSL, circuit, one_version

_SITL_SKY = ("SIM_THML_SCENARI", "SIM_WIND_SPD", "SIM_WIND_DIR")


class OnboardScript(Protocol):
    def hear(self, m: Message, reply: Send) -> None: ...

    def step(self) -> None: ...

    def stop(self) -> None: ...


class Simulator:
    dt = 0.1

    def __init__(
        self,
        airframe: Airframe,
        sky: Air | None = None,
        parameters: Mapping[str, float] | None = None,
        mission: Sequence[Item] | None = None,
        *,
        script: Callable[[Firmware], OnboardScript] | None = ScriptTwin,
        seed: int = 0,
        frame: Frame = HOME,
        field_amsl: float = HOME_AMSL,
        flaws: Flaws | None = None,
    ) -> None:
        """With no `sky`, the air follows SITL's SIM_THML_SCENARI, SIM_WIND_SPD and SIM_WIND_DIR."""
        values = one_version({"SCR_ENABLE": float(bool(script)), **airframe.parameters, **(parameters or {})})
        self.flaws = flaws or Flaws()
        # The autopilot flies by the same pitot, so a wrong one changes the true speed.
        airframe = replace(airframe, pitot=airframe.pitot * self.flaws.airspeed_scale)
        if values["THR_MAX"] == 0 or not any(values[servo] in THROTTLES for servo in SERVOS):
            airframe = replace(airframe, motor_power=0.0)
        land = land_under(sky)
        self.glider = Glider(airframe, field_amsl, land)
        self.firmware = Firmware(self.glider, frame, values, circuit(frame=frame) if mission is None else mission)
        self.firmware.on_text = self._announce
        self.firmware.on_mode = self._mode_changed
        self.ports: list[Port] = []
        self._heartbeat_due = False
        self._queued_texts: list[str] = []
        self.radio = SimulatedRadio(self.firmware)
        self.battery = Pack(usual_mass(airframe), values)
        self.failsafes = SimulatedFailsafes(self.firmware, self.battery)
        self.sensors = SimulatedSensors(self.firmware, self.radio, self.failsafes, self.flaws, seed)
        self.sensors.terrain = land.height if land else None
        self._thermalling = Thermalling(self.firmware)
        self.card = SdCard()
        self._make_script = script
        self.script = script(self.firmware) if script else None
        self._own_sky = sky is None
        self.sky = sky or self._sitl_sky()
        self.system = int(values["SYSID_THISMAV"])
        self.steps = 0
        self.motor_s = 0.0
        self.updraft = 0.0
        self.download = (-math.inf, -math.inf)  # Its first and latest parts were asked for at these times.
        # We assume one until one connects, or its failsafe would end every flight with none.
        self.station_assumed = True

    @property
    def time(self) -> float:
        """Runs on through a reboot, unlike the firmware's clock."""
        return self.steps * self.dt

    def open_port(self, send: Send) -> Port:
        self.ports.append(Port(self, send))
        return self.ports[-1]

    def launch(self) -> None:
        self.firmware.armed = True
        self.firmware.set_mode(Mode.AUTO, Reason.GROUND)

    def start_aloft(self, position: Point, alt: float, heading: float = 0.0, item: int = 2) -> None:
        """Skip the take-off: gliding in AUTO towards mission item `item`."""
        glider = self.glider
        (glider.north, glider.east) = position
        glider.alt = alt
        glider.heading = heading
        glider.launch(self.firmware.parameters["AIRSPEED_CRUISE"])
        self.sensors.belief.wind = self.sky.wind(alt)
        self.launch()
        self.firmware.set_item(item)

    def set_parameter(self, name: str, value: float) -> None:
        """As a ground station does: saved, and announced on every port."""
        self.firmware.parameters[name] = self.firmware.saved[name] = value
        if self._own_sky and name in _SITL_SKY:
            self.sky = self._sitl_sky()
        for port in self.ports:
            port.send_parameter(name)

    def reboot(self) -> None:
        """As after a watchdog reset: the clock, the streams and all unsaved state go, but the mission is flown on."""
        firmware = self.firmware
        armed = firmware.armed
        index = firmware.index
        firmware.boot()
        if self.card.has_script and firmware.parameters["SCR_ENABLE"]:
            self._make_script = self._make_script or ScriptTwin
        self.script = self._make_script(firmware) if self._make_script else None
        self.radio.forget()
        self.failsafes.boot()
        for port in self.ports:
            port.reset_streams()
        if armed and self.glider.flying:
            firmware.index = index
            self.launch()

    def restart_script(self) -> None:
        """As MAV_CMD_SCRIPTING does. The old script is thrown away, and a new one starts with no memory of it."""
        if self.script and self._make_script:
            self.script.stop()
            self.script = self._make_script(self.firmware)

    def step(self) -> None:
        dt = self.dt
        glider = self.glider
        firmware = self.firmware
        self.steps += 1
        while self._queued_texts and not self._heartbeat_due:
            self._announce(self._queued_texts.pop(0))
        self.sensors.step(dt)
        if self.script:
            self.script.step()
        air = self.sky.air(self.time, glider.north, glider.east, glider.alt)
        by_estimate = firmware.flies_by_estimate
        firmware.airspeed_error = self.sensors.belief.airspeed_error(glider) if by_estimate else 0.0
        bank, airspeed, throttle = firmware.step(dt)
        glider.step(dt, air, bank, airspeed, 0.0 if self.battery.flat else throttle)
        self.battery.draw(dt, glider.throttle * glider.airframe.motor_power)
        self.updraft = air[2]
        self.motor_s += dt if glider.throttle > 0.02 and glider.airframe.motor_power else 0.0
        self._thermalling.step(dt, air[2], self.sensors.belief.wind)
        if self.radio.heard:
            firmware.radio_heard_at = firmware.time
        if self.steps % 2 == 0:
            self.failsafes.step()
        if self.station_assumed and self.steps % 10 == 1 and firmware.parameters["FS_GCS_ENABL"]:
            self._beat_as_station()
        if self.steps % 3 == 0:
            self.radio.step()
            firmware.fence.check(self.sensors.terrain)
            self.sensors.belief.update(glider, 3 * dt, by_pitot=not by_estimate)
        for port in self.ports:
            if self._heartbeat_due:
                port.send(self.sensors.messages[HEARTBEAT]())
            port.stream(self.steps)
        self._heartbeat_due = False

    def route(self, source: Port, message: Message) -> bool:
        """Pass a message on to the other ports as ArduPilot does. True if it is for the autopilot too."""
        system = getattr(message, "target_system", 0)
        component = getattr(message, "target_component", 0)
        if (system, component) == (self.system, 1):
            return True
        voice = (message.get_srcSystem(), message.get_srcComponent())
        for port in self.ports:
            if port is source or (message.id == HEARTBEAT and voice in port.voices):
                continue
            if any(system in (0, known[0]) and component in (0, known[1]) for known in port.voices):
                port.forward(message)
        return system in (0, self.system) and component in (0, 1)

    def _beat_as_station(self) -> None:
        self.firmware.station_heard_at = self.firmware.time
        beat = mav.MAVLink_heartbeat_message(mav.MAV_TYPE_GCS, mav.MAV_AUTOPILOT_INVALID, 0, 0, 0, 3)
        beat._header.srcSystem = self.firmware.station_id % 256
        for port in self.ports:
            port.forward(beat)

    def _sitl_sky(self) -> Air:
        scenario, speed, direction = (self.firmware.parameters[name] for name in _SITL_SKY)
        return sitl_sky(int(scenario), speed, direction)

    def _announce(self, text: str) -> None:
        if self._heartbeat_due:  # ArduPlane tells of a new mode at once, but queues the words that explain it.
            self._queued_texts.append(text)
            return
        for port in self.ports:
            port.send(mav.MAVLink_statustext_message(mav.MAV_SEVERITY_INFO, text.encode()[:50]))

    def _mode_changed(self) -> None:
        self._heartbeat_due = True
