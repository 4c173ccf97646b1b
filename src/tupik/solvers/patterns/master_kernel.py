"""Column generation: solve over the patterns so far, price new ones, and solve again. It only steers."""

import math

from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import CHECKPOINT, DONE, FAILED, PAUSED
from tupik.runtime.primitives import at, helper, inlined
from tupik.solvers.patterns import simplex_kernel as simplex
from tupik.solvers.patterns.pricing_kernel import Pricing, price
from tupik.solvers.patterns.simplex_kernel import Basis, Columns, MasterState

START, DUAL, PRIMAL = range(3)
"""The phases at a node: take in its demands, make the old basis feasible, and then make it optimal."""

SLACK = 1e-6
"""Costs that differ by less are taken to be equal."""

CLEAR_MARGIN = 10 * SLACK
"""How far a cost must pass the target before its node seems hopeless."""

_SETTLED_SHARE = 0.05
"""The gap that may stay open, as a share of the value's way to the next cost that matters.

Less gives better prices, for more rounds.
"""

_SURPLUS_PENALTY = 1.0
"""What is added to the cost of a pattern that holds too many copies: as much as the dearest bin or item."""

_WORK_PER_STEP = 8
"""The units of work that count as one step of the budget."""


@kernel
def generate(columns: Columns, basis: Basis, pricing: Pricing, state: MasterState, budget: int) -> int:
    """Go on until the value is known as nearly as `target` and `step` need.

    Returns DONE then, CHECKPOINT when the inverse must be computed afresh, FAILED when the basis is past
    saving, or PAUSED.
    """
    pause = state.work + _WORK_PER_STEP * budget
    while state.work < pause:
        if state.pivots > state.most_pivots:
            return FAILED
        if state.inverse_age > state.most_inverse_age:
            return CHECKPOINT

        if state.phase == START:
            # The basis is the last node's. Under this node's demands, some of its levels may be negative.
            simplex.recompute(columns, basis, state)
            state.phase = DUAL
        elif state.phase == DUAL:
            # The dual method needs the costs under which the basis was optimal, so they change only after it.
            if state.pivots > state.most_dual_pivots:
                return FAILED
            if not simplex.dual_step(columns, basis, state):
                _set_costs(columns, pricing, state)
                simplex.recompute(columns, basis, state)
                state.phase = PRIMAL
        elif not simplex.primal_step(columns, basis, state):
            # The basis is optimal over the patterns so far, so only new ones can lower its value.
            state.value = 0.0
            for place in range(len(basis.levels)):
                state.value += columns.costs[basis.columns[place]] * basis.levels[place]
            if _is_settled(state) or not price(columns, basis, pricing, state):
                return DONE
    return PAUSED


@inlined
def _is_settled(state: MasterState) -> bool:
    """Whether the bound has passed the target, or is so near the value that more rounds would tell little."""
    if state.lower > state.target + CLEAR_MARGIN:
        return True
    rounded = state.value
    if state.step > SLACK:
        rounded = math.ceil(state.value / state.step - SLACK) * state.step
    spare = min(state.target, rounded) - state.value
    return state.value - state.lower < max(_SETTLED_SHARE * spare, SLACK / 10)


@helper
def _set_costs(columns: Columns, pricing: Pricing, state: MasterState) -> None:
    """Take this node's costs. A pattern with more copies than are wanted is made dear, to be replaced."""
    items = len(pricing.sizes)
    for item in range(items):
        columns.costs[item] = pricing.fees[item]

    for column in range(state.first_pattern, state.column_count):
        stock_entry = columns.lengths[column] - 1
        is_proper = True
        for entry in range(stock_entry):  # without a branch, on purpose
            is_proper &= columns.amounts[column, entry] <= pricing.demands[at(columns.rows[column, entry])]
        cost = pricing.costs[columns.rows[column, stock_entry] - items]
        columns.costs[column] = cost if is_proper else cost + _SURPLUS_PENALTY
    state.work += 6 * state.column_count
