"""The whole service, in lockstep with the simulator."""

import errno
import os
import time

import pytest
from scenarios.strategies import Hanging, Stubborn, flying

from ardusoar_py import deadline
from ardusoar_py.companion import Options
from ardusoar_py.model.events import Kind
from ardusoar_py.model.modes import Mode
from ardusoar_py.service import Service
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.sim.simulator import Simulator


def aloft():
    simulator = Simulator(AIRFRAMES["sitl"], script=None)
    simulator.start_aloft((0, 0), 150)
    return simulator


class LiveLink(SimulatorLink):
    def clock(self):
        return time.monotonic()


class Slow(Stubborn):
    def begin(self, now, orbit):
        super().begin(now, orbit)
        time.sleep(0.7)


async def test_offline_a_busy_machine_changes_nothing():
    stories = []
    for options in (flying(Stubborn), Options(strategy=f"{__name__}:Slow")):
        service = Service(SimulatorLink(aloft(), 40), options)
        stories.append([])
        service.companion.on_event.append(stories[-1].append)
        await service.run()
    assert stories[0] == stories[1]
    assert Kind.EXIT in [event.kind for event in stories[0]]


@pytest.mark.parametrize(("link", "hung"), [(LiveLink, 10**6), (SimulatorLink, 2)])
async def test_strategy_that_never_returns_is_broken_into(monkeypatch, link, hung):
    monkeypatch.setattr(deadline, "HUNG", hung)
    simulator, events = aloft(), []
    service = Service(link(simulator, 15), flying(Hanging))
    service.companion.on_event.append(events.append)
    await service.run()
    assert [event.data["reason"] for event in events if event.kind is Kind.EXIT] == ["strategy fault"]
    assert sum("Overrun" in event.text for event in events) == 1
    assert simulator.firmware.mode == Mode.AUTO


async def test_full_disk_stops_the_recording_and_the_log_but_not_the_flight(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def wait_for_the_recorder():
        if simulator.steps == 50:
            service.recorder._thread.join(30)

    monkeypatch.setattr(os, "fsync", full)
    simulator, events = aloft(), []
    service = Service(SimulatorLink(simulator, 45, wait_for_the_recorder), flying(Stubborn), tmp_path)
    service.companion.on_event += [full, events.append]
    service.companion.on_step.append(full)
    await service.run()
    assert sum("No space left" in event.text for event in events) == 1
    assert [event.data["reason"] for event in events if event.kind is Kind.EXIT] == ["sinking"]
