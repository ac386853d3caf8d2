"""Strategies against each other and the firmware, on paired seeds."""
