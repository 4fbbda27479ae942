"""Depth-first branch and bound over a core. A node takes a tuple, and on its return bans it."""

import copy
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from multiassign.modern.axial.probing import PROBE_WORK, Shares, look_ahead, new_branches
from multiassign.modern.axial.relaxation import HEADROOM, Core, ascend, over_items
from multiassign.problem import Floats, Integers

PAUSED, FOUND, EXHAUSTED = range(3)
_DEPTH, _CLOSED, _NODES = range(3)
_STEPS = 25  # subgradient steps at a node that had a choice, unless looking ahead has priced it
_LARGEST_PROBE = 20_000  # tuples; looking ahead from a larger node would not fit in a slice
# Typed constants, since numba compiles a kernel anew for a literal argument.
_PATIENCE: Any = np.int64(4)
_ONE_ITEM: Any = np.int64(1)
# Deeper levels reuse what is stored for the first, since any prices give a valid bound.
_MOST_LEVELS, _MOST_SHARES = 128, 1 << 22


class Tree(NamedTuple):
    """A search that can be paused. Each level's tuples are the first `size[level]` of the core,
    and the last of them is the one that it took."""

    core: Core
    twin: Integers  # equal for items that can stand in for each other
    probed: int  # a node with fewer tuples than this looks ahead
    skip: Integers  # as in the core, but 0 for the items already covered
    prices: Integers
    shares: Shares
    size: Integers
    spent: Integers
    pending: NDArray[np.bool_]  # whether the branch that bans the level's tuple is still to do
    cursor: Integers


def plant(core: Core, twin: Integers, *, looking_ahead: bool) -> Tree:
    """Return a search that stands at its root."""
    levels, tuples = int(core.first[1]) + 1, len(core.ids)
    prices = np.zeros((min(levels, _MOST_LEVELS), len(core.skip)), np.int64)
    named = tuples if looking_ahead else 0
    shares = np.zeros((min(len(prices), _MOST_SHARES // (named + 1) + 2), named), np.float32)
    size, spent = np.full(levels, tuples), np.zeros(levels, np.int64)
    pending, cursor = np.zeros(levels, np.bool_), np.zeros(3, np.int64)
    probed = min(tuples + 1, _LARGEST_PROBE) if looking_ahead else 0
    return Tree(core, twin, probed, core.skip.copy(), prices, shares, size, spent, pending, cursor)


def taken(tree: Tree) -> Integers:
    """Return the ids of the tuples on the path to the current node."""
    return tree.core.ids[tree.core.names[tree.size[: tree.cursor[_DEPTH]] - 1]]


def split(tree: Tree) -> Tree | None:
    """Move the pending branch nearest the root to a new search, if there is one."""
    levels = np.flatnonzero(tree.pending[: tree.cursor[_DEPTH]])
    if len(levels) == 0:
        return None
    other = copy.deepcopy(tree)
    other.pending[:] = False
    other.pending[levels[0]], tree.pending[levels[0]] = True, False
    other.cursor[_CLOSED] = True
    return other


@njit(cache=True, nogil=True, inline="always")
def _swap(names: Integers, items: NDArray[np.uint32], costs: Integers, a: int, b: int) -> None:
    names[a], names[b] = names[b], names[a]
    costs[a], costs[b] = costs[b], costs[a]
    for axis in range(items.shape[1]):
        items[a, axis], items[b, axis] = items[b, axis], items[a, axis]


@njit(cache=True, nogil=True)
def _set_aside(core: Core, size: int, label: Integers, model: int, matches: int) -> int:
    """Move behind the rest every tuple with at least `matches` of its items labelled as those of
    the tuple at `model` are. Return how many tuples remain."""
    names, items, costs = core.names, core.items, core.costs
    for place in range(size - 1, -1, -1):
        same = 0
        for axis in range(items.shape[1]):
            same += label[items[place, axis]] == label[items[model, axis]]
        if same >= matches:
            size -= 1
            _swap(names, items, costs, place, size)
    return size


@njit(cache=True, nogil=True)
def _narrow(
    core: Core, size: int, skip: Integers, prices: Integers, slack: int, weight: Floats
) -> tuple[int, int, bool]:
    """Drop the tuples whose reduced cost exceeds the slack, and choose one to branch on.

    Return how many remain, the place of the choice (-1 if none), and whether it has no alternative.
    """
    names, items, costs, axes = core.names, core.items, core.costs, core.items.shape[1]
    for item in range(len(skip)):
        weight[item] = 0.0
    scale = 1.0 / (slack + 1)
    for place in range(size - 1, -1, -1):
        reduced = costs[place] - over_items(prices, items, place)
        if reduced > slack:
            size -= 1
            _swap(names, items, costs, place, size)
        else:
            promise = 1 - max(reduced, 0) * scale
            promise = promise * promise * promise + 0.01
            for axis in range(axes):
                weight[items[place, axis]] += promise

    scarcest, least = -1, np.inf
    for item in range(len(skip)):
        regret = skip[item] - prices[item]
        if weight[item] == 0:
            if regret > slack:
                return size, -1, False
        else:
            total = weight[item] + (0 if regret > slack else 1 + 100 * (regret == 0))
            if total < least:
                scarcest, least = item, total

    if scarcest < 0:
        return size, -1, False
    choice, lowest, options, axis = -1, 0, 0, 0
    while core.first[axis + 1] <= scarcest:
        axis += 1
    for place in range(size):
        if items[place, axis] == scarcest:
            reduced = costs[place] - over_items(prices, items, place)
            if options == 0 or reduced < lowest:
                choice, lowest = place, reduced
            options += 1
    return size, choice, options == 1 and skip[scarcest] - prices[scarcest] > slack


@njit(cache=True, nogil=True)
def explore(tree: Tree, limit: int, budget: int) -> tuple[int, int]:
    """Search on for a solution that costs at most `limit`. Return why it stopped, and the work."""
    core, twin, probed, skip, stored, shares, size, spent, pending, cursor = tree
    names, items, axes, count = core.names, core.items, core.items.shape[1], len(skip)
    scratch, weight = np.empty((4, count), np.int64), np.empty(count, np.float64)
    branches, itself = new_branches(probed, count), scratch[3]
    for item in range(count):
        itself[item] = item
    depth, closed, work, status = cursor[_DEPTH], cursor[_CLOSED] != 0, 0, PAUSED
    while work < budget and status == PAUSED:
        steps = _STEPS if depth == 0 or pending[depth - 1] else 1
        if closed:  # go up a level, and there ban the tuple that was taken, with its twins
            if depth == 0:
                status = EXHAUSTED
                break
            depth -= 1
            last = size[depth] - 1
            for axis in range(axes):
                skip[items[last, axis]] = core.skip[items[last, axis]]
            if not pending[depth]:
                continue
            size[depth] = _set_aside(core, last, twin, last, axes)
            steps = _STEPS
        if size[depth] < probed:  # looking ahead finds the prices, which need only be checked
            steps = 1
        elif cursor[_NODES] == 0:
            steps = 3 * _STEPS
        cursor[_NODES] += 1

        prices, room = stored[depth % len(stored)], limit - spent[depth]
        aim = room + core.reach // (48 * HEADROOM)  # a little beyond what would close the node
        bound, used = ascend(
            core, size[depth], skip, prices, core.reach, room, aim, steps, _PATIENCE, scratch
        )
        work += used + 100
        closed = True
        if bound > room:
            continue
        work += 4 * axes * size[depth]
        size[depth], choice, forced = _narrow(core, size[depth], skip, prices, room - bound, weight)
        if choice < 0:
            for item in range(count):
                room -= skip[item]
            status = FOUND if room >= 0 else PAUSED
            continue

        inherited = stored[(depth + 1) % len(stored)]
        for item in range(count):
            inherited[item] = prices[item]
        if size[depth] < probed:
            here, below = shares[depth % len(shares)], shares[(depth + 1) % len(shares)]
            if forced:
                for name in names[: size[depth]]:
                    below[name] = here[name]
            else:
                choice = look_ahead(
                    core, size[depth], skip, room - bound, weight, branches,
                    (prices, inherited), (here, below),
                )  # fmt: skip
                work += PROBE_WORK * (axes * size[depth] + count)

        last = size[depth] - 1
        _swap(names, items, core.costs, choice, last)
        pending[depth], closed = not forced, False
        size[depth + 1] = _set_aside(core, last, itself, last, _ONE_ITEM)
        spent[depth + 1] = spent[depth] + core.costs[last]
        depth += 1
        for axis in range(axes):
            skip[items[last, axis]] = inherited[items[last, axis]] = 0
    cursor[_DEPTH], cursor[_CLOSED] = depth, closed
    return status, work
