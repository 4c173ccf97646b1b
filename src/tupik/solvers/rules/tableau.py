"""The arrays and the state of the general search, and how they start.

With n columns, the *variables* 0 to n − 1 are the columns, and n + i is the total of row i. A row is
*tight* while its total is held on a bound, and so is not basic. Integers here are exact. Floats are scaled
so that the greatest value, and each row's greatest coefficient, is 1 in magnitude, and they only steer.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Floats, Floats2D, Ints, Ints2D, running_totals
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.rules.program import Program, Rows

AT_LOWER = 1
AT_UPPER = -1
BASIC = 0
"""A variable's side. It is also the direction in which the variable can leave its bound."""

# The columns of `Box.trail`.
CHANGED_VARIABLE = 0
OLD_LOWER = 1
OLD_UPPER = 2
TRAIL_FIELDS = 3

# Tolerances. A wrong judgement by any of them costs time, and never the answer.
TINY = 1e-13
"""A float of less magnitude is taken for a rounding error."""
FEASIBLE = 1e-9
"""A variable no farther outside its bounds than this is taken to be within them."""
WHOLE = 1e-7
"""A variable this near to an integer is taken to be one."""

FIRST_TRAIL_EACH = 6
"""The changes for each variable that the trail has room for at first. A node asks for room for four."""

_DENSE_SPARSITY = 8
_LONGEST_SHORT_ROW = 4
"""A row is also kept dense if it has more than one in 8 of the columns, and more than 4. Adding a dense row
touches every column, but needs no indexes.
"""

_DENSE_CELLS = 1 << 24
"""The most memory, in floats, that is spent on dense rows."""

_LARGEST_NUDGE = 1e-7
_ALL_NUDGES = 0.05
"""Limits on a nudge to a scaled cost, and on what all nudges add up to in units of value. Larger nudges
break ties more surely, but make the duals prove less.
"""

_GOLDEN_FRACTION = 0.618034
"""Its multiples are spread evenly, which makes the nudges differ with no random draw."""


class Matrix(NamedTuple):
    """The programme by columns and by rows. It never changes."""

    values: Ints
    column_starts: Ints
    """Column j has the places from `column_starts[j]` to `column_starts[j + 1]` in the next three."""
    column_rows: Ints
    column_coefficients: Ints
    column_entries: Floats
    """The coefficients, scaled."""
    row_starts: Ints
    """Likewise for a row, in the next two."""
    row_columns: Ints
    row_coefficients: Ints
    dense_places: Ints
    """A long row's place in `dense`, or -1."""
    dense: Floats2D
    """The long rows, scaled, with a cell for every column."""
    units: Floats
    """What one of each variable is, once scaled."""
    magnitudes: Floats
    """For each row, the greatest sum of its terms' magnitudes, unscaled."""
    spans: Ints
    """For each row, the most that one variable can change it."""


class Box(NamedTuple):
    """The bounds at a node, and what `propagation` keeps up to date with them."""

    lower: Ints
    upper: Ints
    """The bounds of each variable."""
    least: Ints
    greatest: Ints
    """The range of each row's total that the bounds of its columns allow."""
    base: Ints
    """Each row's total with all columns on their lower bounds."""
    free: Ints
    """The columns, with those that are not fixed first."""
    free_places: Ints
    """Each column's place in `free`."""
    queue: Ints
    """The rows that wait to be propagated."""
    queued: Flags
    """Whether each row is among them."""
    trail: Ints2D
    """A row for each change of bounds since the root, by which it is undone."""


class Basis(NamedTuple):
    """A vertex of the relaxation. It has as many basic columns as tight rows."""

    point: Floats
    """The value of each variable."""
    reduced: Floats
    """The reduced cost of each variable; those of the tight rows are the duals."""
    sides: Floats
    """AT_LOWER, AT_UPPER or BASIC, for each variable."""
    places: Ints
    """By variable: a basic column's place in `columns`, or a tight row's in `rows`."""
    columns: Ints
    """The basic columns."""
    rows: Ints
    """The tight rows."""
    inverse: Floats2D
    """`inverse[r, c]` is how `columns[c]` moves with the total of `rows[r]`."""
    costs: Floats
    """The value of each column, scaled and nudged."""
    devex_weights: Floats
    """For each variable, what its squared infeasibility is divided by when one is chosen to leave."""


class Scratch(NamedTuple):
    """What the steps of one pivot, or of one proof, hand to each other."""

    pivot_row: Floats
    """How the leaving variable moves with each variable that is not basic: their *slopes*."""
    row_factors: Floats
    """The slopes of the tight rows again, by their places."""
    pivot_column: Floats
    """How the basic columns move, by their places."""
    candidates: Ints
    """The variables that could enter."""
    ratios: Floats
    """The ratio of each candidate."""
    duals: Ints
    """The integer multiplier of each row during a proof, and otherwise zero."""


class TreeState(State):
    """Where the search stands between calls of `tree_kernel.explore`."""

    # What the caller asks for.
    target: int
    """The least value that is of interest."""
    work_limit: int
    """No node is begun once `work` has reached this."""
    stops_at_root: bool
    """Whether to stop before the first branching."""
    has_counting_row: bool
    """Whether a row counts the copies taken, so that their number can be branched on."""
    counting_variable: int
    """The total of that row."""
    refactorise_after: int
    """The most `pivots` with which a basis is still trusted at a new node."""
    stall_after: int
    """The most `node_pivots` before the simplex method gives up on a node."""

    # The tree.
    phase: int
    """The next step, among those named in `tree_kernel`."""
    depth: int
    """The levels above the node."""
    bound: int
    """The proved bound of the node."""
    usual_loss: float
    """A running mean of all pseudocost samples."""

    # The box.
    changes: int
    """The length of the trail."""
    free: int
    """How many columns are not fixed."""
    waiting: int
    """How many rows are in the queue."""
    base_value: int
    """The value with all columns on their lower bounds."""

    # The basis.
    tight: int
    """How many rows are tight, which is the size of the inverse."""
    objective: float
    """The scaled value of the vertex."""
    value_unit: float
    """What one unit of the scaled costs is worth."""
    pivots: int
    """Pivots since the basis was last refactorised."""
    node_pivots: int
    """Pivots at this node."""
    must_refactorise: bool
    """Whether the floats have stalled or made a false claim, so that the next node must start afresh."""
    has_ray: bool
    """Whether the simplex method claims that the node is infeasible, and the proof is still to come."""
    ray_variable: int
    """The basic variable that it could not bring within its bounds."""
    ray_sign: float
    """1 if that variable had to rise, and -1 if it had to fall."""

    # Counts since the start.
    work: int
    """Roughly the array cells touched, by which turns are measured."""
    nodes: int
    refactorisations: int


def matrix_of(program: Program) -> Matrix:
    """The programme's arrays, with each row scaled by its greatest coefficient."""
    rows = program.rows
    column_count = len(program.values)
    owners = rows.owners
    sizes = np.abs(rows.coefficients)
    swings = sizes * program.most[rows.columns]
    largest = _row_maxima(rows, sizes)
    entries = rows.coefficients / largest[owners]
    by_column = np.argsort(rows.columns, kind="stable")

    lengths = rows.lengths
    is_long = (_DENSE_SPARSITY * lengths > column_count) & (lengths > _LONGEST_SHORT_ROW)
    is_long &= np.cumsum(is_long) * column_count <= _DENSE_CELLS
    dense_places = np.where(is_long, np.cumsum(is_long) - 1, -1)
    dense = np.zeros((int(is_long.sum()), column_count))
    in_long_row = is_long[owners]
    dense[dense_places[owners[in_long_row]], rows.columns[in_long_row]] = entries[in_long_row]

    return Matrix(
        values=program.values,
        column_starts=running_totals(np.bincount(rows.columns, minlength=column_count)),
        column_rows=owners[by_column],
        column_coefficients=rows.coefficients[by_column],
        column_entries=entries[by_column],
        row_starts=rows.starts,
        row_columns=rows.columns,
        row_coefficients=rows.coefficients,
        dense_places=dense_places,
        dense=dense,
        units=np.concatenate((np.ones(column_count), 1 / largest)),
        magnitudes=rows.totals(swings).astype(float),
        spans=_row_maxima(rows, swings),
    )


def _row_maxima(rows: Rows, numbers: Ints) -> Ints:
    """For each row, the greatest of a number for each entry. No row is empty."""
    if len(numbers) == 0:
        return numbers
    return np.maximum.reduceat(numbers, rows.starts[:-1])


def box_of(program: Program) -> Box:
    """The root's bounds, with every row waiting to be propagated."""
    rows = program.rows
    column_count = len(program.values)
    row_count = len(rows.lower)
    swings = rows.coefficients * program.most[rows.columns]
    trail_length = FIRST_TRAIL_EACH * (column_count + row_count) + 8
    return Box(
        lower=np.concatenate((np.zeros(column_count, np.int64), rows.lower)),
        upper=np.concatenate((program.most, rows.upper)),
        least=rows.totals(np.minimum(swings, 0)),
        greatest=rows.totals(np.maximum(swings, 0)),
        base=np.zeros(row_count, np.int64),
        free=np.arange(column_count),
        free_places=np.arange(column_count),
        queue=np.arange(row_count),
        queued=np.ones(row_count, np.bool_),
        trail=np.empty((trail_length, TRAIL_FIELDS), np.int64),
    )


def basis_of(program: Program, value_unit: float, room: int, watch: Watch) -> Basis:
    """The basis with no tight row, and an inverse of `room` rows and columns.

    Ties make the simplex method stall, so the costs are nudged apart, by far less than a unit in all.
    """
    column_count = len(program.values)
    variable_count = column_count + len(program.rows.lower)
    copies = max(float(program.most.sum()), 1)
    nudge = min(_LARGEST_NUDGE, _ALL_NUDGES / value_unit / copies)
    shares = 0.5 + np.arange(column_count) * _GOLDEN_FRACTION % 0.5
    costs = program.values / value_unit - nudge * shares

    reduced = np.zeros(variable_count)
    reduced[:column_count] = costs
    sides = np.zeros(variable_count)  # the totals of the rows are BASIC
    sides[:column_count] = AT_LOWER
    return Basis(
        point=np.zeros(variable_count),
        reduced=reduced,
        sides=sides,
        places=np.zeros(variable_count, np.int64),
        columns=np.zeros(variable_count, np.int64),
        rows=np.zeros(variable_count, np.int64),
        inverse=watch.empty((room, room), np.float64),
        costs=costs,
        devex_weights=np.ones(variable_count),
    )


def scratch_of(variable_count: int) -> Scratch:
    return Scratch(
        pivot_row=np.zeros(variable_count),
        row_factors=np.zeros(variable_count),
        pivot_column=np.zeros(variable_count),
        candidates=np.zeros(variable_count, np.int64),
        ratios=np.zeros(variable_count),
        duals=np.zeros(variable_count, np.int64),
    )
