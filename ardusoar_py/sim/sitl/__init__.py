"""Real ArduPlane, in SITL."""
