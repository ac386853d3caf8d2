"""A stand-in for ArduPlane."""
