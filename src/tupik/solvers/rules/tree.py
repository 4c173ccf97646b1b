"""The general search on one programme: its memory, and what Python asks of it.

The loop is in `tree_kernel`. It allocates nothing, so it is given larger arrays here when it asks.
"""

from copy import copy
from typing import Protocol, Self

import numpy as np

from tupik.model.arrays import NARROW, Floats, Ints
from tupik.runtime.outcomes import DONE, FOUND, FULL, SPENT
from tupik.runtime.rounds import copied
from tupik.runtime.watch import Watch
from tupik.solvers.rules import branching, levels, tableau, tree_kernel
from tupik.solvers.rules.program import Program, Restriction, Rows, restrict

FIRST_ROOM = 64
"""Tight rows, and levels, that there is room for at first. More saves copying, and costs memory."""

REFACTORISE_PIVOTS = 20_000
REFACTORISE_PIVOTS_EACH = 10
"""A basis is refactorised after so many pivots, and so many more for each variable. Sooner keeps rounding
errors smaller, but each time the basis must be found again.
"""

STALL_PIVOTS = 50
STALL_PIVOTS_EACH = 4
"""Likewise, the pivots at one node after which the simplex method is taken to have stalled. The node is
then bounded by the duals as they stand, which may prove less.
"""

_SAVED_CELLS = 1 << 21
"""The most floats that are spent on saved bases, which spare second branches some pivots."""

_SAVED_CELL_BYTES = 12
"""The memory that must be free for each of those floats, with its share of the saved lists."""

_MOST_SAVED_TIGHT = 200
"""A basis with more tight rows is not saved, since the copy grows with their square."""

_DEEPEST_SHARE = 60
"""Levels below this add too little to `share_done` to be worth reading."""


class Goal(Protocol):
    """Where solutions go."""

    work: int
    """The nodes searched so far, to which each tree adds its own."""

    @property
    def target(self) -> int:
        """The least value that is still of interest. It only rises."""

    def offer(self, counts: Ints) -> None:
        """Consider a solution. The array is only lent."""


class Within:
    """A goal as a restriction of its programme sees it."""

    def __init__(self, outer: Goal, restriction: Restriction) -> None:
        self._outer = outer
        self._restriction = restriction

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
    """A search that is run in instalments. The programme has a variable, and no empty row.

    A tree serves one of two ends: `run` searches it, or `relax` solves its root, from which `core` then
    cuts smaller programmes. With `branches_on_count`, the number of copies taken is branched on first.
    """

    def __init__(self, program: Program, goal: Goal, watch: Watch, branches_on_count: bool = False) -> None:
        self.program = program
        self.goal = goal
        self.is_over = False
        self._watch = watch

        if branches_on_count:
            program = program._replace(rows=Rows.joined([program.rows, _counting_row(program)]))
        column_count = len(program.values)
        row_count = len(program.rows.lower)
        variable_count = column_count + row_count
        most_tight = min(row_count, column_count)
        value_unit = max(float(np.abs(program.values).max()), 1.0)

        self._matrix = tableau.matrix_of(program)
        self._box = tableau.box_of(program)
        self._basis = tableau.basis_of(program, value_unit, min(most_tight + 2, FIRST_ROOM), watch)
        self._scratch = tableau.scratch_of(variable_count)
        self._path = _empty_path(column_count, variable_count, most_tight, watch)
        self._state = tableau.TreeState.of(
            has_counting_row=branches_on_count,
            counting_variable=variable_count - 1,
            refactorise_after=REFACTORISE_PIVOTS + REFACTORISE_PIVOTS_EACH * variable_count,
            stall_after=STALL_PIVOTS + STALL_PIVOTS_EACH * variable_count,
            phase=tree_kernel.ENTER,
            bound=NARROW,
            usual_loss=branching.FIRST_USUAL_LOSS,
            free=column_count,
            waiting=row_count,
            value_unit=value_unit,
        )

    @property
    def work(self) -> int:
        """The work so far, in the units that `run` takes."""
        return self._state.work

    @property
    def bound(self) -> int:
        """No solution that is still to be found is worth more."""
        if self.is_over:
            return -NARROW
        above = self._path.levels[: self._state.depth]
        waiting_bounds = above[above[:, levels.IS_SECOND] == 0, levels.BOUND]
        return int(waiting_bounds.max(initial=self._state.bound))

    @property
    def share_done(self) -> float:
        """The part of the tree that lies behind, if every branching halved it."""
        depth = min(self._state.depth, _DEEPEST_SHARE)
        branch_shares = 0.5 ** np.arange(1, depth + 1)
        return float(self._path.levels[:depth, levels.IS_SECOND].dot(branch_shares))

    @property
    def vertex(self) -> Floats:
        """The columns' values in the relaxation last solved."""
        return self._basis.point[: len(self.program.values)]

    @property
    def reduced_costs(self) -> Floats:
        """The columns' reduced costs there, in units of value. They are approximate, and only steer."""
        return self._basis.reduced[: len(self.program.values)] * self._state.value_unit

    @property
    def prices(self) -> Floats:
        """The rows' duals there, in value for each unit of a total. They too are approximate."""
        rows = slice(len(self.program.values), None)
        is_tight = self._basis.sides[rows] != tableau.BASIC
        prices: Floats = self._basis.reduced[rows] * self._matrix.units[rows] * self._state.value_unit
        return np.where(is_tight, prices, 0.0)

    def run(self, work: int) -> bool:
        """Do about so much more work; True once no solution of the goal's target is left."""
        self._state.work_limit = min(self._state.work + work, NARROW)
        while not self.is_over:
            outcome = self._explore(self.goal.target)
            if outcome == SPENT:
                break
            if outcome == FOUND:
                self.goal.offer(self._path.solution)
            self.is_over = outcome == DONE
        return self.is_over

    @property
    def fork_depth(self) -> int | None:
        """The depth of the first branch that waits for its turn, if the tree has one to spare."""
        if self._state.phase != tree_kernel.ENTER:
            return None
        above = self._path.levels[: self._state.depth]
        is_waiting = (above[:, levels.IS_SECOND] == 0) & (above[:, levels.BOUND] >= self.goal.target)
        return int(is_waiting.argmax()) if is_waiting.any() else None

    def split_off(self, goal: Goal, watch: Watch) -> Self:
        """A tree that searches the branch at `fork_depth`, which this one then leaves out."""
        depth = self.fork_depth
        assert depth is not None
        part = copy(self)
        part.goal = goal
        part._watch = watch
        part._box = copied(self._box, watch)
        part._basis = copied(self._basis, watch)
        part._scratch = copied(self._scratch, watch)
        part._path = _path_down_to(depth, self._path, watch)
        part._state = copy(self._state)

        # The part behaves as if it had just finished the first branch, and this tree as if it had the other.
        part._state.depth = depth + 1
        part._state.phase = tree_kernel.BACKTRACK
        self._path.levels[depth, levels.IS_SECOND] = True
        return part

    def relax(self) -> bool:
        """Solve the root's relaxation, and go no further; False if that already rules out the target."""
        self._state.stops_at_root = True
        self._state.work_limit = NARROW
        self.is_over = self._explore(self.goal.target) == DONE
        return not self.is_over

    def core(self, target: int) -> Restriction | None:
        """After `relax`: the programme of the variables that a solution worth `target` can still change.

        None if there is no such solution. The root is proved again with this target, which fixes variables
        by their reduced costs. That is done on a copy of the box, since the next target may be lower.
        """
        state = self._state
        root_box = self._box
        root_fields = state.changes, state.free, state.base_value, state.bound

        self._box = tableau.Box(*(array.copy() for array in root_box))
        state.phase = tree_kernel.PROVE
        is_ruled_out = self._explore(target) == DONE
        core_box = self._box

        self._box = root_box
        state.changes, state.free, state.base_value, state.bound = root_fields
        state.waiting = 0

        if is_ruled_out:
            return None
        column_count = len(self.program.values)
        return restrict(self.program, core_box.lower[:column_count], core_box.upper[:column_count])

    def _explore(self, target: int) -> int:
        """Run the kernel, with as much room as it asks for, and return any other outcome."""
        state = self._state
        state.target = min(max(target, -NARROW), NARROW)
        nodes_before = state.nodes
        try:
            while True:
                arrays = self._matrix, self._box, self._basis, self._scratch, self._path
                outcome = self._watch.drive(tree_kernel.explore, *arrays, state)
                if outcome != FULL:
                    return outcome
                self._enlarge()
        finally:  # a search that a limit stops has still done its work
            self.goal.work += state.nodes - nodes_before

    def _enlarge(self) -> None:
        """Double whichever is full: the inverse, the levels or the trail."""
        state = self._state
        path = self._path
        watch = self._watch
        room = len(self._basis.inverse)
        if state.tight + 1 >= room:
            larger_room = 2 * room + 8
            inverse = watch.empty((larger_room, larger_room), np.float64)
            inverse[:room, :room] = self._basis.inverse
            self._basis = self._basis._replace(inverse=inverse)
        elif state.depth == len(path.levels):
            self._path = path._replace(
                levels=_doubled(path.levels, watch), estimates=_doubled(path.estimates, watch)
            )
        else:
            self._box = self._box._replace(trail=_doubled(self._box.trail, watch))


def _empty_path(column_count: int, variable_count: int, most_tight: int, watch: Watch) -> levels.Path:
    """The path at the root, with slots for saved bases if the memory limit allows."""
    saved_tight = min(most_tight, _MOST_SAVED_TIGHT)
    cells_each = levels.SAVED_VECTORS * variable_count + saved_tight * saved_tight
    slots = 0
    if watch.affords(_SAVED_CELL_BYTES * _SAVED_CELLS):
        usual_depth = column_count + 8  # a level for each column, and a few for the count
        slots = min(_SAVED_CELLS // cells_each, usual_depth)
    return levels.Path(
        levels=np.zeros((FIRST_ROOM, levels.LEVEL_FIELDS), np.int64),
        estimates=np.zeros((FIRST_ROOM, levels.ESTIMATE_FIELDS)),
        saved_floats=np.empty((slots, cells_each)),
        saved_lists=np.empty((slots, 2 * saved_tight), np.int64),
        pseudocosts=np.zeros((variable_count, branching.PSEUDOCOST_FIELDS)),
        solution=np.full(column_count, -1),
    )


def _path_down_to(depth: int, path: levels.Path, watch: Watch) -> levels.Path:
    """A copy of a path, in which only the level at this depth has a branch left, and so needs its basis."""
    unsaved = path._replace(saved_floats=path.saved_floats[:0], saved_lists=path.saved_lists[:0])
    part = copied(unsaved, watch)
    part.levels[:depth, levels.IS_SECOND] = True
    if not watch.affords(_SAVED_CELL_BYTES * _SAVED_CELLS):
        return part
    part = part._replace(
        saved_floats=np.empty_like(path.saved_floats), saved_lists=np.empty_like(path.saved_lists)
    )
    part.saved_floats[depth : depth + 1] = path.saved_floats[depth : depth + 1]
    part.saved_lists[depth : depth + 1] = path.saved_lists[depth : depth + 1]
    return part


def _counting_row(program: Program) -> Rows:
    """A row that rules nothing out, but gives the number of copies taken a variable to branch on."""
    column_count = len(program.values)
    return Rows.of(
        lengths=np.array([column_count]),
        columns=np.arange(column_count),
        coefficients=np.ones(column_count),
        lower=np.zeros(1),
        upper=program.most.sum(keepdims=True),
    )


def _doubled(table: Ints, watch: Watch) -> Ints:
    """A copy of a table, with as many rows again."""
    grown = watch.zeros((2 * len(table), table.shape[1]), table.dtype)
    grown[: len(table)] = table
    return grown
