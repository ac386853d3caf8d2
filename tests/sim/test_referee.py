"""For each of the referee's rules, a flight that breaks it on purpose. No service flies these: the test does."""

from dataclasses import replace

import pytest

from ardusoar_py.companion import Options
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import Snapshot, State
from ardusoar_py.model.mission import LOITER_TIME
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.referee import Broken, Referee

LIMITS = {
    "SOAR_ALT_MIN": 80,
    "SOAR_ALT_CUTOFF": 150,
    "SOAR_ALT_MAX": 200,
    "SOAR_MAX_DRIFT": 200,
    "SOAR_MAX_RADIUS": 600,
}
LIMITS |= {"FENCE_ENABLE": 1, "FENCE_TYPE": 2, "FENCE_RADIUS": 900, "FENCE_ACTION": 0, "WP_LOITER_RAD": 25}


class Puppet:
    """Circles under power at 150 m, on a leg that runs north from home."""

    def __init__(self):
        self.simulator = Simulator(AIRFRAMES["sitl"], None, LIMITS, circuit(((2000, 0), (2000, 500)), 150), script=None)
        self.firmware, self.computer = self.simulator.firmware, Computer(Options())
        self.referee = Referee(self.simulator, self.computer)
        self.firmware.switch = Switch.LOW
        self.simulator.start_aloft((0, 0), 150)
        self.fly(20)
        self.circle()
        self.fly(10)

    def circle(self, state=State.CIRCLING):
        self.firmware.set_mode(Mode.LOITER, Reason.SCRIPT)
        self.computer.companion.core.snapshot = Snapshot(0, state, "")

    def fly(self, seconds):
        for _ in range(seconds * 10):
            self.simulator.step()
            self.referee.step()

    def aim(self, north=None, east=0, alt=None):
        self.firmware.target = self.firmware.target if north is None else (north, east)
        self.firmware.target_alt = alt or self.firmware.target_alt

    def take_over(self):
        self.firmware.set_mode(Mode.RTL, Reason.GROUND)
        self.referee.taken_over(fly_to=False)
        self.fly(2)

    def hand_back(self, item=2):
        self.firmware.set_mode(Mode.AUTO, Reason.SCRIPT)
        self.firmware.set_item(item)

    def order_auto(self):
        self.computer._send(mav.MAVLink_command_long_message(1, 1, mav.MAV_CMD_DO_SET_MODE, 0, 1, 10, 0, 0, 0, 0, 0))


FAULTS = {
    "hit the ground": lambda p: setattr(p.firmware.glider, "alt", -1),
    "nobody flying it": lambda p: p.circle(State.STANDBY),
    "below SOAR_ALT_MIN": lambda p: p.firmware.parameters.update(SOAR_ALT_MIN=160),
    "beyond SOAR_MAX_RADIUS": lambda p: p.aim(700),
    "beyond SOAR_MAX_DRIFT": lambda p: p.aim(200, 250),
    "below the stall": lambda p: p.firmware.parameters.update(AIRSPEED_CRUISE=8, WP_LOITER_RAD=10),
    "cost more than 30 m": lambda p: p.aim(alt=110),
    "above SOAR_ALT_MAX": lambda p: p.aim(alt=225),
    "fence was breached": lambda p: p.firmware.parameters.update(FENCE_RADIUS=100),
    "left item 2 and went on at 3": lambda p: p.hand_back(item=3),
    "takeover was undone": lambda p: (p.take_over(), p.hand_back()),
    "after a takeover": lambda p: (p.take_over(), p.order_auto()),
}
NEAR_MISSES = (
    lambda p: p.aim(540),
    lambda p: p.aim(200, 150),
    lambda p: p.aim(alt=130),
    lambda p: p.aim(alt=210),
    lambda p: p.hand_back(),
    lambda p: p.take_over(),
)


@pytest.mark.parametrize("rule", FAULTS)
def test_each_fault_is_caught(rule):
    puppet = Puppet()
    with pytest.raises(Broken, match=rule):
        FAULTS[rule](puppet)
        puppet.fly(70)


@pytest.mark.parametrize("act", NEAR_MISSES)
def test_a_near_miss_is_no_fault(act):
    puppet = Puppet()
    act(puppet)
    puppet.fly(70)
    assert puppet.referee.orbits == 1


def test_a_search_may_lose_height_only_while_it_goes_somewhere():
    def sink(straight):
        puppet = Puppet()
        puppet.circle(State.SEARCHING)
        for second in range(70):
            puppet.aim(puppet.firmware.position[0] + 60 if straight else None, alt=110 if second >= 25 else 150)
            puppet.firmware.parameters.update(SOAR_MAX_RADIUS=-1, FENCE_RADIUS=2000)
            puppet.fly(1)
        return puppet.firmware.alt

    assert sink(straight=True) < 115
    with pytest.raises(Broken, match="cost more than 30 m"):
        sink(straight=False)


def test_drift_is_not_forgiven_by_a_second_orbit_or_a_cut_in_the_link():
    puppet = Puppet()
    puppet.aim(200, 140)
    puppet.fly(40)
    puppet.referee.absent_at = puppet.simulator.time
    puppet.hand_back()
    puppet.fly(1)
    puppet.circle()
    puppet.fly(30)
    puppet.aim(200, 250)
    with pytest.raises(Broken, match="SOAR_MAX_DRIFT"):
        puppet.fly(40)


def test_drift_is_measured_afresh_by_a_restarted_service():
    puppet = Puppet()
    puppet.aim(200, 140)
    puppet.fly(40)
    puppet.computer.start()
    puppet.circle()
    puppet.fly(10)
    puppet.aim(200, 250)
    puppet.fly(40)
    puppet.aim(200, 420)
    with pytest.raises(Broken, match="SOAR_MAX_DRIFT"):
        puppet.fly(40)


@pytest.mark.parametrize(
    "rule", ["beyond SOAR_MAX_DRIFT", "above SOAR_ALT_MAX", "fence was breached", "after a takeover"]
)
def test_a_climb_by_hand_is_held_to_the_same_rules(rule):
    puppet = Puppet()
    puppet.firmware.set_mode(Mode.CRUISE, Reason.PILOT)
    puppet.fly(1)
    puppet.circle()
    with pytest.raises(Broken, match=rule):
        FAULTS[rule](puppet)
        puppet.fly(70)


def test_a_timed_hold_may_be_ended_on_time_and_no_sooner():
    def end_after_30_s(seconds):
        puppet = Puppet()
        puppet.firmware.mission[2] = replace(puppet.firmware.mission[2], command=LOITER_TIME, param1=seconds)
        for item in (1, 2, 3):  # by way of a restart
            puppet.hand_back(item)
            puppet.fly(1)
        puppet.fly(20)

    end_after_30_s(28)
    with pytest.raises(Broken, match="left item 2"):
        end_after_30_s(35)


@pytest.mark.parametrize("then", ["circles", "comes down and goes up again"])
def test_an_aircraft_that_went_too_high_while_we_stood_by_may_only_be_run_down(then):
    puppet = Puppet()
    puppet.circle(State.DUCKING)
    puppet.referee.grounded_at = puppet.simulator.time
    puppet.aim(alt=225)
    puppet.fly(100)
    if then == "circles":
        puppet.computer.companion.core.snapshot = Snapshot(0, State.CIRCLING, "")
    else:
        puppet.aim(alt=198)
        puppet.fly(60)
        puppet.aim(alt=225)
    with pytest.raises(Broken, match="above SOAR_ALT_MAX"):
        puppet.fly(40)
