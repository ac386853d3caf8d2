"""The asyncio API, DroneKit, and the examples of each."""

import asyncio
import re
import threading

import numpy as np
import pytest
from scenarios.strategies import Centred
from service.harness import PARAMETERS, REPOSITORY, Program, aloft, served, wait_for

import ardusoar_py
from ardusoar_py.companion import Options
from ardusoar_py.model.fence import EXCLUDE_CIRCLE
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import HOME

EXAMPLES = REPOSITORY / "examples"


@pytest.fixture
def dronekit(monkeypatch):
    monkeypatch.setenv("MAVLINK20", "1")  # The import below sets this too, but would not undo it.
    import ardusoar_py.dronekit  # noqa: F401

    return pytest.importorskip("dronekit", reason="needs the dronekit extra")


async def reach(soaring, kind):
    async with asyncio.timeout(60):
        return await anext(event async for event in soaring.events() if event.kind == kind)


async def test_pause_resume_a_blocked_program_and_hand_back_after_its_fault(tmp_path):
    simulator, from_numpy = aloft({"SOAR_MIN_CRSE_S": 0}), {"ASOAR_FENCE_GAP": np.float32(35)}
    with served(simulator, 10) as url, pytest.raises(ZeroDivisionError):
        async with ardusoar_py.soar(url, strategy=Centred, record=tmp_path, parameters=from_numpy) as soaring:
            wait_for(lambda: soaring.snapshot.state == "circling")  # This blocks the program's own loop.
            soaring.pause()
            assert (await reach(soaring, "exit")).data["reason"] == "paused by the program"
            soaring.resume()
            await reach(soaring, "enter")
            wait_for(lambda: simulator.firmware.mode == Mode.LOITER)
            raise ZeroDivisionError
    assert simulator.firmware.mode == Mode.AUTO
    assert [event.data["reason"] async for event in soaring.events() if event.kind == "exit"] == ["service stopping"]
    assert len(list(tmp_path.glob("*.tlog"))) == 1


async def test_a_vehicle_that_is_not_set_up_raises_in_the_program():
    with served(aloft({"SOAR_ENABLE": 0})) as url, pytest.raises(ardusoar_py.UserError, match="SOAR_ENABLE"):
        async with ardusoar_py.soar(url) as soaring:
            await reach(soaring, "enter")


@pytest.mark.parametrize(
    ("choices", "complaint"),
    [
        ({"parameters": {"SOAR_VSPEDE": 1}}, "nearest name is SOAR_VSPEED"),
        ({"parameters": {"ASOAR_FENCE_GAP": -1}}, "between 0 and 1000"),
        ({"parameters": {"SOAR_VSPEED": "1"}}, "Give it a number"),
        ({"keep": "5"}, "Give it a number"),
        ({"strategy": dict}, "subclass of ardusoar_py.Strategy"),
        ({"system": 256}, "1 to 255"),
        ({"keep": 0}, "above zero"),
        ({"wind": "guess"}, "guess"),
        ({"observ": True}, "no option 'observ'"),
    ],
)
async def test_bad_choices_are_refused_before_anything_starts(choices, complaint):
    simulator = aloft()
    with served(simulator) as url, pytest.raises((ardusoar_py.UserError, TypeError), match=complaint):
        async with ardusoar_py.soar(url, **choices):
            pass
    assert simulator.steps == 0


def test_the_example_strategy_climbs(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    flight = Flight(aloft(), Options(strategy="own_strategy:Centroid"))
    flight.fly(200)
    assert flight.simulator.glider.alt > 170
    assert flight.simulator.motor_s == 0


def test_the_asyncio_example(tmp_path):
    simulator = aloft({"SOAR_ALT_MAX": 140})
    with served(simulator, 30) as url, Program(tmp_path, EXAMPLES / "with_asyncio.py", url) as program:
        assert re.search(r"Gained -?\d+ m\n$", program.finish())
        assert simulator.firmware.mode == Mode.AUTO


def test_the_dronekit_example(dronekit, tmp_path):
    with served(aloft(), 20) as url, Program(tmp_path, EXAMPLES / "with_dronekit.py", url) as program:
        assert re.search(r"Climbed from .* now in AUTO", program.finish())


def test_dronekit_shares_its_link_and_its_script_outranks_us(dronekit):
    from ardusoar_py.dronekit import soar

    simulator, seen, stuck = aloft({"FENCE_ENABLE": 1, "SOAR_MIN_CRSE_S": 0}), [], threading.Event()
    simulator.firmware.fence_items = [Item(EXCLUDE_CIRCLE, *HOME.to_global(900, 900), param1=50)]
    with served(simulator, 15) as url:
        vehicle = dronekit.connect(url)
        try:
            vehicle.add_message_listener("MISSION_COUNT", lambda _, name, message: seen.append(message.count))
            soaring = soar(vehicle, lambda event: stuck.wait(), strategy=Centred)
            with pytest.raises(ardusoar_py.UserError, match="already"):
                soar(vehicle)
            wait_for(lambda: soaring.snapshot.state == "circling")
            assert [port.voices for port in simulator.ports] == [{(255, 0), (1, 191)}]
            assert not seen  # The program must not see our own download of the mission and the fence.

            vehicle.mode = dronekit.VehicleMode("FBWA")
            wait_for(lambda: soaring.snapshot.state == "standby")
            taken = simulator.time
            wait_for(lambda: simulator.time > taken + 5)
            assert vehicle.mode.name == "FBWA"
        finally:
            stuck.set()
            vehicle.close()
        with pytest.raises(ardusoar_py.UserError, match="connected vehicle"):
            soar(vehicle)


STOP_IN_A_LISTENER = "vehicle.add_message_listener('ATTITUDE', lambda *_: soaring.stop()); time.sleep(0.2)"


@pytest.mark.parametrize(
    "ending", ["vehicle.close()", "raise SystemExit", STOP_IN_A_LISTENER], ids=["close", "exit", "listener"]
)
def test_a_script_that_ends_in_a_thermal_hands_back_first(dronekit, tmp_path, ending):
    script = f"""
import sys, time
from ardusoar_py.dronekit import soar
from dronekit import connect
vehicle = connect(sys.argv[1])
soaring = soar(vehicle, orbit="guided", strategy="scenarios.strategies:Stubborn")
while soaring.snapshot.state != "circling":
    time.sleep(0.01)
{ending}
"""
    simulator = aloft()
    with served(simulator, 15) as url, Program(tmp_path, "-c", script, url) as program:
        program.finish()
        assert simulator.firmware.mode == Mode.AUTO  # A guided orbit would have gone on for ever.


def test_the_dronekit_example_on_sitl(dronekit, sitl_rig, tmp_path):
    rig = sitl_rig.launch(PARAMETERS, serve=False, grounded=True, speedup=10)
    with Program(tmp_path, EXAMPLES / "with_dronekit.py", rig.sitl.links[0]) as program:
        rig.sitl.wait_for(program.process.pid)
        rig.wait(lambda: "Orbit:" in program.output, 300)
        rig.station.launch()
        rig.wait(lambda: program.process.poll() is not None, 400)
        assert re.search(r"Climbed from .* now in AUTO", program.finish())
    circled = [fix for fix in rig.station.track if fix.mode == rig.mode]
    assert circled[-1].alt - circled[0].alt > 12
    assert any(component == 191 and text.startswith("Soar: Thermal") for _, component, text in rig.station.texts)
