"""The dual simplex method with bound flipping, in floats. It only steers: `proof` checks what it claims.

Only the tight rows are in the basis, so its inverse is small however many rows there are. Every
variable has two bounds, so any basis is dual feasible once each stands on the side that its reduced
cost asks for.
"""

from tupik.model.arrays import Floats
from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules.tableau import Basis, Box, Matrix, Scratch, TreeState

FEASIBLE = 1e-9
_TINY = 1e-13
_PIVOT = 1e-9


@inlined
def reset(basis: Basis, state: TreeState) -> None:
    """Start again with no tight row, which sheds all rounding errors."""
    count = len(basis.costs)
    for variable in range(len(basis.point)):
        basis.point[variable], basis.weights[variable] = 0, 1
        basis.reduced[variable] = basis.costs[variable] if variable < count else 0
        basis.sides[variable] = variable < count
    state.tight, state.objective, state.pivots = 0, 0, 0


@inlined
def align(matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState) -> None:
    """After bounds have changed, put each variable that is not basic on its right bound."""
    count = len(basis.costs)
    for place in range(count + state.tight):
        variable = place if place < count else count + basis.rows[at(place - count)]
        side = basis.sides[at(variable)]
        if side * basis.reduced[at(variable)] > _TINY:
            side = basis.sides[at(variable)] = -side
        if place < count and side:
            step = (box.lower[place] if side > 0 else box.upper[place]) - basis.point[place]
            if step:
                _move(matrix, basis, state, place, step)
    state.work += count
    _settle(matrix, box, basis, scratch, state)


@inlined
def leaving(matrix: Matrix, box: Box, basis: Basis, state: TreeState) -> tuple[int, float]:
    """The basic variable farthest outside its bounds, and the step back to them; -1 if there is none."""
    count, chosen, step, worst = len(basis.costs), -1, 0.0, 0.0
    for place in range(count - state.tight, len(basis.point)):
        variable = place if place >= count else basis.columns[at(count - 1 - place)]
        own, unit = at(variable), matrix.units[at(variable)]
        under, over = box.lower[own] * unit - basis.point[own], basis.point[own] - box.upper[own] * unit
        distance = max(under, over)
        if distance > FEASIBLE and distance * distance > worst * basis.weights[own] and not basis.sides[own]:
            chosen, step, worst = (
                variable,
                under if under > over else -over,
                distance * distance / basis.weights[own],
            )
    state.work += len(basis.point) - count
    return chosen, step


@inlined
def price(matrix: Matrix, basis: Basis, scratch: Scratch, state: TreeState, variable: int) -> None:
    """How a basic variable moves with each tight row, in `row_factors`, and with all, in `pivot_row`."""
    count, tight, factors = len(basis.costs), state.tight, scratch.row_factors
    moves = scratch.pivot_row[:count]
    moves[:] = 0
    if variable < count:
        for place in range(tight):
            factors[place] = basis.inverse[place, at(basis.places[at(variable)])]
    else:
        _add_row(matrix, state, variable - count, 1.0, moves)
        factors[:tight] = 0
        for other in range(tight):
            entry = moves[at(basis.columns[other])]
            if entry:
                for place in range(tight):
                    factors[place] += entry * basis.inverse[place, other]
    for place in range(tight):
        scratch.pivot_row[at(count + basis.rows[place])] = factors[place]
        if abs(factors[place]) > _TINY:
            _add_row(matrix, state, basis.rows[place], -factors[place], moves)
    state.work += 4 * tight + (count >> 2)


@inlined
def _add_row(matrix: Matrix, state: TreeState, row: int, factor: float, sums: Floats) -> None:
    place = matrix.dense_places[at(row)]
    if place >= 0:
        _add(sums, matrix.dense[at(place)], factor, len(sums))
        state.work += len(sums) >> 3
    else:
        factor *= matrix.units[at(len(sums) + row)]
        for entry in range(matrix.row_starts[at(row)], matrix.row_starts[at(row + 1)]):
            sums[at(matrix.row_columns[at(entry)])] += factor * matrix.row_coefficients[at(entry)]
            state.work += 1


@inlined
def _add(sums: Floats, terms: Floats, factor: float, length: int) -> None:
    for place in range(length):
        sums[place] += factor * terms[place]


@inlined
def entering(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState, step: float
) -> tuple[int, int]:
    """The variable that enters, or -1 if none can make up the step; and how many `candidates` flip first.

    Candidates give way in the order of their ratios. That order is found by selection, from the least.
    """
    count, candidates, ratios = len(basis.costs), scratch.candidates, scratch.ratios
    sign, left, end, chosen, least = 1.0 if step > 0 else -1.0, abs(step), 0, 0, 1e300
    for place in range(state.free + state.tight):
        variable = box.free[place] if place < state.free else count + basis.rows[at(place - state.free)]
        candidates[at(end)] = variable
        end += sign * basis.sides[at(variable)] * scratch.pivot_row[at(variable)] > _PIVOT
    for place in range(end):
        own = at(candidates[place])
        ratio = ratios[place] = (abs(basis.reduced[own]) + _TINY) / abs(scratch.pivot_row[own])
        chosen, least = place if ratio < least else chosen, min(ratio, least)
    state.work += state.free + state.tight + 2 * end
    start, is_least = 0, True
    while start < end:
        _swap(scratch, chosen, start)
        middle, slack = start + 1, 0.0
        for place in range(start + 1, start + 1 if is_least else end):
            if ratios[at(place)] < ratios[at(start)] or (
                ratios[at(place)] == ratios[at(start)] and place & 1
            ):
                slack += _slack(matrix, box, scratch, candidates[at(place)])
                _swap(scratch, place, middle)
                middle += 1
        _swap(scratch, start, middle - 1)
        own_slack = _slack(matrix, box, scratch, candidates[at(middle - 1)])
        if slack >= left - FEASIBLE and middle > start + 1:
            end = middle - 1
        elif slack + own_slack >= left - FEASIBLE:
            return candidates[at(middle - 1)], middle - 1
        else:
            start, left = middle, left - slack - own_slack
        chosen, is_least, least = (start + end) >> 1, start < 3, 1e300
        for place in range(start, end if is_least else start):
            chosen, least = place if ratios[at(place)] < least else chosen, min(ratios[at(place)], least)
    return -1, 0


@inlined
def _slack(matrix: Matrix, box: Box, scratch: Scratch, variable: int) -> float:
    own = at(variable)
    return abs(scratch.pivot_row[own]) * (box.upper[own] - box.lower[own]) * matrix.units[own]  # type: ignore[no-any-return]


@inlined
def _swap(scratch: Scratch, one: int, other: int) -> None:
    a, b = at(one), at(other)
    scratch.candidates[a], scratch.candidates[b] = scratch.candidates[b], scratch.candidates[a]
    scratch.ratios[a], scratch.ratios[b] = scratch.ratios[b], scratch.ratios[a]


@inlined
def pivot(
    matrix: Matrix,
    box: Box,
    basis: Basis,
    scratch: Scratch,
    state: TreeState,
    out: int,
    step: float,
    into: int,
    flips: int,
) -> None:
    """Exchange two variables, flip the first candidates, and move to the new vertex."""
    count, reduced = len(basis.costs), basis.reduced
    rate = reduced[at(into)] / scratch.pivot_row[at(into)]
    _add(reduced, scratch.pivot_row, -rate, count)
    for place in range(state.tight):
        reduced[at(count + basis.rows[place])] -= rate * scratch.row_factors[place]
    reduced[at(into)], reduced[at(out)] = 0, rate
    _exchange(matrix, basis, scratch, state, out, into)
    basis.sides[at(into)], basis.sides[at(out)] = 0, 1 if step > 0 else -1
    if out < count:
        _move(
            matrix,
            basis,
            state,
            out,
            (box.lower[at(out)] if step > 0 else box.upper[at(out)]) - basis.point[at(out)],
        )
    for variable in scratch.candidates[:flips]:
        own = at(variable)
        if variable < count:
            _move(
                matrix,
                basis,
                state,
                variable,
                (box.upper[own] if basis.sides[own] > 0 else box.lower[own]) - basis.point[own],
            )
        basis.sides[own] = -basis.sides[own]
    state.pivots, state.node_pivots = state.pivots + 1, state.node_pivots + 1
    _settle(matrix, box, basis, scratch, state)


@inlined
def _exchange(matrix: Matrix, basis: Basis, scratch: Scratch, state: TreeState, out: int, into: int) -> None:
    """Update the inverse. It gains a line for a column that enters or a row that leaves, and loses one
    likewise.
    """
    count, inverse, moves, places = len(basis.costs), basis.inverse, scratch.pivot_column, basis.places
    height = width = state.tight
    moves[:width] = 0
    if into >= count:
        _add(moves, inverse[at(places[at(into)])], 1.0, width)
    else:
        for entry in range(matrix.column_starts[at(into)], matrix.column_starts[at(into + 1)]):
            row = at(count + matrix.column_rows[at(entry)])
            if basis.sides[row]:
                _add(moves, inverse[at(places[row])], -matrix.column_entries[at(entry)], width)
    slope = scratch.pivot_row[at(into)]
    weight = min(basis.weights[at(out)] / (slope * slope), 1e4)
    for place in range(width):
        own = at(basis.columns[place])
        basis.weights[own] = max(basis.weights[own], min(weight * moves[place] * moves[place], 1e4))
    basis.weights[at(into)] = max(weight, 1.0)
    if into < count:
        last = width if out >= count else places[at(out)]  # it takes the place of a column that leaves
        for place in range(height):
            inverse[place, at(last)] = 0
        moves[at(last)], basis.columns[at(last)], places[at(into)] = 1, into, last
        width += out >= count
    for place in range(height):
        if abs(scratch.row_factors[place]) > _TINY:
            _add(inverse[place], moves, -scratch.row_factors[place] / slope, width)
            state.work += width >> 2
    if out >= count:
        last = height if into < count else places[at(into)]
        inverse[at(last), :width] = 0
        _add(inverse[at(last)], moves, 1 / slope, width)
        basis.rows[at(last)], places[at(out)] = out - count, last
    elif into >= count:
        width, row, column = width - 1, at(places[at(into)]), at(places[at(out)])
        for place in range(width + 1):
            inverse[row, place] = inverse[at(width), place]
        for place in range(width):
            inverse[place, column] = inverse[place, at(width)]
        basis.rows[row], basis.columns[column] = basis.rows[at(width)], basis.columns[at(width)]
        places[at(count + basis.rows[row])], places[at(basis.columns[column])] = row, column
    state.tight = width


@inlined
def _settle(matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState) -> None:
    """Move the basic columns so that every tight row is on its bound."""
    count, tight, moves = len(basis.costs), state.tight, scratch.pivot_column
    moves[:tight] = 0
    for place in range(tight):
        own = at(count + basis.rows[place])
        step = (box.lower[own] if basis.sides[own] > 0 else box.upper[own]) * matrix.units[own] - basis.point[
            own
        ]
        if abs(step) > 10 * _TINY:
            _add(moves, basis.inverse[place], step, tight)
            state.work += tight >> 2
    for place in range(tight):
        if abs(moves[place]) > _TINY:
            _move(matrix, basis, state, basis.columns[place], moves[place])
    state.work += 4 * tight + 30


@inlined
def _move(matrix: Matrix, basis: Basis, state: TreeState, column: int, step: float) -> None:
    own, totals = at(column), basis.point[len(basis.costs) :]
    basis.point[own] += step
    state.objective += basis.costs[own] * step
    start, end = matrix.column_starts[own], matrix.column_starts[at(column + 1)]
    for entry in range(start, end):
        totals[at(matrix.column_rows[at(entry)])] += matrix.column_entries[at(entry)] * step
    state.work += end - start
