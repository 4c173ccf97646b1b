"""The inner loop of the general search: depth-first branch and bound on the linear relaxation.

At each node: propagate, solve, prove a bound, fix by reduced cost, and branch. The number of items
taken is branched on first, which tightens the relaxation of several capacities most. Other choices go
by pseudocosts. Nothing is ruled out but by `propagation` or `proof`, so if the floats fail, the search
goes on by splitting until every variable is fixed.
"""

import math
from typing import NamedTuple

from tupik.model.arrays import Floats, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules import simplex
from tupik.solvers.rules.proof import rules_out
from tupik.solvers.rules.propagation import propagate, tighten, undo
from tupik.solvers.rules.tableau import Basis, Box, Matrix, Scratch, TreeState

EXHAUSTED, SPENT, FOUND, FULL, BOUNDED = range(5)
"""Why `explore` returned: no node is left, no work is, it has a solution, an array needs room, or as
`BOUND_ONLY` asks.
"""

ENTER, SOLVE, PROVE, BRANCH, RETURN = range(5)
"""The phases at a node."""

BOUND_ONLY = -1
"""As `counting_row`, this stops the search before its first branching."""

VARIABLE, SPLIT, UPWARD, SECOND, CHANGES, BOUND, SAVED_TIGHT, LEVEL_FIELDS = range(8)
"""Columns of `levels`. The branches are variable ≤ split and variable > split."""

OBJECTIVE, FRACTION, ROUGH_FIELDS = range(3)

_WHOLE = 1e-7
_REFRESH_PIVOTS = 20_000


class Path(NamedTuple):
    """The branchings above the node. A small basis is saved at each, and restored for its second branch."""

    levels: Ints
    rough: Floats
    saved_floats: Floats
    saved_lists: Ints
    losses: Floats
    """Pseudocosts: for each variable and direction, the losses of value per unit, and how many were seen."""
    solution: Ints


@kernel
def explore(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, path: Path, state: TreeState, budget: int
) -> int:
    """Go on until there is something to report."""
    pause, ray, sign = state.work + 8 * budget, -1, 0.0
    while state.work < pause or ray >= 0:
        if state.phase == ENTER:
            if state.work >= state.work_limit:
                return SPENT
            if state.changes + 4 * len(box.lower) + 8 > len(box.trail) or state.depth == len(path.levels):
                return FULL
            state.phase, state.node_pivots = SOLVE if propagate(matrix, box, state) else RETURN, 0
            if state.phase == SOLVE:
                if state.pivots > _REFRESH_PIVOTS + 10 * len(box.lower):
                    simplex.reset(basis, state)
                simplex.align(matrix, box, basis, scratch, state)
        elif state.phase == SOLVE:
            if state.tight + 1 >= len(basis.inverse):
                return FULL
            ray, sign = _iterate(matrix, box, basis, scratch, state)
        elif state.phase == PROVE:
            _learn(path, state, ray >= 0)
            is_over = rules_out(matrix, box, basis, scratch, state, ray, sign) or not propagate(
                matrix, box, state
            )
            if ray >= 0 and not is_over:
                state.pivots = 1 << 40
            state.phase, ray = RETURN if is_over else BRANCH, -1
        elif state.phase == BRANCH:
            if state.counting_row == BOUND_ONLY:
                return BOUNDED
            variable, split = _choose(box, basis, path, state)
            if variable < 0 and _is_new_solution(matrix, box, basis, scratch, path, state):
                state.phase = PROVE
                return FOUND
            if variable < 0 and state.free:
                variable, split = _any_split(box, basis, state)
            state.phase = RETURN
            if variable >= 0:
                _open_level(basis, path, state, variable, split)
                state.phase = ENTER
        else:
            while state.depth and (
                path.levels[state.depth - 1, SECOND] or path.levels[state.depth - 1, BOUND] < state.target
            ):
                state.depth -= 1
            if state.depth == 0:
                return EXHAUSTED
            level = path.levels[state.depth - 1]
            undo(matrix, box, state, level[CHANGES])
            level[SECOND], level[UPWARD], state.bound, state.phase = 1, 1 - level[UPWARD], level[BOUND], ENTER
            _copy_basis(basis, path, state, False)
        if state.phase == ENTER and state.depth and state.changes == path.levels[state.depth - 1, CHANGES]:
            level = path.levels[state.depth - 1]
            variable, state.nodes = level[VARIABLE], state.nodes + 1
            lower = level[SPLIT] + 1 if level[UPWARD] else box.lower[variable]
            tighten(
                matrix, box, state, variable, lower, box.upper[variable] if level[UPWARD] else level[SPLIT]
            )
    return PAUSED


@inlined
def _iterate(matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState) -> tuple[int, float]:
    """One pivot. When none is called for, go on to the proof: of infeasibility, if a variable is returned."""
    is_hopeless = state.objective * state.value_unit < state.target - 0.1 - 1e-11 * abs(state.target)
    out, step = (-1, 0.0) if is_hopeless else simplex.leaving(matrix, box, basis, state)
    if state.node_pivots > 50 + 4 * len(box.lower):
        out, state.pivots = -1, 1 << 40
    if out >= 0:
        simplex.price(matrix, basis, scratch, state, out)
        into, flips = simplex.entering(matrix, box, basis, scratch, state, step)
        if into >= 0:
            simplex.pivot(matrix, box, basis, scratch, state, out, step, into, flips)
            return -1, 0.0
    state.phase = PROVE
    return out, 1.0 if step > 0 else -1.0


@inlined
def _learn(path: Path, state: TreeState, is_infeasible: bool) -> None:
    """Add what the last branching lost to its variable's pseudocost."""
    fraction = path.rough[state.depth - 1, FRACTION] if state.depth else 0.0
    if fraction > 0:
        level, before = path.levels[state.depth - 1], path.rough[state.depth - 1, OBJECTIVE]
        after = min(state.objective, state.target / state.value_unit) if is_infeasible else state.objective
        loss = min(max(before - after, 0.0), 10.0) / max(1 - fraction if level[UPWARD] else fraction, 0.05)
        if loss < 1e9:
            path.losses[level[VARIABLE], level[UPWARD]] += loss
            path.losses[level[VARIABLE], 2 + level[UPWARD]] += 1
            state.usual_loss += (loss - state.usual_loss) / 32


@inlined
def _choose(box: Box, basis: Basis, path: Path, state: TreeState) -> tuple[int, int]:
    """The fractional variable whose two branches should lose most, and its floor; -1 if none is
    fractional.
    """
    chosen, split, highest = -1, 0, -1.0
    for place in range(-1 if state.counting_row else 0, state.tight):
        variable = state.counting_row if place < 0 else basis.columns[at(place)]
        point = basis.point[at(variable)]
        if not box.lower[at(variable)] + _WHOLE < point < box.upper[at(variable)] - _WHOLE:
            continue
        fraction, losses = point - math.floor(point), path.losses[at(variable)]
        if _WHOLE < fraction < 1 - _WHOLE:
            if place < 0:
                return variable, math.floor(point)
            down = fraction * (losses[0] + state.usual_loss / 4) / (losses[2] + 0.25)
            up = (1 - fraction) * (losses[1] + state.usual_loss / 4) / (losses[3] + 0.25)
            if (down + 1e-9) * (up + 1e-9) > highest:
                chosen, split, highest = variable, math.floor(point), (down + 1e-9) * (up + 1e-9)
    state.work += 4 * state.tight + 50
    return chosen, split


@inlined
def _nearest(box: Box, basis: Basis, column: int) -> int:
    point, lower, upper = basis.point[at(column)], box.lower[at(column)], box.upper[at(column)]
    return min(max(math.floor(point + 0.5), lower), upper) if abs(point) < 4e18 else lower  # type: ignore[no-any-return]


@inlined
def _is_new_solution(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, path: Path, state: TreeState
) -> bool:
    """Whether the rounded vertex obeys the rows and reaches the target, and is not the one last reported."""
    count, rounded, value, is_new = len(basis.costs), scratch.candidates, 0, False
    for column in range(count):
        rounded[column] = _nearest(box, basis, column)
        value += matrix.values[column] * rounded[column]
        is_new |= rounded[column] != path.solution[column]
    state.work += count
    if value < state.target or not is_new:
        return False
    state.work += len(matrix.row_columns)
    for row in range(len(box.base)):
        total = 0
        for entry in range(matrix.row_starts[row], matrix.row_starts[row + 1]):
            total += matrix.row_coefficients[at(entry)] * rounded[at(matrix.row_columns[at(entry)])]
        if not box.lower[count + row] <= total <= box.upper[count + row]:
            return False
    for column in range(count):
        path.solution[column] = rounded[column]
    return True


@inlined
def _any_split(box: Box, basis: Basis, state: TreeState) -> tuple[int, int]:
    """With no fraction to go by: the free column that is dearest to change, split beside its value."""
    chosen, highest = box.free[0], -1.0
    for column in box.free[: state.free]:
        if abs(basis.reduced[at(column)]) > highest:
            chosen, highest = column, abs(basis.reduced[at(column)])
    state.work += state.free
    return chosen, min(_nearest(box, basis, chosen), box.upper[at(chosen)] - 1)


@inlined
def _open_level(basis: Basis, path: Path, state: TreeState, variable: int, split: int) -> None:
    level, rough, fraction = (
        path.levels[state.depth],
        path.rough[state.depth],
        basis.point[at(variable)] - split,
    )
    level[VARIABLE], level[SPLIT], level[UPWARD], level[SECOND] = variable, split, fraction >= 0.5, 0
    level[CHANGES], level[BOUND], level[SAVED_TIGHT] = state.changes, state.bound, state.tight
    rough[OBJECTIVE], rough[FRACTION] = state.objective, fraction if _WHOLE < fraction < 1 - _WHOLE else 0
    state.depth += 1
    _copy_basis(basis, path, state, True)


@inlined
def _copy_basis(basis: Basis, path: Path, state: TreeState, is_saving: bool) -> None:
    """Save or restore the basis of the last level, if there is room for it."""
    depth, size = state.depth - 1, len(basis.point)
    tight = path.levels[depth, SAVED_TIGHT]
    if depth >= len(path.saved_floats) or 3 * size + tight * tight > path.saved_floats.shape[1]:
        return
    floats, lists = path.saved_floats[depth], path.saved_lists[depth]
    if not is_saving:
        state.tight, state.objective, state.pivots = (
            tight,
            path.rough[depth, OBJECTIVE],
            max(lists[0], state.pivots >> 40 << 40),
        )
    lists[0] = state.pivots
    _copy(basis.point, floats, size, is_saving)
    _copy(basis.reduced, floats[size:], size, is_saving)
    _copy(basis.sides, floats[2 * size :], size, is_saving)
    _copy(basis.columns, lists[1:], tight, is_saving)
    _copy(basis.rows, lists[1 + tight :], tight, is_saving)
    for place in range(tight):
        _copy(basis.inverse[place], floats[3 * size + place * tight :], tight, is_saving)
        basis.places[at(basis.columns[place])] = basis.places[at(len(basis.costs) + basis.rows[place])] = (
            place
        )
        basis.weights[at(basis.columns[place])] = 1
    state.work += (3 * size + tight * tight) >> 2


@inlined
def _copy(own: Floats, saved: Floats, length: int, is_saving: bool) -> None:
    source, target = (own, saved) if is_saving else (saved, own)
    for place in range(length):
        target[place] = source[place]
