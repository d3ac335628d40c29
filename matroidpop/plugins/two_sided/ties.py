"""Ties in a two-sided market, and the lottery that breaks them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import evolve

from ...base.arrays import Array
from ...core.margins import LEFT_OUT_RANK
from ...core.preferences import Preferences


def has_ties(prefs: Preferences) -> bool:
    """Tie classes count up from 0, so the last is the list's length less 1 only if nothing ties."""
    if not len(prefs.agents):
        return False
    last = np.maximum.reduceat(np.where(prefs.left_out[:, None], -1, prefs.ranks), prefs.start[:-1])
    return bool((last != np.diff(prefs.start)[:, None] - 2).any())


def closed_up(prefs: Preferences, lots: Array | None = None) -> Preferences:
    """With each ranking's tie classes counting up from 0 again. With `lots` per element, the lower one wins a tie."""
    ranks, owner = prefs.ranks.copy(), prefs.owner
    for column in ranks.T:
        order = np.lexsort((column, owner) if lots is None else (lots, column, owner))
        classes = np.cumsum(np.diff(column[order], prepend=-1) != 0) if lots is None else np.arange(len(order))
        column[order] = classes - classes[prefs.start[owner]]
    ranks[prefs.left_out] = LEFT_OUT_RANK
    return evolve(prefs, ranks=ranks)


def broken(prefs: Preferences, seed: int, side: str, other_side: str) -> Preferences:
    """In an agent's tie the lower lot wins, and a lot is the product of the two agents' numbers, modulo 2^64."""
    if not has_ties(prefs):
        return prefs
    ours, theirs = _numbers(prefs.agents, seed, side), _numbers([*prefs.options, None], seed, other_side)
    strict = closed_up(prefs, ours[prefs.owner] * theirs[prefs.option])
    order = np.lexsort((strict.ranks[:, 0], prefs.owner))
    return evolve(strict, option=strict.option[order], ranks=strict.ranks[order])


def _numbers(names: Sequence[Any], seed: int, side: str) -> Array:
    """The first 8 bytes of the SHA-256 of "SEED:SIDE:NAME", made odd. Row order and numpy's version play no part."""
    from hashlib import sha256

    digests = (sha256(f"{seed}:{side}:{name}".encode(errors="surrogatepass")).digest()[:8] for name in names)
    return np.frombuffer(b"".join(digests), ">u8").astype(np.uint64) | np.uint64(1)
