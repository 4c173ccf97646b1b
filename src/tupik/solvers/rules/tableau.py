"""The arrays of the general search. Variables 0 to n − 1 are the columns, and n + i is the total of row i."""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Floats, Ints, running_totals
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.rules.program import Program

_DENSE_CELLS = 1 << 24


class Matrix(NamedTuple):
    """The programme by columns and by rows: exact `coefficients`, and scaled `entries` that only steer."""

    values: Ints
    column_starts: Ints
    column_rows: Ints
    column_coefficients: Ints
    column_entries: Floats
    row_starts: Ints
    row_columns: Ints
    row_coefficients: Ints
    dense_places: Ints
    """A long row's place in `dense`, or -1."""
    dense: Floats
    units: Floats
    """What one of each variable is, once scaled."""
    magnitudes: Floats
    """For each row, the greatest sum of its terms' magnitudes."""
    spans: Ints
    """For each row, the most that one variable can change it."""


class Box(NamedTuple):
    """The bounds at a node, and each row's total at its least, at its greatest and at the lower bounds."""

    lower: Ints
    upper: Ints
    least: Ints
    greatest: Ints
    base: Ints
    free: Ints
    """The columns, with those that are not fixed first."""
    free_places: Ints
    queue: Ints
    queued: Flags
    trail: Ints
    """A row for each change: the variable and its bounds before."""


class Basis(NamedTuple):
    """As many basic `columns` as tight `rows`. `inverse[t, b]` is how column b moves with the total of
    row t.
    """

    point: Floats
    reduced: Floats
    """Reduced costs; those of the tight rows are the duals."""
    sides: Floats
    """The way that a variable can leave its bound, 1 or -1; 0 for a basic one."""
    places: Ints
    columns: Ints
    rows: Ints
    inverse: Floats
    costs: Floats
    weights: Floats
    """For choosing the leaving variable, as in Devex."""


class Scratch(NamedTuple):
    pivot_row: Floats
    row_factors: Floats
    pivot_column: Floats
    candidates: Ints
    ratios: Floats
    duals: Ints


class TreeState(State):
    target: int
    """The least value that is of interest."""
    work: int
    work_limit: int
    nodes: int
    phase: int
    depth: int
    changes: int
    free: int
    waiting: int
    """Rows in the queue."""
    base_value: int
    tight: int
    pivots: int
    node_pivots: int
    bound: int
    counting_row: int
    objective: float
    value_unit: float
    """What one unit of the scaled costs is worth."""
    usual_loss: float


def matrix_of(program: Program) -> Matrix:
    """Scale each row by its greatest coefficient."""
    rows, count = program.rows, len(program.values)
    owners, lengths, sizes = rows.owners, rows.lengths, np.abs(rows.coefficients)
    swings = sizes * program.most[rows.columns]
    largest, spans = (
        np.maximum.reduceat(one, rows.starts[:-1]) if len(one) else one for one in (sizes, swings)
    )
    entries, order = rows.coefficients / largest[owners], np.argsort(rows.columns, kind="stable")
    is_long = (8 * lengths > count) & (lengths > 4)
    is_long &= np.cumsum(is_long) * count <= _DENSE_CELLS
    places = np.where(is_long, np.cumsum(is_long) - 1, -1)
    dense, in_long = np.zeros((int(is_long.sum()), count)), is_long[owners]
    dense[places[owners[in_long]], rows.columns[in_long]] = entries[in_long]
    by_column = (
        running_totals(np.bincount(rows.columns, minlength=count)),
        owners[order],
        rows.coefficients[order],
        entries[order],
    )
    units = np.concatenate((np.ones(count), 1 / largest))
    return Matrix(
        program.values, *by_column, *rows[:3], places, dense, units, rows.totals(swings).astype(float), spans
    )


def box_of(program: Program) -> Box:
    """The root's bounds, with every row waiting to be propagated."""
    rows, count = program.rows, len(program.values)
    swings, height = rows.coefficients * program.most[rows.columns], len(rows.lower)
    return Box(
        np.concatenate((np.zeros(count, np.int64), rows.lower)),
        np.concatenate((program.most, rows.upper)),
        rows.totals(np.minimum(swings, 0)),
        rows.totals(np.maximum(swings, 0)),
        np.zeros(height, np.int64),
        np.arange(count),
        np.arange(count),
        np.arange(height),
        np.ones(height, np.bool_),
        np.empty((6 * (count + height) + 8, 3), np.int64),
    )


def basis_of(program: Program, value_unit: float, room: int, watch: Watch) -> Basis:
    """The basis with no tight row. Costs are nudged apart, by far less than a unit in all, against
    stalling.
    """
    count, size = len(program.values), len(program.values) + len(program.rows.lower)
    nudge = min(1e-7, 0.05 / value_unit / max(float(program.most.sum()), 1))
    costs = program.values / value_unit - nudge * (0.5 + np.arange(count) * 0.618034 % 0.5)
    reduced, sides = np.zeros(size), np.zeros(size)
    reduced[:count], sides[:count] = costs, 1
    lists = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64)
    return Basis(
        np.zeros(size), reduced, sides, *lists, watch.empty((room, room), np.float64), costs, np.ones(size)
    )


def scratch_of(size: int) -> Scratch:
    return Scratch(
        np.zeros(size),
        np.zeros(size),
        np.zeros(size),
        np.zeros(size, np.int64),
        np.zeros(size),
        np.zeros(size, np.int64),
    )
