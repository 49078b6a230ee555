"""The values that ICAO and the FAA print, and finding them in results. No model reads them."""
