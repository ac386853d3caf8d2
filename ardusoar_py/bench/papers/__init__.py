"""Each source's own experiment, rerun. A module here has `run(pool: Pool, quick: bool) -> list[Figure]`."""

from dataclasses import dataclass

PAPERS = ("ardusoar", "aloft", "spline", "shear", "inertial")


@dataclass(frozen=True)
class Figure:
    what: str
    ours: float
    published: float | None = None  # None where the source makes a claim but gives no number
    unit: str = ""
    note: str = ""  # one sentence, where ours differs
