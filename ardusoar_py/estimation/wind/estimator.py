"""The base of every wind estimator."""

from typing import ClassVar

from ardusoar_py.model.air import Wind
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings


class WindEstimator:
    """As it stands, it passes on the autopilot's own wind."""

    needs: ClassVar[tuple[str, ...]] = ()  # optional fields of Sample to stream: "accel", "rpm"

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def update(self, sample: Sample) -> Wind:
        """The wind at the aircraft. Called for every sample in flight; time only goes forward, but may jump."""
        return sample.wind or Wind()
