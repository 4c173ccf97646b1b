"""The path from the root to a node of the general search: a level for each branching.

A level's branches are variable ≤ split and variable > split. The basis is saved when a level is opened,
if it is small, and restored for the second branch. If it is not, that branch starts from whichever basis
the first one left, which is valid too.
"""

from typing import NamedTuple

from tupik.model.arrays import Floats, Floats2D, Ints, Ints2D
from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules.tableau import WHOLE, Basis, Box, TreeState

# The columns of `Path.levels`.
VARIABLE = 0  # what is branched on: a column, or the total of the counting row
SPLIT = 1
IS_UPWARD = 2  # 1 while the branch being searched is variable > split
IS_SECOND = 3  # 1 once the other branch is finished
CHANGES = 4  # the length of the trail before the branching
BOUND = 5  # the proved bound, which holds for both branches
TIGHT = 6  # this and the next two are the state's fields of those names, at the branching
PIVOTS = 7
MUST_REFACTORISE = 8
LEVEL_FIELDS = 9

# The columns of `Path.estimates`.
OBJECTIVE = 0  # the float objective before the branching
FRACTION = 1  # how far the variable stood above the split; 0 if it was whole
ESTIMATE_FIELDS = 2

SAVED_VECTORS = 3
"""A saved basis has the point, the reduced costs and the sides, and then its inverse row by row."""


class Path(NamedTuple):
    """The branchings above the node, and what the search has learned on its way."""

    levels: Ints2D
    """A row for each branching, the root's first."""
    estimates: Floats2D
    """Likewise, for the floats."""
    saved_floats: Floats2D
    """For each of the first levels, the floats of its basis."""
    saved_lists: Ints2D
    """Likewise, its basic columns and then its tight rows."""
    pseudocosts: Floats2D
    """A row for each variable, whose columns are in `branching`."""
    solution: Ints
    """The one last reported; at first all -1, which is unlike any."""


@inlined
def open_level(basis: Basis, path: Path, state: TreeState, variable: int, split: int) -> None:
    """Record a branching. The branch that is nearer to the vertex comes first."""
    depth = state.depth
    state.depth += 1
    fraction = basis.point[at(variable)] - split

    level = path.levels[depth]
    level[VARIABLE] = variable
    level[SPLIT] = split
    level[IS_UPWARD] = fraction >= 0.5
    level[IS_SECOND] = False
    level[CHANGES] = state.changes
    level[BOUND] = state.bound
    level[TIGHT] = state.tight
    level[PIVOTS] = state.pivots
    level[MUST_REFACTORISE] = state.must_refactorise
    path.estimates[depth, OBJECTIVE] = state.objective
    path.estimates[depth, FRACTION] = fraction if WHOLE < fraction < 1 - WHOLE else 0

    if _has_slot(path, depth, len(basis.point)):
        _copy_basis(basis, path, state, True)


@inlined
def drop_finished(path: Path, state: TreeState) -> None:
    """Drop the deepest levels while they have no branch left, or the target has passed their bound."""
    while state.depth:
        level = path.levels[state.depth - 1]
        if not level[IS_SECOND] and level[BOUND] >= state.target:
            break
        state.depth -= 1


@inlined
def turn_to_second_branch(basis: Basis, path: Path, state: TreeState) -> None:
    """Turn the deepest level to its other branch, with the bound and perhaps the basis that it had."""
    depth = state.depth - 1
    level = path.levels[depth]
    level[IS_SECOND] = True
    level[IS_UPWARD] = not level[IS_UPWARD]
    state.bound = level[BOUND]

    if _has_slot(path, depth, len(basis.point)):
        state.tight = level[TIGHT]
        state.objective = path.estimates[depth, OBJECTIVE]
        state.pivots = level[PIVOTS]
        # A doubt about the present basis is not lifted, since it may stem from the saved one.
        if level[MUST_REFACTORISE]:
            state.must_refactorise = True
        _copy_basis(basis, path, state, False)


@inlined
def branch_bounds(box: Box, path: Path, state: TreeState) -> tuple[int, int, int]:
    """The deepest level's variable, and its lower and upper bounds in the branch to be searched."""
    level = path.levels[state.depth - 1]
    variable = level[VARIABLE]
    if level[IS_UPWARD]:
        return variable, level[SPLIT] + 1, box.upper[variable]
    return variable, box.lower[variable], level[SPLIT]


@inlined
def _has_slot(path: Path, depth: int, variable_count: int) -> bool:
    """Whether there is room to save the basis of this level."""
    tight: int = path.levels[depth, TIGHT]
    slots: int = len(path.saved_floats)
    cells: int = path.saved_floats.shape[1]
    return depth < slots and SAVED_VECTORS * variable_count + tight * tight <= cells


@inlined
def _copy_basis(basis: Basis, path: Path, state: TreeState, is_saving: bool) -> None:
    """Copy the basis to the deepest level's slot, or back. One function does both, so they share a layout."""
    size = len(basis.point)
    tight = state.tight
    floats = path.saved_floats[state.depth - 1]
    lists = path.saved_lists[state.depth - 1]
    inverse_start = SAVED_VECTORS * size

    _copy(basis.point, floats, size, is_saving)
    _copy(basis.reduced, floats[size:], size, is_saving)
    _copy(basis.sides, floats[2 * size :], size, is_saving)
    _copy(basis.columns, lists, tight, is_saving)
    _copy(basis.rows, lists[tight:], tight, is_saving)
    for place in range(tight):
        _copy(basis.inverse[place], floats[inverse_start + place * tight :], tight, is_saving)
        # The rest is not saved: places follow from the lists, and both branches start with fresh weights.
        column = at(basis.columns[place])
        basis.places[column] = place
        basis.places[at(len(basis.costs) + basis.rows[place])] = place
        basis.devex_weights[column] = 1
    state.work += (inverse_start + tight * tight) >> 2


@inlined
def _copy(live: Floats, saved: Floats, length: int, is_saving: bool) -> None:
    source, destination = (live, saved) if is_saving else (saved, live)
    for place in range(length):
        destination[place] = source[place]
