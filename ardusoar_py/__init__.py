"""A soaring pilot for ArduPlane gliders. docs/api.md names what is public."""

from importlib import import_module

__version__ = "0.1.0"
__all__ = [
    "Cruise",
    "Event",
    "Leave",
    "Orbit",
    "Situation",
    "Snapshot",
    "Soaring",
    "Strategy",
    "Thermal",
    "UserError",
    "soar",
]

# Searched in this order on first use, so that a command or a strategy loads only what it needs.
_HOMES = ("errors", "model.air", "model.orders", "model.events", "guidance.strategy", "api")


def __getattr__(name: str) -> object:
    if name in __all__:
        for home in _HOMES:
            if found := getattr(import_module(f"{__name__}.{home}"), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
