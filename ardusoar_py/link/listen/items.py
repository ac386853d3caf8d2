"""Reading the mission, the fence and the rally points, and noticing when they change."""

import math
from dataclasses import replace

from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.mission import Item

RETRY_S = 0.7
AT_ONCE = 8
RECOUNT_S = 5.0
REFRESH_S = 1.0
MOST_ITEMS = 5000
HOME_RISEN = 2.0
ABOVE_SEA = (mav.MAV_FRAME_GLOBAL, mav.MAV_FRAME_GLOBAL_INT)


class ItemList:
    """The firmware does not announce a new upload, so items are read again in turn for as long as we fly."""

    def __init__(self, outbox: Outbox, kind: int) -> None:
        self._outbox, self._kind = outbox, kind
        self.items: tuple[Item, ...] | None = None
        self._count: int | None = None
        self._read: dict[int, Item] = {}
        self._above_sea: set[int] = set()
        self._asked: dict[int, float] = {}
        self._counted = self._refreshed = -math.inf
        self._turn = 0

    def hear_count(self, count: int) -> None:
        if count != self._count and count <= MOST_ITEMS:
            self._count = count
            self._start_again()

    def hear_item(self, m: Message) -> None:
        if self._count is None or m.seq >= self._count or abs(m.x) > 90e7 or abs(m.y) > 180e7:
            return
        alt, *values = (value if math.isfinite(value) else 0.0 for value in (m.z, m.param1, m.param2, m.param3))
        item = Item(m.command, m.x / 1e7, m.y / 1e7, alt, *values)
        is_home = m.seq == 0 and self._kind == mav.MAV_MISSION_TYPE_MISSION
        if self._read.get(m.seq, item) != item and not is_home:
            self._start_again()
        if is_home and 0 in self._read:
            if abs(self._read[0].alt - alt) < HOME_RISEN:
                return
            self.items = None  # heights above the sea must be worked out again
        self._read[m.seq] = item
        if m.frame in ABOVE_SEA and (m.x or m.y or alt) and self._kind == mav.MAV_MISSION_TYPE_MISSION:
            self._above_sea.add(m.seq)
        self._assemble()

    def maintain(self, time: float, current: int = 0) -> None:
        if time - self._counted >= (RETRY_S if self._count is None else RECOUNT_S):
            self._counted = time
            self._outbox.send(mav.MAVLink_mission_request_list_message(*self._outbox.target, self._kind))
        if not self._count:
            return
        if self.items is None:
            unread = [index for index in range(self._count) if index not in self._read]
            for index in unread[:AT_ONCE]:
                if time - self._asked.get(index, -math.inf) >= RETRY_S:
                    self._asked[index] = time
                    self._ask(index)
        elif time - self._refreshed >= REFRESH_S:
            self._refreshed, self._turn = time, self._turn + 1
            urgent = current + self._turn // 2 % 2  # the item being flown and the one after it
            self._ask((urgent if current and self._turn % 2 else self._turn // (2 if current else 1)) % self._count)

    def _start_again(self) -> None:
        self.items, self._read, self._asked, self._above_sea = None, {}, {}, set()
        self._assemble()

    def _assemble(self) -> None:
        if self.items is None and len(self._read) == self._count:
            self.items = tuple(map(self._above_home, range(len(self._read))))

    def _above_home(self, index: int) -> Item:
        item = self._read[index]
        return replace(item, alt=item.alt - self._read[0].alt) if index in self._above_sea else item

    def _ask(self, index: int) -> None:
        self._outbox.send(mav.MAVLink_mission_request_int_message(*self._outbox.target, index, self._kind))
