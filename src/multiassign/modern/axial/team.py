"""The workers on one problem, and which two of them run in each round.

Every choice follows from counted work and never from a clock, so a run can be repeated.
"""

import copy
import itertools
from collections.abc import Callable
from concurrent.futures import Executor
from functools import cache

import numpy as np

from multiassign.modern.axial.beliefs import rebuild
from multiassign.modern.axial.dimensionwise import shake_and_descend
from multiassign.modern.axial.model import (
    ITERATION,
    WAIT,
    Dense,
    Model,
    Solution,
    Sparse,
    Steps,
    finish,
)
from multiassign.modern.axial.neighbourhoods import reoptimise
from multiassign.modern.axial.notes import Notes
from multiassign.modern.axial.prices import first_prices, reprice
from multiassign.modern.axial.proof import Proof

_HEAD_START = 12 * ITERATION  # most small problems are proved by then, with no second thread
_SHORTEST_ROUND, _LONGEST_ROUND = 3 * ITERATION, 30 * ITERATION


class Worker:
    """One line of search with its own notes, so that threads share nothing that changes."""

    def __init__(self, notes: Notes, steps: Callable[..., Steps[None]], *more: object) -> None:
        self.notes = copy.copy(notes)
        self.steps = steps(self.notes, *more)
        self.debt = 0.0  # its work, weighted: the workers with the least run next

    def run(self, quota: int, stopped: Callable[[], bool]) -> int:
        """Work until the quota is reached or there is nothing to do. Return the work done."""
        done = 0
        while done < quota and not self.notes.proved and not stopped():
            work = next(self.steps)
            if work == WAIT:
                break
            done += work
        return done


class Team:
    """A prover, its assistant, and the improvers, which look for good solutions only."""

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        self.rng, self.notes, self.proof = rng, Notes(model), Proof(model)
        self.prover = Worker(self.notes, self.proof.lead)
        self.assistant = Worker(self.notes, self.proof.assist)
        self.improvers: dict[Callable[..., Steps[None]], Worker] = {}
        self.work = 0

    def play_round(self, work_left: int, thread: Executor, stopped: Callable[[], bool]) -> int:
        """Run two workers side by side, and pool their notes. Return the work done."""
        quota = min(max(self.work // 8, _SHORTEST_ROUND), _LONGEST_ROUND, (work_left + 1) // 2)
        workers = [self.prover] if self.work < min(_HEAD_START, work_left) else self._choose()
        self.proof.share(assisted=self.assistant in workers)
        for worker in workers:
            worker.notes.learn(self.notes)
        others = [thread.submit(worker.run, quota, stopped) for worker in workers[1:]]
        done = [workers[0].run(quota, stopped), *(other.result() for other in others)]

        before = self.notes.best
        for worker, work in zip(workers, done, strict=True):
            self.notes.learn(worker.notes)
            self._charge(worker, max(work, quota), before)
        self.work += sum(done)
        return sum(done)

    def _choose(self) -> list[Worker]:
        """Return the two workers with the least debt, among those that have something to do."""
        kinds: list[Callable[..., Steps[None]]] = []
        if isinstance(self.notes.model, Dense):
            kinds.append(shake_and_descend)
        if self.notes.priced is not None:
            kinds += [rebuild, reoptimise, reprice]
        for kind in kinds:
            if kind not in self.improvers:
                self.improvers[kind] = Worker(self.notes, kind, self.rng.spawn(1)[0])
                if kind in (reoptimise, reprice):  # first let the others build a solution
                    self.improvers[kind].debt = 50_000 * self.notes.model.rows
        improvers = sorted(self.improvers.values(), key=lambda worker: worker.debt)
        if not self.proof.searching or self.notes.priced is None:
            return [self.prover, *improvers[:1]]
        if self.prover.debt <= improvers[0].debt:
            return [self.prover, self.assistant]
        if self.prover.debt <= improvers[1].debt or self.proof.remoteness(self.notes) < 1:
            return [self.prover, improvers[0]]
        return improvers[:2]

    def _charge(self, worker: Worker, work: int, before: Solution) -> None:
        """Work on a proof counts for little while the proof is near. A real gain cancels debt."""
        worthwhile = before.cost - 0.01 * (before.cost - self.notes.bound)
        if worker is self.prover:
            worker.debt += work * self.proof.remoteness(self.notes)
        elif worker.notes.best.rank < (before.missing, worthwhile):
            worker.debt += work / 8
        else:
            worker.debt += work * (4 if worker is self.improvers.get(reprice) else 1)


@cache
def load_kernels() -> None:
    """Compile or load every kernel at once, so that none of it falls into a later time limit."""
    costs, rng = np.arange(27.0) ** 2 % 11, np.random.default_rng(0)
    tuples = np.indices((3, 3, 3)).reshape(3, -1).T
    dense = Dense(costs.reshape(3, 3, 3), None, 1.0)
    for model in (Sparse(tuples, costs, (3, 3, 3), None, 1.0), dense):
        notes = Notes(model)
        notes.price(finish(first_prices(model)))
    for improver in (shake_and_descend, rebuild, reoptimise):
        list(itertools.islice(improver(notes, rng), 8))
