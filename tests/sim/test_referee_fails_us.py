"""The real service under the referee. Each flight is clean, and is failed once one protection is taken out."""

from dataclasses import replace

import pytest
from scenarios.rig import ROUTE
from scenarios.strategies import THERMAL, Centred, Hovering, Searching, Stubborn, Wandering, flying

from ardusoar_py.control.limits import heights
from ardusoar_py.control.search import SearchLoss
from ardusoar_py.control.wing import Wing
from ardusoar_py.link.listen.items import ItemList
from ardusoar_py.model.events import State
from ardusoar_py.model.fence import EXCLUDE_CIRCLE
from ardusoar_py.model.geo import bearing, offset
from ardusoar_py.model.mission import LAND, Item
from ardusoar_py.model.modes import Switch
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.plan import COMES_HOME, HOME, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak import excuses
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.orders_seen import moves_aircraft
from ardusoar_py.sim.soak.referee import Broken
from ardusoar_py.sim.soak.refereed_flight import RefereedFlight

DAY = {"SIM_THML_SCENARI": 1, "SOAR_ALT_MIN": 40, "SOAR_ALT_CUTOFF": 110, "SOAR_ALT_MAX": 350, "FENCE_ACTION": 0}
BORROWED_FROM = {"MIS_RESTART": 1, "TECS_OPTIONS": 2, "SOAR_THML_FLAP": 30, "WP_LOITER_RAD": 60}
SITL = AIRFRAMES["sitl"]
MISSION = circuit(ROUTE, 130)


def circling(values=None, *, strategy=Centred, script=ScriptTwin, mission=MISSION, fence=(), airframe=SITL, **options):
    simulator = Simulator(airframe, None, DAY | (values or {}), mission, script=script)
    simulator.firmware.fence_items = list(fence)
    course = bearing(*ROUTE[:2])
    simulator.start_aloft(offset(ROUTE[0], course, 70), 90, course, 3)
    flight = RefereedFlight(simulator, Computer(flying(strategy, **options), as_bytes=False))
    if options:  # Over a radio we are slow to claim the switch, and the firmware would take the thermal first.
        simulator.station_assumed, simulator.firmware.switch = False, Switch.MIDDLE
    while flight.computer.snapshot.state is not State.CIRCLING:
        assert simulator.time < (150 if options else 60)
        flight.step()
    flight.fly(5)
    return flight


def die(flight, seconds=20):
    with flight.referee.excuses.during(excuses.DEATH):
        flight.computer.kill()
        flight.fly(seconds)


def drop_orders(flight, monkeypatch):
    hear = flight.port.hear
    monkeypatch.setattr(flight.port, "hear", lambda m: moves_aircraft(m) or hear(m))


def test_a_script_that_does_not_hand_back(monkeypatch):
    die(circling(BORROWED_FROM))
    flight = circling()
    monkeypatch.setattr(flight.simulator.script, "step", lambda: None)
    with pytest.raises(Broken, match="the script did not end the orbit"):
        die(flight, 5)


def test_a_failsafe_that_does_not_end_the_orbit_of_a_dead_laptop():
    die(circling(COMES_HOME, strategy=Stubborn, script=None, from_ground=True))
    flight = circling(COMES_HOME, strategy=Stubborn, script=None, from_ground=True)
    flight.simulator.station_assumed = True
    with pytest.raises(Broken, match="the failsafe did not end the orbit"):
        die(flight, 8)


def test_a_laptop_that_does_not_allow_for_a_fade_near_the_floor(monkeypatch):
    def fade_in_sink():
        flight = circling(COMES_HOME | {"SOAR_ALT_MIN": 73}, strategy=Stubborn, script=None, from_ground=True)
        flight.simulator.sky = Sky(Weather(sink=2.0))
        while flight.simulator.firmware.in_our_orbit:
            flight.step()
            flight.computer.down.faded = flight.computer.up.faded = 74 < flight.simulator.firmware.alt < 80

    fade_in_sink()
    monkeypatch.setattr(heights, "near_floor", lambda now, gap=0: now.sample.alt < now.room.floor + 5)
    with pytest.raises(Broken, match="below SOAR_ALT_MIN"):
        fade_in_sink()


def test_a_restarted_laptop_that_does_not_end_its_orbit(monkeypatch):
    def restart(ends_it):
        flight = circling(COMES_HOME, strategy=Stubborn, script=None, from_ground=True)
        flight.computer.kill()
        flight.referee.excuses.grant(excuses.DEATH_ON_THE_GROUND)
        flight.simulator.station_assumed = True
        flight.computer.start()
        if not ends_it:
            drop_orders(flight, monkeypatch)
        flight.fly(20)

    restart(ends_it=True)
    with pytest.raises(Broken, match="nobody flying it"):
        restart(ends_it=False)


def test_a_restarted_service_that_does_not_end_its_orbit(monkeypatch):
    def restart(ends_it):
        flight = circling(script=None)
        die(flight, 5)
        flight.computer.start()
        if not ends_it:
            drop_orders(flight, monkeypatch)
        flight.fly(12)

    restart(ends_it=True)
    with pytest.raises(Broken, match="nobody flying it"):
        restart(ends_it=False)


@pytest.mark.parametrize("name", ["WP_LOITER_RAD", "AIRSPEED_CRUISE", "MIS_RESTART", "TECS_OPTIONS", "FLAP_2_PERCNT"])
def test_a_script_that_keeps_what_it_borrowed(name):
    class Keeping(dict):
        def __setitem__(self, key, value):
            super().__setitem__(key, self[key] if key == name else value)

    flight = circling(BORROWED_FROM)
    flight.simulator.firmware.parameters = Keeping(flight.simulator.firmware.parameters)
    with pytest.raises(Broken, match=f"not given back: {name} is"):
        die(flight, 5)


def test_a_script_that_keeps_the_motor(monkeypatch):
    flight = circling()
    firmware = flight.simulator.firmware
    step = flight.simulator.script.step
    monkeypatch.setattr(flight.simulator.script, "step", lambda: (step(), setattr(firmware, "motor_held_until", 1e9)))
    with pytest.raises(Broken, match="motor was still held"):
        die(flight, 6)


def test_a_service_that_holds_the_motor_in_someone_elses_guided():
    def fly_to(goes_on):
        flight = circling(script=None)
        holds = []
        flight.computer.on_send.append(lambda m: m.get_type() == "SET_ATTITUDE_TARGET" and holds.append(m))
        flight.fly(1)
        flight.simulator.firmware.target = (0.0, 0.0)
        flight.simulator.firmware.target_alt = 120.0
        flight.referee.taken_over(fly_to=True)
        for _ in range(6):
            flight.fly(1)
            if goes_on:
                flight.port.hear(holds[0])

    fly_to(goes_on=False)
    with pytest.raises(Broken, match="motor was still held"):
        fly_to(goes_on=True)


def test_a_script_that_restarts_with_its_loans_out(monkeypatch):
    def restart(tidies_up):
        flight = circling(BORROWED_FROM)
        if not tidies_up:
            monkeypatch.setattr(flight.simulator.script, "stop", lambda: None)
        flight.simulator.restart_script()
        die(flight, 10)

    restart(tidies_up=True)
    with pytest.raises(Broken, match="the script did not end the orbit"):
        restart(tidies_up=False)


def test_a_service_that_rolls_in_as_it_cuts_the_motor(monkeypatch):
    def climb_under_power():
        simulator = Simulator(AIRFRAMES["radian"], None, DAY | {"SOAR_ALT_MIN": 80}, MISSION, script=None)
        simulator.start_aloft(ROUTE[0], 75, 0, 3)
        RefereedFlight(simulator, Computer(flying(Hovering), as_bytes=False)).fly(60)

    climb_under_power()
    monkeypatch.setattr(Wing, "nose_high", False)
    with pytest.raises(Broken, match="the wing stalled"):
        climb_under_power()


def test_a_search_that_goes_on_through_sink(monkeypatch):
    def search():
        simulator = Simulator(SITL, Sky(), DAY, MISSION)
        simulator.start_aloft(ROUTE[0], 280, 0, 3)
        flight = RefereedFlight(simulator, Computer(flying(Searching), as_bytes=False))
        flight.fly(10)
        simulator.sky = Sky(Weather(sink=3.5))
        flight.fly(15)
        return flight.referee.losses.in_a_search

    assert search() > 10
    monkeypatch.setattr(SearchLoss, "sinking", lambda *_: False)
    with pytest.raises(Broken, match="a search lost 30 m more"):
        search()


def test_a_service_that_does_not_know_where_the_wing_stalls():
    airframe = replace(SITL, stall=10)
    speeds = {"AIRSPEED_MIN": 12, "AIRSPEED_CRUISE": 13}
    circling(speeds, airframe=airframe).fly(20)
    with pytest.raises(Broken, match="stalled in our orbit"):
        circling(speeds | {"AIRSPEED_MIN": 8}, airframe=airframe).fly(20)


@pytest.mark.parametrize(
    ("fence", "strategy", "rule"),
    [
        ({"FENCE_TYPE": 2, "FENCE_RADIUS": 460, "FENCE_MARGIN": 60}, Wandering, "within ASOAR_FENCE_GAP"),
        ({"FENCE_TYPE": 1, "FENCE_ALT_MAX": 200, "FENCE_MARGIN": 60}, Centred, "margin of FENCE_ALT_MAX"),
        ({"FENCE_TYPE": 8, "FENCE_ALT_MIN": 20, "FENCE_MARGIN": 45}, Stubborn, "margin of FENCE_ALT_MIN"),
    ],
)
def test_a_service_that_ignores_the_fences_margin(monkeypatch, fence, strategy, rule):
    def fly_one_orbit():
        flight = circling({"FENCE_ENABLE": 1, **fence}, strategy=strategy)
        while flight.simulator.firmware.in_our_orbit and flight.simulator.time < 200:
            flight.step()

    fly_one_orbit()
    learn = Settings.learn
    monkeypatch.setattr(
        Settings, "learn", lambda self, name, value: learn(self, name, value * (name != "FENCE_MARGIN"))
    )
    with pytest.raises(Broken, match=rule):
        fly_one_orbit()


def test_a_service_that_does_not_see_an_edit_of_the_fence(monkeypatch):
    def edit(watching):
        far = Item(EXCLUDE_CIRCLE, *HOME.to_global(3000, 0), 0, 50)
        flight = circling({"FENCE_ENABLE": 1, "FENCE_TYPE": 4}, fence=[far])
        if not watching:
            monkeypatch.setattr(ItemList, "maintain", lambda *_: None)
        lat, lon = HOME.to_global(THERMAL[0] + 80, THERMAL[1])
        flight.simulator.firmware.fence_items = [replace(far, lat=lat, lon=lon)]
        flight.referee.excuses.grant(excuses.FENCE_EDIT)
        flight.fly(30)

    edit(watching=True)
    with pytest.raises(Broken, match="within ASOAR_FENCE_GAP"):
        edit(watching=False)


def test_a_service_that_climbs_too_high_to_land(monkeypatch):
    mission = [*MISSION[:5], replace(MISSION[2], alt=130), Item(LAND, *HOME.to_global(300, -60))]
    circling(mission=mission).fly(150)
    monkeypatch.setattr(heights, "too_high_to_land", lambda *_: False)
    with pytest.raises(Broken, match="too high to land"):
        circling(mission=mission).fly(250)
