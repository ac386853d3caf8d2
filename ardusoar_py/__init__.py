"""A soaring pilot for ArduPlane gliders. docs/api.md names what is public."""

from importlib import import_module

__version__ = "0.2.0"

# Imported on first use, so that a command or a strategy loads only what it needs.
_HOMES = {
    "soar": "api",
    "Soaring": "api",
    "UserError": "errors",
    "Strategy": "guidance.strategy",
    "Situation": "guidance.strategy",
    "Tunable": "guidance.tunables",
    "Policy": "guidance.policy",
    "Orbit": "model.orders",
    "Cruise": "model.orders",
    "Leave": "model.orders",
    "Thermal": "model.air",
    "Event": "model.events",
    "Snapshot": "model.events",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
