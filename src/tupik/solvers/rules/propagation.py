"""Bounds that change along a path of the tree, and what the rows then force. All of it is exact.

A row's *room* is how far its upper bound lies above its least total, and its *surplus* is how far its
greatest total lies above its lower bound. No column may move so far as to use up more than either.
"""

from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules.tableau import CHANGED_VARIABLE, OLD_LOWER, OLD_UPPER, Box, Matrix, TreeState


@inlined
def tighten(matrix: Matrix, box: Box, state: TreeState, variable: int, lower: int, upper: int) -> None:
    """Give a variable bounds within its present ones, and queue the rows that may force more."""
    index = at(variable)
    change = box.trail[at(state.changes)]
    change[CHANGED_VARIABLE] = variable
    change[OLD_LOWER] = box.lower[index]
    change[OLD_UPPER] = box.upper[index]
    state.changes += 1

    column_count = len(box.free)
    if variable >= column_count:
        box.lower[index], box.upper[index] = lower, upper
        _enqueue(box, state, variable - column_count)
        return

    _set_column(matrix, box, state, variable, lower, upper, True)
    if lower == upper:
        # It goes just behind the free columns, so that `undo` need only count it among them again.
        state.free -= 1
        place = box.free_places[index]
        last = box.free[at(state.free)]
        box.free[at(place)] = last
        box.free_places[at(last)] = place
        box.free[at(state.free)] = variable
        box.free_places[index] = state.free


@inlined
def undo(matrix: Matrix, box: Box, state: TreeState, changes: int) -> None:
    """Go back to when the trail had so many changes."""
    while state.changes > changes:
        state.changes -= 1
        change = box.trail[at(state.changes)]
        variable = change[CHANGED_VARIABLE]
        lower, upper = change[OLD_LOWER], change[OLD_UPPER]
        if variable >= len(box.free):
            box.lower[at(variable)], box.upper[at(variable)] = lower, upper
        else:
            if box.lower[at(variable)] == box.upper[at(variable)]:
                state.free += 1
            _set_column(matrix, box, state, variable, lower, upper, False)


@inlined
def propagate(matrix: Matrix, box: Box, state: TreeState) -> bool:
    """Empty the queue, tightening each variable that its rows leave no room for; False if a row cannot hold.

    Large counts can creep together one at a time. So the tightening stops after about two changes for each
    column, or when the trail has only the room left that a proof may need.
    """
    column_count = len(box.free)
    most_changes = min(state.changes + 2 * column_count + 8, len(box.trail) - len(box.lower) - 1)
    holds = True
    while state.waiting:
        state.waiting -= 1
        row = box.queue[at(state.waiting)]
        box.queued[at(row)] = False
        room = box.upper[at(column_count + row)] - box.least[at(row)]
        surplus = box.greatest[at(row)] - box.lower[at(column_count + row)]
        slack = min(room, surplus)
        if slack < 0:
            holds = False
        # After a failure the rows are still taken off the queue, which the next node must find empty.
        if not holds or slack >= matrix.spans[at(row)]:
            continue

        start, end = matrix.row_starts[at(row)], matrix.row_starts[at(row + 1)]
        state.work += end - start
        for entry in range(start, end):
            column = matrix.row_columns[at(entry)]
            coefficient = matrix.row_coefficients[at(entry)]
            size = abs(coefficient)
            lower, upper = box.lower[at(column)], box.upper[at(column)]
            if size * (upper - lower) > slack and state.changes < most_changes:
                # What the column may use up by rising from its lower bound, and by falling from its upper.
                rise, fall = (room, surplus) if coefficient > 0 else (surplus, room)
                new_lower = max(lower, upper - fall // size)
                new_upper = min(upper, lower + rise // size)
                if new_lower > new_upper:
                    holds = False
                    break
                tighten(matrix, box, state, column, new_lower, new_upper)
    return holds


@inlined
def _set_column(
    matrix: Matrix, box: Box, state: TreeState, column: int, lower: int, upper: int, queues_rows: bool
) -> None:
    """Set a column's bounds, and bring the totals of its rows up to date."""
    column_count = len(box.free)
    index = at(column)
    lower_move = lower - box.lower[index]
    upper_move = upper - box.upper[index]
    box.lower[index], box.upper[index] = lower, upper
    state.base_value += matrix.values[index] * lower_move

    for entry in range(matrix.column_starts[index], matrix.column_starts[at(column + 1)]):
        row = matrix.column_rows[at(entry)]
        coefficient = matrix.column_coefficients[at(entry)]
        box.base[at(row)] += coefficient * lower_move
        least = box.least[at(row)] + coefficient * (lower_move if coefficient > 0 else upper_move)
        box.least[at(row)] = least
        greatest = box.greatest[at(row)] + coefficient * (upper_move if coefficient > 0 else lower_move)
        box.greatest[at(row)] = greatest
        if queues_rows:
            room = box.upper[at(column_count + row)] - least
            surplus = greatest - box.lower[at(column_count + row)]
            # A row that has failed is queued too, since this is never negative.
            largest_swing = min(matrix.spans[at(row)], greatest - least)
            if min(room, surplus) < largest_swing:
                _enqueue(box, state, row)


@inlined
def _enqueue(box: Box, state: TreeState, row: int) -> None:
    if not box.queued[at(row)]:
        box.queued[at(row)] = True
        box.queue[at(state.waiting)] = row
        state.waiting += 1
