"""Exact bounds from approximate duals.

For any multipliers y on the rows, c·x = Σ (cⱼ − y·Aⱼ)·xⱼ + Σ yᵢ·(Aᵢ·x). Taking each variable and each row
at the bound that favours it gives a true upper bound, whatever y is. So the simplex method's duals are
rounded to integers over a power of two, and the sums are done in 128 bits. A wrong dual costs time,
never the answer. With c = 0, a negative bound proves that nothing is feasible.
"""

import math

from tupik.model.arrays import Floats
from tupik.runtime.primitives import at, inlined, narrow, wide
from tupik.solvers.rules.propagation import tighten
from tupik.solvers.rules.tableau import Basis, Box, Matrix, Scratch, TreeState

_LARGEST_DUAL = 2.0**61
_LARGEST_SUM = 2.0**122
_NEVER = 1 << 62


@inlined
def rules_out(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState, ray: int, sign: float
) -> bool:
    """Whether no solution in the box reaches the target. If one may, fix what its reduced costs allow.

    `ray` is -1, or a variable that cannot make a step of this sign, and whose row has just been priced.
    """
    count, duals, multipliers, size = len(basis.costs), scratch.duals, scratch.ratios, state.tight
    for place in range(size):
        own = at(count + basis.rows[place])
        found = state.value_unit * basis.reduced[own] if ray < 0 else sign * scratch.row_factors[place]
        multipliers[place] = found * matrix.units[own]
    if ray >= count:
        basis.rows[at(size)], multipliers[at(size)] = ray - count, -sign * matrix.units[at(ray)]
        size += 1
    scale = _scale(matrix, basis, multipliers, size)
    shift = int(math.log2(scale)) if scale >= 1 else 0
    scale, weight = min(scale, float(1 << shift)), 1 << shift if ray < 0 else 0
    bound = wide(state.base_value) * weight
    for place in range(size):
        row = basis.rows[place]
        dual = duals[at(row)] = int(multipliers[place] * scale) if scale else 0
        limit = box.upper[at(count + row)] if dual > 0 else box.lower[at(count + row)]
        bound += wide(dual) * wide(limit - box.base[at(row)])
    for column in box.free[: state.free]:
        gain = _reduced_cost(matrix, scratch, state, column, weight)
        if gain > 0:
            bound += gain * wide(box.upper[at(column)] - box.lower[at(column)])
    gap = bound - wide(state.target) * weight
    if gap >= 0 and ray < 0:
        state.bound = min(state.bound, narrow(bound >> shift) if bound >> shift < _NEVER else _NEVER)
        _fix(matrix, box, basis, scratch, state, gap, weight)
    for row in basis.rows[:size]:
        duals[at(row)] = 0
    return gap < 0


@inlined
def _scale(matrix: Matrix, basis: Basis, multipliers: Floats, size: int) -> float:
    """The most that the multipliers may be scaled by, with no overflow; 0 if they are no numbers."""
    largest, total = 2.0, 1.0
    for place in range(size):
        largest = max(largest, abs(multipliers[place]))
        total += abs(multipliers[place]) * matrix.magnitudes[at(basis.rows[place])]
    return min(_LARGEST_DUAL / largest, _LARGEST_SUM / total) if total < 1e300 else 0.0


@inlined
def _reduced_cost(matrix: Matrix, scratch: Scratch, state: TreeState, column: int, weight: int) -> int:
    gain = wide(matrix.values[at(column)]) * weight
    start, end = matrix.column_starts[at(column)], matrix.column_starts[at(column + 1)]
    for entry in range(start, end):
        gain -= wide(scratch.duals[at(matrix.column_rows[at(entry)])]) * wide(
            matrix.column_coefficients[at(entry)]
        )
    state.work += end - start + 2
    return gain


@inlined
def _fix(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState, gap: int, weight: int
) -> None:
    """Each step from a variable's better bound spends its reduced cost, and only `gap` can be spent."""
    count, rough_gap = len(basis.costs), float(gap) / weight / state.value_unit
    for place in range(state.free + state.tight - 1, -1, -1):
        is_row = place < state.tight
        variable = count + basis.rows[at(place)] if is_row else box.free[at(place - state.tight)]
        lower, upper = box.lower[at(variable)], box.upper[at(variable)]
        reach = min(upper - lower, 1) if is_row else upper - lower
        if abs(basis.reduced[at(variable)]) * matrix.units[at(variable)] * reach <= rough_gap:
            continue
        gain = (
            wide(scratch.duals[at(variable - count)])
            if is_row
            else _reduced_cost(matrix, scratch, state, variable, weight)
        )
        cost = gain if gain > 0 else -gain
        steps = 0 if cost > gap else int(min(float(gap) / max(float(cost), 1.0), float(reach)))
        if steps < reach and cost * wide(steps + 1) > gap:
            tighten(
                matrix,
                box,
                state,
                variable,
                upper - steps if gain > 0 else lower,
                upper if gain > 0 else lower + steps,
            )
