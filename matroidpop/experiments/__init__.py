"""Random problems and sweeps over them; all small profiles; and the shrinking of counterexamples."""

from .enumerating import profiles
from .generating import generate
from .parents import parent_profiles
from .plots import plot
from .results import read_results
from .shrinking import shrink
from .specs import Spec
from .sweeps import sweep

__all__ = ["Spec", "generate", "parent_profiles", "plot", "profiles", "read_results", "shrink", "sweep"]
