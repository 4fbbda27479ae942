"""Keep a time limit, and answer Ctrl-C, on a problem so large that one step may overrun it.

The solver gets a thread of its own. If it is in mid-step when time is up, the caller leaves with
the best solution that it has handed in, and the thread ends by itself after that step.
"""

import copy
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

import numpy as np

from multiassign.errors import NoSolutionError
from multiassign.problem import Integers, costs_of
from multiassign.search import Search, Step
from multiassign.task import Task, plain_bound

_NOT_FOUND = (
    "the search reached its limit before it found a solution; one may still exist. Allow more time"
)
_GRACE = 0.05  # seconds for the solver to stop by itself

# A solver hands in each better solution before it records the cost, as a function that builds it.
HandIn = Callable[[Callable[[], Integers]], None] | None
Solver = Callable[[Task, Search, HandIn], Integers]


def has_long_steps(task: Task) -> bool:
    """Tell whether one step may be long. Lists must be sorted, and SciPy never pauses."""
    return task.problem.costs.size > (50_000 if task.is_sparse or task.axes == 2 else 2_000_000)


def run_in_time(solver: Solver, task: Task, search: Search) -> Integers:
    """Run a solver beside the caller, whose thread keeps the record and reports the progress."""
    steps: queue.SimpleQueue[Step | None] = queue.SimpleQueue()
    answer: Future[Integers] = Future()
    best: Callable[[], Integers] = partial(_stopgap, task, search)
    inner = copy.copy(search)
    inner.history, inner.on_step = [], steps.put

    def hand_in(build: Callable[[], Integers]) -> None:
        nonlocal best
        best = build

    def work() -> None:
        try:
            answer.set_result(solver(task, inner, hand_in))
        except BaseException as error:
            answer.set_exception(error)
        steps.put(None)

    def relay(step: Step | None) -> None:
        if step is not None:
            search.iterations = step.iteration
            search.record(step.cost, bound=step.bound)

    # Only SciPy's one step can last for minutes, and Python should not wait for it to exit.
    thread = threading.Thread(target=work, daemon=task.axes == 2 and not task.is_sparse)
    thread.start()
    try:
        while not answer.done() and not search.stopped():
            with suppress(queue.Empty):
                relay(steps.get(timeout=min(_GRACE, search.seconds_left())))
    finally:
        inner.interrupted = True
    thread.join(_GRACE)
    finished = answer.done()
    while not steps.empty():
        relay(steps.get())
    search.iterations, search.optimal = inner.iterations, finished and inner.optimal
    return answer.result() if finished else best()


def _stopgap(task: Task, search: Search) -> Integers:
    """Return a solution that needs no search, and record the bound that needs none."""
    if task.is_sparse:
        tuples = np.empty((0, task.axes), np.int64)
    elif task.planar:
        rows, columns = np.indices((task.n, task.n)).reshape(2, -1)
        tuples = np.column_stack([rows, columns, (rows + columns) % task.n])
    else:
        tuples = np.repeat(np.arange(task.n)[:, None], task.axes, axis=1)
    if len(tuples):
        tuples = tuples[np.isfinite(costs_of(task.problem, tuples))]
    needed = task.n**2 if task.planar else task.n
    if task.unassigned_cost is None and len(tuples) < needed:
        raise NoSolutionError(_NOT_FOUND)
    search.record(bound=plain_bound(task.cheapest, needed, task.shape, task.unassigned_cost))
    return tuples
