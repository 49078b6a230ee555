"""Limits, and what uncertain parameters do to them."""
