"""A soaring pilot for ArduPlane gliders. docs/api.md names what is public."""

__version__ = "0.1.0"
