"""Finished points, kept for reuse."""
