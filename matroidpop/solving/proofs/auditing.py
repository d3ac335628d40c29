"""Checking a stored result against its problem. Nothing is solved, and nothing in the result is trusted."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ... import registry
from ...base.arrays import Array
from ...base.errors import InputError, counted, listing
from ...base.limits import OPTIONS
from ...base.run import Run
from ...core.instance import Outcome
from ...core.refutation_checker import Unsound, expect
from ...hookspecs import Setting
from ...model.certificate import MarginCertificate
from ...model.probability import Probability
from ...model.problem import FORMAT, MatroidProblem, Problem
from ...model.request import Request
from ...model.stored import Names, columns, entries, keyed, whole
from ...model.utilities import BestOnly, proves_highest
from ..task import allowed_elements, matroid_problem
from .lower_bounds import proved_bound
from .stored_refutations import Stored, read_refutation

BOUND_PROOF = "lower_bound_proof"
#: A result of another kind has one of these keys. None of them carries a proof.
OTHER_KINDS = ("holds", "outcomes", "rows", "radius", "factor", "exact", "count")
#: The fields that belong to a solution, and must be null in a result that has none.
OF_A_SOLUTION = ("assignment", "choices", "margin", "lower_bound", "optimal", "certificate", "probability", BOUND_PROOF)
#: The fields that a check can prove.
PROVABLE = ("format", "status", "require", "forbid", "refutation", *OF_A_SOLUTION)
#: The fields that only tell how the answer came about.
COMMENTARY = ("reason", "stats")


class Finding(NamedTuple):
    """`proved` is None for a result that carries no proof. `not_proved` has the fields that a proof leaves open."""

    proved: bool | None
    text: str
    not_proved: tuple[str, ...] = ()


def audit(problem: Problem, stored: Any, run: Run) -> Finding:
    """Check a stored result against a problem. Where the setting keeps it in two forms, the proof may be for either."""
    if isinstance(stored, Mapping) and stored.get("added") is not None:
        return _audit_enlarged(problem, stored, run)
    problem = problem.suited_to("verify", Request(problem))
    finding = _finding(problem, stored, run)
    if finding.proved is False and problem.element_utilities is not None:
        older = _finding(problem, stored, run, as_in_0_2=True)
        if older.proved:
            return older
    if finding.proved is False:
        with suppress(InputError):
            other = problem.suited_to("check", Request(problem))
            if other is not problem:
                second = _finding(other, stored, run)
                return second if second.proved else finding
    return finding


def _audit_enlarged(problem: Problem, stored: Stored, run: Run) -> Finding:
    """A result of `expand` is for the problem with its places added, unless that has them already."""
    try:
        expect(problem.obstacle_to_enlarging is None, f"places cannot be added here: {problem.obstacle_to_enlarging}")
        problem, given = problem.suited_to("expand", Request(problem)), keyed(stored["added"], "added")
        houses = Names(problem).options(list(given))
        places = np.asarray(problem.places())
        amounts = [whole(amount, "a number of added places") for amount in given.values()]
        is_sound = all(0 < amount <= OPTIONS for amount in amounts) and len(set(houses.tolist())) == len(houses)
        expect(
            is_sound and np.append(places, 0)[houses].all(), "it must add 1 or more places to each of some open houses"
        )
    except Unsound as flaw:
        return Finding(proved=False, text=f"Not proved: {flaw}.")
    added = np.bincount(houses, amounts, len(places)).astype(np.int64)
    finding = _finding(problem.enlarged(added), {key: stored[key] for key in stored if key != "added"}, run)
    if finding.proved:
        return finding._replace(text=f"With {counted(int(added.sum()), 'place')} added: {finding.text}")
    other = _finding(problem, stored, run)
    return other if other.proved else finding


def _among_the_best(problem: Problem, stored: Stored, *, as_in_0_2: bool) -> tuple[Problem, Stored]:
    """Check which utility is highest. Return the problem that has only such solutions, and the rest of the result."""
    whole_problem = problem.whole if isinstance(problem, BestOnly) else matroid_problem(problem)
    best = _rival(keyed(stored.get("utility_certificate"), "the utility certificate"), Names(problem))
    solution = np.asarray(best.solution)
    (levels,) = best.levels()
    expect(
        proves_highest(whole_problem, solution, levels), "its utility certificate does not prove the highest utility"
    )
    expect(
        stored.get("utility") is None or whole(stored["utility"], "the utility") == problem.utility_of(solution),
        "its utility is not the highest",
    )
    rest = {key: value for key, value in stored.items() if key not in ("utility", "utility_certificate")}
    return BestOnly.of(whole_problem, solution, levels, as_in_0_2=as_in_0_2), rest


def _finding(problem: Problem, stored: Any, run: Run, *, as_in_0_2: bool = False) -> Finding:
    try:
        stored = keyed(stored, "the result")
        has_proof = stored.get("certificate") is not None or stored.get("refutation") is not None
        if problem.element_utilities is not None and has_proof and stored.get("status") != "infeasible":
            problem, stored = _among_the_best(problem, stored, as_in_0_2=as_in_0_2)
        proved, text = _audit(problem, stored, run)
        if problem.highest_utility is not None:
            text += f" Only those of total utility {problem.highest_utility:,} count, which is proved the highest."
    except Unsound as flaw:
        return Finding(proved=False, text=f"Not proved: {flaw}.")
    open_fields = _open_fields(stored) if proved else ()
    if not open_fields:
        return Finding(proved, text)
    return Finding(
        proved=True,
        text=f"{text} These fields are not part of the proof: {listing(open_fields, 30)}.",
        not_proved=open_fields,
    )


def _open_fields(stored: Stored) -> tuple[str, ...]:
    """The fields of a proved result that claim something beyond its proof."""
    is_unbeaten = stored.get("margin") == 0
    is_open = {
        "lower_bound": bool(stored.get("lower_bound")),
        "optimal": stored.get("optimal") and not (is_unbeaten and stored.get("lower_bound") == 0),
        "probability": not (is_unbeaten and stored.get("probability") == Probability(1).to_dict()),
    }
    if not is_open["probability"]:
        is_open["optimal"] = False
    if stored.get(BOUND_PROOF) is not None:
        is_least = stored.get("lower_bound") == stored.get("margin") and "probability" not in stored
        is_open |= {"lower_bound": False, "optimal": is_open["optimal"] and not is_least, "stats": False}
    return tuple(
        str(key) for key, value in stored.items() if value is not None and is_open.get(key, key not in PROVABLE)
    )


def _audit(problem: Problem, stored: Stored, run: Run) -> tuple[bool | None, str]:
    status = stored.get("status")
    expect(whole(stored.get("format", FORMAT), "the format") == FORMAT, f"this version reads format {FORMAT}")
    has_proof = stored.get("certificate") is not None or stored.get("refutation") is not None
    expect(not has_proof or not ("holds" in stored or "outcomes" in stored), "it is two kinds of result at once")
    if not has_proof and any(key in stored for key in OTHER_KINDS):
        return None, "Verdicts, lotteries, comparisons and measures carry no proof."
    expect(isinstance(status, str) and status in ("found", "none", "infeasible", "unknown"), "it has no known status")
    has_own_methods = registry.current().get(Setting, problem.setting).methods is not None
    if status == "unknown" or has_own_methods or (status != "found" and stored.get("refutation") is None):
        return None, f"This result, with status {status}, carries no proof. `solve --proof` stores one if it can."
    for key in ("refutation",) if status == "found" else OF_A_SOLUTION:
        expect(stored.get(key) is None, f"a result with status {status} has no {key}")
    names = Names(problem)
    allowed = _allowed(problem, stored, names)
    if status == "found":
        expect(problem.element_utilities is None or problem.highest_utility is not None, "it has no certificate")
        text = _audit_found(problem, stored, names, allowed)
        return True, text + _audit_lower_bound(problem, stored, names, allowed, run)
    flaw = read_refutation(problem, status, keyed(stored["refutation"], "the refutation"), names, allowed).flaw(run)
    if flaw:
        raise Unsound(f"its refutation fails: {flaw}")
    if status == "infeasible":
        return True, "Proved: the problem has no solution."
    under = "" if allowed is None else f", with the {counted(int((~allowed).sum()), 'pair')} that it rules out"
    return True, f"Proved: no {problem.goal} solution exists{under}."


def _allowed(problem: Problem, stored: Stored, names: Names) -> Array | None:
    """The elements left by the pairs that the result says it required and forbade.

    A refutation may rule out no others.
    """
    prefs = problem.preferences
    constraints = []
    for key in "require", "forbid":
        pairs = zip(*columns(stored.get(key, []), 2, key))
        agents, options = columns([pair for pair in pairs if key == "require" or not prefs.is_skipped(pair[1])], 2, key)
        found = zip(names.agents(agents).tolist(), names.options(options).tolist())
        constraints.append([(prefs.agents[a], prefs.options[o] if o < len(prefs.options) else None) for a, o in found])
    try:
        request = Request(problem, require=constraints[0], forbid=constraints[1])
        expect(request.suited_to("solve") is request, "it requires or forbids a pair that its proof does not name")
        return allowed_elements(prefs, *constraints)
    except InputError as error:
        raise Unsound(str(error)) from None


def _audit_found(problem: Problem, stored: Stored, names: Names, allowed: Array | None) -> str:
    margin, lower_bound = (
        whole(0 if stored.get(key) is None else stored[key], key) for key in ("margin", "lower_bound")
    )
    expect(0 <= lower_bound <= margin, "its lower bound is not between 0 and its margin")
    expect(isinstance(stored.get("optimal"), bool | None), "expected true, false or null as optimal")
    expect(not margin or problem.goal == "popular", f"a solution that is {problem.goal} has no margin above 0 to prove")
    expect(stored.get("margin") is None or problem.goal_implies_popularity, "its certificate does not prove a margin")
    is_proved = problem.proves_stored(stored)
    if is_proved is not None:
        expect(is_proved, f"its certificate does not show the solution to be {problem.goal}")
        return f"Proved: the solution is {problem.goal}."
    solution = names.solution(stored.get("assignment"), "the assignment")
    expect(allowed is None or allowed[solution].all(), "its assignment breaks its own required or forbidden pairs")
    fault = problem.fault(solution)
    expect(fault is None, f"its assignment is no solution: {fault}")
    if stored.get("choices") is not None:
        choices = problem.preferences.as_choices(names.chosen(stored["assignment"])).tolist()
        expect(list(entries(stored["choices"], "choices")) == choices, "its choices differ from its assignment")
    certificate = stored.get("certificate")
    if margin:
        return _audit_margin(problem, stored, names, solution, margin, lower_bound)
    layers = [
        keyed(layer, "the certificate") for layer in (certificate if isinstance(certificate, list) else [certificate])
    ]
    expect(not any(layer.get("blocking_pairs") for layer in layers), "its certificate lists blocking pairs")
    levels = tuple(names.levels(layer["levels"], "the levels") if "levels" in layer else None for layer in layers)
    expect(problem.is_proved_by(solution, levels), f"its certificate does not show the solution to be {problem.goal}")
    return f"Proved: the solution is {problem.goal}."


def _rival(stored: Stored, names: Names) -> Outcome:
    levels = names.levels(stored.get("levels"), "a rival's levels")
    return Outcome(names.solution(stored.get("assignment"), "a rival"), lambda: (levels,))


def _audit_margin(
    problem: Problem, stored: Stored, names: Names, solution: Array, margin: int, lower_bound: int
) -> str:
    claims_least = stored.get("optimal") is True and "probability" not in stored
    expect(not claims_least or lower_bound == margin, "it is called optimal above its lower bound")
    certificate = keyed(stored.get("certificate"), "the certificate")
    outcomes = tuple(_rival(keyed(rival, "a rival"), names) for rival in entries(certificate.get("rivals"), "rivals"))
    expect(MarginCertificate(problem, outcomes).proves_margin(solution, margin), f"its rivals do not prove {margin:,}")
    return f"Proved: the solution's margin is {margin:,}."


def _audit_lower_bound(problem: Problem, stored: Stored, names: Names, allowed: Array | None, run: Run) -> str:
    """A result need not prove its lower bound. If it has a proof, that must hold."""
    if stored.get(BOUND_PROOF) is None:
        return ""
    if not isinstance(problem, MatroidProblem):
        raise Unsound("this setting has no proofs of lower bounds")
    claimed = whole(stored.get("lower_bound"), "lower_bound")
    solution = names.solution(stored.get("assignment"), "the assignment")
    try:
        proved = proved_bound(problem, solution, allowed, keyed(stored[BOUND_PROOF], "the proof"), run)
    except Unsound as flaw:
        raise Unsound(f"the proof of its lower bound fails: {flaw}") from None
    expect(claimed <= proved, f"its lower bound is {claimed:,}, but its proof shows only {proved:,}")
    expect(proved <= (stored.get("margin") or 0), "its proof rules out its own margin")
    if not claimed:
        return ""
    under = "" if allowed is None else " with its required and forbidden pairs"
    return f" No solution{under} has a margin below {claimed:,}" + (
        ", so that is least." if claimed == stored["margin"] else "."
    )
