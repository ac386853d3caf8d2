"""Control's rules for a shared thermal, against strategies that know nothing of them."""

import json

import pytest
from scenarios.strategies import THERMAL, Remembering, flying

from ardusoar_py.fleet.member import Member
from ardusoar_py.fleet.topics import Callsign
from ardusoar_py.model.events import State
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.plan import HOME, HOME_AMSL


class Other:
    """An aircraft in SITL's thermal, which keeps `above` us."""

    def __init__(self, rig, above, clockwise=True, circling_s=100):
        self.rig, self.above, self.clockwise, self.circling_s = rig, above, clockwise, circling_s
        self.member = Member(rig.computer.companion, Callsign("me"))

    def fly(self, seconds, until=lambda: False):
        lat, lon = HOME.to_global(*THERMAL)
        for second in range(seconds):
            body = {"lat": lat, "lon": lon, "amsl": HOME_AMSL + self.rig.fix.alt + self.above, "climb": 0}
            body |= {"circling": True, "clockwise": self.clockwise, "circling_s": self.circling_s, "orbit_radius": 20}
            body |= {
                "strength": 2,
                "radius": 80,
                "drift_north": 0,
                "drift_east": 0,
                "lean_north": 0,
                "lean_east": 0,
                "age_s": 0,
            }
            self.member.mailbox.deliver(Callsign("other").topic("thermals"), json.dumps(body).encode(), False)
            self.member.exchange(second)
            self.rig.fly(1)
            self.circling_s += 1
            if until():
                return True
        return False


def turn(rig):
    """1 for clockwise."""
    rolls = []
    for _ in range(6):
        rig.other.fly(1)
        rolls.append(rig.computer.snapshot.sample.roll)
    return 1 if sum(rolls) > 1 else -1 if sum(rolls) < -1 else 0


def test_it_turns_the_way_of_the_first_there_and_gives_way_to_it(rig):
    rig.launch().fly(3)
    rig.other = other = Other(rig, above=70, clockwise=False)  # The strategy asks for clockwise.
    assert other.fly(150, lambda: rig.state is State.CIRCLING), rig.said()
    other.fly(15)
    assert turn(rig) == -1
    other.above = 25
    assert other.fly(4, lambda: rig.station.mode == Mode.AUTO)
    other.fly(1)
    assert rig.exits() == ["traffic"]


@pytest.mark.parametrize("above", [-29, 0, 29])
def test_it_does_not_join_at_anothers_height(embedded_rig, above):
    rig = embedded_rig.launch(aloft=110)
    rig.fly(3)
    assert not Other(rig, above).fly(40, lambda: rig.state is State.ENTERING or rig.state is State.CIRCLING)
    assert rig.fix.north < THERMAL[0] - 30  # It flew through.


def test_it_turns_back_on_the_way_in(embedded_rig):
    rig = embedded_rig.launch(options=flying(Remembering), route=((100, 100), (-630, -760), (0, -760)), aloft=150)
    rig.wait(lambda: rig.state is State.CIRCLING, 30)
    assert Other(rig, above=-10).fly(40, rig.exits)
    assert rig.exits() == ["traffic"] and rig.fix.north > THERMAL[0] + 60


def test_the_first_there_keeps_its_place_and_its_turn(embedded_rig):
    rig = embedded_rig.launch().circle(15)
    rig.other = Other(rig, above=5, clockwise=False, circling_s=0)
    rig.other.fly(10)
    assert (rig.exits(), turn(rig)) == ([], 1)


def test_two_that_arrive_together_both_give_way(embedded_rig):
    rig = embedded_rig.launch().circle(6)
    assert Other(rig, above=5, circling_s=5).fly(5, rig.exits)


def test_an_aircraft_that_falls_silent_is_forgotten(embedded_rig):
    rig = embedded_rig.launch()
    rig.fly(3)
    Other(rig, above=-15).fly(1)
    rig.circle()
