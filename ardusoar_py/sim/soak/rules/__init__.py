"""What the referee judges. Each rule reads the simulator's truth, and none of the service's own reckoning."""
