"""Good prices for the whole problem, from a pool of tuples that grows as they change."""

import itertools
import math

import numpy as np
from numba import njit

from multiassign.errors import InfeasibleError
from multiassign.modern.axial.model import INFEASIBLE, SLICE, Model, Priced, Steps, distinct
from multiassign.modern.axial.notes import Notes
from multiassign.modern.axial.relaxation import ascend, make_core, over_items
from multiassign.problem import Floats, Integers

ROUGH, FINE = 0.05, 0.002  # precisions of the prices
_POOL_DEPTH = 5  # tuples that each item adds to the pool in a round
_LARGEST_BOX = 2.0**980  # keeps every sum of prices finite
_MOST_ROUNDS = 100


@njit(cache=True, nogil=True)
def snap(prices: Floats, skip: Floats, axes: int) -> None:
    """Round prices down to their skips, and to a grid on which the sum over a tuple is exact."""
    largest = 0.0
    for item in range(len(prices)):
        prices[item] = min(prices[item], skip[item])
        largest = max(largest, abs(prices[item]))
    grid = max(math.ldexp(1.0, math.frexp(2 * axes * largest)[1] - 53), 5e-324)
    for item in range(len(prices)):
        prices[item] = np.floor(prices[item] / grid) * grid


@njit(cache=True, nogil=True)
def _lift(items: Integers, costs: Floats, prices: Floats, lifted: int, first: Integers) -> Floats:
    """Add to each price of one axis its least reduced cost. Return the new reduced costs."""
    least, reduced = np.empty(len(prices), np.float64), np.empty(len(costs), np.float64)
    for item in range(len(prices)):
        least[item] = np.inf
    for place in range(len(costs)):
        reduced[place] = costs[place] - over_items(prices, items, place)
        least[items[place, lifted]] = min(least[items[place, lifted]], reduced[place])
    for place in range(len(costs)):
        reduced[place] -= least[items[place, lifted]]
    for item in range(first[lifted], first[lifted + 1]):
        if least[item] != 0:  # giving up twice the possible rounding error keeps the bound a bound
            error = 2.0**-51 * (abs(prices[item]) + abs(least[item]))
            prices[item] += least[item] - (error if error < np.inf else 0.0)
    return reduced


def settle(model: Model, prices: Floats, axis: int = 0) -> Steps[Priced]:
    """Pass over every tuple, and give one axis the highest prices that the others allow."""
    prices = prices.copy()
    snap(prices, model.skip, model.axes)
    pool, _ = yield from model.cheapest(prices, _POOL_DEPTH)
    reduced = _lift(model.items(pool), model.costs[pool], prices, axis, model.first)
    snap(prices, model.skip, model.axes)
    yield 30_000 + 30 * len(pool) + 40 * len(prices)
    above = np.sort(reduced[reduced > 0])
    spread = float(above[len(above) // 2]) if len(above) else 0.0
    return Priced(prices, math.fsum(prices.tolist()), pool, spread)


@njit(cache=True, nogil=True)
def price_in_turn(
    items: Integers, costs: Floats, skip: Floats, first: Integers
) -> tuple[Floats, Floats]:
    """Price each axis in turn at its least reduced costs. Return the prices and reduced costs."""
    axes = items.shape[1]
    prices, reduced = np.empty(len(skip), np.float64), np.empty(len(costs), np.float64)
    for item in range(len(skip)):
        prices[item] = 0.0
    snap(prices, skip, axes)
    for axis in range(axes):
        _lift(items, costs, prices, axis, first)
        for item in range(first[axis], first[axis + 1]):
            if min(prices[item], skip[item]) == np.inf:
                raise InfeasibleError(INFEASIBLE)  # an item that must be covered has no tuple
        snap(prices, skip, axes)
    for place in range(len(costs)):
        reduced[place] = costs[place] - over_items(prices, items, place)
    return prices, reduced


def first_prices(model: Model) -> Steps[Priced]:
    """Find rough prices from each item's cheapest tuples."""
    pool, _ = yield from model.cheapest(np.zeros(len(model.skip)), 2)
    prices, _ = price_in_turn(model.items(pool), model.costs[pool], model.skip, model.first)
    yield 30_000 + 20 * model.axes * len(pool)
    return (yield from settle(model, prices))


class Pricer:
    """Raises the bound in rounds.

    Each round finds the best prices for the pool within a box around the present ones, and then
    checks them on every tuple. The box grows while the pool foretells the truth, and else shrinks.
    """

    def __init__(self, notes: Notes, priced: Priced) -> None:
        model = notes.model
        self.notes, self.best = notes, priced
        self.pool = distinct(np.concatenate([priced.pool, notes.best.ids]))
        self.box = priced.spread or model.grain or (notes.limit - priced.bound) / model.rows
        self.aim = 0.3 * self.box * model.rows  # the gain that the next round tries for
        notes.price(priced)
        self.steps = 150  # of the subgradient method, in a round

    def lift(self) -> Steps[None]:
        """Take the gains that need one price to move far, which subgradient steps find slowly."""
        for axis in range(1, self.notes.model.axes):
            self._consider((yield from settle(self.notes.model, self.best.prices, axis)))

    def _consider(self, trial: Priced) -> None:
        self.pool = distinct(np.concatenate([self.pool, trial.pool]))
        if trial.bound > self.best.bound:
            self.best = trial
            self.notes.price(trial)

    def raise_bound(self, precision: float) -> Steps[Priced]:
        """Go on until a round promises less than `precision`, in spreads for each row."""
        model = self.notes.model
        for _ in range(_MOST_ROUNDS):
            if self.aim <= precision * max(self.best.spread * model.rows, 25 * model.grain):
                break
            yield from self._round()
        return self.best

    def _round(self) -> Steps[None]:
        model, best, box = self.notes.model, self.best, self.box
        count = len(model.skip)
        aim = min(self.aim, box * count, 1.5 * (self.notes.limit + model.grain - best.bound))
        core = make_core(model, self.pool, model.all_items, best.prices, model.skip, box)
        change, scratch = np.zeros(count, np.int64), np.empty((3, count), np.int64)
        size, width, goal = len(self.pool), int(box / core.unit), int(aim / core.unit)
        steps = min(self.steps, 10 + 20 * SLICE // size)
        gain, work = ascend(
            core,
            size,
            core.skip,
            change,
            width,
            goal,
            3 * goal // 2,
            steps,
            self.steps // 18,
            scratch,
        )
        yield work + 30_000 + 10 * core.items.size
        if gain <= 0:
            self.aim = aim / 8
            return

        trial = yield from settle(model, best.prices + change * core.unit)
        self._consider(trial)
        hoped, gained = gain * core.unit, trial.bound - best.bound
        if gained < 0.1 * hoped:
            self.box /= 2
        elif gained > 0.5 * hoped:
            farthest = float(np.abs(change[model.rows :]).max()) * core.unit
            self.box = min(max(2.5 * farthest, box / 4), _LARGEST_BOX)
        self.aim = 3 * aim if gain >= 0.8 * goal and gained > 0.5 * hoped else max(hoped, aim / 8)


def reprice(notes: Notes, rng: np.random.Generator) -> Steps[None]:
    """Start the pricing again from the best prices, for ever, with more and more patience."""
    for attempt in itertools.count(2):
        assert notes.priced is not None
        pricer = Pricer(notes, notes.priced)
        pricer.steps *= attempt
        pricer.box = (notes.limit + notes.model.grain - notes.priced.bound) / notes.model.rows
        pricer.box *= rng.uniform(0.5, 2)
        pricer.aim = 0.1 * pricer.box * notes.model.rows
        yield from pricer.lift()
        yield from pricer.raise_bound(FINE / attempt)
