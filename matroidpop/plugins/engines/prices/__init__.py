"""The prices engine."""
