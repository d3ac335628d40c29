"""What a command was asked and what it has warned of, so that a file which is sent on can record it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from attrs import Factory, define


@define
class Provenance:
    version: str = ""
    #: The command's words, after the program's name.
    words: list[str] = Factory(list)
    seed: int | None = None
    warnings: list[str] = Factory(list)


_current: ContextVar[Provenance | None] = ContextVar("provenance", default=None)


def current() -> Provenance:
    """That of the running command. Outside one it is empty, and what is added to it is not kept."""
    return _current.get() or Provenance()


@contextmanager
def recording(version: str, words: list[str]) -> Iterator[Provenance]:
    provenance = Provenance(version, words)
    token = _current.set(provenance)
    try:
        yield provenance
    finally:
        _current.reset(token)
