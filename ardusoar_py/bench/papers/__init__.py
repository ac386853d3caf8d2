"""Each source's own experiment, rerun. A module here has `run(pool: Pool, quick: bool) -> list[Figure]`."""

from dataclasses import dataclass

PAPERS = ("ardusoar", "aloft", "spline", "shear", "inertial")


@dataclass(frozen=True)
class PublishedFigure:
    what: str
    ours: float
    published: float | None = None  # It is None where the source makes a claim but gives no number.
    unit: str = ""
    note: str = ""  # Where our figure differs, one sentence says why.
