"""Aircraft that tell each other of lift, through the same bytes as on a broker."""

import math
from argparse import ArgumentParser

import pytest
from encounters import CORE, approaching, of_kind
from mosquitto import MOSQUITTO, Mosquitto, Watcher

from ardusoar_py.cli import broker, common, simulated
from ardusoar_py.cli.fleet import fly_fleet
from ardusoar_py.companion import Options
from ardusoar_py.errors import UserError
from ardusoar_py.fleet.centre_track import CentreTrack, Mark
from ardusoar_py.fleet.member import Member
from ardusoar_py.fleet.topics import Callsign
from ardusoar_py.model.events import Kind
from ardusoar_py.model.geo import bearing
from ardusoar_py.model.hint import Hint
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.fleet import Fleet
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator

BUZZARD = Options("buzzard")


def passing_by(**values):
    """Gliding south, on a line that misses the thermal by 300 m."""
    values = {"SIM_THML_SCENARI": 1, "SOAR_ALT_MIN": 30, "SOAR_ALT_MAX": 600, "SOAR_MAX_DRIFT": 500, **values}
    east = CORE[1] + 300
    simulator = Simulator(AIRFRAMES["sitl"], None, values, circuit([(-9000, east)], alt=450))
    simulator.start_aloft((CORE[0] + 800, east), 200, math.pi)
    return Flight(simulator, BUZZARD)


def fly_with_a_finder(follower):
    flights = [Flight(approaching(), BUZZARD), follower]
    fleet = Fleet(flights, [Member(one.companion, Callsign(f"g{n}")) for n, one in enumerate(flights)])
    pairs = []
    while fleet.time < 200:
        fleet.step()
        fleet.relay()
        pairs += fleet.pairs()
    return pairs


def test_a_thermal_that_one_finds_lifts_another():
    follower = passing_by()
    pairs = fly_with_a_finder(follower)
    assert len(pairs) > 100 and all(pair.same_way and abs(pair.above) > 30 for pair in pairs)
    lone = passing_by()
    lone.fly(200)
    assert follower.simulator.glider.alt > lone.simulator.glider.alt + 80


def test_its_own_limits_still_govern():
    follower = passing_by(SOAR_MAX_DRIFT=250)
    fly_with_a_finder(follower)
    assert not of_kind(follower.events, Kind.ENTER)


def test_false_hints_are_followed_for_two_minutes_and_then_ignored():
    flight, led = passing_by(SIM_THML_SCENARI=0, SOAR_ALT_CUTOFF=200, SOAR_MAX_DRIFT=-1), []
    flight.simulator.glider.alt = 450
    flight.fly(10)
    for _ in range(150):
        sample = flight.companion.snapshot.sample
        lie = Hint(sample.north - 130, sample.east + 200, 5, 80, sample.time, alt=sample.alt)
        flight.companion.core.strategy.hint(lie, sample.alt)
        flight.fly(2)
        led.append(flight.companion.snapshot.orbit is not None)
    assert 60 < 2 * sum(led) < 130 and not any(led[70:])


def test_the_way_to_a_hint_follows_its_finders_later_reports():
    flight = passing_by(SIM_THML_SCENARI=0)
    flight.fly(10)
    start = flight.companion.snapshot.sample
    for second in range(30):
        sample, place = flight.companion.snapshot.sample, (start.north - 400, start.east + 250 + 5 * second)
        flight.companion.core.strategy.hint(Hint(*place, 4, 80, sample.time), sample.alt)
        flight.fly(1)
    assert flight.companion.snapshot.sample.track == pytest.approx(bearing(sample.position, place), abs=0.2)


@pytest.mark.parametrize(("seeming", "place"), [(1.5, (-200, 0)), (2.55, (255, 0))], ids=["leaning", "drifting"])
def test_where_a_thermal_is_200_m_lower_and_100_s_later(seeming, place):
    """In 3 m/s of wind, air that rises at 3 m/s leans at 45 degrees: climbing at 1.5 m/s, it seems to drift as fast."""
    centres = CentreTrack(80)
    for time in range(-100, 1, 2):
        centres.note(Mark(time, (seeming * time, 0), 400 + 1.5 * time, (3, 0)))
    drift, lean = centres.drift_and_lean(strength=3)
    assert Hint(0, 0, 3, 80, 0, drift, alt=400, lean=lean).at_height(200).centre_at(100) == pytest.approx(place)


def demo(*words):
    parser = ArgumentParser()
    for add in (simulated.add_simulator, common.add_strategy, broker.add_broker):
        add(parser)
    parser.add_argument("--fleet", type=int)
    parser.add_argument("--minutes", type=float, default=0.2)
    return fly_fleet(parser.parse_args(words))


def test_the_demo_compares_motor_time(capsys):
    assert demo("--fleet", "3") == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[-3:-1]] == ["glider-3", "all"]
    with pytest.raises(UserError, match="from 2 to"):
        demo("--fleet", "1")


@pytest.mark.skipif(MOSQUITTO is None, reason="there is no `mosquitto` on PATH")
def test_the_demo_on_a_broker(tmp_path):
    pytest.importorskip("aiomqtt", reason="MQTT needs aiomqtt")
    with Mosquitto(tmp_path) as mosquitto, Watcher(mosquitto) as watcher:
        assert demo("--fleet", "2", "--mqtt", mosquitto.url) == 0
        assert watcher.bodies("glider-1/telemetry") and watcher.bodies("glider-2/telemetry")
    with pytest.raises(UserError, match="does not answer"):
        demo("--fleet", "2", "--mqtt", mosquitto.url)
