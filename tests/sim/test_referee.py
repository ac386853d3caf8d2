"""For each of the referee's rules, a flight that breaks it on purpose. No service flies these: the test does."""

from contextlib import nullcontext
from dataclasses import replace

import pytest

from ardusoar_py.companion import Options
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import Snapshot, State
from ardusoar_py.model.fence import EXCLUDE_CIRCLE, EXCLUDE_POLYGON, INCLUDE_POLYGON
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.mission import LAND, LAND_START, LOITER_TIME, Item
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.plan import HOME, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak import excuses
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.referee import Broken, Referee
from ardusoar_py.sim.soak.survey import Zones

LIMITS = {
    "SOAR_ALT_MIN": 80,
    "SOAR_ALT_CUTOFF": 150,
    "SOAR_ALT_MAX": 200,
    "SOAR_MAX_DRIFT": 200,
    "SOAR_MAX_RADIUS": 600,
}
LIMITS |= {"FENCE_ENABLE": 1, "FENCE_TYPE": 2, "FENCE_RADIUS": 900, "FENCE_ACTION": 0, "WP_LOITER_RAD": 25}


MISSION = circuit(((2000, 0), (2000, 500)), 150)


class Dummy(Computer):
    """Says whatever state the test gives it."""

    snapshot = Snapshot(0, State.CRUISE, "")


class Puppet:
    """Circles under power at 150 m, on a leg that runs north from home."""

    def __init__(self, mission=MISSION, options=None):
        self.simulator = Simulator(AIRFRAMES["sitl"], None, LIMITS, mission, script=None)
        self.firmware = self.simulator.firmware
        self.computer = Dummy(options or Options())
        self.referee = Referee(self.simulator, self.computer)
        self.firmware.switch = Switch.LOW
        self.simulator.start_aloft((0, 0), 150)
        self.fly(20)
        self.circle()
        self.fly(10)

    def circle(self, state=State.CIRCLING):
        self.firmware.set_mode(Mode.LOITER, Reason.SCRIPT)
        self.computer.snapshot = Snapshot(0, state, "")

    def set(self, **values):
        for name, value in values.items():
            self.referee.owner_sets(name, value)

    def borrow(self, **values):
        self.firmware.parameters.update(values)

    def hold_motor(self, seconds):
        self.firmware.motor_held_until = self.firmware.time + seconds

    def stall(self):
        glider = self.simulator.glider
        glider.airframe = replace(glider.airframe, stall=12)

    def pond(self, spare):
        """An exclusion zone that the circle misses by about that much."""
        north, east = self.firmware.target
        self.firmware.fence_items = [Item(EXCLUDE_CIRCLE, *HOME.to_global(north, east + 127 + spare), 0, 100)]
        self.set(FENCE_TYPE=4)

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
    "below SOAR_ALT_MIN": lambda p: p.set(SOAR_ALT_MIN=160),
    "beyond SOAR_MAX_RADIUS": lambda p: p.aim(700),
    "beyond SOAR_MAX_DRIFT": lambda p: p.aim(200, 250),
    "below the stall": lambda p: p.borrow(AIRSPEED_CRUISE=8, WP_LOITER_RAD=10),
    "cost more than 30 m": lambda p: p.aim(alt=110),
    "above SOAR_ALT_MAX": lambda p: p.aim(alt=225),
    "within ASOAR_FENCE_GAP": lambda p: p.pond(spare=15),
    "way back came within the fence's margin": lambda p: (p.set(FENCE_RADIUS=500, FENCE_MARGIN=50), p.hand_back()),
    "margin of FENCE_ALT_MAX": lambda p: (p.set(FENCE_TYPE=1, FENCE_ALT_MAX=190, FENCE_MARGIN=20), p.aim(alt=175)),
    "margin of FENCE_ALT_MIN": lambda p: (p.set(FENCE_TYPE=8, FENCE_ALT_MIN=120, FENCE_MARGIN=20), p.aim(alt=135)),
    "stalled in our orbit": lambda p: p.stall(),
    "stalled as we handed back": lambda p: (p.hand_back(), p.fly(2), p.stall()),
    "stalled as we stopped the motor": lambda p: (p.hand_back(), p.fly(9), p.borrow(SOAR_ALT_CUTOFF=90), p.stall()),
    "motor was still held": lambda p: (p.hand_back(), p.hold_motor(3)),
    "WP_RADIUS is 7, not 50": lambda p: (p.borrow(WP_RADIUS=7), p.hand_back()),
    "SOAR_ALT_CUTOFF is 90": lambda p: (p.hand_back(), p.fly(2), p.borrow(SOAR_ALT_CUTOFF=90)),
    "SOAR_CRSE_ARSPD is 12, not 0": lambda p: (p.borrow(SOAR_CRSE_ARSPD=12), p.take_over()),
    "saved over the owner's: THR_MAX is 0": lambda p: p.simulator.set_parameter("THR_MAX", 0),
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
    lambda p: p.pond(spare=30),
    lambda p: (p.hand_back(), p.fly(2), p.borrow(SOAR_ALT_CUTOFF=90), p.fly(2), p.borrow(SOAR_ALT_CUTOFF=150)),
    lambda p: (p.set(FENCE_TYPE=9, FENCE_ALT_MIN=120, FENCE_ALT_MAX=180, FENCE_MARGIN=20), p.aim(alt=155)),
    lambda p: (p.hand_back(), p.hold_motor(1)),
    lambda p: (p.borrow(SOAR_CRSE_ARSPD=12), p.hand_back()),
    lambda p: (p.borrow(SIM_RC_FAIL=1), p.hand_back()),
    lambda p: (p.take_over(), p.stall(), p.fly(1), setattr(p.simulator.glider, "airframe", AIRFRAMES["sitl"])),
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
            puppet.set(SOAR_MAX_RADIUS=-1, FENCE_RADIUS=2000)
            puppet.fly(1)
        return puppet.firmware.alt

    assert sink(straight=True) < 115
    with pytest.raises(Broken, match="cost more than 30 m"):
        sink(straight=False)


def test_a_search_may_lose_30_m_to_sinking_air_unless_it_is_the_glide_home():
    def search(north, home_alt):
        puppet = Puppet(options=Options(parameters={"ASOAR_HOME_ALT": home_alt}))
        puppet.set(SOAR_MAX_RADIUS=-1)
        puppet.aim(north)
        puppet.fly(5)
        puppet.hold_motor(60)
        puppet.circle(State.SEARCHING)
        puppet.simulator.sky = Sky(Weather(sink=3))
        puppet.fly(9)
        return puppet

    search(north=0, home_alt=20).fly(3)
    for puppet in (search(north=0, home_alt=0), search(north=700, home_alt=20)):
        with pytest.raises(Broken, match="a search lost 30 m more than in still air"):
            puppet.fly(3)


def test_drift_is_not_forgiven_by_a_second_orbit_or_a_cut_in_the_link():
    puppet = Puppet()
    puppet.aim(200, 140)
    puppet.fly(40)
    puppet.referee.excuses.grant(excuses.CUT_LINK)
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
    "rule", ["beyond SOAR_MAX_DRIFT", "above SOAR_ALT_MAX", "within ASOAR_FENCE_GAP", "after a takeover"]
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
        for item in (1, 2, 3):  # It goes by way of a restart.
            puppet.hand_back(item)
            puppet.fly(1)
        puppet.fly(20)

    end_after_30_s(28)
    with pytest.raises(Broken, match="left item 2"):
        end_after_30_s(35)


def test_after_a_hold_is_over_the_next_item_must_be_resumed():
    def circle_again_and_go_on_at(last):
        puppet = Puppet()
        puppet.firmware.mission[2] = replace(puppet.firmware.mission[2], command=LOITER_TIME, param1=20)
        puppet.hand_back(3)
        puppet.fly(1)
        puppet.circle()
        puppet.fly(3)
        for item in (2, last):  # A restart in the air passes over the take-off.
            puppet.hand_back(item)
            puppet.fly(1)
        puppet.fly(20)

    circle_again_and_go_on_at(3)
    with pytest.raises(Broken, match="left item 3 and went on at 2"):
        circle_again_and_go_on_at(2)


@pytest.mark.parametrize("then", ["circles", "comes down and goes up again"])
def test_an_aircraft_that_went_too_high_while_we_stood_by_may_only_be_run_down(then):
    puppet = Puppet()
    puppet.circle(State.DUCKING)
    with puppet.referee.excuses.during(excuses.PILOT):
        puppet.aim(alt=225)
        puppet.fly(10)
    puppet.fly(90)
    if then == "circles":
        puppet.computer.snapshot = Snapshot(0, State.CIRCLING, "")
    else:
        puppet.aim(alt=198)
        puppet.fly(60)
        puppet.aim(alt=225)
    with pytest.raises(Broken, match="above SOAR_ALT_MAX"):
        puppet.fly(40)


@pytest.mark.parametrize(
    ("excuse", "rule", "seconds"),
    [
        (excuses.CUT_LINK, "below SOAR_ALT_MIN", 3),
        (excuses.DEATH, "below SOAR_ALT_MIN", 6),
        (excuses.FENCE_EDIT, "within ASOAR_FENCE_GAP", 16),
        (excuses.FENCE_EDIT, "below SOAR_ALT_MIN", 0),
        (excuses.PILOT, "within ASOAR_FENCE_GAP", 0),
        (excuses.SENSOR_LOST, "below SOAR_ALT_MIN", 0),
        (excuses.DEATH, "stalled in our orbit", 0),
    ],
)
def test_a_fault_excuses_only_what_it_must_and_no_longer(excuse, rule, seconds):
    puppet = Puppet()
    puppet.referee.excuses.grant(excuse)
    if "FENCE" in rule:
        puppet.pond(spare=-60)
    else:
        FAULTS[rule](puppet)
    puppet.fly(seconds)
    with pytest.raises(Broken, match=rule):
        puppet.fly(1)


def test_an_orbit_begun_after_a_restart_has_no_excuse():
    puppet = Puppet()
    puppet.hand_back()
    puppet.referee.excuses.grant(excuses.DEATH)
    puppet.fly(2)
    puppet.set(SOAR_ALT_MIN=160)
    puppet.circle()
    with pytest.raises(Broken, match="below SOAR_ALT_MIN"):
        puppet.fly(1)


def test_a_stall_at_a_cruise_speed_of_ours_is_ours():
    def stall_at(airspeed):
        puppet = Puppet()
        puppet.firmware.switch = Switch.MIDDLE
        puppet.hand_back()
        puppet.borrow(SOAR_CRSE_ARSPD=airspeed)
        puppet.fly(10)
        puppet.stall()
        puppet.fly(1)
        return puppet.simulator.glider.stalls

    assert stall_at(0) == 1
    with pytest.raises(Broken, match="stalled at the cruise speed that we chose"):
        stall_at(8)


def test_a_landing_is_left_alone():
    def lands_at(north, *marks):
        return [*circuit(((600, 0),), 150)[:3], *marks, Item(LAND, *HOME.to_global(north, 0))]

    puppet = Puppet(lands_at(2150))
    puppet.aim(alt=165)
    puppet.fly(30)
    puppet.aim(alt=200)
    with pytest.raises(Broken, match="too high to land"):
        puppet.fly(30)

    puppet = Puppet(lands_at(5000, Item(LAND_START)))
    puppet.hand_back(item=3)
    puppet.circle()
    with pytest.raises(Broken, match="soaring on the approach"):
        puppet.fly(5)


@pytest.mark.parametrize(
    ("place", "clearance"), [(50 + 50j, 50), (250 + 80j, 20), (130 + 140j, -30), (-30 - 40j, -50), (20 + 250j, 20)]
)
def test_the_referees_own_geometry_on_a_notched_polygon_over_the_date_line(place, clearance):
    field = Frame(-17, 179.9995)
    corners = ((0, 0), (300, 0), (300, 100), (100, 100), (100, 300), (0, 300))
    for command, side in ((INCLUDE_POLYGON, 1), (EXCLUDE_POLYGON, -1)):
        zones = Zones([Item(command, *field.to_global(*corner), 0, 6) for corner in corners], field.lat, field.lon)
        assert zones.clearance(place) == pytest.approx(side * clearance)


def test_a_hold_from_an_orbit_too_brief_to_see_must_still_lapse():
    def hold(seconds):
        puppet = Puppet()
        puppet.hand_back()
        puppet.fly(5)
        puppet.hold_motor(seconds)
        puppet.fly(5)

    hold(1.2)
    with pytest.raises(Broken, match="motor was still held"):
        hold(2)


def test_a_loan_taken_as_the_service_stops_standing_by_must_still_be_short():
    def borrow(seconds):
        puppet = Puppet()
        puppet.hand_back()
        puppet.computer.snapshot = Snapshot(0, State.STANDBY, "")
        puppet.fly(10)
        puppet.computer.snapshot = Snapshot(0, State.CRUISE, "")
        puppet.borrow(SOAR_ALT_CUTOFF=90)
        puppet.fly(seconds)

    borrow(2)
    with pytest.raises(Broken, match="SOAR_ALT_CUTOFF is 90"):
        borrow(3)


@pytest.mark.parametrize("name", ["SOAR_ALT_CUTOFF", "SOAR_CRSE_ARSPD"])
def test_by_hand_any_loan_between_orbits_must_be_short(name):
    puppet = Puppet()
    puppet.firmware.set_mode(Mode.FBWB, Reason.PILOT)
    puppet.fly(2)
    puppet.firmware.parameters[name] = 12
    puppet.fly(2)
    with pytest.raises(Broken, match=f"{name} is 12"):
        puppet.fly(1)


@pytest.mark.parametrize(("item", "calm_s", "excused"), [(4, 8, True), (4, 0, False), (2, 8, False)])
def test_only_new_lift_that_is_met_on_the_approach_may_pass_the_ceiling(item, calm_s, excused):
    puppet = Puppet([*circuit(((2000, 0),), 150)[:3], Item(LAND_START), Item(LAND, *HOME.to_global(9000, 0))])
    puppet.hand_back(item)
    puppet.referee._rules = [puppet.referee.heights.step]
    puppet.fly(calm_s)
    puppet.simulator.glider.alt = 220
    with nullcontext() if excused else pytest.raises(Broken, match="above SOAR_ALT_MAX"):
        puppet.fly(1)


def test_a_short_loan_has_half_a_second_to_come_back_after_a_change_of_mode():
    puppet = Puppet()
    puppet.hand_back()
    puppet.fly(2)
    puppet.borrow(SOAR_ALT_CUTOFF=90)
    puppet.fly(1)
    began = puppet.simulator.time
    with pytest.raises(Broken, match="SOAR_ALT_CUTOFF is 90"):
        puppet.take_over()
    assert puppet.simulator.time - began == pytest.approx(0.55, abs=0.1)
