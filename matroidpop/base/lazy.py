"""Functions whose modules are imported only when they are first called."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy(module: str, function: str) -> Callable[..., Any]:
    """Stand in for a function of a module, whose name is given from below `matroidpop`."""
    return lambda *arguments: getattr(import_module(f"matroidpop.{module}"), function)(*arguments)
