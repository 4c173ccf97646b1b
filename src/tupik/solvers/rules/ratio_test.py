"""The ratio test of the dual simplex method, with bound flipping.

The leaving variable must make a step back to its bounds. The *candidates* are the variables that move it
that way by leaving their own. They give way in the order of their ratios, of reduced cost to slope. Each
makes up what it can of the step by flipping to its other bound, and the one that completes it enters.
"""

from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules.tableau import FEASIBLE, TINY, Basis, Box, Matrix, Scratch, TreeState

_LEAST_SLOPE = 1e-9
"""A smaller slope makes no candidate: to divide by it would magnify the errors in the inverse."""

_TAKEN_SINGLY = 3
"""So many candidates are taken by a scan for the least ratio, which is cheapest when few flip. After that,
partitioning passes many at a time.
"""

_ABOVE_ANY_RATIO = 1e300


@inlined
def choose_entering(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState, step: float
) -> tuple[int, int]:
    """The variable that enters, or -1 if none can make up the step; and how many `candidates` flip first.

    The candidates are not sorted, but partitioned as in quickselect. Those before `start` flip, and the one
    that enters is before `end`.
    """
    candidates = scratch.candidates
    ratios = scratch.ratios
    start = 0
    end, divider = _list_candidates(box, basis, scratch, state, step)
    divider_is_least = True
    remaining = abs(step)
    while start < end:
        # Bring the candidates of lower ratio in front of the divider, and add up what they can make up.
        _swap(scratch, divider, start)
        divider = start
        lower_reach = 0.0
        if not divider_is_least:
            for place in range(start + 1, end):
                ratio = ratios[at(place)]
                # Ties go to either side by turns, or a run of equal ratios would take quadratic time.
                if ratio < ratios[at(start)] or (ratio == ratios[at(start)] and place & 1):
                    lower_reach += _reach(matrix, box, scratch, candidates[at(place)])
                    divider += 1
                    _swap(scratch, place, divider)
            _swap(scratch, start, divider)

        # The step is completed before the divider, by it, or after it.
        divider_reach = _reach(matrix, box, scratch, candidates[at(divider)])
        if lower_reach >= remaining - FEASIBLE and divider > start:
            end = divider
        elif lower_reach + divider_reach >= remaining - FEASIBLE:
            return candidates[at(divider)], divider
        else:
            start = divider + 1
            remaining = remaining - lower_reach - divider_reach

        divider = (start + end) >> 1
        divider_is_least = start < _TAKEN_SINGLY
        if divider_is_least:
            least = _ABOVE_ANY_RATIO
            for place in range(start, end):  # branch-free on purpose
                divider = place if ratios[at(place)] < least else divider
                least = min(ratios[at(place)], least)
    return -1, 0


@inlined
def _list_candidates(
    box: Box, basis: Basis, scratch: Scratch, state: TreeState, step: float
) -> tuple[int, int]:
    """Fill `candidates` and `ratios`. Return how many there are, and the place of the least ratio.

    Both loops do without an `if` on purpose, since the signs and the ratios follow no pattern.
    """
    column_count = len(basis.costs)
    direction = 1.0 if step > 0 else -1.0

    # Each free column and tight row is written down, but kept only if it pushes the right way.
    count = 0
    for place in range(state.free + state.tight):
        is_column = place < state.free
        variable = box.free[place] if is_column else column_count + basis.rows[at(place - state.free)]
        scratch.candidates[at(count)] = variable
        count += direction * basis.sides[at(variable)] * scratch.pivot_row[at(variable)] > _LEAST_SLOPE

    least = _ABOVE_ANY_RATIO
    least_place = 0
    for place in range(count):
        index = at(scratch.candidates[place])
        # Among reduced costs of zero, TINY favours the steepest slope.
        ratio = (abs(basis.reduced[index]) + TINY) / abs(scratch.pivot_row[index])
        scratch.ratios[place] = ratio
        least_place = place if ratio < least else least_place
        least = min(ratio, least)
    state.work += state.free + state.tight + 2 * count
    return count, least_place


@inlined
def _reach(matrix: Matrix, box: Box, scratch: Scratch, candidate: int) -> float:
    """How much of the step a candidate makes up by flipping."""
    index = at(candidate)
    reach: float = abs(scratch.pivot_row[index]) * (box.upper[index] - box.lower[index]) * matrix.units[index]
    return reach


@inlined
def _swap(scratch: Scratch, place: int, other_place: int) -> None:
    a, b = at(place), at(other_place)
    scratch.candidates[a], scratch.candidates[b] = scratch.candidates[b], scratch.candidates[a]
    scratch.ratios[a], scratch.ratios[b] = scratch.ratios[b], scratch.ratios[a]
