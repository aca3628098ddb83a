"""See `statements`."""
