"""Carrying out control's orders."""
