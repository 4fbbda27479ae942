"""Large-neighbourhood search: free some related tuples, and let the tree search cover them anew."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from multiassign.modern.axial.model import SLICE, Dense, Priced, Solution, Steps, distinct
from multiassign.modern.axial.notes import Notes
from multiassign.modern.axial.relaxation import Core, make_core
from multiassign.modern.axial.tree import EXHAUSTED, FOUND, explore, plant, taken
from multiassign.problem import Floats, Integers

_TUPLES_AN_ITEM = 12


@njit(cache=True, nogil=True)
def _grow(
    rivals: Integers, start: Integers, chosen: Integers, owner: Integers, seeds: Integers,
    draws: Floats, wanted: int, is_free: NDArray[np.bool_],
) -> None:  # fmt: skip
    """Free about `wanted` items: the seeds, and whatever stands in the way of their good tuples.

    An item's good tuples are `rivals[start[item]:start[item + 1]]`, best first.
    """
    freed, count, axes = np.empty(len(owner), np.int64), 0, rivals.shape[1]
    for turn in range(len(draws)):
        item = seeds[turn] if turn < len(seeds) else freed[int(draws[turn, 0] * count)]
        options = start[item + 1] - start[item]
        rival = start[item] + int(draws[turn, 1] * options)
        for axis in range(axes):
            blocked = rivals[rival, axis] if options else item
            for other in range(axes):
                member = chosen[owner[blocked], other] if owner[blocked] >= 0 else blocked
                if not is_free[member]:
                    is_free[member], freed[count] = True, member
                    count += 1
        if count >= wanted:
            break


class Neighbourhoods:
    """Re-solves parts of a solution, as large as the tree search can just about finish."""

    def __init__(self, notes: Notes, rng: np.random.Generator) -> None:
        self.notes, self.model, self.rng = notes, notes.model, rng
        self.wanted = 8.0 * self.model.axes  # the number of items to free
        self.budget = float(SLICE)  # of work for each part
        self.priced: Priced | None = None

    def improve(self, current: Solution) -> Steps[Solution]:
        """Try one part. Return a solution that is at least as good."""
        model, rng, priced = self.model, self.rng, self.notes.priced
        assert priced is not None
        if priced is not self.priced:
            self._list_rivals(priced)
            yield 100 * len(self.rivals)
        skip = np.where(
            model.skip < np.inf, model.skip, model.penalty if current.missing else np.inf
        )
        prices, chosen = np.minimum(priced.prices, skip), model.items(current.ids)
        owner, regret = np.full(len(skip), -1), skip - prices
        owner[chosen] = np.arange(len(chosen))[:, None]
        regret[chosen] = model.reduced(current.ids, chosen, prices)[:, None] / model.axes
        is_free = self._choose(chosen, owner, regret)
        yield 100_000 + 25 * len(skip)

        free, loose = np.flatnonzero(is_free), is_free[chosen[:, 0]]
        gap = math.fsum(regret[free].tolist())
        salt = int(rng.integers(2**62))
        ids, _ = yield from model.cheapest(prices, _TUPLES_AN_ITEM, free=free, most=gap, salt=salt)
        if model.grain and loose.any() and rng.random() < 0.5:
            # Banning one tuple lets the search move to another solution of the same cost.
            ids, least_gain = ids[ids != rng.choice(current.ids[loose])], -0.5
        else:
            least_gain = max(model.grain / 2, gap * 1e-6)
        free = distinct(np.append(model.items(ids), chosen[loose]))  # without the useless ones
        gap = math.fsum(regret[free].tolist())
        core = make_core(model, ids, free, prices, skip, max(gap, model.grain) or 1.0)
        found, finished = yield from self._cover(core, gap - least_gain)

        lengths = np.diff(np.flatnonzero(is_free).searchsorted(model.first)).tolist()
        scanned = math.prod(lengths) if isinstance(model, Dense) else 0
        change = 1.05 if finished and scanned < self.budget else 0.93
        self.wanted = min(max(self.wanted * change, 2 * model.axes), len(skip))
        solution = (
            current if found is None else model.solution(np.append(current.ids[~loose], found))
        )
        # Small parts come first. Larger ones follow when those stop paying.
        change = 0.8 if solution.rank < current.rank else 1.02
        self.budget = min(max(self.budget * change, SLICE), 100 * SLICE)
        self.notes.offer(solution)
        return solution if solution.rank <= current.rank else current

    def _list_rivals(self, priced: Priced) -> None:
        model, items = self.model, self.model.items(priced.pool)
        items = items[np.argsort(model.reduced(priced.pool, items, priced.prices), kind="stable")]
        order = np.argsort(items, axis=None, kind="stable")
        self.start = items.ravel()[order].searchsorted(np.arange(len(model.skip) + 1))
        self.priced, self.rivals = priced, items[order // model.axes]

    def _choose(self, chosen: Integers, owner: Integers, regret: Floats) -> NDArray[np.bool_]:
        """Free related items, starting where the solution pays most above the prices."""
        rng, wanted, running = self.rng, int(self.wanted), np.maximum(regret, 0).cumsum()
        seeds = running.searchsorted(running[-1] * rng.random(rng.integers(1, 5)))
        draws = rng.random((4 * wanted, 2))
        draws[:, 1] *= draws[:, 1]  # favour an item's best tuples
        is_free = np.zeros(len(owner), np.bool_)
        _grow(self.rivals, self.start, chosen, owner, seeds, draws, wanted, is_free)
        is_free[rng.permutation(np.flatnonzero(owner < 0))[: 2 * wanted]] = True
        return is_free

    def _cover(self, core: Core, most: float) -> Steps[tuple[Integers | None, bool]]:
        """Seek the best cover of reduced cost at most `most`. Also tell if the search finished."""
        # Looking ahead pays in a long proof. Here many quick searches gain more.
        tree = plant(core, np.arange(len(core.skip)), looking_ahead=False)
        limit, found, work = int(most / core.unit), None, 0
        least_gain = max(int(self.model.grain / 2 / core.unit), limit >> 20, 1)
        while work < self.budget:
            status, used = explore(tree, limit, SLICE)
            work += used + 20_000
            yield used + 20_000
            if status == EXHAUSTED:
                return found, True
            if status == FOUND:
                found = taken(tree)
                limit = int(tree.spent[len(found)] + tree.skip.sum()) - least_gain
        return found, False


def reoptimise(notes: Notes, rng: np.random.Generator) -> Steps[None]:
    """Improve the best solution, a part at a time, for ever."""
    parts, current = Neighbourhoods(notes, rng), notes.best
    while True:
        current = yield from parts.improve(min(current, notes.best, key=lambda each: each.rank))
