"""A sky, a glider, and a stand-in for ArduPlane that speaks MAVLink. Flight code never imports this."""
