"""The check of a matroid."""

import random
from typing import Any

from ..base.errors import PluginError
from ..core.axioms import check_axioms
from ..core.matroid import Matroid, as_matroid
from ..core.oracles import fast_methods
from .cases import expect


def check_matroid(matroid: Matroid | Any, steps: int = 200, seed: int = 0) -> None:
    """Check the axioms, and that rank, independence, circuits and any capacity tree, graph or network agree.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
        A small one.
    steps : int
        How many random changes to make to its `independent_set()`.
    seed : int
        It decides those changes.

    Raises
    ------
    NotAMatroidError
        If an axiom fails.
    AssertionError
        If two of its methods disagree.

    Examples
    --------
    >>> from matroidpop.testing import check_matroid
    >>> check_matroid(Uniform(range(5), 2))
    """
    try:
        matroid = as_matroid(matroid)
        check_axioms(matroid)
    except PluginError as disagreement:
        raise AssertionError(str(disagreement)) from None
    forms = fast_methods(matroid)
    rng = random.Random(seed)
    ground = list(matroid.ground)
    kept = matroid.independent_set()
    for _ in range(steps if ground else 0):
        element = rng.choice(ground)
        if element in kept.members:
            kept.remove(element)
            continue
        together = kept.members | {element}
        fits = matroid.is_independent(together)
        case = f"{element!r} beside {kept.members!r}"
        circuit = {member for member in kept.members if matroid.is_independent(together - {member})}
        answer = kept.circuit(element)
        expect(kept.fits(element) == fits == (answer is None), f"fits, circuit and is_independent disagree on {case}")
        expect(fits or set(answer or ()) == circuit, f"the circuit of {case} is {circuit!r}, not {answer!r}")
        expect(matroid.rank(together) == len(kept.members) + fits, f"rank and is_independent disagree on {case}")
        among = {member for member in ground if member in kept.members and rng.random() < 0.5}
        expect(set(kept.replaceable(element, among)) == circuit & among, f"replaceable is wrong on {case}")
        expect(kept.fits_without(element, among) == (fits or bool(circuit & among)), f"fits_without is wrong on {case}")
        for name, greedy in forms.items():
            expect((len(greedy(list(together))) == len(together)) == fits, f"{name} is wrong on {case}")
        if fits:
            kept.add(element)
