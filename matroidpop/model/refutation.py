"""A proof that there is no answer, as a user holds it."""

from typing import Any, ClassVar

from attrs import frozen

from ..base.plain import plain
from ..base.run import Run, as_timeout
from ..base.showing import Shown, View
from ..core.oracles import contradiction
from ..core.refutation_checker import Unsound, expect
from .problem import Problem


@frozen(eq=False, repr=False)
class Refutation(Shown):
    """The proof of a "none" or an "infeasible", from `Result.refutation`.

    Attributes
    ----------
    status : str
        Which of those it proves.

    Examples
    --------
    >>> refutation = mp.solve(mp.house_allocation(dict.fromkeys("abc", ["x", "y", "z"]))).refutation
    >>> refutation.check(), len(refutation.explain()) > 0
    (True, True)
    """

    problem: Problem
    status: ClassVar[str] = "none"

    def _shown_title(self) -> str:
        return f"refutation of {self.problem!r}"

    def _shown_view(self) -> View:
        return View(self._shown_title(), self.explain() or ["It is too long to follow; `check()` tests it."])

    def check(self, time_limit: float | None = None) -> bool:
        """True if the proof holds. On a user's own oracle, one that fails raises `NotAMatroidError`."""
        with as_timeout("the refutation was checked"), Run(time_limit) as run:
            flaw = self.flaw(run)
        if flaw and not self.problem.is_trusted:
            raise contradiction(f"the refutation of the answer fails ({flaw})")
        return flaw is None

    def flaw(self, run: Run) -> str | None:
        """Say where the proof fails, or return None if it holds."""
        try:
            expect(self.problem.rivals_are_proved, "the highest utility is not proved")
            self._check(run)
        except Unsound as flaw:
            return str(flaw)
        return None

    def to_dict(self, compact: bool = False) -> dict[str, Any]:  # noqa: FBT001, FBT002
        """The dictionary that a result's JSON holds: with steps, or in the `compact` form where there is one."""
        return plain(self._as_compact_dict() if compact else self._as_dict())

    def explain(self) -> list[str] | None:
        """The proof in sentences, without the steps that its end does not need; None if it is too long to follow.

        It gives up after two seconds.
        """
        return None

    def _check(self, run: Run) -> None:
        raise NotImplementedError

    def _as_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def _as_compact_dict(self) -> dict[str, Any]:
        return self._as_dict()
