"""Matplotlib in the colours of our pages."""

import base64
import io
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from ardusoar_py.files.saving import save_bytes
from ardusoar_py.model.arrays import Array
from ardusoar_py.ui.theme import COLOURS, LIFT_SCALE

# At these widths in inches, 10 points of type come to about 13 pixels on the screen.
PHONE = 4.0
WIDE = 5.8

LIFT_NORM = Normalize(LIFT_SCALE[0][0], LIFT_SCALE[-1][0])
LIFT_COLOURS = LinearSegmentedColormap.from_list(
    "lift", [(float(LIFT_NORM(lift)), colour) for lift, colour in LIFT_SCALE]
).with_extremes(bad=COLOURS["motor"])


def styled() -> AbstractContextManager[None]:
    """Our look, whatever the user's matplotlibrc says."""
    ink = COLOURS["ink"]
    rule = COLOURS["rule"]
    ours = {"font.size": 10.5, "text.color": ink, "axes.labelcolor": ink, "xtick.color": ink, "ytick.color": ink}
    ours |= {"axes.grid": True, "grid.color": rule, "grid.linewidth": 0.5, "axes.axisbelow": True}
    ours |= {"axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": COLOURS["quiet"]}
    ours |= {"legend.frameon": False, "legend.handlelength": 1.2, "legend.columnspacing": 1.0}
    ours |= {"legend.handletextpad": 0.4, "svg.hashsalt": "ardusoar", "axes.formatter.useoffset": False}
    return style.context(["default", ours])


def lift_line(axes: Axes, x: Array, y: Array, lift: Array, width: float) -> LineCollection:
    """A path coloured by lift, with the strongest on top. NaN in `lift` is the motor."""
    points = np.column_stack([x, y])
    order = np.argsort(np.nan_to_num(lift[1:], nan=-99.0), kind="stable")
    segments = np.stack([points[:-1], points[1:]], axis=1)[order]
    line = LineCollection(list(segments), cmap=LIFT_COLOURS, norm=LIFT_NORM, linewidth=width, capstyle="round")
    line.set_array(lift[1:][order])
    line.set_rasterized(True)
    axes.add_collection(line)
    axes.autoscale_view()
    return line


def save_figure(figure: Figure, path: Path) -> Path:
    """In the format that the name's suffix gives."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=path.suffix[1:].lower(), dpi=110)
    return save_bytes(path, [buffer.getvalue()])


def data_url(figure: Figure, dpi: int = 240) -> str:
    """Text and axes stay sharp at any zoom; only the coloured tracks are pixels."""
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format="svg", dpi=dpi, metadata={"Date": None, "Creator": None, "Format": None, "Type": None}
    )
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
