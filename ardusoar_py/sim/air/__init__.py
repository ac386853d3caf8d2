"""Skies."""
