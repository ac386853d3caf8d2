"""Random event sequences against the state machine alone, and against the whole companion under a referee."""

import math
import random

import pytest

from ardusoar_py.control.climb import Climb
from ardusoar_py.control.conditions import Facts
from ardusoar_py.control.controller import Controller
from ardusoar_py.control.guard import GuardedStrategy
from ardusoar_py.control.instruments import Instruments
from ardusoar_py.control.limits import heights
from ardusoar_py.control.wing import Wing
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.model.events import Kind
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.model.orders import Control, Cruise, HandBack, Leave, Orbit, Search
from ardusoar_py.model.report import Aircraft, Failsafes, Place, Radio, Report, Sensors, Sent, Sighting
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.soak.random_flight import RandomFlight
from ardusoar_py.sim.soak.referee import Broken

LIMITS = {"SOAR_ALT_MIN": 50, "SOAR_ALT_MAX": 250, "SOAR_MAX_RADIUS": 500, "AIRSPEED_MIN": 8, "AIRSPEED_CRUISE": 10}
VETOES = ({"failsafes": Failsafes(critical=True)}, {"sensors": Sensors()}, {"radio": Radio(Switch.HIGH)})


class Wild(Strategy):
    """Wants anything at all, and now and then answers nonsense."""

    nonsense = 0.001

    def __init__(self, settings):
        super().__init__(settings)
        self._draw, self._orbit, self._searching = None, None, False

    def observe(self, now):
        draw = self._draw = self._draw or random.Random(now.sample.time)
        if self._orbit is None or draw.random() < 0.02:
            north, east = (at + draw.gauss(0, draw.choice((10, 150))) for at in now.sample.position)
            self._orbit = Orbit(north, east, draw.uniform(1, 80), draw.random() < 0.5, draw.uniform(1, 16))
            self._searching = draw.random() < 0.3

    def cruise(self, now):
        if self._searching:
            return Search(self._orbit)
        return self._orbit if self._draw.random() < 0.2 else Cruise(self._draw.uniform(-5, 60))

    def circle(self, now):
        if self._draw.random() < self.nonsense:
            return self._draw.choice((None, Orbit(math.nan, 0, 20), Orbit(0, 0, 20, airspeed=math.inf)))
        return Leave("bored", self._draw.random() < 0.5) if self._draw.random() < 0.005 else self._orbit


class Sane(Wild):
    nonsense = 0


@pytest.mark.parametrize("seed", range(12))
def test_state_machine_keeps_the_rules(seed):
    draw, events, settings = random.Random(seed), [], Settings(LIMITS)
    strategy = GuardedStrategy(Wild, settings, events.append, None)
    wing = Wing(settings, events.append)
    controller = Controller(settings, strategy, wing, events.append)
    instruments = Instruments(settings, "autopilot", events.append)
    sound = Report(
        aircraft=Aircraft(parameters_read=True, armed=True, flying=True),
        sensors=Sensors(True, True, True, False, True, True),
        place=Place(home=(0, 0)),
        radio=Radio(Switch.MIDDLE),
    )
    mode, control, changes = Mode.AUTO, Control.MISSION, 0
    north, alt, climb, veto, order, hands_off_until, seen = 0.0, 150.0, 0.0, None, None, 0.0, set()

    def change(*to):
        nonlocal mode, control, changes
        mode, control, changes = *to, changes + 1

    for step in range(3000):
        time, refused, luck, flying_it = step / 5, False, draw.random(), isinstance(order, Orbit)
        if luck < 0.003 and control is not Control.MISSION:
            change(Mode.AUTO, Control.MISSION)
            hands_off_until = time + 30 if flying_it else hands_off_until
        elif luck < 0.006:
            change(draw.choice((Mode.FBWA, Mode.GUIDED, Mode.LOITER, Mode.RTL)), Control.OTHER)
        elif luck < 0.0065 and flying_it:
            refused = True
        elif luck < 0.008:
            change(Mode.GUIDED, Control.OURS if not flying_it else Control.UNSURE)
        elif luck < 0.5 and flying_it and control is not Control.OURS:
            change(Mode.GUIDED, Control.OURS)
        elif (luck < 0.5 and isinstance(order, HandBack)) or (luck < 0.05 and order is None):
            change(Mode.AUTO, Control.MISSION)
        if draw.random() < (0.05 if veto else 0.004):
            veto = None if veto else draw.choice(VETOES)
        climb = min(4.0, max(-3.0, climb + draw.gauss((150 - alt) / 5000, 0.2)))
        north, alt = 520 * math.sin(step / 300), alt + climb / 5
        report = sound._replace(time=time, seen=Sighting(time, mode, changes), sent=Sent(entry_refused=refused))
        report = report._replace(**veto or {})
        sample = Sample(time, north, 0, alt, 10, 0, climb, 10, 10, amsl=alt)
        wing.watch(sample, soaring=True)
        now = instruments.read(sample, report) if draw.random() < 0.9 else None
        if now:
            strategy.observe(now)
        order = controller.step(Facts(report, settings, control), now)
        seen.add(type(order))

        if control is Control.OTHER:
            assert order is None
        if veto:
            assert order is None or isinstance(order, HandBack)
        if control is Control.OURS:
            assert isinstance(order, Orbit | HandBack)
        if isinstance(order, Cruise):
            assert order.airspeed is None or 8 <= order.airspeed <= 22
        if isinstance(order, Orbit):
            assert flying_it or (control is Control.MISSION and time >= hands_off_until)
            load = math.hypot(1, order.airspeed**2 / (9.80665 * order.radius))
            assert 8 * math.sqrt(load) - 1e-6 <= order.airspeed <= 22
            assert math.hypot(*order.centre) + order.radius < 500
            assert not now or (alt > 50 and (alt < 265 or controller.reason == "ceiling"))
    marks = [event.kind for event in events if event.kind in (Kind.ENTER, Kind.EXIT)]
    assert marks == ([Kind.ENTER, Kind.EXIT] * len(marks))[: len(marks)]
    assert {Orbit, HandBack, Cruise} <= seen
    assert not [event for event in events if "Control fault" in event.text]


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 7, 8])
def test_companion_keeps_the_rules_under_a_hail_of_faults(seed):
    flight = RandomFlight(seed, f"{__name__}:Sane", calm_s=30)
    flight.fly(300)
    assert flight.referee.orbits


def test_it_keeps_them_from_the_ground_and_with_no_pitot():
    flights = [RandomFlight(seed, "buzzard", calm_s=90, first_flight=True) for seed in range(3)]
    for flight in flights:
        flight.fly(300)
    assert sum(flight.referee.orbits for flight in flights)


@pytest.mark.parametrize(
    ("owner", "name", "value", "rule"),
    [
        (heights, "near_floor", lambda *_: False, "SOAR_ALT_MIN"),
        (Climb, "sinking", lambda *_: False, "30 m"),
    ],
)
def test_referee_sees_a_rule_taken_out(monkeypatch, owner, name, value, rule):
    monkeypatch.setattr(owner, name, value)
    with pytest.raises(Broken, match=rule):
        for seed in range(5):
            RandomFlight(seed, "scenarios.strategies:Stubborn", calm_s=1e9).fly(300)


def test_noise_on_the_link_is_not_taken_for_an_edit_of_the_mission():
    flight = RandomFlight(29, f"{__name__}:Sane", calm_s=1e9)
    flight.fly(20)
    said = len(flight.computer.events)
    flight.computer.down.noise = 0.01
    flight.fly(40)
    assert [event.text for event in flight.computer.events[said:] if "reading" in event.text] == []


@pytest.mark.parametrize(("lost_before", "is_over"), [(0, False), (12, True)])
def test_a_circle_that_follows_straight_on_from_another_shares_its_30_m(lost_before, is_over):
    def at(alt):
        return Sample(0, 0, 0, alt, 10, 0, 0, 10, 10)

    climb = Climb(at(200), Climb(at(200 + lost_before)))
    now = Situation(at(185), None, None, None, 0, 60, None, sink=1.0)
    climb.follow(now, Orbit(0, 20, 20))
    assert climb.sinking(now) == is_over
