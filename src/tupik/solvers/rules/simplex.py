"""The dual simplex method with bound flipping, in floats. It only steers: `proof` checks what it claims.

Only the tight rows are in the basis, so its inverse is small however many rows there are. Every
variable has two bounds, so any basis is dual feasible once each stands on the side that its reduced
cost asks for.

An iteration is `choose_leaving`, `price`, `ratio_test.choose_entering` and `pivot`.
"""

from tupik.model.arrays import Floats
from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules.tableau import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    FEASIBLE,
    TINY,
    Basis,
    Box,
    Matrix,
    Scratch,
    TreeState,
)

_LEAST_DRIFT = 10 * TINY
"""A tight row nearer to its bound than this is left there: less would spend work on rounding errors."""

_HEAVIEST_DEVEX_WEIGHT = 1e4
"""A cap, so that one small pivot cannot keep a variable from ever being chosen to leave."""


@inlined
def refactorise(basis: Basis, state: TreeState) -> None:
    """Shed all rounding errors: start again with no tight row, and let the next pivots rebuild the inverse.

    `align` must follow.
    """
    column_count = len(basis.costs)
    for variable in range(len(basis.point)):
        basis.point[variable] = 0
        basis.devex_weights[variable] = 1
        if variable < column_count:
            basis.reduced[variable] = basis.costs[variable]
            basis.sides[variable] = AT_LOWER
        else:
            basis.reduced[variable] = 0
            basis.sides[variable] = BASIC
    state.tight = 0
    state.objective = 0
    state.pivots = 0
    state.must_refactorise = False
    state.refactorisations += 1


@inlined
def align(matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState) -> None:
    """After bounds have changed, put each variable that is not basic on the bound that it should be on."""
    column_count = len(basis.costs)
    # A variable that would gain by leaving its bound belongs on the other one.
    for column in range(column_count):
        side = basis.sides[column]
        if side * basis.reduced[column] > TINY:
            side = -side
            basis.sides[column] = side
        if side != BASIC:
            bound = box.lower[column] if side > 0 else box.upper[column]
            step = bound - basis.point[column]
            if step:
                _move_column(matrix, basis, state, column, step)
    state.work += column_count

    # Likewise for the tight rows, whose totals can only be moved through the basic columns.
    for place in range(state.tight):
        total = at(column_count + basis.rows[place])
        if basis.sides[total] * basis.reduced[total] > TINY:
            basis.sides[total] = -basis.sides[total]
    _settle_tight_rows(matrix, box, basis, scratch, state)


@inlined
def choose_leaving(matrix: Matrix, box: Box, basis: Basis, state: TreeState) -> tuple[int, float]:
    """The basic variable farthest outside its bounds, and the step back to them; -1 if there is none.

    Squared distances are compared, each over its variable's Devex weight.
    """
    column_count = len(basis.costs)
    chosen = -1
    step = 0.0
    worst = 0.0
    # One loop takes the basic columns, last first, and then the totals of all rows.
    for place in range(column_count - state.tight, len(basis.point)):
        variable = place if place >= column_count else basis.columns[at(column_count - 1 - place)]
        index = at(variable)
        unit = matrix.units[index]
        under = box.lower[index] * unit - basis.point[index]
        over = basis.point[index] - box.upper[index] * unit
        distance = max(under, over)
        if distance > FEASIBLE:
            weight = basis.devex_weights[index]
            if distance * distance > worst * weight and basis.sides[index] == BASIC:
                chosen = variable
                step = under if under > over else -over
                worst = distance * distance / weight
    state.work += len(basis.point) - column_count
    return chosen, step


@inlined
def price(matrix: Matrix, basis: Basis, scratch: Scratch, state: TreeState, leaving: int) -> None:
    """Work out how a basic variable moves: with each tight row in `row_factors`, with all in `pivot_row`."""
    column_count = len(basis.costs)
    tight = state.tight
    factors = scratch.row_factors
    slopes = scratch.pivot_row[:column_count]
    slopes[:] = 0

    if leaving < column_count:
        # For a column, the inverse has the factors.
        for row_place in range(tight):
            factors[row_place] = basis.inverse[row_place, at(basis.places[at(leaving)])]
    else:
        # A row's total moves with its own columns, and through the basic ones with the tight rows.
        _add_row(matrix, state, leaving - column_count, 1.0, slopes)
        factors[:tight] = 0
        for column_place in range(tight):
            entry = slopes[at(basis.columns[column_place])]
            if entry:
                for row_place in range(tight):
                    factors[row_place] += entry * basis.inverse[row_place, column_place]

    # Whatever a column adds to a tight row, the basic columns must take back.
    for row_place in range(tight):
        row = basis.rows[row_place]
        factor = factors[row_place]
        scratch.pivot_row[at(column_count + row)] = factor
        if abs(factor) > TINY:
            _add_row(matrix, state, row, -factor, slopes)
    state.work += 4 * tight + (column_count >> 2)


@inlined
def pivot(
    matrix: Matrix,
    box: Box,
    basis: Basis,
    scratch: Scratch,
    state: TreeState,
    leaving: int,
    step: float,
    entering: int,
    flips: int,
) -> None:
    """Exchange two variables, flip the first `flips` candidates, and move to the new vertex."""
    column_count = len(basis.costs)
    reduced = basis.reduced

    # The dual step: just long enough to bring the entering variable's reduced cost to zero.
    rate = reduced[at(entering)] / scratch.pivot_row[at(entering)]
    _add_multiple(reduced, scratch.pivot_row, -rate, column_count)
    for place in range(state.tight):
        reduced[at(column_count + basis.rows[place])] -= rate * scratch.row_factors[place]
    reduced[at(entering)] = 0
    reduced[at(leaving)] = rate

    _find_pivot_column(matrix, basis, scratch, state, entering)
    _update_devex_weights(basis, scratch, state, leaving, entering)
    _update_inverse(basis, scratch, state, leaving, entering)
    basis.sides[at(entering)] = BASIC
    basis.sides[at(leaving)] = AT_LOWER if step > 0 else AT_UPPER

    # The primal step. The leaving variable stops on the bound that it broke, and each candidate whose
    # reduced cost has changed sign goes to its other bound. Rows get there when they are settled.
    if leaving < column_count:
        bound = box.lower[at(leaving)] if step > 0 else box.upper[at(leaving)]
        _move_column(matrix, basis, state, leaving, bound - basis.point[at(leaving)])
    for variable in scratch.candidates[:flips]:
        index = at(variable)
        if variable < column_count:
            bound = box.upper[index] if basis.sides[index] > 0 else box.lower[index]
            _move_column(matrix, basis, state, variable, bound - basis.point[index])
        basis.sides[index] = -basis.sides[index]
    _settle_tight_rows(matrix, box, basis, scratch, state)

    state.pivots += 1
    state.node_pivots += 1


@inlined
def _find_pivot_column(
    matrix: Matrix, basis: Basis, scratch: Scratch, state: TreeState, entering: int
) -> None:
    """Work out in `pivot_column` how each basic column moves with the entering variable."""
    column_count = len(basis.costs)
    tight = state.tight
    moves = scratch.pivot_column
    moves[:tight] = 0
    if entering >= column_count:
        _add_multiple(moves, basis.inverse[at(basis.places[at(entering)])], 1.0, tight)
    else:
        for entry in range(matrix.column_starts[at(entering)], matrix.column_starts[at(entering + 1)]):
            total = at(column_count + matrix.column_rows[at(entry)])
            if basis.sides[total] != BASIC:  # the row is tight
                inverse_row = basis.inverse[at(basis.places[total])]
                _add_multiple(moves, inverse_row, -matrix.column_entries[at(entry)], tight)


@inlined
def _update_devex_weights(
    basis: Basis, scratch: Scratch, state: TreeState, leaving: int, entering: int
) -> None:
    """Pass the leaving variable's weight on to the basic columns, by the square of how far each moves."""
    weights = basis.devex_weights
    slope = scratch.pivot_row[at(entering)]
    entering_weight = min(weights[at(leaving)] / (slope * slope), _HEAVIEST_DEVEX_WEIGHT)
    for place in range(state.tight):
        column = at(basis.columns[place])
        move = scratch.pivot_column[place]
        weights[column] = max(weights[column], min(entering_weight * move * move, _HEAVIEST_DEVEX_WEIGHT))
    weights[at(entering)] = max(entering_weight, 1.0)


@inlined
def _update_inverse(basis: Basis, scratch: Scratch, state: TreeState, leaving: int, entering: int) -> None:
    """Update the inverse by rank one, and the lists of basic columns and tight rows with it.

    A row whose total leaves the basis becomes tight, and one whose total enters stops being so.

        enters   leaves   the inverse
        column   column   has a column replaced
        column   total    gains a row and a column
        total    total    has a row replaced
        total    column   loses a row and a column
    """
    column_count = len(basis.costs)
    column_enters = entering < column_count
    column_leaves = leaving < column_count
    inverse = basis.inverse
    places = basis.places
    moves = scratch.pivot_column
    slope = scratch.pivot_row[at(entering)]
    height = state.tight
    width = state.tight

    # An entering column gets an empty column of the inverse, which the update then fills.
    if column_enters:
        if column_leaves:
            new_place = places[at(leaving)]
        else:
            new_place = width
            width += 1
        for place in range(height):
            inverse[place, at(new_place)] = 0
        moves[at(new_place)] = 1
        basis.columns[at(new_place)] = entering
        places[at(entering)] = new_place

    # The entering variable now moves so as to cancel what each tight row did to the leaving one.
    for place in range(height):
        factor = scratch.row_factors[place]
        if abs(factor) > TINY:
            _add_multiple(inverse[place], moves, -factor / slope, width)
            state.work += width >> 2

    if not column_leaves:
        # The row that has become tight moves the basic columns by way of the entering variable.
        new_place = height if column_enters else places[at(entering)]
        inverse[at(new_place), :width] = 0
        _add_multiple(inverse[at(new_place)], moves, 1 / slope, width)
        basis.rows[at(new_place)] = leaving - column_count
        places[at(leaving)] = new_place
    elif not column_enters:
        # The last row and the last column fill the gaps, so that the inverse stays packed.
        width -= 1
        last = at(width)
        row_gap = at(places[at(entering)])
        column_gap = at(places[at(leaving)])
        for place in range(width + 1):
            inverse[row_gap, place] = inverse[last, place]
        for place in range(width):
            inverse[place, column_gap] = inverse[place, last]
        basis.rows[row_gap] = basis.rows[last]
        basis.columns[column_gap] = basis.columns[last]
        places[at(column_count + basis.rows[row_gap])] = row_gap
        places[at(basis.columns[column_gap])] = column_gap
    state.tight = width


@inlined
def _settle_tight_rows(matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState) -> None:
    """Move the basic columns so that every tight row is on its bound."""
    column_count = len(basis.costs)
    tight = state.tight
    moves = scratch.pivot_column
    moves[:tight] = 0
    for place in range(tight):
        total = at(column_count + basis.rows[place])
        bound = box.lower[total] if basis.sides[total] > 0 else box.upper[total]
        drift = bound * matrix.units[total] - basis.point[total]
        if abs(drift) > _LEAST_DRIFT:
            _add_multiple(moves, basis.inverse[place], drift, tight)
            state.work += tight >> 2
    for place in range(tight):
        if abs(moves[place]) > TINY:
            _move_column(matrix, basis, state, basis.columns[place], moves[place])
    state.work += 4 * tight + 30


@inlined
def _move_column(matrix: Matrix, basis: Basis, state: TreeState, column: int, step: float) -> None:
    """Move a column, and with it the objective and the totals of its rows."""
    index = at(column)
    basis.point[index] += step
    state.objective += basis.costs[index] * step
    totals = basis.point[len(basis.costs) :]
    start, end = matrix.column_starts[index], matrix.column_starts[at(column + 1)]
    for entry in range(start, end):
        totals[at(matrix.column_rows[at(entry)])] += matrix.column_entries[at(entry)] * step
    state.work += end - start


@inlined
def _add_row(matrix: Matrix, state: TreeState, row: int, factor: float, sums: Floats) -> None:
    """Add a multiple of a scaled row to `sums`, which has a cell for each column."""
    column_count = len(sums)
    dense_place = matrix.dense_places[at(row)]
    if dense_place >= 0:
        _add_multiple(sums, matrix.dense[at(dense_place)], factor, column_count)
        state.work += column_count >> 3
    else:
        factor *= matrix.units[at(column_count + row)]
        for entry in range(matrix.row_starts[at(row)], matrix.row_starts[at(row + 1)]):
            sums[at(matrix.row_columns[at(entry)])] += factor * matrix.row_coefficients[at(entry)]
            state.work += 1


@inlined
def _add_multiple(sums: Floats, terms: Floats, factor: float, length: int) -> None:
    for place in range(length):
        sums[place] += factor * terms[place]
