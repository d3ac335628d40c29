"""The engines. Each serves a form of matroid, whichever setting made it. This plugin adds the one that serves any."""

from collections.abc import Iterator

from ...hookspecs import Engine, hookimpl
from ...solving.engines import GENERAL


@hookimpl
def matroidpop_engines() -> Iterator[Engine]:
    yield GENERAL
