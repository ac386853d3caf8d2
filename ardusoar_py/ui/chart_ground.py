"""The ground, on the map and under the height."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.estimation.site.ground import FLAT
from ardusoar_py.model.arrays import Array, Places
from ardusoar_py.model.grid import CELL
from ardusoar_py.ui.theme import COLOURS

POINTS = 90  # The ground is drawn at this many points each way.
BORDER = 250.0  # We draw this many metres round the track, so that the hill shows whole.

_SHADES = LinearSegmentedColormap.from_list("ground", [COLOURS["paper"], COLOURS["hill"]])


def draw_contours(axes: Axes, flight: LoggedFlight, metres: float) -> None:
    """Call it last. `metres` are those in one unit of the axes."""
    if not flight.grounds:
        return
    (west, south), (east, north) = axes.dataLim.get_points() * metres
    # The axes widen one way or the other to keep their scales equal.
    reach = 0.8 * max(east - west, north - south) + 2 * BORDER
    norths = (south + north) / 2 + np.linspace(-reach, reach, POINTS)
    easts = (west + east) / 2 + np.linspace(-reach, reach, POINTS)
    heights = _heights(flight, norths[:, None] + 1j * easts)
    if np.isnan(heights).all() or np.nanmax(heights) - np.nanmin(heights) < FLAT:
        return
    levels = MaxNLocator(8, steps=[1, 2, 2.5, 5]).tick_values(float(np.nanmin(heights)), float(np.nanmax(heights)))
    shown = axes.dataLim.frozen().padded(BORDER / metres)
    grid = (easts / metres, norths / metres, heights, levels)
    shading = axes.contourf(*grid, cmap=_SHADES, zorder=0.2)
    lines = axes.contour(*grid, colors=COLOURS["contour"], linewidths=0.5, linestyles="solid", zorder=0.3)
    for drawn in (shading, lines):
        drawn.sticky_edges.x.clear()
        drawn.sticky_edges.y.clear()
    axes.dataLim.set(shown)
    axes.autoscale()
    axes.plot([], [], color=COLOURS["contour"], linewidth=1, label=f"ground, each {levels[1] - levels[0]:g} m")


def draw_profile(axes: Axes, minutes: Array, ground: Array) -> None:
    if np.isfinite(ground).any() and np.nanmax(np.abs(ground)) >= FLAT:
        bottom = min(0.0, float(np.nanmin(ground))) - FLAT
        axes.fill_between(minutes, bottom, ground, color=COLOURS["hill"], lw=0, zorder=0.8, label="ground")


def _heights(flight: LoggedFlight, places: Places) -> Array:
    heights = np.full(places.shape, np.nan)
    for grid in flight.grounds:
        cells = (places - grid.corner) / CELL
        inside = (np.minimum(cells.real, cells.imag) >= 0) & (np.maximum(cells.real, cells.imag) < len(grid.values))
        heights = np.where(inside & np.isnan(heights), grid.over(places), heights)
    return heights
