"""Ties in a two-sided market, and the lottery that breaks them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import evolve

from ...base.arrays import Array
from ...core.margins import LEFT_OUT_RANK
from ...model.preferences import Preferences


def has_ties(prefs: Preferences) -> bool:
    """Tie classes count up from 0, so the last is the list's length less 1 only if nothing ties."""
    if not len(prefs.agents):
        return False
    last = np.maximum.reduceat(np.where(prefs.left_out[:, None], -1, prefs.ranks), prefs.start[:-1])
    return bool((last != np.diff(prefs.start)[:, None] - 2).any())


def closed_up(prefs: Preferences, lots: Array | None = None) -> Preferences:
    """Renumber each ranking's tie classes from 0. With `lots` per element, the lower one wins a tie."""
    ranks = prefs.ranks.copy()
    owner = prefs.owner
    for column in ranks.T:
        order = np.lexsort((column, owner) if lots is None else (lots, column, owner))
        classes = np.cumsum(np.diff(column[order], prepend=-1) != 0) if lots is None else np.arange(len(order))
        column[order] = classes - classes[prefs.start[owner]]
    ranks[prefs.left_out] = LEFT_OUT_RANK
    return evolve(prefs, ranks=ranks)


def broken(prefs: Preferences, seed: int, side: str, other_side: str) -> Preferences:
    """Break ties by lot.

    A pair's lot is one agent's first number times the other's second, modulo 2^64; the lower wins.
    """
    if not has_ties(prefs):
        return prefs
    ours = _numbers(prefs.agents, seed, side)[0]
    theirs = _numbers([*prefs.options, None], seed, other_side)[1]
    strict = closed_up(prefs, ours[prefs.owner] * theirs[prefs.option])
    order = np.lexsort((strict.ranks[:, 0], prefs.owner))
    return evolve(strict, option=strict.option[order], ranks=strict.ranks[order])


def _numbers(names: Sequence[Any], seed: int, side: str) -> Array:
    """Two odd numbers each from the SHA-256 of "SEED:SIDE:NAME", so that a pair's two agents draw different lots."""
    from hashlib import sha256

    digests = (sha256(f"{seed}:{side}:{name}".encode(errors="surrogatepass")).digest()[:16] for name in names)
    return np.frombuffer(b"".join(digests), ">u8").astype(np.uint64).reshape(-1, 2).T | np.uint64(1)
