"""The general search on one programme: its memory, and what Python asks of it."""

from typing import Protocol

import numpy as np

from tupik.model.arrays import NARROW, Floats, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.rules import tableau
from tupik.solvers.rules import tree_kernel as k
from tupik.solvers.rules.program import Program, Restriction, Rows, restrict

FIRST_ROOM = 64
"""Tight rows, and levels, that there is room for at first."""

_SAVED_CELLS = 1 << 21
_MOST_SAVED_TIGHT = 200


class Goal(Protocol):
    """Where solutions go. `target` is the least value that is still of interest, and only rises."""

    work: int

    @property
    def target(self) -> int: ...

    def offer(self, counts: Ints) -> None: ...


class Within:
    """The goal of a restriction of a programme."""

    def __init__(self, outer: Goal, restriction: Restriction) -> None:
        self._outer, self._restriction = outer, restriction

    @property
    def work(self) -> int:
        return self._outer.work

    @work.setter
    def work(self, work: int) -> None:
        self._outer.work = work

    @property
    def target(self) -> int:
        return self._outer.target - self._restriction.base_value

    def offer(self, counts: Ints) -> None:
        self._outer.offer(self._restriction.lift(counts))


class Tree:
    """A search that is run in instalments. The programme has a variable, and no empty row."""

    def __init__(self, program: Program, goal: Goal, watch: Watch, counting: bool = False) -> None:
        self.program, self.goal, self._watch = program, goal, watch
        count = len(program.values)
        if counting:
            program = program._replace(rows=Rows.joined([program.rows, _counting_row(program)]))
        size, unit = count + len(program.rows.lower), max(float(np.abs(program.values).max()), 1.0)
        room = min(size - count + 2, count + 2, FIRST_ROOM)
        self._matrix, self._box = tableau.matrix_of(program), tableau.box_of(program)
        self._basis, self._scratch = tableau.basis_of(program, unit, room, watch), tableau.scratch_of(size)
        self._path = self._path_of(
            FIRST_ROOM, min(size - count, count), np.zeros((size, 4)), np.full(count, -1)
        )
        self._state = tableau.TreeState.of(
            free=count, waiting=size - count, bound=NARROW, value_unit=unit, usual_loss=0.01
        )
        self._state.counting_row = (size - 1) * counting
        self.is_over = False

    @property
    def work(self) -> int:
        return self._state.work

    @property
    def bound(self) -> int:
        """No solution that is still to be found is worth more."""
        levels = self._path.levels[: self._state.depth]
        open_bounds = levels[levels[:, k.SECOND] == 0, k.BOUND]
        return -NARROW if self.is_over else int(open_bounds.max(initial=self._state.bound))

    @property
    def share_done(self) -> float:
        """The part of the tree that lies behind, if every branching halved it."""
        seconds = self._path.levels[: min(self._state.depth, 60), k.SECOND]
        return float(seconds.dot(0.5 ** np.arange(1, len(seconds) + 1)))

    @property
    def vertex(self) -> Floats:
        return self._basis.point[: len(self.program.values)]

    @property
    def reduced_costs(self) -> Floats:
        """Approximate ones, for steering."""
        return self._basis.reduced[: len(self.program.values)] * self._state.value_unit

    def run(self, work: int) -> bool:
        """Do about so much more work; True once no solution of the goal's target is left."""
        self._state.work_limit = min(self._state.work + work, NARROW)
        while not self.is_over and (outcome := self._explore(self.goal.target)) != k.SPENT:
            if outcome == k.FOUND:
                self.goal.offer(self._path.solution)
            self.is_over = outcome == k.EXHAUSTED
        return self.is_over

    def relax(self) -> bool:
        """Solve the root's relaxation, and go no further; False if that already rules out the target."""
        self._state.counting_row, self._state.work_limit = k.BOUND_ONLY, NARROW
        self.is_over = self._explore(self.goal.target) == k.EXHAUSTED
        return not self.is_over

    def core(self, target: int) -> Restriction | None:
        """After `relax`: the variables that a solution worth `target` can still change; None if there
        is none.
        """
        state, count = self._state, len(self.program.values)
        box, fields = (
            tableau.Box(*(array.copy() for array in self._box)),
            (state.changes, state.free, state.base_value, state.bound),
        )
        box, self._box, state.phase = self._box, box, k.PROVE
        holds = self._explore(target) != k.EXHAUSTED
        box, self._box = self._box, box
        state.changes, state.free, state.base_value, state.bound = fields
        state.waiting = 0
        return restrict(self.program, box.lower[:count], box.upper[:count]) if holds else None

    def _explore(self, target: int) -> int:
        state, nodes = self._state, self._state.nodes
        state.target = min(max(target, -NARROW), NARROW)
        try:
            while True:
                arrays = self._matrix, self._box, self._basis, self._scratch, self._path
                if (outcome := self._watch.drive(k.explore, *arrays, state)) != k.FULL:
                    return outcome
                self._enlarge()
        finally:
            self.goal.work += state.nodes - nodes

    def _enlarge(self) -> None:
        state, path, watch = self._state, self._path, self._watch
        if state.tight + 1 >= (room := len(self._basis.inverse)):
            inverse = watch.empty((2 * room + 8,) * 2, np.float64)
            inverse[:room, :room] = self._basis.inverse
            self._basis = self._basis._replace(inverse=inverse)
        elif state.depth == len(path.levels):
            self._path = path._replace(levels=_doubled(path.levels, watch), rough=_doubled(path.rough, watch))
        else:
            self._box = self._box._replace(trail=_doubled(self._box.trail, watch))

    def _path_of(self, levels: int, tight: int, losses: Floats, solution: Ints) -> k.Path:
        tight = min(tight, _MOST_SAVED_TIGHT)
        cells = 3 * len(losses) + tight * tight
        slots = min(_SAVED_CELLS // cells, len(solution) + 8) if self._watch.affords(12 * _SAVED_CELLS) else 0
        saved = np.empty((slots, cells)), np.empty((slots, 2 * tight + 1), np.int64)
        return k.Path(
            np.zeros((levels, k.LEVEL_FIELDS), np.int64),
            np.zeros((levels, k.ROUGH_FIELDS)),
            *saved,
            losses,
            solution,
        )


def _counting_row(program: Program) -> Rows:
    """A row that rules nothing out, but gives the number of copies taken a variable to branch on."""
    count = len(program.values)
    return Rows.of(
        np.array([count]), np.arange(count), np.ones(count), np.zeros(1), program.most.sum(keepdims=True)
    )


def _doubled(table: Ints, watch: Watch) -> Ints:
    grown = watch.zeros((2 * len(table), table.shape[1]), table.dtype)
    grown[: len(table)] = table
    return grown
