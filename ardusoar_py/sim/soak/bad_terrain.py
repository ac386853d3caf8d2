"""The terrain on an autopilot's card, which may be wrong or have gaps."""

import math
import random

from ardusoar_py.sim.land import Heights

KINDS = ("true", "shifted", "warped", "warped", "holed", "cut off")
WRONG = 20.0  # This is in metres.
# Each hole has this side, and they take this share of the country.
HOLE = 400.0
HOLES = 0.2


def bad_terrain(draw: random.Random, truth: Heights) -> tuple[str, Heights]:
    kind = draw.choice(KINDS)
    shift = draw.choice((-WRONG, WRONG))
    angle = draw.uniform(0, math.tau)
    phase = draw.uniform(0, math.tau)
    wavelength = draw.uniform(800, 4000)
    edge = draw.uniform(100, 900)  # This is like the edge of a tile that is missing.
    holes = {(row, column) for row in range(-8, 10) for column in range(-8, 10) if draw.random() < HOLES}

    def on_card(north: float, east: float) -> float:
        along = north * math.cos(angle) + east * math.sin(angle)
        if (kind == "holed" and (north // HOLE, east // HOLE) in holes) or (kind == "cut off" and along > edge):
            return math.nan
        warp = WRONG * math.sin(phase + math.tau * along / wavelength)
        return truth(north, east) + {"shifted": shift, "warped": warp}.get(kind, 0.0)

    return kind, on_card
