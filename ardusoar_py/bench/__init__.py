"""Experiments that users can run: strategies against each other, and against their papers."""
