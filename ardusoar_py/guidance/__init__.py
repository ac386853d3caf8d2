"""Strategies, by the name that `--strategy` takes. Each is imported only when chosen."""

from functools import reduce
from pkgutil import resolve_name

from ardusoar_py.errors import UserError
from ardusoar_py.guidance.strategy import Strategy
from ardusoar_py.guidance.tunables import apply_suffix

DEFAULT_STRATEGY = "buzzard"
STRATEGIES = {
    "buzzard": "ardusoar_py.guidance.buzzard:Buzzard",
    "ardusoar": "ardusoar_py.guidance.ardusoar:ArduSoar",
    "aloft": "ardusoar_py.guidance.aloft:Aloft",
    "spline": "ardusoar_py.guidance.spline:Spline",
    "allen": "ardusoar_py.guidance.allen:Allen",
    "andersson": "ardusoar_py.guidance.andersson:Andersson",
}


def find_strategy(name: str) -> type[Strategy]:
    """One of ours by name, or a user's own as `module:Class`. Each `@NAME=VALUE` or `@FILE` after it sets tunables."""
    name, *suffixes = name.split("@")
    if name not in STRATEGIES and ":" not in name:
        raise UserError(f"there is no strategy {name!r}. Choose one of {', '.join(STRATEGIES)}, or give module:Class.")
    try:
        found = resolve_name(STRATEGIES.get(name, name))
    except Exception as error:  # A user's module can raise anything as it loads.
        raise UserError(f"cannot load strategy {name!r}: {error}. Check the name and PYTHONPATH.") from None
    if not (isinstance(found, type) and issubclass(found, Strategy)):
        raise UserError(f"{name!r} is not a strategy. Make it a subclass of ardusoar_py.Strategy.")
    if missing := getattr(found, "__abstractmethods__", None):
        raise UserError(f"strategy {name!r} is incomplete. Give it {' and '.join(f'{m}()' for m in sorted(missing))}.")
    return reduce(apply_suffix, suffixes, found)
