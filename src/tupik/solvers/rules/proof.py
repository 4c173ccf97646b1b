"""Exact bounds from approximate duals.

For any multipliers y on the rows, c·x = Σ (cⱼ − y·Aⱼ)·xⱼ + Σ yᵢ·(Aᵢ·x). Taking each variable and each row
at the bound that favours it gives a true upper bound, whatever y is. So the simplex method's duals are
rounded to integers over a power of two, and the sums are done in 128 bits. A wrong dual costs time,
never the answer. With c = 0, a negative bound proves that nothing is feasible.
"""

import math

from tupik.model.arrays import NARROW, Floats
from tupik.runtime.primitives import at, inlined, narrow, wide
from tupik.solvers.rules.propagation import tighten
from tupik.solvers.rules.tableau import Basis, Box, Matrix, Scratch, TreeState

_LARGEST_DUAL = 2.0**61
_LARGEST_SUM = 2.0**122
"""Limits that keep a scaled dual within 64 bits, and all their products with the rows within 128."""

_LARGEST_FINITE = 1e300
"""A sum that is not below this has overflowed, or is no number."""


@inlined
def rules_out(matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState) -> bool:
    """Whether no solution in the box reaches the target. If one may, fix what its reduced costs allow.

    With `state.has_ray`, the multipliers are those of the row that was last priced, and c is 0.
    """
    column_count = len(basis.costs)
    duals = scratch.duals
    has_ray = state.has_ray

    # The multipliers of the unscaled rows, still in floats. Only tight rows have one, and the ray's own.
    multipliers = scratch.ratios  # idle between pivots
    used_rows = state.tight
    for place in range(used_rows):
        total = at(column_count + basis.rows[place])
        if has_ray:
            multiplier = state.ray_sign * scratch.row_factors[place]
        else:
            multiplier = state.value_unit * basis.reduced[total]
        multipliers[place] = multiplier * matrix.units[total]
    if has_ray and state.ray_variable >= column_count:
        basis.rows[at(used_rows)] = state.ray_variable - column_count
        multipliers[at(used_rows)] = -state.ray_sign * matrix.units[at(state.ray_variable)]
        used_rows += 1

    # From here on all is exact, and counted in parts of 1 / 2**shift. The finer, the less rounding loses.
    scale = _largest_scale(matrix, basis, multipliers, used_rows)
    shift = int(math.log2(scale)) if scale >= 1 else 0
    scale = min(scale, float(1 << shift))
    value_factor = 0 if has_ray else 1 << shift

    # Start with all columns on their lower bounds, and add the most that each row and each column can gain.
    bound = wide(state.base_value) * value_factor
    for place in range(used_rows):
        row = basis.rows[place]
        dual = int(multipliers[place] * scale) if scale else 0
        duals[at(row)] = dual
        limit = box.upper[at(column_count + row)] if dual > 0 else box.lower[at(column_count + row)]
        bound += wide(dual) * wide(limit - box.base[at(row)])
    for column in box.free[: state.free]:
        gain = _reduced_cost(matrix, scratch, state, column, value_factor)
        if gain > 0:
            bound += gain * wide(box.upper[at(column)] - box.lower[at(column)])

    gap = bound - wide(state.target) * value_factor
    if gap >= 0 and not has_ray:
        whole_bound = bound >> shift
        state.bound = min(state.bound, narrow(whole_bound) if whole_bound < NARROW else NARROW)
        _fix_by_reduced_costs(matrix, box, basis, scratch, state, gap, value_factor)

    for row in basis.rows[:used_rows]:
        duals[at(row)] = 0
    return gap < 0


@inlined
def _largest_scale(matrix: Matrix, basis: Basis, multipliers: Floats, used_rows: int) -> float:
    """The most that the multipliers may be scaled by, with no overflow; 0 if they are no numbers."""
    largest = 2.0  # which leaves room for the values, whose factor is the scale itself
    total = 1.0
    for place in range(used_rows):
        size = abs(multipliers[place])
        largest = max(largest, size)
        total += size * matrix.magnitudes[at(basis.rows[place])]
    if total < _LARGEST_FINITE:
        return min(_LARGEST_DUAL / largest, _LARGEST_SUM / total)
    return 0.0


@inlined
def _reduced_cost(matrix: Matrix, scratch: Scratch, state: TreeState, column: int, value_factor: int) -> int:
    """A column's exact reduced cost under the integer duals, in 128 bits."""
    gain = wide(matrix.values[at(column)]) * value_factor
    start, end = matrix.column_starts[at(column)], matrix.column_starts[at(column + 1)]
    for entry in range(start, end):
        dual = scratch.duals[at(matrix.column_rows[at(entry)])]
        gain -= wide(dual) * wide(matrix.column_coefficients[at(entry)])
    state.work += end - start + 2
    return gain


@inlined
def _fix_by_reduced_costs(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState, gap: int, value_factor: int
) -> None:
    """Each step from a variable's better bound spends its reduced cost, and only `gap` can be spent.

    A column is held to the steps that it can afford. A tight row is fixed if it cannot afford one.
    """
    column_count = len(basis.costs)
    rough_gap = float(gap) / value_factor / state.value_unit
    # The free columns and then the tight rows, backward: to fix a column moves only those already seen.
    for place in range(state.free + state.tight - 1, -1, -1):
        is_row = place < state.tight
        variable = column_count + basis.rows[at(place)] if is_row else box.free[at(place - state.tight)]
        lower, upper = box.lower[at(variable)], box.upper[at(variable)]
        reach = min(upper - lower, 1) if is_row else upper - lower

        # The floats pass over those that are not worth an exact look.
        if abs(basis.reduced[at(variable)]) * matrix.units[at(variable)] * reach <= rough_gap:
            continue
        if is_row:
            gain = wide(scratch.duals[at(variable - column_count)])
        else:
            gain = _reduced_cost(matrix, scratch, state, variable, value_factor)
        cost = gain if gain > 0 else -gain

        # Floats guess the steps, and an exact product confirms that one more is too many.
        steps = 0
        if cost <= gap:
            steps = int(min(float(gap) / max(float(cost), 1.0), float(reach)))
        if steps < reach and cost * wide(steps + 1) > gap:
            if gain > 0:
                lower = upper - steps
            else:
                upper = lower + steps
            tighten(matrix, box, state, variable, lower, upper)
