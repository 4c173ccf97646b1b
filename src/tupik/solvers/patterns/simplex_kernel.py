"""The simplex method on the patterns so far. It works in floats, and only steers.

There is a row for each item, which must be covered, and one for each stock, which must last. The first
columns leave an item out, leave stock unused, or cut a surplus; the rest are patterns.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Floats, Ints
from tupik.runtime.primitives import at, helper, inlined
from tupik.runtime.state import State

TOLERANCE = 1e-9
_LEAST_PIVOT = 1e-7


class Columns(NamedTuple):
    """Column c has `amounts[c, :lengths[c]]` in those `rows`. A pattern's last entry is its stock."""

    rows: Ints
    amounts: Floats
    lengths: Ints
    costs: Floats
    is_basic: Flags


class Basis(NamedTuple):
    """`inverse` is held transposed, so that a column is solved by adding its rows."""

    inverse: Floats
    columns: Ints
    levels: Floats
    duals: Floats
    direction: Floats
    wanted: Floats


class MasterState(State):
    phase: int
    columns: int
    cursor: int
    """The pattern that a new one last replaced."""
    pivots: int
    pivots_here: int
    rounds: int
    work: int
    value: float
    lower: float
    """About the best Lagrangian bound at this node."""
    target: float
    step: float
    smoothing: float


@helper
def recompute(columns: Columns, basis: Basis, state: MasterState) -> None:
    """The levels and the duals, after a change to what is wanted or to the costs."""
    size, basic_costs = len(basis.levels), basis.direction
    for place in range(size):
        basis.levels[place], basic_costs[place] = 0, columns.costs[at(basis.columns[place])]
    for row in range(size):
        own, wanted, dual = basis.inverse[row], basis.wanted[row], 0.0
        for place in range(size):
            basis.levels[place] += wanted * own[place]
            dual += basic_costs[place] * own[place]
        basis.duals[row] = dual
    state.work += size * size >> 1


@inlined
def reduced_cost(columns: Columns, duals: Floats, column: int) -> float:
    cost = columns.costs[at(column)]
    for entry in range(columns.lengths[at(column)]):
        cost -= duals[at(columns.rows[at(column), entry])] * columns.amounts[at(column), entry]
    return float(cost)


@helper
def primal_step(columns: Columns, basis: Basis, state: MasterState) -> bool:
    """Bring in the column of least reduced cost; False if none pays."""
    entering, least = -1, -10 * TOLERANCE
    for column in range(state.columns):
        cost = reduced_cost(columns, basis.duals, column)
        if cost < least and not columns.is_basic[column]:
            entering, least = column, cost
    state.work += 6 * state.columns
    if entering < 0:
        return False
    _solve(columns, basis, entering)
    reach, leaving, steepest = 1e300, -1, _LEAST_PIVOT
    for place in range(len(basis.levels)):  # Harris's two passes, which favour a large pivot
        if basis.direction[place] > _LEAST_PIVOT:
            reach = min(reach, (max(basis.levels[place], 0.0) + TOLERANCE) / basis.direction[place])
    for place in range(len(basis.levels)):
        if basis.direction[place] > steepest and basis.levels[place] <= reach * basis.direction[place]:
            leaving, steepest = place, basis.direction[place]
    if leaving >= 0:
        basis.levels[leaving] = max(basis.levels[leaving], 0.0)
        _pivot(columns, basis, state, entering, leaving, least)
    return leaving >= 0


@helper
def dual_step(columns: Columns, basis: Basis, state: MasterState) -> bool:
    """Take out the column of most negative level; False if there is none, or nothing can replace it."""
    leaving, lowest = -1, -10 * TOLERANCE
    for place in range(len(basis.levels)):
        if basis.levels[place] < lowest:
            leaving, lowest = place, basis.levels[place]
    if leaving < 0:
        return False
    for row in range(len(basis.levels)):
        basis.direction[row] = basis.inverse[row, leaving]
    entering, least = -1, 1e300
    for column in range(state.columns):
        slope = reduced_cost(columns, basis.direction, column) - columns.costs[column]
        if slope > 1e-6 and not columns.is_basic[column]:
            ratio = (max(reduced_cost(columns, basis.duals, column), 0.0) + TOLERANCE) / slope
            if ratio < least:
                entering, least = column, ratio
    state.work += 10 * state.columns
    if entering >= 0:
        _solve(columns, basis, entering)
        _pivot(columns, basis, state, entering, leaving, reduced_cost(columns, basis.duals, entering))
    return entering >= 0


@inlined
def _solve(columns: Columns, basis: Basis, column: int) -> None:
    direction = basis.direction
    for place in range(len(direction)):
        direction[place] = 0
    for entry in range(columns.lengths[column]):
        own, amount = basis.inverse[at(columns.rows[column, entry])], columns.amounts[column, entry]
        for place in range(len(direction)):
            direction[place] += amount * own[place]


@inlined
def _pivot(
    columns: Columns, basis: Basis, state: MasterState, entering: int, leaving: int, cost: float
) -> None:
    direction, size = basis.direction, len(basis.levels)
    pivot = direction[leaving]
    for row in range(size + 1):
        own = basis.levels if row == size else basis.inverse[row]
        factor = own[leaving] / pivot
        if abs(factor) > 1e-13:
            for place in range(size):
                own[place] -= factor * direction[place]
            state.work += size >> 2
        own[leaving] = factor
        if row < size:
            basis.duals[row] += cost * factor
    columns.is_basic[basis.columns[leaving]], columns.is_basic[entering] = False, True
    basis.columns[leaving] = entering
    state.pivots, state.pivots_here, state.work = (
        state.pivots + 1,
        state.pivots_here + 1,
        state.work + 8 * size,
    )
