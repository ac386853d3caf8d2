"""The ground is a limit for every strategy. The referee judges by the true ground."""

import math
from functools import partial

import numpy as np
import pytest
from hills import knoll, scarp, sky_over
from scenarios.strategies import Searching, Stubborn, flying

from ardusoar_py.control.limits.hills import Hills
from ardusoar_py.model.geo import offset
from ardusoar_py.model.mission import Item
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.model.orders import Cruise, Orbit, Search
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.autopilot.script import ScriptTwin
from ardusoar_py.sim.direct import DirectFlight
from ardusoar_py.sim.plan import HOME, HOME_AMSL, circuit, over_the_field
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak import excuses
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.referee import Broken
from ardusoar_py.sim.soak.refereed_flight import RefereedFlight
from ardusoar_py.sim.soak.rules import ground

FLOOR = 50
LIMITS = {"SOAR_ALT_MIN": FLOOR, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 600, "SOAR_MAX_RADIUS": 2500}
RADIAN = AIRFRAMES["radian"]


class Drifting(Stubborn):
    """Its circle goes with the wind, whatever lies that way."""

    def circle(self, now):
        self.orbit = Orbit(*offset(self.orbit.centre, math.pi, 5 * now.lift.span), 20)
        return self.orbit


class Idle(Stubborn):
    def cruise(self, now):
        return Cruise()


class RoundTheKnoll(Stubborn):
    """Makes for the far side, by way of the east."""

    turned = False

    def cruise(self, now):
        north, east = HOME.to_local(now.sample.lat, now.sample.lon)
        self.turned |= north < -950
        course = math.atan2(-east, -1000 - north) if self.turned else math.atan2(450 - east, -300)
        return Search(Orbit(*offset(now.sample.position, course, 120), 30)) if now.gliding_s else Cruise()


def refereed(strategy, sky, alt=150, script=ScriptTwin, mission=None, terrain=None, **values):
    simulator = Simulator(RADIAN, sky, LIMITS | values, mission or over_the_field(200), script=script)
    simulator.sensors.terrain = terrain or simulator.sensors.terrain
    simulator.firmware.switch = Switch.MIDDLE
    simulator.start_aloft((0, 0), alt, math.pi)
    return RefereedFlight(simulator, Computer(flying(strategy), as_bytes=False))


def southmost(flight, seconds):
    least = math.inf
    for _ in range(seconds):
        flight.fly(1)
        least = min(least, flight.simulator.glider.north)
    return least


@pytest.mark.parametrize("script", [ScriptTwin, None])
@pytest.mark.parametrize("strategy", [Searching, Drifting])
def test_no_search_or_drift_takes_us_into_the_slope(strategy, script):
    flight = refereed(strategy, sky_over(scarp, (-5.0, 0.0)), script=script)
    assert southmost(flight, 150) < -300
    assert flight.referee.ground.least_share >= 0.95


def test_the_referee_fails_a_service_that_does_not_heed_the_ground(monkeypatch):
    monkeypatch.setattr(Hills, "update", lambda *_: None)
    flight = refereed(Searching, sky_over(scarp), terrain=lambda north, east: 0.0)
    with pytest.raises(Broken, match=r"our orbit came within half of SOAR_ALT_MIN"):
        flight.fly(150)


def behind_the_knoll():
    flight = refereed(RoundTheKnoll, sky_over(knoll), alt=300, RTL_ALTITUDE=60)
    flight.fly(30)
    while flight.simulator.firmware.in_our_orbit and flight.simulator.glider.east > 30:
        flight.step()
    return flight


def die(flight):
    with flight.referee.excuses.during(excuses.DEATH):
        flight.computer.kill()
        flight.fly(150)


def come_home(flight):
    with flight.referee.excuses.during(excuses.PILOT):
        flight.simulator.firmware.set_mode(Mode.RTL, Reason.GROUND)
        flight.referee.taken_over(fly_to=False)
        flight.fly(150)


@pytest.mark.parametrize("way_out", [die, come_home])
def test_we_go_behind_a_hill_only_as_far_as_every_way_out_clears_it(way_out):
    flight = behind_the_knoll()
    assert flight.simulator.glider.north < -500
    way_out(flight)
    assert flight.referee.ground.least_share >= 0.9


@pytest.mark.parametrize(("way_out", "mode"), [(die, "AUTO"), (come_home, "RTL")])
def test_the_referee_fails_a_way_out_that_meets_the_hill(monkeypatch, way_out, mode):
    monkeypatch.setattr(Hills, "is_too_low", lambda *_: False)
    flight = behind_the_knoll()
    with pytest.raises(Broken, match=f"the way back, in {mode}, came within half"):
        way_out(flight)


@pytest.mark.parametrize(("alt", "crosses"), [(150, False), (400, True)])
def test_ground_that_is_not_known_is_not_flown_towards_low_down(alt, crosses):
    flight = refereed(
        Searching, sky_over(lambda north, east: 0.0), alt, terrain=lambda north, _: math.nan if north < -450 else 0.0
    )
    assert (southmost(flight, 110) < -500) == crosses


def test_the_motor_starts_in_time_for_a_hill_on_the_missions_line():
    flight = DirectFlight(RADIAN, sky_over(knoll), LIMITS, circuit([(-1500, 0)], 300), Idle)
    flight.start_aloft((200, 0), 120, math.pi)
    clearance = math.inf
    while flight.time < 130:
        flight.step()
        clearance = min(clearance, flight.glider.clearance)
    assert flight.glider.north < -800 and clearance > FLOOR - 5


def test_the_glide_home_allows_for_a_hill_on_the_way():
    def in_hand(shape):
        values = LIMITS | {"ASOAR_HOME_ALT": 20}
        simulator = Simulator(RADIAN, sky_over(shape), values, circuit([(-1000, 3000)], 300))
        simulator.start_aloft((-1000, 0), 400, math.pi / 2)
        flight = RefereedFlight(simulator, Computer(flying(Idle, parameters={"ASOAR_HOME_ALT": 20}), as_bytes=False))
        flight.computer.companion.take_tiles(simulator.sky.land.terrain(HOME, HOME_AMSL))
        flight.fly(6)
        return flight.computer.snapshot.in_hand

    assert in_hand(partial(knoll, height=0)) - in_hand(knoll) > 50


def test_the_way_to_a_rally_point_counts_in_place_of_the_way_home():
    def lowest(*rallies):
        flight = refereed(Idle, sky_over(knoll))
        flight.simulator.firmware.rally_items = [Item(5100, *HOME.to_global(north, 750), alt) for north, alt in rallies]
        flight.computer.companion.take_tiles(flight.simulator.sky.land.terrain(HOME, HOME_AMSL))
        flight.fly(8)
        return flight.computer.companion.core.instruments.airspace.lowest(np.array([-500j]))[0]

    assert lowest() == pytest.approx(FLOOR, abs=1)
    assert lowest((-1500, 60)) > lowest((-1500, 180)) > 160 + FLOOR


def test_a_lee_is_given_more_room():
    def lowest(wind):
        flight = DirectFlight(RADIAN, sky_over(scarp, wind), LIMITS, over_the_field(200), Idle)
        flight.start_aloft((0, 0), 150)
        flight.step()
        return flight.core.instruments.airspace.lowest(np.array([-600 + 0j]))[0]

    assert scarp(-600, 0) + FLOOR < lowest((-5.0, 0.0)) < scarp(-600, 0) + FLOOR + 15
    assert lowest((5.0, 0.0)) > scarp(-600, 0) + FLOOR + 20


def test_among_hills_the_referee_leaves_a_pilots_own_crash_to_the_pilot():
    flight = refereed(Idle, sky_over(scarp), alt=90)
    flight.simulator.firmware.set_mode(Mode.FBWA, Reason.PILOT)
    flight.fly(150)
    assert not flight.simulator.glider.flying


def test_among_hills_the_referee_still_fails_a_crash_of_ours(monkeypatch):
    monkeypatch.setattr(Hills, "update", lambda *_: None)
    monkeypatch.setattr(ground, "LEAST_SHARE", 1e-9)
    flight = refereed(Searching, sky_over(scarp), terrain=lambda north, east: 0.0)
    with pytest.raises(Broken, match="our orbit came within"):
        flight.fly(150)
    assert not flight.simulator.glider.flying
