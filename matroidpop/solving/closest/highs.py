"""A linear program that HiGHS solves again and again, with other bounds on its last columns.

From the basis of an earlier solution that takes about a fifteenth of the time. `linprog` takes no basis, so we use the
binding that it is built on. That is no public part of scipy, and if it is missing or has changed, `linprog` does all.
"""

from contextlib import suppress
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.child import in_child
from ...base.run import Run

BINDING = "scipy.optimize._highspy._core"
CHANGED = (ImportError, AttributeError, TypeError)  # These are what a changed binding raises.
WORTH_A_PROCESS = 30_000  # entries
WORTH_THE_INTERIOR = 10_000  # entries; on fewer, the dual simplex method is faster
ITERATIONS_BETWEEN_PAUSES = 300


class Program(NamedTuple):
    """The least `cost` of columns from 0 up, with the sparse rows within `limits`, and the kinds' `totals` met."""

    cost: Array
    rows: Array
    columns: Array
    values: Array
    limits: Array
    #: For each of the first columns, the total that it counts towards. The other columns get bounds.
    kind: Array
    totals: Array


class Optimum(NamedTuple):
    #: The values of the columns that have bounds.
    values: Array
    multipliers: Array
    #: What `Highs.solve` can start from, if anything.
    basis: Any = None


class Highs:
    def __init__(self, program: Program, run: Run) -> None:
        self._program = program
        self._run = run
        self._solver: Any = None

    def solve(self, low: Array, high: Array, basis: Any) -> Optimum:
        """It raises `ArithmeticError` if HiGHS fails."""
        run = self._run
        run.check()
        run.engines["highs"] = None
        run.counts["programs"] += 1
        if basis is not None:
            with suppress(*CHANGED, ArithmeticError):
                return self._from_basis(low, high, basis)
        # The interior-point method looks at the clock too seldom, so a large program gets a process that can be ended.
        if len(self._program.values) > WORTH_A_PROCESS:
            return in_child(_afresh, (self._program, low, high, BINDING), run, "solving a relaxation")
        return run.wait_for(lambda: _afresh(self._program, low, high, BINDING), "solving a relaxation")

    def _from_basis(self, low: Array, high: Array, statuses: tuple[Array, Array]) -> Optimum:
        program = self._program
        binding = import_module(BINDING)
        if self._solver is None:
            self._solver = _solver_of(binding, program, low, high, "simplex")
            self._solver.setOptionValue("simplex_iteration_limit", ITERATIONS_BETWEEN_PAUSES)
        solver = self._solver
        bounded = np.arange(len(program.kind), len(program.cost), dtype=np.int32)
        solver.changeColsBounds(len(bounded), bounded, low, high)
        basis = binding.HighsBasis()
        names = [binding.HighsBasisStatus(number) for number in range(5)]
        basis.col_status, basis.row_status = (list(map(names.__getitem__, own.tolist())) for own in statuses)
        solver.setBasis(basis)
        solver.run()
        for _ in range(len(program.cost) // 30):  # Past ten iterations a column, it has stalled.
            if solver.getModelStatus() != binding.HighsModelStatus.kIterationLimit:
                break
            self._run.check()
            solver.run()
        return _optimum_of(binding, solver, program)


def _matrices(program: Program) -> tuple[Any, Any]:
    from scipy.sparse import csr_array

    width = len(program.cost)
    counted = len(program.kind)
    below = csr_array((program.values.astype(float), (program.rows, program.columns)), (len(program.limits), width))
    equal = csr_array((np.ones(counted), (program.kind, np.arange(counted))), (len(program.totals), width))
    return below, equal


def _bounds(program: Program, low: Array, high: Array) -> tuple[Array, Array]:
    counted = len(program.kind)
    return np.append(np.zeros(counted), low), np.append(np.full(counted, np.inf), high)


def _afresh(program: Program, low: Array, high: Array, binding_name: str) -> Optimum:
    from scipy.optimize import linprog

    is_large = len(program.values) > WORTH_THE_INTERIOR
    with suppress(*CHANGED):
        binding = import_module(binding_name)
        solver = _solver_of(binding, program, low, high, "ipm" if is_large else "simplex")
        solver.run()
        return _optimum_of(binding, solver, program)
    below, equal = _matrices(program)
    bounds = np.column_stack(_bounds(program, low, high))
    method = "highs-ipm" if is_large else "highs-ds"
    answer = linprog(program.cost, below, program.limits, equal, program.totals, bounds, method)
    if answer.status != 0:
        raise ArithmeticError(f"the LP solver failed: {answer.message}")
    return Optimum(answer.x[len(program.kind) :], -answer.ineqlin.marginals)


def _solver_of(binding: Any, program: Program, low: Array, high: Array, method: str) -> Any:
    from scipy.sparse import vstack

    matrix = vstack(_matrices(program)).tocsc()
    model = binding.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = program.cost.astype(float)
    model.col_lower_, model.col_upper_ = _bounds(program, low, high)
    model.row_lower_ = np.append(np.full(len(program.limits), -np.inf), program.totals)
    model.row_upper_ = np.append(program.limits, program.totals)
    model.a_matrix_.num_row_, model.a_matrix_.num_col_ = matrix.shape
    model.a_matrix_.format_ = binding.MatrixFormat.kColwise
    model.a_matrix_.start_ = matrix.indptr
    model.a_matrix_.index_ = matrix.indices
    model.a_matrix_.value_ = matrix.data
    solver = binding._Highs()
    solver.setOptionValue("output_flag", False)  # noqa: FBT003
    solver.setOptionValue("solver", method)
    solver.passModel(model)
    return solver


def _optimum_of(binding: Any, solver: Any, program: Program) -> Optimum:
    if solver.getModelStatus() != binding.HighsModelStatus.kOptimal:
        raise ArithmeticError(f"the LP solver failed: {solver.getModelStatus()}")
    solution = solver.getSolution()
    basis = solver.getBasis()
    statuses = tuple(np.fromiter(map(int, own), np.int8) for own in (basis.col_status, basis.row_status))
    values = np.array(solution.col_value)[len(program.kind) :]
    return Optimum(values, -np.array(solution.row_dual)[: len(program.limits)], statuses if basis.valid else None)
