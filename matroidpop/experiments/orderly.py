"""Orderly generation: meeting each object once up to renaming, with no memory of those that were met.

An object is a sequence of parts, and is *canonical* if no renaming makes it lexicographically smaller. Every prefix of
a canonical object is canonical. So a depth-first search that extends only canonical prefixes meets each one once.
"""

from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from typing import Any, TypeVar

Node = TypeVar("Node")


class Ending(Enum):
    """How a renaming, once it is worked out far enough, compares with the object. Larger ones are just dropped."""

    SMALLER = 0
    EQUAL = 1


def depth_first(root: Any, children: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    """Yield every node below the root, each before its children."""
    stack = [iter(children(root))]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
        else:
            yield node
            stack.append(iter(children(node)))


def is_canonical(start: Node, steps: Callable[[Node], Iterable[Node | Ending]]) -> bool:
    """Search the renamings, which `steps` works out one choice at a time. Its first choice is always the identity's.

    A renaming that ends equal is an automorphism, and maps the branch that it is in onto the identity's branch. So the
    rest of that branch is skipped, and an object with many symmetries takes no factorial time.
    """

    def children(node: Node | Ending) -> Iterable[Node | Ending]:
        return () if isinstance(node, Ending) else steps(node)

    def ending_of(branch: Node | Ending) -> Ending | None:
        if isinstance(branch, Ending):
            return branch
        below: Iterator[Node | Ending] = depth_first(branch, children)
        return next((node for node in below if isinstance(node, Ending)), None)

    identity: Node | Ending = start
    while not isinstance(identity, Ending):
        identity, *others = steps(identity)
        if any(ending_of(branch) is Ending.SMALLER for branch in others):
            return False
    return identity is Ending.EQUAL
