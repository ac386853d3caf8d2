"""The stylesheet that our pages share, and its colours for charts."""

import re
from importlib.resources import files

STYLESHEET = files("ardusoar_py.ui").joinpath("style.css").read_text(encoding="utf-8")
COLOURS: dict[str, str] = dict(re.findall(r"--([a-z-]+): (#[0-9a-f]{6});", STYLESHEET))

# Lift in m/s, and its colour. Between these, blend.
LIFT_SCALE = (
    (-2.0, COLOURS["lift-sink"]),
    (0.0, COLOURS["lift-still"]),
    (1.0, COLOURS["lift-weak"]),
    (2.5, COLOURS["lift-good"]),
    (4.0, COLOURS["lift-strong"]),
)
