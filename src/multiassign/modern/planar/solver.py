"""Two workers, in rounds of counted work, so that the answer does not depend on the clock."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from multiassign.errors import InfeasibleError, NoSolutionError
from multiassign.linear import linear_assignment
from multiassign.modern.deadline import HandIn
from multiassign.modern.planar.cube import Cube, Square, Steps, triples
from multiassign.modern.planar.layers import LayerSearch
from multiassign.modern.planar.prices import Relaxation
from multiassign.modern.planar.tree import Node, TreeSearch
from multiassign.problem import Integers
from multiassign.search import Search
from multiassign.task import Task

NO_SQUARE = "no solution exists: the allowed triples hold no Latin square"
NOT_FOUND = (
    "the search reached its limit before it found a Latin square of allowed triples; "
    "one may still exist, so allow more time or use method='exact'"
)
_ITERATION = 1_000_000  # units of work
_DEFAULT_ITERATIONS = 8_000
_LONGEST_ROUND = 20 * _ITERATION
_SMALL_TREE, _LARGEST_TREE = 1_500, 200_000  # triples that survive the prices


def solve_planar(task: Task, search: Search, hand_in: HandIn, *, until_proof: bool) -> Integers:
    """Return the best Latin square within the limits, and record a bound."""
    cube = Cube(task.costs, integral=task.integral)
    best, proved = _first_square(cube, search), False

    def report(square: Square) -> None:
        if square.forbidden:
            return
        if hand_in:
            hand_in(partial(triples, square.symbols))
        search.record(task.cost(triples(square.symbols)))

    report(best)
    search.record(bound=cube.users_bound(cube.floor))
    if not search.stopped():  # on a huge cube, even setting up the search takes a while
        team = _Team(cube, best, search, until_proof)
        team.run(report)
        best, proved = team.best, team.proved
    if best.forbidden and proved:
        raise InfeasibleError(NO_SQUARE)
    if best.forbidden:
        raise NoSolutionError(NOT_FOUND)
    search.optimal = proved
    return triples(best.symbols)


def _first_square(cube: Cube, search: Search) -> Square:
    """Fill each row by a linear assignment of the free symbols; with no time, a cyclic square."""
    n, rows = cube.n, np.arange(cube.n)
    symbols, used = np.empty((n, n), np.int64), np.zeros((n, n))
    for row in range(n):
        if search.stopped():
            return cube.square((rows[:, None] + rows) % n)
        symbols[row] = linear_assignment(np.minimum(cube.costs[row], 4 * n * cube.largest) + used)
        used[rows, symbols[row]] = np.inf
    return cube.square(symbols)


class _Team:
    """Each worker has a layer search and a tree search. They share their finds between rounds."""

    def __init__(self, cube: Cube, best: Square, search: Search, until_proof: bool) -> None:
        self.cube, self.search, self.until_proof = cube, search, until_proof
        self.best = best
        self.relaxation = Relaxation(cube)
        self.pricing = self.relaxation.improve()
        self.layers = [LayerSearch(cube, self.best, rng) for rng in search.rng.spawn(2)]
        self.solving = [layers.run() for layers in self.layers]
        self.trees = [TreeSearch(self.relaxation, self.best) for _ in range(2)]
        self.planted = False  # whether the tree has had its root
        self.survivors, self.counted_for = math.inf, math.nan
        self.work = self.rounds = 0
        self.credit = [0, 0]

    def run(self, report: Callable[[Square], None]) -> None:
        """Play rounds until there is a proof, or until a limit."""
        search = self.search
        endless = self.until_proof or search.time_limit is not None
        limit = search.limit(2**62 if endless else _DEFAULT_ITERATIONS)
        with ThreadPoolExecutor(1) as pool:
            while not self.proved and search.iterations < limit and not search.stopped():
                before = self.best
                self._play_round(pool, (limit * _ITERATION - self.work + 1) // 2)
                search.iterations = min(self.work // _ITERATION, limit)
                if self.best is not before:
                    report(self.best)
                if not self.proved:
                    search.record(bound=self.cube.users_bound(self.bound))

    @property
    def bound(self) -> float:
        """No square that is better than the best costs less than this."""
        if not self.planted:
            return self.relaxation.bound
        least = min((node.bound for tree in self.trees for node in tree.nodes), default=math.inf)
        return max(least, self.relaxation.bound)

    @property
    def proved(self) -> bool:
        return self.bound > self.best.to_beat

    def _play_round(self, pool: ThreadPoolExecutor, most: int) -> None:
        """Give both workers a job and the same amount of work, then pool what they found."""
        self.rounds += 1
        jobs = self._jobs()
        quota = min(self.rounds * _ITERATION // 4, _LONGEST_ROUND, most)
        second = pool.submit(self._work, 1, jobs[1], quota)
        self.work += self._work(0, jobs[0], quota) + second.result()
        searches: list[LayerSearch | TreeSearch] = [*self.layers, *self.trees]
        self.best = min((each.best for each in searches), key=lambda square: square.rank)
        for each in searches:
            each.best = self.best

    def _work(self, worker: int, job: Steps, quota: int) -> int:
        self.credit[worker] = before = min(self.credit[worker], 0) + quota
        while self.credit[worker] > 0 and not self.search.stopped():
            if (work := next(job, None)) is None:
                break
            self.credit[worker] -= work
        return before - self.credit[worker]

    def _jobs(self) -> list[Steps]:
        relaxation, best = self.relaxation, self.best
        prices = relaxation.prices.copy()
        for layers in self.layers:
            layers.prices = prices
        gap = min(best.to_beat - relaxation.bound, abs(relaxation.bound) or math.inf)
        if relaxation.error > max(gap / 500, self.cube.grain / 50, 1e-12 * abs(relaxation.bound)):
            return [self.pricing, self.solving[1]]
        if self.counted_for != best.to_beat:
            alive = relaxation.survivors(best.to_beat)
            self.survivors, self.counted_for = len(alive), best.to_beat
            if not self.planted and len(alive) <= _LARGEST_TREE:
                root = Node(relaxation.bound, alive, relaxation.shares[alive], prices, -1, False)
                self.trees[0].nodes.append(root)
                self.planted = True
        if not self.planted or self.rounds % 8 >= self._tree_rounds():
            return self.solving
        idle, busy = sorted(self.trees, key=lambda tree: len(tree.nodes))
        if not idle.nodes and len(busy.nodes) > 1:
            idle.nodes.append(busy.nodes.pop(0))  # the oldest, which has the most beneath it
        return [
            tree.run() if tree.nodes else solving
            for tree, solving in zip(self.trees, self.solving, strict=True)
        ]

    def _tree_rounds(self) -> int:
        """Return how many rounds in eight go to the tree."""
        if self.survivors <= _SMALL_TREE:
            return 4 if self.rounds < 50 else 7
        if self.best.forbidden:
            return 2
        return 4 if self.until_proof else int(self.survivors < 30_000)
