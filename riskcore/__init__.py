"""Collision risk models for aircraft separation safety cases."""

__version__ = "0.1.0"
