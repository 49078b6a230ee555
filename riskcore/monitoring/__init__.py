"""Checking an airspace's own data against the assumptions of ICAO Circular 343."""
