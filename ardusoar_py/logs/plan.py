"""The mission, the fence and home, as far as a log shows them."""

from dataclasses import dataclass, field

from ardusoar_py.model.mission import Item

# These are MAVLink's kinds of list.
MISSION = 0
FENCE = 1
MOST_ITEMS = 5000


@dataclass
class LoggedPlan:
    home: tuple[float, float] | None = None  # This is in degrees.
    _lists: dict[int, dict[int, Item]] = field(default_factory=lambda: {MISSION: {}, FENCE: {}})

    @property
    def mission(self) -> list[Item]:
        return self._whole(MISSION)

    @property
    def known_home(self) -> tuple[float, float] | None:
        """Where the log does not give it, a mission's first item does."""
        first = self._lists[MISSION].get(0)
        return self.home or ((first.lat, first.lon) if first and (first.lat or first.lon) else None)

    @property
    def fence(self) -> list[Item]:
        return self._whole(FENCE)

    def count(self, kind: int, count: int) -> None:
        if kind in self._lists:
            self._lists[kind] = {number: item for number, item in self._lists[kind].items() if number < count}

    def add(self, kind: int, number: int, item: Item) -> None:
        if kind in self._lists and 0 <= number < MOST_ITEMS and abs(item.lat) <= 90 and abs(item.lon) <= 180:
            self._lists[kind][number] = item

    def _whole(self, kind: int) -> list[Item]:
        """A list with a hole in it would be drawn wrongly."""
        items = self._lists[kind]
        return [items[number] for number in range(len(items))] if set(items) == set(range(len(items))) else []
