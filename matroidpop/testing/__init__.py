"""Conformance checks for plugin authors. The built-in plugins pass the same ones.

Each raises AssertionError, or NotAMatroidError, with the case that failed.
"""

from .cases import sample_problems
from .engines import check_engine, check_margin_builder
from .matroids import check_matroid
from .settings import check_setting

__all__ = ["check_engine", "check_margin_builder", "check_matroid", "check_setting", "sample_problems"]
