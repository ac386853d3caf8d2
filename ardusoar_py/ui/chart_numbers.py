"""The number of every climb on a chart, each in a free place near its climb."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from ardusoar_py.model.arrays import Array
from ardusoar_py.ui.theme import COLOURS

MOST_NUMBERED = 150  # A phone has room for no more.
CROWD = 40
COVERING = 2.5  # A number would sooner stand this many places farther off than hide the track.


def number_climbs(axes: Axes, spots: Sequence[tuple[float, float]], track: Array) -> None:
    """Call it once the figure has been laid out. `spots` and the rows of `track` are in the units of the axes."""
    if not spots:
        return
    size = 9 if len(spots) <= CROWD else 6.5
    box = axes.get_window_extent()
    pitch = min(2.1 * size * axes.figure.dpi / 72, np.sqrt(box.width * box.height / (1.3 * len(spots))))
    across, up = (
        np.linspace(low + pitch / 2, high - pitch / 2, int((high - low) / pitch)) for low, high in box.get_points().T
    )
    places = np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2)
    wanted = axes.transData.transform(spots)
    drawn = axes.transData.transform(track[np.isfinite(track).all(axis=1)])
    covers = KDTree(drawn).query(places)[0] < 0.6 * pitch
    distances = np.linalg.norm(wanted[:, None] - places, axis=2) / pitch
    ring = {"boxstyle": "circle,pad=0.15", "facecolor": COLOURS["paper"], "edgecolor": COLOURS["circle"]}
    leader = {"arrowstyle": "-", "color": COLOURS["ink"], "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
    style: dict[str, Any] = {"bbox": ring, "arrowprops": leader, "fontsize": size, "weight": "bold"}
    style |= {"ha": "center", "va": "center"}
    for climb, place in zip(*linear_sum_assignment((distances + COVERING * covers) ** 2), strict=True):
        at = tuple(axes.transAxes.inverted().transform(places[place]))
        label = axes.annotate(
            str(climb + 1), spots[climb], at, textcoords="axes fraction", gid=f"climb-{climb + 1}", **style
        )
        label.set_in_layout(False)
