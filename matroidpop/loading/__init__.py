"""From a dict, an array or files to a `Problem`."""

from .documents import build_layers, build_matroid, details, read_preferences
from .reading import Given, Reading
from .sources import load

__all__ = ["Given", "Reading", "build_layers", "build_matroid", "details", "load", "read_preferences"]
