"""Judges the service from the simulator's truth, using none of the service's own reckoning."""

import math

from ardusoar_py.control.limits import Limit
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.events import State
from ardusoar_py.model.geo import Point, distance_to_segment
from ardusoar_py.model.mission import LOITER_TIME
from ardusoar_py.model.modes import SOARED_MODES, Mode
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.sim.soak.faults import Computer
from ardusoar_py.sim.soak.orders_seen import moves_aircraft

OVER_CEILING, GREATEST_LOSS, STRONGEST_LIFT = 15.0, 30.0, 5.0
STEP_S = 0.35  # one step of the service's, and one of the simulator's
LOSSY_S = 3.0  # more, when the news of a takeover can be lost
RECOVERY_S = 25.0  # for a service that was cut off or dead to be flying again
LEG_SEEN_S = 5.0  # for the service to see where a leg begins
GIVEN_BACK_S = 4.0  # after a climb by hand, where the aircraft goes is up to the pilot
TURNING_S, GOING_ROUND = 20.0, 3.5  # a search that turns more radians than that, in about that time, is circling
CARRIED_S = 60.0  # for which lift that we could not run from may hold the aircraft above the ceiling


class Broken(Exception):
    """A rule that the service has broken."""


class Referee:
    def __init__(self, simulator: Simulator, computer: Computer) -> None:
        self._simulator, self._firmware, self._computer = simulator, simulator.firmware, computer
        computer.on_send.append(self._judge_command)
        self.absent_at = self.grounded_at = -math.inf  # when the service last could not act, and last might not
        self.orbits, self.highest, self.greatest_loss = 0, -math.inf, 0.0
        self._lossy_at = self._too_strong_at = self._left_at = self._flown_at = self._fast_at = -math.inf
        self._taken: tuple[float, int, Point | None] | None = None  # when, and the mode and target chosen
        self._ours, self._theirs_at = False, -math.inf
        self._best, self._turned, self._item = 0.0, 0.0, (0, 0)
        self._leg: tuple[Point, Point] = ((0.0, 0.0), (0.0, 0.0))
        self._service, self._started_at = computer.companion, -math.inf
        self._inside: dict[str, bool] = {}
        self._by_hand = self._carried = False
        self._index, self._held_since, self._moved_on_at = 0, 0.0, 0.0

    def taken_over(self, fly_to: bool) -> None:
        """Call just after someone else has chosen a mode or a target."""
        firmware = self._firmware
        self._taken = (self._simulator.time, firmware.mode, firmware.target if fly_to else None)
        self._left_at, self._ours = -math.inf, False
        if firmware.mode in SOARED_MODES:
            self._taken = None

    def step(self) -> None:
        firmware, computer, time = self._firmware, self._computer, self._simulator.time
        self._require(firmware.glider.flying, "the aircraft hit the ground")
        if computer.down.lossy or computer.up.lossy:
            self._lossy_at = time
        if self._simulator.updraft > STRONGEST_LIFT:
            self._too_strong_at = time
        if firmware.mode == Mode.THERMAL:  # after a reboot the firmware may find a thermal before we are back
            self.grounded_at = time
        if self._taken:
            self.grounded_at = time
            self._judge_takeover(*self._taken)
        if firmware.index not in (self._index, 1):  # MIS_RESTART shows item 1 until the service puts it right
            self._index, self._held_since, self._moved_on_at = firmware.index, self._moved_on_at, time
        self._turned += (firmware.glider.turn_rate - self._turned / TURNING_S) * self._simulator.dt
        ours = firmware.in_our_orbit
        if ours and not self._ours:
            self.orbits += 1
            self._best, self._inside = -math.inf, {}
            self._fast_at = self._flown_at = time
            if time - self._left_at > min(15, firmware.time - 1):  # a reboot may itself restart the mission
                self._item = (firmware.index, firmware.waypoints_reached)
        self._ours, present = ours, time - self.absent_at > RECOVERY_S
        if ours:
            self._left_at = time
        if ours and present:
            self._judge_orbit(time)
        elif not ours and present and 12 < time - self._left_at < 13:
            on_item = firmware.index == self._item[0] or firmware.waypoints_reached > self._item[1]
            on_item = on_item or self._hold_is_over()
            self._require(on_item, f"the mission left item {self._item[0]} and went on at {firmware.index}")
        if firmware.mode in SOARED_MODES:
            self._by_hand = firmware.mode != Mode.AUTO
        answerable_s = GIVEN_BACK_S if self._by_hand else CARRIED_S
        answerable = time - self._left_at < answerable_s and time - max(self.absent_at, self.grounded_at) > CARRIED_S
        if answerable:
            self._require(not firmware.fence.breached, "the fence was breached")
        self._judge_ceiling(answerable and time - self._too_strong_at > CARRIED_S)
        self._follow_leg()

    def _hold_is_over(self) -> bool:
        """Whether the mission went on from a timed hold to the next item, and no sooner than it should have."""
        firmware, held = self._firmware, self._firmware.mission[self._item[0]]
        long_enough = self._moved_on_at - self._held_since >= held.param1
        return held.command == LOITER_TIME and firmware.index == self._item[0] + 1 and long_enough

    def _follow_leg(self) -> None:
        """Drift is the distance from this line: to the waypoint, from where the service first had the leg to fly."""
        firmware, time = self._firmware, self._simulator.time
        item = firmware.mission[firmware.index]
        waypoint = firmware.frame.to_local(item.lat, item.lon)
        if self._by_hand:  # drift counts from where the climb began
            waypoint = self._leg[1] if self._ours else firmware.position
        if self._computer.companion is not self._service:
            self._service, self._started_at = self._computer.companion, time
        if firmware.mode not in SOARED_MODES and not self._ours:
            self._theirs_at = time
        fresh = min(time - self._started_at, firmware.time) < LEG_SEEN_S
        if waypoint != self._leg[1] or fresh or (time - self._theirs_at < LEG_SEEN_S and not self._ours):
            self._leg = (firmware.position, waypoint)

    def _judge_orbit(self, time: float) -> None:
        firmware, snapshot = self._firmware, self._computer.snapshot
        glider, values, here = firmware.glider, firmware.parameters, firmware.position
        assert snapshot is not None
        if snapshot.state not in (State.STANDBY, State.CRUISE):
            self._flown_at = time
        self._require(time - self._flown_at < 10, "an orbit of ours was left with nobody flying it")
        self._require(firmware.alt > values["SOAR_ALT_MIN"], "circling below SOAR_ALT_MIN")
        for name, distance in (
            ("SOAR_MAX_RADIUS", math.dist(here, firmware.home)),
            ("SOAR_MAX_DRIFT", distance_to_segment(here, *self._leg)),
        ):
            inside = values[name] < 0 or distance <= values[name]
            self._require(inside or not self._inside.get(name), f"carried beyond {name}")
            self._inside[name] = self._inside.get(name) or distance < values[name] - 30

        radius = abs(firmware.radius or values["WP_LOITER_RAD"])
        airspeed = firmware.speed or values["AIRSPEED_CRUISE"]
        if airspeed > values["AIRSPEED_MIN"] * math.hypot(1, airspeed**2 / (G * radius)) ** 0.5 - 0.05:
            self._fast_at = time
        self._require(time - self._fast_at < self._notice_s(time) * 3, "asked for an airspeed below the stall")

        energy = glider.alt + glider.true_airspeed**2 / (2 * G)
        circling = math.dist(here, firmware.target) < 2 * radius + 20 and snapshot.reason is not Limit.CEILING
        circling &= snapshot.state is not State.SEARCHING or abs(self._turned) > GOING_ROUND
        self._best = max(self._best, energy) if circling else energy
        self.greatest_loss = max(self.greatest_loss, self._best - energy)
        self._require(self._best - energy <= GREATEST_LOSS, "circling cost more than 30 m")

    def _judge_ceiling(self, answerable: bool) -> None:
        """Once something else has carried the aircraft too high, we may run to bring it down, but not circle."""
        firmware, snapshot = self._firmware, self._computer.snapshot
        over = firmware.alt - firmware.parameters["SOAR_ALT_MAX"]
        circling = self._ours and snapshot is not None and snapshot.state is State.CIRCLING
        self._carried = (over > OVER_CEILING and not answerable) or (self._carried and over > 0 and not circling)
        if answerable and not self._carried:
            self.highest = max(self.highest, over)
            self._require(over <= OVER_CEILING, "more than 15 m above SOAR_ALT_MAX")

    def _judge_takeover(self, at: float, mode: int, target: Point | None) -> None:
        firmware, time = self._firmware, self._simulator.time
        kept = firmware.mode == mode and (target is None or math.dist(target, firmware.target) < 1)
        if not kept and time - at > 5:
            # A command already on its way is put right, unless the news of what it undid was lost.
            self._require(at - max(self._lossy_at, self.absent_at) < 5, "a takeover was undone")
            self._taken = None

    def _judge_command(self, m: Message) -> None:
        if self._taken is None or not moves_aircraft(m):
            return
        (at, mode, _), time = self._taken, self._simulator.time
        command = getattr(m, "command", None)
        puts_back = command == mav.MAV_CMD_DO_SET_MODE and m.param2 == mode
        puts_back |= command == mav.MAV_CMD_DO_REPOSITION and m.param3 == 0 and mode == Mode.GUIDED
        if not (puts_back or self._ours or self._firmware.mode != mode):
            self._require(time - at <= self._notice_s(time), f"sent {m} after a takeover")

    def _notice_s(self, time: float) -> float:
        lost = time - max(self._lossy_at, self.absent_at) < LOSSY_S
        return STEP_S + self._computer.down.delay + (LOSSY_S if lost else 0.0)

    def _require(self, kept: object, rule: str) -> None:
        if not kept:
            raise Broken(f"{self._simulator.time:.1f} s: {rule}")
