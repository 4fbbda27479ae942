"""Passes of the tree search. Each finds the optimum within its target, or else raises the bound."""

import math

import numpy as np

from multiassign.modern.axial.model import SLICE, WAIT, Model, Steps
from multiassign.modern.axial.notes import Notes
from multiassign.modern.axial.prices import FINE, ROUGH, Pricer, first_prices, price_in_turn
from multiassign.modern.axial.relaxation import make_core
from multiassign.modern.axial.tree import EXHAUSTED, FOUND, Tree, explore, plant, split, taken
from multiassign.modern.axial.twins import find_twins
from multiassign.problem import Floats, Integers

_GROWTH = 10  # each pass is meant to take this many times the work of the one before
_OVERRUN = 60  # and is given up at this many times
_SMALL_PASS = 200_000  # about the work of setting a pass up
_LARGEST_CORE = 500_000
_FEW_TUPLES = 30_000  # up to here, looking at them all is quicker than keeping a pool
_OPENING = (10, 15, 22, 33)  # tuples for each row, in the passes that come before any pricing
_FEW_ROWS = 60  # up to here a proof is likely, however poor the best solution still is


class Proof:
    """The passes, with a second search that takes branches from the first between rounds."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.trees: list[Tree | None] = [None, None]
        self.work = [0, 0]  # of each search in this pass
        self.shared = False
        self.allowance, self.given_up = math.inf, False
        self.target, self.step = -math.inf, math.inf
        self.refund: list[float] = []  # minus each price
        self.twin = model.all_items
        self.count, self.largest = 64, _LARGEST_CORE  # tuples: for each row, and in all

    @property
    def searching(self) -> bool:
        return any(tree is not None for tree in self.trees)

    def remoteness(self, notes: Notes) -> float:
        """Rate how far off a proof is, by the passes that it may still need. 1 is middling."""
        if not self.searching:
            return 0.0
        passes = max(notes.limit - self.target, 0) / self.step + 1
        size = self.model.rows / _FEW_ROWS
        return min(0.015 * min(passes, 3) if size <= 1 else 0.03 * passes * size * size, 4)

    def lead(self, notes: Notes) -> Steps[None]:
        """Find prices, and then run passes with rising targets."""
        model = self.model
        if len(model.costs) <= _FEW_TUPLES and model.rows <= _FEW_ROWS:
            yield from self._open(notes)
        pricer = Pricer(notes, (yield from first_prices(model)))
        yield 0
        priced = yield from pricer.raise_bound(ROUGH if model.rows <= 30 else FINE)
        shortest = model.grain or math.ulp(0.0)
        step = max(priced.spread / 2, model.grain) or (notes.limit - notes.bound) / model.rows
        self.step = max(step, shortest)
        before, leap = _SMALL_PASS, False
        while True:
            yield 0  # the worker stops here once there is a proof
            if before > SLICE and self.twin is model.all_items:  # worth preparing for longer ones
                self.twin = yield from find_twins(model)
                yield from pricer.lift()
                yield from pricer.raise_bound(FINE)
                yield 0
            self.target = self._next_target(notes, self.step * (1 + leap))
            finished = yield from self._run_pass(
                notes, (notes.priced or priced).prices, _OVERRUN * max(before, SLICE)
            )
            work = sum(self.work) + _SMALL_PASS
            if not finished:  # it may have made an unlucky start, which another target would not
                before, leap = max(before, SLICE) * 4, not leap
                continue
            # Lengthen the step if the work grew less than it was meant to, and else shorten it.
            change = min(max(math.sqrt(_GROWTH * before / work), 0.5), 2)
            self.step, before, leap = max(self.step * change, shortest), work, False

    def _open(self, notes: Notes) -> Steps[None]:
        """Try a few short passes at once. They settle most small problems sooner than pricing."""
        model, ids = self.model, np.flatnonzero(self.model.costs < math.inf)
        prices, reduced = price_in_turn(model.items(ids), model.costs[ids], model.skip, model.first)
        bound, self.refund = math.fsum(prices.tolist()), (-prices).tolist()
        notes.bound, ordered = max(notes.bound, bound), np.sort(reduced)
        yield 30_000 + 5 * model.axes * len(ids)
        for size in (count * model.rows for count in _OPENING):
            target = min(bound + ordered[size], notes.limit) if size < len(ids) else notes.limit
            self.target = math.floor(target) if model.grain else float(target)
            if self.target >= notes.bound:
                within = ids[reduced <= self._gap(notes)]
                yield from self._search(notes, within, prices, SLICE, looking_ahead=False)
                if not self.given_up:
                    self._rule_out(notes)
                yield 0
                if self.given_up or sum(self.work) > SLICE:
                    return

    def _run_pass(self, notes: Notes, prices: Floats, allowance: float) -> Steps[bool]:
        """Search for solutions within the target. Tell whether that ended within the allowance."""
        model, self.refund = self.model, (-prices).tolist()
        gap = self._gap(notes)
        while True:
            ids, complete = yield from model.cheapest(prices, self.count, most=gap, rows_only=True)
            if complete or self.count * model.rows >= self.largest:
                break
            self.count *= 4
        allowance = allowance if self.target < notes.limit else math.inf
        yield from self._search(notes, ids, prices, allowance, looking_ahead=True)
        if self.given_up:
            return False
        if complete:
            self._rule_out(notes)
        else:  # a pass over a part of the tuples can find a solution, but it proves nothing
            self.largest *= 4
        return True

    def _search(
        self, notes: Notes, ids: Integers, prices: Floats, allowance: float, *, looking_ahead: bool
    ) -> Steps[None]:
        """Search these tuples to the end, or until `share` gives the pass up."""
        model = self.model
        core = make_core(model, ids, model.all_items, prices, model.skip, self._gap(notes) or 1.0)
        self.trees[0], self.work = plant(core, self.twin, looking_ahead=looking_ahead), [0, 0]
        self.allowance, self.given_up = allowance, False
        yield 30_000 + 10 * core.items.size
        while self.trees[0] is not None or self.shared:
            yield self._explore(0, notes)

    def _rule_out(self, notes: Notes) -> None:
        """Lift the bound past the target of a pass that has seen every tuple."""
        reached = min(self.target, notes.limit)
        above = reached + 1 if self.model.grain else math.nextafter(reached, math.inf)
        notes.bound = max(notes.bound, above)

    def assist(self, notes: Notes) -> Steps[None]:
        """Search whatever branch `share` has handed over."""
        while True:
            yield self._explore(1, notes)

    def share(self, assisted: bool) -> None:
        """Between rounds, give an idle search a branch of the other's."""
        if self.searching and sum(self.work) > self.allowance:
            self.trees, self.given_up = [None, None], True
        first, second = self.trees
        if first is None:
            first, second = second, None
        if assisted and first is not None and second is None:
            second = split(first)
        self.trees, self.shared = [first, second], second is not None

    def _explore(self, which: int, notes: Notes) -> int:
        tree = self.trees[which]
        if tree is None:
            return WAIT
        if notes.bound > self.target:  # better prices have overtaken this pass
            self.trees[which] = None
            return 0
        limit = math.floor(max(self._gap(notes) / tree.core.unit, -2)) + 1
        status, work = explore(tree, limit, SLICE)
        self.work[which] += work
        if status == FOUND:
            notes.offer(self.model.solution(taken(tree)))
        elif status == EXHAUSTED:
            self.trees[which] = None
        return work + 20_000 + 20 * len(self.refund)

    def _gap(self, notes: Notes) -> float:
        """Return the reduced cost that a solution may have in all."""
        return math.fsum([min(self.target, notes.limit), *self.refund])

    def _next_target(self, notes: Notes, step: float) -> float:
        grain = self.model.grain
        if notes.bound + 1.5 * step - grain >= notes.limit:
            return notes.limit
        if grain:
            return math.ceil(notes.bound) + math.floor(step - grain)
        return notes.bound + step
