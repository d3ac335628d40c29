"""The check of a matroid."""

import random

import numpy as np

from ..core.axioms import check_axioms
from ..core.matroid import Matroid
from ..loading.matroid_settings import on_elements
from .cases import expect


def check_matroid(matroid: Matroid, steps: int = 200, seed: int = 0) -> None:
    """The axioms hold, and rank, independence, circuits and any capacity tree, graph or network agree."""
    check_axioms(matroid)
    rng, ground, kept = random.Random(seed), list(matroid.ground), matroid.independent_set()
    every, has_form = np.arange(len(ground)), matroid.graphic_form() is not None or matroid.network_form() is not None
    form = on_elements(matroid, every, every) if has_form else None
    for _ in range(steps if ground else 0):
        element = rng.choice(ground)
        if element in kept.members:
            kept.remove(element)
            continue
        together = kept.members | {element}
        fits, case = matroid.is_independent(together), f"{element!r} beside {kept.members!r}"
        circuit = {member for member in kept.members if matroid.is_independent(together - {member})}
        answer = kept.circuit(element)
        expect(kept.fits(element) == fits == (answer is None), f"fits, circuit and is_independent disagree on {case}")
        expect(fits or set(answer or ()) == circuit, f"the circuit of {case} is {circuit!r}, not {answer!r}")
        expect(matroid.rank(together) == len(kept.members) + fits, f"rank and is_independent disagree on {case}")
        among = {member for member in ground if member in kept.members and rng.random() < 0.5}
        expect(set(kept.replaceable(element, among)) == circuit & among, f"replaceable is wrong on {case}")
        expect(kept.fits_without(element, among) == (fits or bool(circuit & among)), f"fits_without is wrong on {case}")
        if (tree := matroid.capacity_tree()) is not None:
            load = tree.load(np.array([matroid.position[member] for member in together]))
            expect(bool((load <= tree.capacity).all()) == fits, f"the capacity tree is wrong on {case}")
        if form is not None:
            places = np.array([matroid.position[member] for member in together])
            expect((len(form.greedy_array(places)) == len(places)) == fits, f"the graph or network is wrong on {case}")
        if fits:
            kept.add(element)
