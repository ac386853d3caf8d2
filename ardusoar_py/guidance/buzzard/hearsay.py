"""Lift that other aircraft report, for as long as their reports are worth believing."""

import math

from ardusoar_py.estimation.air_map import MEMORY_S
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.hint import Hint

# We keep this many reports. Two within this many metres are of one thermal.
MOST = 8
SAME = 120.0
# If we are led astray for PATIENCE_S with no climb, we stop listening for DEAF_S.
PATIENCE_S = 120.0
DEAF_S = 300.0


class Hearsay:
    def __init__(self) -> None:
        self._reports: list[Thermal] = []
        self._led_s = 0.0
        self._deaf_until = -math.inf

    def hear(self, report: Thermal) -> None:
        place = (report.north, report.east)
        others = [old for old in self._reports if math.dist(old.centre_at(report.time), place) > SAME]
        self._reports = [*others, report][-MOST:]

    def at(self, time: float, alt: float) -> list[Thermal]:
        """Each as it would stand at this height."""
        self._reports = [report for report in self._reports if time - report.time < MEMORY_S]
        believed = self._reports if time >= self._deaf_until else []
        return [report.at_height(alt) if isinstance(report, Hint) else report for report in believed]

    def note(self, time: float, span: float, off_the_line: bool, climbing: bool) -> None:
        """Or false reports could keep us from the mission for ever."""
        self._led_s = max(0.0, self._led_s + span * (-1 if climbing else off_the_line and bool(self._reports)))
        if self._led_s > PATIENCE_S:
            self._led_s = 0.0
            self._deaf_until = time + DEAF_S
