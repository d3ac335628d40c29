"""Random problems."""

from collections.abc import Iterator

from ...hookspecs import Generator, hookimpl
from . import problems


@hookimpl
def matroidpop_generators() -> Iterator[Generator]:
    for draw in (
        problems.uniform,
        problems.skewed,
        problems.mallows,
        problems.euclidean,
        problems.graph,
        problems.matroid,
    ):
        yield Generator(draw.__name__, draw)
    yield Generator("two-sided", problems.two_sided)
