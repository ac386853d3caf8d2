"""Units that a spreadsheet gives beside its values. The autopilot takes each value in one unit alone."""

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.settings.table import PARAMETERS

# Each row is one of our units, the size of another in it, and the ways to write that other.
_SIZES = (
    ("m", 1.0, "m metre metres meter meters"),
    ("m", 0.01, "cm centimetres centimeters"),
    ("m", 1000.0, "km kilometres kilometers"),
    ("m", 0.3048, "ft feet foot '"),
    ("m", 0.9144, "yd yds yards"),
    ("m", 1609.344, "mi mile miles"),
    ("m/s", 1.0, "m/s mps m/sec ms-1 metres/second meters/second"),
    ("m/s", 0.01, "cm/s"),
    ("m/s", 1 / 3.6, "km/h kmh kph km/hr"),
    ("m/s", 0.44704, "mph"),
    ("m/s", 0.514444, "kt kts kn knot knots"),
    ("m/s", 0.3048, "ft/s fps"),
    ("m/s", 0.00508, "ft/min fpm"),
    ("s", 1.0, "s sec secs second seconds"),
    ("s", 0.001, "ms milliseconds"),
    ("s", 60.0, "mins minute minutes"),
)
_UNITS = {word: (unit, size) for unit, size, words in _SIZES for word in words.split()}
_NEVER_THE_AUTOPILOTS = {"ft", "feet", "km/h", "kph", "mph", "kt", "kts", "knots"}
_QUALIFIERS = ("agl", "above", "home", "ias", "(agl)")


def check_unit(place: str, name: str, value: float, unit: str, remark: bool = False) -> None:
    """A `remark` is a comment, which counts only if it is the name of a unit and no more."""
    word = "".join(part for part in unit.lower().strip("[]() ").split() if part not in _QUALIFIERS)
    wanted = PARAMETERS[name].unit if name in PARAMETERS else None
    kind, size = _UNITS.get("mins" if word == "min" and not remark else word, (None, 1.0))
    said = f"{place}: {shown(name, 40)} is given in {shown(unit.strip(), 20)}"
    if kind and kind == wanted and size != 1:
        raise UserError(f"{said}, but the autopilot takes it in {wanted}. Write {value * size:.4g}, in {wanted}.")
    if wanted is None and word in _NEVER_THE_AUTOPILOTS:
        raise UserError(f"{said}, which the autopilot never uses. Convert it to the unit in ArduPilot's manual.")
    if wanted in ("m", "m/s", "s") and kind != wanted and word.strip("-") and not remark:
        raise UserError(f"{said}, but the autopilot takes it in {wanted}. Convert the value, and correct the unit.")
