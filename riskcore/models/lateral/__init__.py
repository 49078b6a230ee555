"""Lateral spacing of routes, after four FAA reports: 440-25, 440-26, 450-51 and 450-54."""
