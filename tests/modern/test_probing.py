"""The lanes against NumPy, and the search that looks ahead against HiGHS."""

import numpy as np
import pytest
from numba import njit

import multiassign as ma
from multiassign.modern.axial.lanes import LANES, everywhere, load, new_table, store
from multiassign.modern.axial.model import Dense
from multiassign.modern.axial.prices import price_in_turn
from multiassign.modern.axial.relaxation import make_core
from multiassign.modern.axial.tree import EXHAUSTED, FOUND, explore, plant, taken


def test_lanes_give_the_bits_that_numpy_gives():
    @njit
    def mix(table):
        a, b = load(table, 0), load(table, 1)
        store(table, 2, min(a, b) * everywhere(0.3) + a * b - max(a, b))

    table = new_table(3)
    table[:] = np.random.default_rng(0).normal(size=(3, LANES))
    mix(table)
    a, b, mixed = table
    assert (mixed == np.minimum(a, b) * np.float32(0.3) + a * b - np.maximum(a, b)).all()
    assert table.ctypes.data % 64 == 0


def planted_tree(costs, price, target, looking_ahead):
    model, ids = Dense(costs.astype(float), price, 1.0), np.arange(costs.size)
    prices, _ = price_in_turn(model.items(ids), model.costs, model.skip, model.first)
    gap = target - prices.sum()
    core = make_core(model, ids, model.all_items, prices, model.skip, gap)
    tree = plant(core, model.all_items, looking_ahead=looking_ahead)
    return model, tree, int(gap / core.unit) + 1


@pytest.mark.parametrize(
    "shape, price",
    [((12, 12, 12), None), ((9, 11, 10), 15.0), ((8, 9, 11), None), ((6, 6, 6, 6), None)],
)
def test_a_pass_that_looks_ahead_finds_the_optimum_and_nothing_below_it(shape, price):
    for seed in range(3):
        costs = np.random.default_rng(seed).integers(0, 1000, sorted(shape))
        optimum = ma.solve(costs, method="milp", unassigned_cost=price).cost
        model, tree, limit = planted_tree(costs, price, optimum, True)
        assert explore(tree, limit, 10**9)[0] == FOUND
        assert model.solution(taken(tree)).cost == optimum
        _, tree, limit = planted_tree(costs, price, optimum - 1, True)
        assert explore(tree, limit, 10**9)[0] == EXHAUSTED


def test_looking_ahead_shrinks_the_tree():
    costs = ma.instances.uniform(24, high=32_767)
    target, nodes = ma.solve(costs).cost - 1, []
    for looking_ahead in (True, False):
        _, tree, limit = planted_tree(costs, None, target, looking_ahead)
        assert explore(tree, limit, 10**10)[0] == EXHAUSTED
        nodes.append(tree.cursor[-1])
    assert 2 * nodes[0] < nodes[1]
