"""Look ahead: price both branches of several tuples at once, each branch in a lane of its own.

The method of multipliers solves each branch's linear programme roughly, in single precision. All
that comes of it is advice: the tree checks the prices in whole numbers before it trusts them.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from multiassign.modern.axial.lanes import LANES, Table, everywhere, load, new_table, store
from multiassign.modern.axial.relaxation import Core, over_items
from multiassign.problem import Floats, Integers

Shares = NDArray[np.float32]  # how much of each tuple the linear programme takes, by its name

_CANDIDATES = LANES // 2  # lane c takes candidate c, and lane _CANDIDATES + c bans it
_SWEEPS = 16
PROBE_WORK = _SWEEPS + 12  # for each item of each tuple
_BARRED = 1e6  # the cost of a tuple that a lane must not use
_NEVER_IDLE = 8.0  # no price rises this far in a lane that stays open
_LARGEST_SHARE = 1e3  # so that sweeps which diverge cannot overflow over many nodes
_LEAST_UNIT = 4096.0  # leaves room for the rounding of the prices


class Branches(NamedTuple):
    """The lanes of one node. Costs and prices count from the node's own, in units of its slack."""

    candidates: Integers
    costs: Table
    shares: Table  # times the penalty
    prices: Table
    offers: Table  # an item's price, plus the penalty times what it lacks of being covered
    idle: Table  # the share in which an item is left out, times the penalty
    regret: Floats  # the cost of leaving an item out


@njit(cache=True, nogil=True)
def new_branches(size: int, count: int) -> Branches:
    """Make room for nodes of up to `size` tuples and `count` items."""
    return Branches(
        np.empty(_CANDIDATES, np.int64), new_table(size), new_table(size), new_table(count),
        new_table(count), new_table(count), np.empty(count, np.float64),
    )  # fmt: skip


@njit(cache=True, nogil=True)
def _nominate(core: Core, size: int, shares: Shares, scarcity: Floats, best: Integers) -> None:
    """Choose the tuples that are least decided, and whose items have few other options."""
    items, names, scores = core.items, core.names, np.empty(_CANDIDATES, np.float64)
    for rank in range(_CANDIDATES):
        scores[rank], best[rank] = -1.0, 0
    for place in range(size):
        share = min(max(np.float64(shares[names[place]]), 0.001), 0.999)
        scarce = over_items(scarcity, items, place)
        score = share * (1 - share) * (1.5 - share) * scarce * scarce * scarce
        rank = _CANDIDATES - 1
        if score > scores[rank]:
            while rank > 0 and score > scores[rank - 1]:
                scores[rank], best[rank] = scores[rank - 1], best[rank - 1]
                rank -= 1
            scores[rank], best[rank] = score, place


@njit(cache=True, nogil=True)
def _set_up(
    core: Core, size: int, base: Integers, start: Shares, unit: float, penalty: float,
    live: Integers, branches: Branches,
) -> None:  # fmt: skip
    """Start each lane from the node's shares, without the tuples that its branch rules out."""
    candidates, costs, shares, prices, offers, idle, _ = branches
    items, axes, zero = core.items, core.items.shape[1], everywhere(0.0)
    for item in live:
        store(prices, item, zero)
        store(offers, item, everywhere(penalty))
        store(idle, item, zero)
    for lane in range(_CANDIDATES):  # for now, `idle` marks the items that a lane has taken
        for axis in range(axes):
            idle[items[candidates[lane], axis], lane] = _BARRED
    scale = 1 / unit
    for place in range(size):
        reduced, clash = core.costs[place], zero
        for axis in range(axes):
            reduced -= base[items[place, axis]]
            clash = max(clash, load(idle, items[place, axis]))
        share = max(everywhere(start[core.names[place]] * penalty) - clash, zero)
        store(costs, place, everywhere(reduced * scale) + clash)
        store(shares, place, share)
        for axis in range(axes):
            store(offers, items[place, axis], load(offers, items[place, axis]) - share)
    for lane in range(_CANDIDATES):  # a candidate does not clash with itself
        costs[candidates[lane], lane] = costs[candidates[lane], _CANDIDATES]
        shares[candidates[lane], lane] = penalty
        for axis in range(axes):
            item = items[candidates[lane], axis]
            offers[item, lane] = idle[item, lane] = 0
    for lane in range(_CANDIDATES):
        costs[candidates[lane], _CANDIDATES + lane] = _BARRED


@njit(cache=True, nogil=True)
def _sweep(items: NDArray[np.uint32], size: int, live: Integers, branches: Branches) -> None:
    """Give each tuple in turn a better share, then raise the prices of what is not covered."""
    _, costs, shares, prices, offers, idle, regret = branches
    axes = items.shape[1]
    pace, push = everywhere(1.125 / axes), everywhere(1.3)  # both overshoot a little, which pays
    optional = False
    for item in live:
        optional |= regret[item] < _NEVER_IDLE
    for sweep in range(_SWEEPS):
        if sweep > 0:
            for item in live:
                lack = load(offers, item) - load(prices, item)
                store(prices, item, load(prices, item) + lack * push)
                store(offers, item, load(prices, item) + lack)
        if optional:
            for item in live:
                offer = load(offers, item) + load(idle, item)
                store(offers, item, min(offer, everywhere(regret[item])))
                store(idle, item, offer - load(offers, item))
        for place in range(size):
            i, j, k = items[place, 0], items[place, 1], items[place, 2]
            u, v, w = load(offers, i), load(offers, j), load(offers, k)
            reduced, share = (load(costs, place) - u) - (v + w), load(shares, place)
            for axis in range(3, axes):
                reduced = reduced - load(offers, items[place, axis])
            fall = min(reduced * pace, share)
            store(shares, place, share - fall)
            store(offers, i, u + fall)
            store(offers, j, v + fall)
            store(offers, k, w + fall)
            for axis in range(3, axes):
                store(offers, items[place, axis], load(offers, items[place, axis]) + fall)


@njit(cache=True, nogil=True)
def _settle(items: NDArray[np.uint32], size: int, live: Integers, branches: Branches) -> Table:
    """Turn the offers into prices that leave no reduced cost negative. Return the bounds."""
    _, reduced, _, prices, offers, least, regret = branches
    for item in live:
        store(least, item, everywhere(regret[item]) - load(offers, item))
    for place in range(size):
        rest, row = load(reduced, place), items[place, 0]
        for axis in range(items.shape[1]):
            rest = rest - load(offers, items[place, axis])
        store(reduced, place, rest)
        store(least, row, min(load(least, row), rest))
    for axis in range(1, items.shape[1]):
        for place in range(size):
            rest = load(reduced, place) - load(least, items[place, axis - 1])
            store(reduced, place, rest)
            store(least, items[place, axis], min(load(least, items[place, axis]), rest))
    bound = everywhere(0.0)
    for item in live:
        store(prices, item, load(offers, item) + load(least, item))
        bound = bound + load(prices, item)
    store(least, 0, bound)
    return least[0]


@njit(cache=True, nogil=True)
def look_ahead(
    core: Core, size: int, skip: Integers, slack: int, weight: Floats, branches: Branches,
    prices: tuple[Integers, Integers], shares: tuple[Shares, Shares],
) -> int:  # fmt: skip
    """Return the place of the tuple whose branches raise the bound most.

    The first of `prices` and of `shares` are the node's. They become those of the branch that bans
    the tuple, and the second those of the branch that takes it. `weight` is overwritten.
    """
    base, unit, live, count = prices[0], slack + _LEAST_UNIT, np.empty(len(skip), np.int64), 0
    for item in range(len(skip)):
        if weight[item] > 0:
            weight[item] = 1 / weight[item]
            branches.regret[item] = min((skip[item] - base[item]) / unit, _BARRED / 1000)
            live[count], count = item, count + 1
    live = live[:count]
    # Twice the usual step from one reduced cost of an item to its next.
    penalty = 2 * count / core.items.shape[1] / max(size - 0.8 * count, 0.2 * count)
    _nominate(core, size, shares[0], weight, branches.candidates)
    _set_up(core, size, base, shares[0], unit, penalty, live, branches)
    _sweep(core.items, size, live, branches)
    bounds = _settle(core.items, size, live, branches)

    choice, highest = 0, -1.0
    for lane in range(_CANDIDATES):
        take, ban = bounds[lane], bounds[_CANDIDATES + lane]
        score = (min(max(take, 0), 1) + 0.1) * (min(max(ban, 0), 1) + 0.1)
        score += 10 * (take > 1) + 10 * (ban > 1)
        if score > highest:
            choice, highest = lane, score
    for lane, own_prices, own_shares in (
        (choice, prices[1], shares[1]), (_CANDIDATES + choice, base, shares[0]),
    ):  # fmt: skip
        for own in live:
            price = base[own] + branches.prices[own, lane] * unit
            own_prices[own] = int(min(max(price, -core.reach), core.reach))
        for place in range(size):
            share = branches.shares[place, lane] * (1 / penalty)
            own_shares[core.names[place]] = min(share, _LARGEST_SHARE)
    return branches.candidates[choice]
