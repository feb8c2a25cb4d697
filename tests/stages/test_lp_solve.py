import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from gsp_fast import Context
from gsp_fast.stages.lp_solve import LinearProgram, SparseMatrix, WarmLp, dual_bound, solve_lp


def covering(dense, needs, costs):
    rows, columns = np.nonzero(dense)
    return LinearProgram(
        costs=np.array(costs, float),
        lower=np.zeros(len(costs)),
        upper=np.ones(len(costs)),
        matrix=SparseMatrix.of((rows, columns, np.array(dense)[rows, columns])),
        row_lower=np.array(needs, float),
        row_upper=np.full(len(needs), np.inf),
    )


@given(st.integers(0, 10**6))
def test_the_solution_is_an_optimal_vertex_and_any_prices_give_a_bound(seed):
    random = np.random.default_rng(seed)
    dense, needs = random.integers(0, 9, (3, 7)), random.integers(0, 25, 3)
    program = covering(dense, needs, random.integers(0, 50, 7))
    solution = solve_lp(program, Context.start())
    peer = linprog(program.costs, A_ub=-dense, b_ub=-needs, bounds=(0, 1))
    if not peer.success:
        assert (solution.status, solution.bound) == ("infeasible", math.inf)
        return
    assert solution.bound == pytest.approx(peer.fun, abs=1e-6)
    assert np.sum((solution.values > 1e-9) & (solution.values < 1 - 1e-9)) <= 3
    assert dual_bound(program, random.normal(0, 3, 3))[0] <= peer.fun + 1e-9


def test_a_warm_program_takes_new_rows_columns_and_limits():
    lp = WarmLp(covering([[2, 1]], [2], [3, 1]), Context.start())
    assert lp.solve().bound == pytest.approx(2.5)
    lp.add_rows(np.array([1e12]), np.array([np.inf]), SparseMatrix.of((1, 0, 1e12)))
    assert lp.solve().bound == pytest.approx(3)
    lp.add_columns(
        np.array([2.0]), np.zeros(1), np.ones(1), SparseMatrix.of(([0, 1], 2, [2, 1e12]))
    )
    assert lp.solve().bound == pytest.approx(2)
    lp.set_column_limits(np.zeros(3), np.array([0.0, 1, 0]))
    assert lp.solve().status == "infeasible"


def test_a_basis_restarts_a_program_of_the_same_shape():
    context = Context.start()
    first = solve_lp(covering([[2, 1]], [2], [3, 1]), context)
    assert solve_lp(
        covering([[2, 1]], [3], [3, 1]), context, basis=first.basis
    ).bound == pytest.approx(4)


def test_costs_that_span_fifteen_orders_do_not_inflate_the_bound():
    solution = solve_lp(covering([[1, 1, 1]], [2], [1e15, 1, 3]), Context.start())
    assert 4 - 1e-6 < solution.bound <= 4
