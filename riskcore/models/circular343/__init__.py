"""The longitudinal separation models of ICAO Circular 343."""
