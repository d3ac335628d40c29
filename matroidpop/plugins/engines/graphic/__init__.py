"""The graphic engine."""
