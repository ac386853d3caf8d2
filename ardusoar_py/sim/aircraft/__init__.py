"""Airframes, and how they move."""
