"""Random problems, and sweeps over them."""

from .generating import generate
from .plots import plot
from .results import read_results
from .specs import Spec
from .sweeps import sweep

__all__ = ["Spec", "generate", "plot", "read_results", "sweep"]
