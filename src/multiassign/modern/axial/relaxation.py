"""The Lagrangian bound of a list of tuples, in whole numbers, so that no rounding can spoil it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from multiassign.modern.axial.model import Model
from multiassign.problem import Floats, Integers

HEADROOM = 64  # how far prices may move, as a multiple of the scale of a core
_ONE = 256  # directions are whole numbers too, which lets their loops use vector instructions
_MEMORY = 150  # how much of the last direction stays in the next, out of _ONE


class Core(NamedTuple):
    """Some tuples of a problem, with their items renumbered and their reduced costs in `unit`s."""

    ids: Integers
    names: Integers  # for the tuple at each place, which entry of `ids` is its own
    items: NDArray[np.uint32]
    costs: Integers
    skip: Integers
    first: Integers  # where the items of each axis begin
    shift: int  # the low bits of a word that hold a tuple's place, beneath its reduced cost
    reach: int  # the largest price, cost or skip: any sum of them fits in a word
    unit: float


def make_core(
    model: Model, ids: Integers, free: Integers, prices: Floats, skip: Floats, scale: float
) -> Core:
    """Gather tuples within the free items. Reduced costs round down, finely beside `scale`."""
    shift = max(len(ids), len(free)).bit_length()
    reach = 1 << (57 - shift)
    unit = max(math.ldexp(HEADROOM / reach, math.frexp(scale)[1]), math.ulp(0.0))
    items, costs = np.empty((len(ids), model.axes), np.uint32), np.empty(len(ids), np.int64)
    first = free.searchsorted(model.first)
    core = Core(
        ids,
        np.arange(len(ids)),
        items,
        costs,
        np.empty(len(free), np.int64),
        first,
        shift,
        reach,
        unit,
    )
    _fill(core, model.items(ids), model.costs, free, prices, skip)
    return core


@njit(cache=True, nogil=True)
def _fill(
    core: Core, items: Integers, costs: Floats, free: Integers, prices: Floats, skip: Floats
) -> None:
    number = np.empty(len(prices), np.int64)
    for place, item in enumerate(free):
        number[item] = place
        core.skip[place] = math.floor(min((skip[item] - prices[item]) / core.unit, core.reach))
    for place, id_ in enumerate(core.ids):
        price = 0.0
        for axis in range(items.shape[1]):
            price += prices[items[place, axis]]
            core.items[place, axis] = number[items[place, axis]]
        core.costs[place] = math.floor(min((costs[id_] - price) / core.unit, core.reach))


@njit(cache=True, nogil=True, inline="always")
def over_items(values: NDArray[Any], items: NDArray[Any], place: int) -> Any:
    """Add up the values of a tuple's items. The first three are spelt out to spare a short loop."""
    total = values[items[place, 0]] + values[items[place, 1]] + values[items[place, 2]]
    for axis in range(3, items.shape[1]):
        total += values[items[place, axis]]
    return total


@njit(cache=True, nogil=True, inline="always")
def _cheapest_of_each_row(
    items: NDArray[np.uint32], costs: Integers, size: int, shift: int, prices: Integers
) -> None:
    """Lower each row's word to its best tuple's. One `min` finds both the cost and the place."""
    if items.shape[1] == 3:  # the usual case, twice as fast without the inner loop
        for place in range(size):
            reduced = costs[place] - prices[items[place, 1]] - prices[items[place, 2]]
            row = items[place, 0]
            prices[row] = min(prices[row], reduced << shift | place)
    else:
        for place in range(size):
            reduced = costs[place]
            for axis in range(1, items.shape[1]):
                reduced -= prices[items[place, axis]]
            row = items[place, 0]
            prices[row] = min(prices[row], reduced << shift | place)


@njit(cache=True, nogil=True)
def ascend(
    core: Core, size: int, skip: Integers, prices: Integers, box: int, enough: int, aim: int,
    steps: int, patience: int, scratch: Integers,
) -> tuple[int, int]:  # fmt: skip
    """Improve the prices of the first `size` tuples by subgradient steps. Return bound and work.

    Each row takes its cheapest tuple, whatever the other rows take. An item that none took becomes
    more rewarding, and one that several took less so. Steps are sized to reach the bound `aim`, and
    end once it passes `enough`. Prices stay within ±`box`. The rows' prices are their least costs.
    """
    items, costs, shift = core.items, core.costs, core.shift & 63
    rows, count = np.uint64(core.first[1]), np.uint64(len(prices))  # unsigned indices are faster
    trial, slope, direction = scratch[0], scratch[1], scratch[2]
    for item in range(count):
        trial[item], slope[item], direction[item] = min(prices[item], skip[item]), _ONE, 0
    best, pace, stalled, done = -(1 << 62), 1.5, 0, 0
    while True:
        for row in range(rows):
            trial[row] = skip[row] << shift | size
        _cheapest_of_each_row(items, costs, size, shift, trial)
        for row in range(rows):
            place = trial[row] & ((1 << shift) - 1)
            trial[row] >>= shift
            if place < size:
                for axis in range(1, items.shape[1]):
                    slope[items[place, axis]] -= _ONE
        bound = 0
        for item in range(count):
            bound += trial[item]

        done, stalled = done + 1, stalled + 1
        if bound > best:
            best, stalled = bound, 0
            for item in range(count):
                prices[item] = trial[item]
        elif stalled >= patience:
            pace, stalled = pace * 0.7, 0
        if best > enough or done >= steps:
            break

        length, conflicts = 0, 0
        for item in range(rows, count):
            rise, slope[item] = slope[item], _ONE
            at_edge = trial[item] >= min(skip[item], box) if rise > 0 else trial[item] <= -box
            rise = 0 if at_edge else rise
            conflicts |= rise
            direction[item] = rise + (direction[item] * _MEMORY >> 8)
            length += direction[item] * direction[item]
        if conflicts == 0 or length <= 0:
            break
        step = int(min(pace * _ONE * (aim - bound) / length, core.reach / _ONE))
        for item in range(rows, count):
            trial[item] = min(max(trial[item] + step * direction[item], -box), box, skip[item])
    return best, done * (size * (items.shape[1] - 2) + 2 * len(prices) + 30)
