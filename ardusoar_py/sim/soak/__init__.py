"""Random faults, and the referee who judges the service under them."""
