"""A short list of triples needs no cube: it is an axial problem whose indices are the lines."""

import numpy as np

from multiassign.errors import InfeasibleError, NoSolutionError
from multiassign.modern.axial import solve_axial
from multiassign.modern.deadline import HandIn
from multiassign.modern.planar.solver import NO_SQUARE, NOT_FOUND
from multiassign.problem import Integers, Problem
from multiassign.search import Search
from multiassign.task import Task


def solve_listed(task: Task, search: Search, hand_in: HandIn, *, until_proof: bool) -> Integers:
    """Cover each pair (i, j), (i, k) and (j, k) once, with the axial solver."""
    n, (triples, costs) = task.n, task.allowed()
    if len(triples) < n * n:
        raise InfeasibleError(NO_SQUARE)
    lines = triples[:, [0, 0, 1]] * n + triples[:, [1, 2, 2]]
    axial = Task(Problem(costs, tuples=lines, shape=(n * n,) * 3))

    def as_triples(chosen: Integers) -> Integers:
        return np.column_stack([chosen[:, 0] // n, chosen[:, 0] % n, chosen[:, 1] % n])

    relay: HandIn = hand_in and (lambda build: hand_in(lambda: as_triples(build())))
    try:
        return as_triples(solve_axial(axial, search, relay, until_proof=until_proof))
    except InfeasibleError:
        raise InfeasibleError(NO_SQUARE) from None
    except NoSolutionError:
        raise NoSolutionError(NOT_FOUND) from None
