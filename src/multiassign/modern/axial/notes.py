"""What one worker knows. Each has its own notes, and they are pooled between rounds."""

import math

from multiassign.modern.axial.model import Model, Priced, Solution
from multiassign.task import plain_bound


class Notes:
    """The best solution, bound and prices so far.

    Attributes:
        limit: The largest cost that would be an improvement.
        bound: No solution costs less than this, unless it costs more than `limit`.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.best = model, model.solution(model.greedy())
        self.limit = model.to_beat(self.best)
        self.bound = plain_bound(model.cheapest_cost, model.rows, model.shape, model.price)
        self.priced: Priced | None = None

    @property
    def proved(self) -> bool:
        return self.bound > self.limit

    @property
    def cost(self) -> float:
        """The cost of the best solution, or inf if it leaves out a row that it must cover."""
        return math.inf if self.best.missing else self.best.cost

    @property
    def least(self) -> float:
        """A lower bound on the optimum."""
        return min(float(math.ceil(self.bound)) if self.model.grain else self.bound, self.cost)

    def offer(self, solution: Solution) -> None:
        if solution.rank < self.best.rank:
            self.best, self.limit = solution, self.model.to_beat(solution)

    def price(self, priced: Priced) -> None:
        if self.priced is None or priced.bound > self.priced.bound:
            self.priced, self.bound = priced, max(self.bound, priced.bound)

    def learn(self, other: "Notes") -> None:
        self.offer(other.best)
        self.bound = max(self.bound, other.bound)
        if other.priced is not None:
            self.price(other.priced)
