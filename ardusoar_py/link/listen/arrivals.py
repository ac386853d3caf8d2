"""When each kind of message last came."""

from ardusoar_py.model.report import NEVER


class Arrivals:
    def __init__(self) -> None:
        self.time = 0.0  # This is the vehicle's time, kept by whoever reads the link.
        self._at: dict[str, float] = {}

    def note(self, kind: str) -> None:
        self._at[kind] = self.time

    def at(self, kind: str) -> float:
        return self._at.get(kind, NEVER)

    def age(self, kind: str) -> float:
        return self.time - self._at.get(kind, NEVER)
