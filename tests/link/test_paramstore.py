"""Reading and writing over a bad link, in the simulator's time."""

import asyncio
import random

import pytest

from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.files.changes import is_for_vehicle, plan_update
from ardusoar_py.link.paramstore import ParameterStore
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.conversation import converse
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight, frame_for
from ardusoar_py.sim.simulator import Simulator


class BadLink:
    def __init__(self, parameters=None, loss=0.0, seed=0):
        self.simulator = Simulator(AIRFRAMES["sitl"], parameters=parameters)
        self.loss, self.drop, self.step = loss, lambda message: False, self.simulator.step
        self._draw, self._codec, self._down = random.Random(seed), Codec(), []
        self._port = self.simulator.open_port(self._down.append)

    def clock(self):
        return self.simulator.time

    def _lost(self, message):
        return self.drop(message) or self._draw.random() < self.loss

    def write(self, data):
        for message in self._codec.decode(data):
            if not self._lost(message):
                self._port.hear(message)

    async def run(self, receive, report):
        while True:
            self.step()
            sent, self._down[:] = self._down[:30], self._down[30:]
            receive(b"".join(frame_for(self._codec, message) for message in sent if not self._lost(message)))
            await asyncio.sleep(0)


@pytest.mark.parametrize("seed", range(4))
async def test_a_third_of_the_messages_are_lost_each_way(seed):
    link = BadLink({"SOAR_ENABLE": 0}, loss=0.33, seed=seed)
    async with converse(link) as talk:
        store = ParameterStore(talk)
        await store.download(also=["NO_SUCH_NAME"])
        assert store.values == pytest.approx(link.simulator.firmware.saved)
        for name, value in {"SOAR_VSPEED": 0.83, "SOAR_ENABLE": 1, "WP_RADIUS": 31}.items():
            assert await store.write(name, value)
            assert link.simulator.firmware.saved[name] == pytest.approx(value)


async def test_a_list_that_grows_part_way_is_read_again():
    link = BadLink({"SOAR_ENABLE": 0})

    def grow(message):
        lost = message.get_type() == "PARAM_VALUE" and message.param_index == 20
        if lost and not link.simulator.firmware.parameters["SOAR_ENABLE"]:
            link.simulator.set_parameter("SOAR_ENABLE", 1)
            return True

    link.drop = grow
    async with converse(link) as talk:
        await (store := ParameterStore(talk)).download()
    assert store.values == pytest.approx(link.simulator.firmware.saved)


async def test_a_write_that_does_not_take_is_not_called_done():
    link = BadLink()
    link.drop = lambda message: message.get_type() == "PARAM_SET"
    async with converse(link) as talk:
        assert not await ParameterStore(talk).write("SOAR_VSPEED", 2)


async def test_writing_stops_when_it_is_armed_or_silent():
    link = BadLink()
    async with converse(link) as talk:
        store = ParameterStore(talk)
        assert await store.write("SOAR_VSPEED", 2)
        link.drop = lambda message: message.get_type() == "HEARTBEAT"
        link.simulator.firmware.armed = True
        await talk.until(lambda: False, 3)
        with pytest.raises(UserError, match="stopped answering"):
            await store.write("SOAR_VSPEED", 3)
        link.drop = lambda message: False
        with pytest.raises(UserError, match="armed"):
            await store.write("SOAR_VSPEED", 3)
    assert link.simulator.firmware.saved["SOAR_VSPEED"] == 2


async def test_a_cut_transmit_wire_and_a_wrong_system_are_named():
    link = BadLink()
    link.drop = lambda message: message.get_srcComponent() != 1
    with pytest.raises(UserError, match="transmit wire"):
        async with converse(link) as talk:
            await ParameterStore(talk).download()
    with pytest.raises(UserError, match="system id 7"):
        async with converse(link, system=7):
            pass


async def test_values_that_the_script_has_borrowed_are_not_saved_as_the_users():
    link = BadLink({"SIM_THML_SCENARI": 1})
    simulator = link.simulator
    flight = Flight(simulator, Options(parameters={"WP_LOITER_RAD": 33}))
    flight.fly(8)
    simulator.start_aloft((-400, -260), 300)
    simulator.firmware.target = (500, -260)
    assert flight.fly(90, until=lambda: simulator.firmware.mode == Mode.LOITER)
    flight.fly(1)
    link.step = flight.step
    async with converse(link) as talk:
        await (store := ParameterStore(talk)).download()
    assert simulator.firmware.parameters["WP_LOITER_RAD"] != 20
    assert store.values["WP_LOITER_RAD"] == 20


def test_an_update_speaks_the_vehicles_own_names_and_types():
    vehicle = {"SOAR_ENABLE": 0, "TRIM_ARSPD_CM": 1200, "WP_LOITER_RAD": 60, "STAT_RUNTIME": 5, "SOAR_R": 0.45}
    wanted = {"SOAR_ENABLE": 1, "AIRSPEED_CRUISE": 9.7, "WP_LOITER_RAD": 24.6, "STAT_RUNTIME": 9, "SOAR_R": 0.449999988}
    update = plan_update(wanted | {"Q_TILT_MAX": 3}, vehicle, {"WP_LOITER_RAD": 16})
    assert list(update.writes.items()) == [("TRIM_ARSPD_CM", 970), ("WP_LOITER_RAD", 25), ("SOAR_ENABLE", 1)]
    assert update.absent == ["Q_TILT_MAX"]
    assert not is_for_vehicle("ASOAR_FENCE_GAP")
    for bad in ({"THR_MAX": 200}, {"SOAR_POLAR_B": -1}):
        with pytest.raises(UserError, match="Nothing was written"):
            plan_update(bad, {"THR_MAX": 80, "SOAR_POLAR_B": 0.03}, {"THR_MAX": 8})
