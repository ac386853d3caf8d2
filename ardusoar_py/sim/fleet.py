"""Several aircraft under one sky, in lockstep."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ardusoar_py.fleet.member import Member
from ardusoar_py.fleet.topics import encode
from ardusoar_py.model.events import State
from ardusoar_py.model.mission import WAYPOINT
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.simulator import Simulator

EXCHANGE_S = 0.5
# This counts thermals on a square kilometre. With the usual 5 to 9, a lone aircraft hardly needs its motor.
THIN_DAY = 1.5
TOGETHER = 100.0  # Two orbits are together when their centres are within this many metres.


class Pair(NamedTuple):
    """Two aircraft in one thermal, by their numbers."""

    one: int
    other: int
    above: float  # This is the true height of `one` over `other`.
    same_way: bool


def spread_out(simulators: Sequence[Simulator]) -> None:
    """Start them gliding at SOAR_ALT_CUTOFF, evenly spaced along the mission that they share."""
    firmware = simulators[0].firmware
    stops = [
        (index, firmware.frame.to_local(item.lat, item.lon))
        for index, item in enumerate(firmware.mission)
        if index and item.command == WAYPOINT
    ] or [(1, (0.0, 0.0))]
    if len(stops) > 1 and stops[-1][1] == stops[0][1]:
        stops.pop()
    for number, simulator in enumerate(simulators):
        leg, share = divmod(number * len(stops) / len(simulators), 1)
        (_, start) = stops[int(leg) - 1]
        (item, end) = stops[int(leg)]
        north, east = end[0] - start[0], end[1] - start[1]
        place = (start[0] + share * north, start[1] + share * east)
        simulator.start_aloft(place, firmware.parameters["SOAR_ALT_CUTOFF"], math.atan2(east, north), item)


class Fleet:
    """With no `members`, each aircraft flies alone."""

    def __init__(self, flights: Sequence[Flight], members: Sequence[Member] = ()) -> None:
        self.flights = flights
        self.members = members

    @property
    def time(self) -> float:
        return self.flights[0].simulator.time

    def step(self) -> None:
        for flight in self.flights:
            flight.fly(EXCHANGE_S)
        for member in self.members:
            member.exchange(self.time)

    def pairs(self) -> Iterator[Pair]:
        circling = []
        for number, flight in enumerate(self.flights):
            snapshot = flight.companion.snapshot
            simulator = flight.simulator
            sample = snapshot.sample
            orbit = snapshot.orbit
            if sample and orbit and snapshot.state in (State.CIRCLING, State.LEAVING):
                north, east = orbit.north - sample.north, orbit.east - sample.east  # Each has a frame of its own.
                if math.hypot(north, east) < orbit.radius + 30:
                    centre = (simulator.glider.north + north, simulator.glider.east + east)
                    circling.append((number, centre, simulator.glider.alt, orbit.clockwise))
        for one, other in combinations(circling, 2):
            if math.dist(one[1], other[1]) < TOGETHER:
                yield Pair(one[0], other[0], one[2] - other[2], one[3] == other[3])

    def relay(self) -> None:
        """Do a broker's job with no socket: the same bytes reach the same mailboxes, one step later."""
        for sender in self.members:
            for letter in sender.mailbox.collect():
                if letter.leaf == "thermals":
                    payload = encode(letter.body)
                    for member in self.members:
                        if member is not sender:
                            member.mailbox.deliver(sender.callsign.topic(letter.leaf), payload, retained=False)
