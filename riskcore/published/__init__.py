"""The values printed by ICAO and the FAA, and finding them in results. They feed no computation."""
