"""Reading the mission, the fence and the rally points, and noticing when they change."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ardusoar_py.link.listen.nearest import nearest_items
from ardusoar_py.link.listen.requests import RETRY_S, ItemRequests
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.mission import Item
from ardusoar_py.model.report import NEVER, Report

RECOUNT_S = 5.0
NEAR_S = 2.0  # How often the items that matter most are read again.
FAR_S = 12.0  # How often the rest are. That leaves time for a few retries within 15 s.
# Items a second. An answer is 50 bytes, and a port at 57,600 baud carries 5,760 a second.
READING_PACE = 40.0
WATCHING_PACE = {mav.MAV_MISSION_TYPE_FENCE: 25.0, mav.MAV_MISSION_TYPE_MISSION: 5.0, mav.MAV_MISSION_TYPE_RALLY: 2.0}
RADIO_SLOWS = 6.0  # A radio has all this done so many times more slowly.
MOST_ITEMS = 5000
HOME_RISEN = 2.0
ABOVE_SEA = (mav.MAV_FRAME_GLOBAL, mav.MAV_FRAME_GLOBAL_INT)


class ItemList:
    """The firmware does not announce a new upload, so items are read again for as long as we fly."""

    def __init__(self, outbox: Outbox, kind: int, by_radio: bool = False) -> None:
        self._slower = RADIO_SLOWS if by_radio else 1.0
        self._outbox = outbox
        self._kind = kind
        self._requests = ItemRequests(outbox, kind)
        self.items: tuple[Item, ...] | None = None
        self._count: int | None = None
        self._read: dict[int, Item] = {}
        self._read_at: dict[int, float] = {}  # This is kept in order, with the oldest first.
        self._above_sea: set[int] = set()
        self._near: list[int] = []
        self._uploading = False
        self._time = self._counted_at = self._ranked_at = NEVER

    def hear(self, message: Message) -> None:
        kind = message.get_type()
        if kind == "MISSION_COUNT":
            self._hear_count(message.count)
        elif kind == "MISSION_ITEM_INT":
            self._hear_item(message)
        elif message.type == mav.MAV_MISSION_DENIED:
            # The firmware refuses every request while someone uploads, so all that we have read is in doubt.
            self._uploading = True
            self._read_at = dict.fromkeys(self._read_at, NEVER)
        elif message.type == mav.MAV_MISSION_ACCEPTED:
            # We share this link with a ground station, which has just finished an upload.
            self._read_at = dict.fromkeys(self._read_at, NEVER)
            self._counted_at = NEVER
        else:
            # We may have asked for an item beyond the end of a shorter list.
            self._counted_at = min(self._counted_at, self._time + RETRY_S - RECOUNT_S)

    def maintain(self, report: Report) -> None:
        self._time = report.time
        unsure = self._count is None or self._uploading
        if self._time - self._counted_at >= (RETRY_S if unsure else RECOUNT_S):
            self._counted_at = self._time
            self._outbox.send(mav.MAVLink_mission_request_list_message(*self._outbox.target, self._kind))
        if unsure or not self._count:
            return
        if self.items is not None and self._time - self._ranked_at >= NEAR_S:
            self._ranked_at = self._time
            self._near = nearest_items(self._kind, self.items, report)
        self._requests.ask(self._time, self._wanted(), self._pace() / self._slower)

    def _pace(self) -> float:
        in_doubt = next(iter(self._read_at.values())) == NEVER
        steady = len(self._read_at) / FAR_S + len(self._near) / NEAR_S
        return READING_PACE if in_doubt else min(steady, WATCHING_PACE[self._kind])

    def _wanted(self) -> Iterator[int]:
        """The items to read, the most urgent first."""
        yield from (index for index in self._near if self._time - self._read_at[index] >= NEAR_S * self._slower)
        yield from (index for index in self._read_at if self.items is not None or index not in self._read)

    def _hear_count(self, count: int) -> None:
        self._uploading = False
        if count != self._count and count <= MOST_ITEMS:
            self._count = count
            self._start_again()

    def _hear_item(self, m: Message) -> None:
        if self._count is None or m.seq >= self._count or abs(m.x) > 90e7 or abs(m.y) > 180e7:
            return
        alt, *values = (value if math.isfinite(value) else 0.0 for value in (m.z, m.param1, m.param2, m.param3))
        item = Item(m.command, m.x / 1e7, m.y / 1e7, alt, *values)
        is_mission = self._kind == mav.MAV_MISSION_TYPE_MISSION
        is_home = is_mission and m.seq == 0
        if self._read.get(m.seq, item) != item and not is_home:
            self._start_again()
        self._requests.answered(m.seq)
        del self._read_at[m.seq]
        self._read_at[m.seq] = self._time
        if is_home and 0 in self._read:
            if abs(self._read[0].alt - alt) < HOME_RISEN:
                return
            self.items = None  # Heights above the sea must be worked out again.
        self._read[m.seq] = item
        if is_mission and m.frame in ABOVE_SEA and (m.x or m.y or alt):
            self._above_sea.add(m.seq)
        self._assemble()

    def _start_again(self) -> None:
        self.items = None
        self._read = {}
        self._read_at = dict.fromkeys(range(self._count or 0), NEVER)
        self._above_sea = set()
        self._near = []
        self._ranked_at = NEVER
        self._assemble()

    def _assemble(self) -> None:
        if self.items is None and len(self._read) == self._count:
            self.items = tuple(map(self._above_home, range(len(self._read))))

    def _above_home(self, index: int) -> Item:
        item = self._read[index]
        return replace(item, alt=item.alt - self._read[0].alt) if index in self._above_sea else item
