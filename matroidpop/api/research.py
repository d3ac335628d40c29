"""Matroids' own sets, the paper's objects, and pictures."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..base.errors import InputError, integer
from ..base.plain import Name
from ..core import enumeration, union
from ..core.matroid import Matroid, as_matroid
from ..model import multichain as multichains
from ..model.certificate import Proof
from ..model.problem import Problem
from ..model.request import Request
from ..model.result import Result, Verdict
from ..plugins.engines.paper.house_sets import HouseSets
from ..plugins.engines.paper.house_sets import house_sets as find_house_sets
from ..solving.capabilities import prepare
from ..solving.task import matroid_problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def bases(matroid: Matroid | Any) -> Iterator[frozenset[Name]]:
    """Every base once, lazily, in the lexicographic order of the ground set.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
        The time from one base to the next is polynomial.

    Returns
    -------
    iterator of frozenset

    Raises
    ------
    InputError
        If it is no matroid object.

    Examples
    --------
    >>> [sorted(base) for base in mp.bases(Uniform(["a", "b", "c"], 2))]
    [['a', 'b'], ['a', 'c'], ['b', 'c']]
    """
    return enumeration.bases(as_matroid(matroid))


def circuits(matroid: Matroid | Any) -> Iterator[frozenset[Name]]:
    """Every circuit once, lazily. A circuit is a dependent set whose proper subsets are all independent.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
        The first circuits come after one greedy pass. Those that were given are remembered.

    Returns
    -------
    iterator of frozenset

    Raises
    ------
    InputError
        If it is no matroid object.

    Examples
    --------
    >>> graph = Graphic({"a": (1, 2), "b": (1, 2), "c": (2, 3), "loop": (3, 3)})
    >>> sorted(map(sorted, mp.circuits(graph)))
    [['a', 'b'], ['loop']]
    """
    return enumeration.circuits(as_matroid(matroid))


def flats(matroid: Matroid | Any, rank: int | None = None) -> Iterator[frozenset[Name]]:
    """Every flat once, lazily. A flat is a set to which no element can be added without raising its rank.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
        The first flat is the set of its loops.
    rank : int, optional
        Give only the flats of this rank.

    Returns
    -------
    iterator of frozenset

    Raises
    ------
    InputError
        If it is no matroid object, or the rank is negative.

    Examples
    --------
    >>> [sorted(flat) for flat in mp.flats(Uniform(["a", "b", "c"], 2))]
    [[], ['a'], ['a', 'b', 'c'], ['b'], ['c']]
    """
    return enumeration.flats(as_matroid(matroid), None if rank is None else integer(rank, "rank", 0))


def partition(matroid: Matroid | Any) -> list[frozenset[Name]]:
    """As few disjoint independent sets as cover the ground set, by Edmonds' method.

    Parameters
    ----------
    matroid : Matroid or Sage matroid
        For a graph, the number of sets is its arboricity.

    Returns
    -------
    list of frozenset

    Raises
    ------
    InputError
        If an element is a loop, which no independent set holds.

    Examples
    --------
    >>> len(mp.partition(Uniform(range(5), 2)))
    3
    """
    return union.partition(as_matroid(matroid))


def check_multichain(problem: Problem, assignment: Any, multichain: Any, layer: int | None = None) -> bool:
    """Whether a multichain of your own is the paper's certificate of a solution.

    That is so if the solution's elements in each set span just that set, and each of them is admissible.

    Parameters
    ----------
    problem : Problem
        A one-sided problem.
    assignment : mapping or numpy.ndarray
        The solution, as for `verify`.
    multichain : iterable
        Sets, or (set, multiplicity) pairs, from the smallest to the whole ground set. For `common_base` they are sets
        of the matroid's elements, and otherwise of (agent, option) pairs.
    layer : int, optional
        Under "multilayer", the profile that it is for, from 0.

    Returns
    -------
    bool

    Raises
    ------
    InputError
        If the assignment is no solution, or the sets are no chain that ends in the ground set.

    References
    ----------
    G. Csáji, Popular Matchings under Preference Variation and an Algorithm for Popular Common Bases with Integral
    Comparison Margins, the lemma on integral-margin dual certificates.

    Examples
    --------
    >>> problem = mp.common_base({"ann": ["x", "y"], "bob": ["x", "y"]}, Uniform(["x", "y"], 2))
    >>> mp.check_multichain(problem, {"ann": "x", "bob": "y"}, [{"x"}, {"x", "y"}])
    True
    >>> mp.check_multichain(problem, {"ann": "x", "bob": "y"}, [({"x"}, 2), ({"x", "y"}, 1)])
    False
    """
    problem = matroid_problem(prepare("check_multichain", Request(problem)).problem)
    if layer is None and problem.layer_count > 1:
        raise InputError(f"layer: the problem has {problem.layer_count}; say which one the multichain is for, from 0")
    layer = integer(0 if layer is None else layer, "layer", 0, problem.layer_count - 1)
    return multichains.proves(problem, problem.solution(assignment), multichain, layer)


def house_sets(problem: Problem, profile: int = 0) -> HouseSets:
    """The first and second houses, admirers and pseudo-second sets of the paper's house allocation algorithms.

    Parameters
    ----------
    problem : Problem
        A house allocation with rankings and capacities alone.
    profile : int
        Which of the agents' rankings to read, from 0.

    Returns
    -------
    HouseSets

    Raises
    ------
    InputError
        If the problem has another setting, or weights, groups, minimums or tables.

    References
    ----------
    G. Csáji, Popular Matchings under Preference Variation and an Algorithm for Popular Common Bases with Integral
    Comparison Margins, the section on house allocation.

    Examples
    --------
    >>> sets = mp.house_sets(mp.house_allocation({"ann": ["x", "y"], "bob": ["x"]}))
    >>> sorted(sets.admirers["x"]), sets.second
    (['ann', 'bob'], {'ann': 'y', 'bob': None})
    """
    return find_house_sets(prepare("house_sets", Request(problem)).problem, profile)


def draw(
    subject: Problem | Result | Verdict | Proof, assignment: Any = None, *, rival: Any = None, ax: "Axes | None" = None
) -> "Figure":
    """A picture of a problem, a solution, a certificate or a defeat. It needs the extra `plot`.

    Arborescences and branchings are drawn as trees, and other settings as agents beside their options. Each profile
    has a panel. A number on an edge is its rank; in a two-sided market, each end has its own. A common base of a
    graphic matroid also shows that graph, with the chosen edges.

    Parameters
    ----------
    subject : Problem, Result, Verdict or certificate
        A problem shows its pairs; a result, its solution; a verdict, the rival against the solution; and a one-sided
        certificate of popularity, its nested sets. It may have up to 60 agents.
    assignment : mapping or numpy.ndarray, optional
        With a problem: a solution to draw, as for `verify`.
    rival : mapping or numpy.ndarray, optional
        Another solution, to draw against the first.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        It shows itself in a notebook. Elsewhere, call its `savefig`.

    Raises
    ------
    InputError
        If matplotlib is missing, the problem is too large, or an assignment is no solution.

    Examples
    --------
    >>> problem = mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))
    >>> figure = mp.draw(mp.verify(problem, {"a": "x", "b": "y", "c": "z"}))
    >>> figure.savefig("defeat.png")
    """
    from ..reports.pictures import draw as draw_picture

    return draw_picture(subject, assignment, rival, ax)


def to_latex(
    subject: Problem | Result | Verdict | Proof | Sequence[Mapping[str, Any]],
    picture: bool = False,
    *,
    columns: Sequence[str] | None = None,
) -> str:
    r"""A table or a TikZ picture that can go into a paper as it is.

    A picture needs the package `tikz`, a sweep's table needs `booktabs`, and any other table needs none. Names are
    printed as text, whatever they contain.

    Parameters
    ----------
    subject : Problem, Result, Verdict, certificate or the rows of a sweep
        A table shows a problem's preferences, a result's solution, a certificate's levels, or who moves in a verdict's
        rival. A lottery or a comparison has a table too. A sweep has a row per point of its grid, with means and 95%
        intervals.
    picture : bool
        Give the picture of `draw` in place of the table. It does not need matplotlib.
    columns : sequence of str, optional
        What a sweep's table shows: "found", and columns of numbers. By default, all but "rounds" and "time".

    Returns
    -------
    str
        LaTeX for the body of a document, such as a `table` or a `figure`.

    Raises
    ------
    InputError
        If a table would have over 10,000 rows, or `draw` would refuse the picture.

    Examples
    --------
    >>> print(mp.to_latex(mp.house_allocation({"R&D": ["x", ["y", "z"]]})), end="")
    \begin{tabular}{ll}
    \hline
    agent & preferences \\
    \hline
    R\&D & x $\succ$ y $\sim$ z \\
    \hline
    \end{tabular}
    """
    from ..reports import latex

    return latex.to_latex(subject, picture=bool(picture), columns=columns)
