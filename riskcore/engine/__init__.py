"""Sweeping, solving and archiving, for any model. It knows nothing of aircraft."""
