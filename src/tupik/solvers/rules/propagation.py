"""Bounds that change along a path of the tree, and what the rows then force. All of it is exact."""

from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules.tableau import Box, Matrix, TreeState


@inlined
def tighten(matrix: Matrix, box: Box, state: TreeState, variable: int, lower: int, upper: int) -> None:
    """Give a variable bounds within its present ones."""
    change, own = box.trail[at(state.changes)], at(variable)
    change[0], change[1], change[2] = variable, box.lower[own], box.upper[own]
    state.changes += 1
    count = len(box.free)
    if variable >= count:
        box.lower[own], box.upper[own] = lower, upper
        _enqueue(box, state, variable - count)
        return
    _set_column(matrix, box, state, variable, lower, upper, True)
    if lower == upper:
        state.free -= 1
        place, last = box.free_places[own], box.free[at(state.free)]
        box.free[at(place)], box.free_places[at(last)] = last, place
        box.free[at(state.free)], box.free_places[own] = variable, state.free


@inlined
def undo(matrix: Matrix, box: Box, state: TreeState, changes: int) -> None:
    """Go back to when the trail had so many changes."""
    while state.changes > changes:
        state.changes -= 1
        change = box.trail[at(state.changes)]
        variable = change[0]
        if variable >= len(box.free):
            box.lower[at(variable)], box.upper[at(variable)] = change[1], change[2]
        else:
            state.free += box.lower[at(variable)] == box.upper[at(variable)]
            _set_column(matrix, box, state, variable, change[1], change[2], False)


@inlined
def _set_column(
    matrix: Matrix, box: Box, state: TreeState, column: int, lower: int, upper: int, watched: bool
) -> None:
    own, count = at(column), len(box.free)
    raised, moved = lower - box.lower[own], upper - box.upper[own]
    box.lower[own], box.upper[own] = lower, upper
    state.base_value += matrix.values[own] * raised
    for entry in range(matrix.column_starts[own], matrix.column_starts[at(column + 1)]):
        row, coefficient = matrix.column_rows[at(entry)], matrix.column_coefficients[at(entry)]
        box.base[at(row)] += coefficient * raised
        least = box.least[at(row)] = box.least[at(row)] + coefficient * (raised if coefficient > 0 else moved)
        greatest = box.greatest[at(row)] = box.greatest[at(row)] + coefficient * (
            moved if coefficient > 0 else raised
        )
        if watched:
            room, surplus = box.upper[at(count + row)] - least, greatest - box.lower[at(count + row)]
            if min(room, surplus) < min(matrix.spans[at(row)], greatest - least) or room < 0 or surplus < 0:
                _enqueue(box, state, row)


@inlined
def _enqueue(box: Box, state: TreeState, row: int) -> None:
    if not box.queued[at(row)]:
        box.queued[at(row)], box.queue[at(state.waiting)] = True, row
        state.waiting += 1


@inlined
def propagate(matrix: Matrix, box: Box, state: TreeState) -> bool:
    """Empty the queue, tightening each variable that its rows leave no room for; False if a row cannot hold.

    Large counts can creep together one at a time, so the tightening stops when the trail is half full.
    """
    count, holds = len(box.free), True
    limit = min(state.changes + 2 * count + 8, len(box.trail) - len(box.lower) - 1)
    while state.waiting:
        state.waiting -= 1
        row = box.queue[at(state.waiting)]
        box.queued[at(row)] = False
        room = box.upper[at(count + row)] - box.least[at(row)]
        surplus = box.greatest[at(row)] - box.lower[at(count + row)]
        holds &= min(room, surplus) >= 0
        if not holds or min(room, surplus) >= matrix.spans[at(row)]:
            continue
        start, end = matrix.row_starts[at(row)], matrix.row_starts[at(row + 1)]
        state.work += end - start
        for entry in range(start, end):
            column, coefficient = matrix.row_columns[at(entry)], matrix.row_coefficients[at(entry)]
            lower, upper, size = box.lower[at(column)], box.upper[at(column)], abs(coefficient)
            if size * (upper - lower) > min(room, surplus) and state.changes < limit:
                rise, fall = (room, surplus) if coefficient > 0 else (surplus, room)
                lower, upper = max(lower, upper - fall // size), min(upper, lower + rise // size)
                if lower > upper:
                    holds = False
                    break
                tighten(matrix, box, state, column, lower, upper)
    return holds
