"""Estimators of where a thermal is."""
