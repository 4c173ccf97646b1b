"""The revised simplex method on the patterns so far. It works in floats, and only steers.

There is a row for each item, which must be covered, and then one for each stock, which must last. The first
columns leave an item out, leave stock unused, or cut a surplus, in that order; the rest are patterns.
A *place* is a position in the basis.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Floats, Floats2D, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FAILED, PAUSED
from tupik.runtime.primitives import at, helper, inlined
from tupik.runtime.state import State

TOLERANCE = 1e-9
"""The rounding error that a level or a reduced cost is allowed."""

HUGE = 1e300
"""Stands for infinity."""

_CLEARLY_NEGATIVE = -10 * TOLERANCE
"""Only a level or a reduced cost below this is worth a pivot."""

# A smaller pivot is refused: dividing by it would magnify the errors in the inverse.
_LEAST_PRIMAL_PIVOT = 1e-7
_LEAST_DUAL_PIVOT = 1e-6

_LEAST_FACTOR = 1e-13
"""A pivot skips the rows that it would change by a smaller multiple, which saves time where they are many."""

_EVICTION_CHOICES = 4
"""How many patterns are priced to choose the one that makes room. More would choose better, but slower."""


class Columns(NamedTuple):
    """Column c has `amounts[c, :lengths[c]]` in those `rows`. A pattern's last entry is its stock.

    The very last column is for scratch, and is never part of the programme.
    """

    rows: Ints2D
    amounts: Floats2D
    lengths: Ints
    costs: Floats
    is_basic: Flags


class Basis(NamedTuple):
    """The basic solution."""

    inverse: Floats2D
    """By row and then place. That is transposed, so that a column is solved by adding whole rows."""
    columns: Ints
    """The column at each place."""
    levels: Floats
    """How much the solution uses of the column at each place."""
    duals: Floats
    """The price of each row."""
    direction: Floats
    """The entering column in terms of the basis. Between pivots it is scratch."""
    wanted: Floats
    """The right-hand side: the demands, and then the counts of stock."""


class MasterState(State):
    """What column generation keeps between calls. Costs are in the master's unit."""

    phase: int
    """The next step of `generate`: START, DUAL or PRIMAL."""
    first_pattern: int
    """The first column that is a pattern."""
    column_count: int
    """How many columns are in use."""
    cursor: int
    """The last pattern that was considered for replacement."""
    inverse_age: int
    """The pivots since the inverse was computed afresh."""
    most_inverse_age: int
    """Beyond this age, the inverse is due to be computed afresh."""
    pivots: int
    """The pivots since then, or since the master last resumed if that was later."""
    most_pivots: int
    """Beyond so many `pivots`, the basis is given up."""
    most_dual_pivots: int
    """The same, while the basis is not yet feasible."""
    rounds: int
    """The rounds of pricing so far, by which the stocks take turns."""
    work: int
    """The steps so far, at all nodes."""
    value: float
    """The cost of the last solution that was optimal over the patterns so far."""
    lower: float
    """About the best Lagrangian bound at this node."""
    target: float
    """A node whose bound passes this is of no further interest."""
    step: float
    """The value need only be good enough to round up to a multiple of this; 0 asks for no rounding."""
    smoothing: float
    """The share of the centre in the next round's prices. The duals have the rest."""


@helper
def recompute(columns: Columns, basis: Basis, state: MasterState) -> None:
    """The levels and the duals, after a change to what is wanted or to the costs."""
    size = len(basis.levels)
    basic_costs = basis.direction
    for place in range(size):
        basis.levels[place] = 0
        basic_costs[place] = columns.costs[at(basis.columns[place])]

    # One pass over the inverse serves both products.
    for row in range(size):
        inverse_row = basis.inverse[row]
        wanted = basis.wanted[row]
        dual = 0.0
        for place in range(size):
            basis.levels[place] += wanted * inverse_row[place]
            dual += basic_costs[place] * inverse_row[place]
        basis.duals[row] = dual
    state.work += (size * size) >> 1


@inlined
def reduced_cost(columns: Columns, duals: Floats, column: int) -> float:
    """The column's cost, less its worth at these prices of the rows."""
    cost = columns.costs[at(column)]
    for entry in range(columns.lengths[at(column)]):
        cost -= duals[at(columns.rows[at(column), entry])] * columns.amounts[at(column), entry]
    return float(cost)


@helper
def primal_step(columns: Columns, basis: Basis, state: MasterState) -> bool:
    """Bring in the column of least reduced cost; False if none pays, or none can leave for it."""
    entering = -1
    least_cost = _CLEARLY_NEGATIVE
    for column in range(state.column_count):
        cost = reduced_cost(columns, basis.duals, column)
        if cost < least_cost and not columns.is_basic[column]:
            entering = column
            least_cost = cost
    state.work += 6 * state.column_count
    if entering < 0:
        return False
    _set_direction(columns, basis, entering)

    # Harris's ratio test. First, how far the column can come in if each level may go a trifle below zero.
    reach = HUGE
    for place in range(len(basis.levels)):
        if basis.direction[place] > _LEAST_PRIMAL_PIVOT:
            reach = min(reach, (max(basis.levels[place], 0.0) + TOLERANCE) / basis.direction[place])

    # Then, of the levels that reach zero by then, the one with the largest pivot, which is the safest.
    leaving = -1
    steepest = _LEAST_PRIMAL_PIVOT
    for place in range(len(basis.levels)):
        if basis.direction[place] > steepest and basis.levels[place] <= reach * basis.direction[place]:
            leaving = place
            steepest = basis.direction[place]
    if leaving < 0:
        return False

    basis.levels[leaving] = max(basis.levels[leaving], 0.0)  # so that the step is never backwards
    _pivot(columns, basis, state, entering, leaving, least_cost)
    return True


@helper
def dual_step(columns: Columns, basis: Basis, state: MasterState) -> bool:
    """Take out the column of most negative level; False if there is none, or nothing can replace it."""
    leaving = -1
    lowest_level = _CLEARLY_NEGATIVE
    for place in range(len(basis.levels)):
        if basis.levels[place] < lowest_level:
            leaving = place
            lowest_level = basis.levels[place]
    if leaving < 0:
        return False

    # Priced by this line of the inverse, a column's worth is how fast it lowers the leaving level.
    leaving_line = basis.direction
    for row in range(len(basis.levels)):
        leaving_line[row] = basis.inverse[row, leaving]

    # Of the columns that raise that level, the one that does so most cheaply keeps the duals feasible.
    entering = -1
    least_ratio = HUGE
    for column in range(state.column_count):
        slope = reduced_cost(columns, leaving_line, column) - columns.costs[column]
        if slope > _LEAST_DUAL_PIVOT and not columns.is_basic[column]:
            ratio = (max(reduced_cost(columns, basis.duals, column), 0.0) + TOLERANCE) / slope
            if ratio < least_ratio:
                entering = column
                least_ratio = ratio
    state.work += 10 * state.column_count
    if entering < 0:
        return False

    _set_direction(columns, basis, entering)
    _pivot(columns, basis, state, entering, leaving, reduced_cost(columns, basis.duals, entering))
    return True


@inlined
def _set_direction(columns: Columns, basis: Basis, column: int) -> None:
    """Express the column in terms of the basis."""
    direction = basis.direction
    for place in range(len(direction)):
        direction[place] = 0
    for entry in range(columns.lengths[column]):
        inverse_row = basis.inverse[at(columns.rows[column, entry])]
        amount = columns.amounts[column, entry]
        for place in range(len(direction)):
            direction[place] += amount * inverse_row[place]


@inlined
def _pivot(
    columns: Columns, basis: Basis, state: MasterState, entering: int, leaving: int, cost: float
) -> None:
    """Put the column `entering`, whose reduced cost is `cost`, at the place `leaving`."""
    direction = basis.direction
    size = len(basis.levels)
    pivot = direction[leaving]

    # The levels change just as a row of the inverse does, so they are taken as one row more.
    for row in range(size + 1):
        line = basis.levels if row == size else basis.inverse[row]
        factor = line[leaving] / pivot
        if abs(factor) > _LEAST_FACTOR:
            for place in range(size):
                line[place] -= factor * direction[place]
            state.work += size >> 2
        line[leaving] = factor
        if row < size:
            basis.duals[row] += cost * factor

    columns.is_basic[basis.columns[leaving]] = False
    columns.is_basic[entering] = True
    basis.columns[leaving] = entering
    state.inverse_age += 1
    state.pivots += 1
    state.work += 8 * size


@helper
def free_column(columns: Columns, basis: Basis, state: MasterState) -> int:
    """A column for a new pattern: an unused one, or else that of the dearest among the next few."""
    if state.column_count < len(columns.costs) - 1:
        state.column_count += 1
        return state.column_count - 1

    dearest = state.first_pattern
    highest_cost = -HUGE
    considered = 0
    while considered < _EVICTION_CHOICES:
        if state.first_pattern <= state.cursor < state.column_count - 1:
            state.cursor += 1
        else:
            state.cursor = state.first_pattern
        if not columns.is_basic[state.cursor]:
            considered += 1
            cost = reduced_cost(columns, basis.duals, state.cursor)
            if cost > highest_cost:
                dearest = state.cursor
                highest_cost = cost
    return dearest


@kernel
def invert(columns: Columns, basis: Basis, is_wanted: Flags, state: MasterState, budget: int) -> int:
    """Pivot the wanted columns into the basis, each in place of another, on the largest pivot there is.

    Returns DONE, FAILED if they are singular or nearly so, or PAUSED. This does the job of a library's
    inverse, whose own threads would keep the cores busy for long after.
    """
    pause = state.work + budget
    for entering in range(state.column_count):
        if is_wanted[entering] and not columns.is_basic[entering]:
            if state.work >= pause:
                return PAUSED
            _set_direction(columns, basis, entering)
            leaving = -1
            largest = _LEAST_PRIMAL_PIVOT
            for place in range(len(basis.levels)):
                if abs(basis.direction[place]) > largest and not is_wanted[basis.columns[place]]:
                    leaving = place
                    largest = abs(basis.direction[place])
            if leaving < 0:
                return FAILED
            _pivot(columns, basis, state, entering, leaving, 0.0)
    return DONE
