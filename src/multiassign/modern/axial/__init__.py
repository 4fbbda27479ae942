"""The default solver for axial problems. Chapter 7 of the book explains it."""

import heapq
import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from multiassign.errors import InfeasibleError, NoSolutionError
from multiassign.modern.axial.model import INFEASIBLE, ITERATION, NOT_FOUND
from multiassign.modern.axial.parts import Parts
from multiassign.modern.axial.team import Team
from multiassign.modern.deadline import HandIn
from multiassign.problem import Integers
from multiassign.search import Search
from multiassign.task import Task

DEFAULT_ITERATIONS = 6_000


def solve_axial(task: Task, search: Search, hand_in: HandIn, *, until_proof: bool) -> Integers:
    """Search until a proof or a limit. With no limit, `auto` does a fixed amount of work."""
    endless = until_proof or search.time_limit is not None
    budget = ITERATION * search.limit(2**62 if endless else DEFAULT_ITERATIONS)
    parts = Parts(task)
    teams = [Team(model, search.rng) for model in parts.models]
    costs, bounds = [team.notes.cost for team in teams], [team.notes.least for team in teams]
    chosen = [team.notes.best.ids for team in teams]

    def report() -> None:
        cost = parts.total(costs)
        if hand_in and cost < math.inf:
            hand_in(partial(parts.assignment, chosen.copy()))
        search.record(cost, bound=parts.total(bounds))

    report()
    work, waiting = 0, [(0, number) for number, team in enumerate(teams) if not team.notes.proved]
    with ThreadPoolExecutor(1) as thread:
        while waiting and work < budget and not search.stopped():
            _, number = heapq.heappop(waiting)  # the part that has had the least work
            team = teams[number]
            work += team.play_round(budget - work, thread, search.stopped)
            search.iterations = -(-min(work, budget) // ITERATION)
            if not team.notes.proved:
                heapq.heappush(waiting, (team.work, number))
            elif team.notes.best.missing:
                raise InfeasibleError(INFEASIBLE)
            costs[number], bounds[number] = team.notes.cost, team.notes.least
            chosen[number] = team.notes.best.ids
            report()

    if any(team.notes.best.missing for team in teams):
        raise NoSolutionError(NOT_FOUND)
    search.optimal = not waiting
    return parts.assignment(chosen)
