"""What the general search branches on. All of it only steers.

The number of items taken comes first, which tightens the relaxation of several capacities most. Other
choices go by *pseudocosts*: the objective that earlier branchings on a variable lost, per unit moved.
"""

import math

from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules.levels import FRACTION, IS_UPWARD, OBJECTIVE, VARIABLE, Path
from tupik.solvers.rules.tableau import WHOLE, Basis, Box, TreeState

# The columns of `Path.pseudocosts`.
DOWN_LOSSES = 0  # the sum of the losses per unit in downward branches
UP_LOSSES = 1
DOWN_SAMPLES = 2  # how many losses are in that sum
UP_SAMPLES = 3
PSEUDOCOST_FIELDS = 4

FIRST_USUAL_LOSS = 0.01
"""What a branching is taken to lose, in scaled costs, before any has been seen."""

_USUAL_LOSS_MEMORY = 32
"""The usual loss is a running mean over about so many branchings: the more, the slower it adapts."""

_PRIOR_SAMPLES = 0.25
"""The usual loss counts as so many samples of each variable: the more, the later its own are trusted."""

_LARGEST_LOSS = 10.0
_SHORTEST_MOVE = 0.05
"""Limits on a sample's numerator and denominator, so that no single branching swamps a pseudocost."""

_SANE_LOSS = 1e9
"""Within those limits, only a sample that is no number fails to be below this."""

_LEAST_LOSS = 1e-9
"""Added to each factor of a score, so that a branch that loses nothing does not hide the other."""

_LARGEST_ROUNDED = 4e18
"""A float of less magnitude can be rounded to 64 bits."""


@inlined
def update_pseudocost(path: Path, state: TreeState) -> None:
    """Add what the last branching lost to its variable's pseudocost."""
    if state.depth == 0:
        return
    depth = state.depth - 1
    fraction = path.estimates[depth, FRACTION]
    if fraction == 0:
        return

    objective = state.objective
    if state.has_ray:  # an infeasible branch has lost at least enough to miss the target
        objective = min(objective, state.target / state.value_unit)
    fall = min(max(path.estimates[depth, OBJECTIVE] - objective, 0.0), _LARGEST_LOSS)
    is_upward = path.levels[depth, IS_UPWARD]
    move = 1 - fraction if is_upward else fraction
    loss = fall / max(move, _SHORTEST_MOVE)
    if loss < _SANE_LOSS:
        pseudocost = path.pseudocosts[path.levels[depth, VARIABLE]]
        pseudocost[UP_LOSSES if is_upward else DOWN_LOSSES] += loss
        pseudocost[UP_SAMPLES if is_upward else DOWN_SAMPLES] += 1
        state.usual_loss += (loss - state.usual_loss) / _USUAL_LOSS_MEMORY


@inlined
def fractional_split(box: Box, basis: Basis, path: Path, state: TreeState) -> tuple[int, int]:
    """A fractional variable to branch on, and its floor; the variable is -1 if none is fractional."""
    if state.has_counting_row:
        counter = at(state.counting_variable)
        taken = basis.point[counter]
        if _is_fractional(taken, box.lower[counter], box.upper[counter]):
            return state.counting_variable, math.floor(taken)

    # Only basic columns can be fractional. Take the one whose two losses have the greatest product.
    chosen = -1
    split = 0
    best_score = -1.0
    prior_loss = state.usual_loss * _PRIOR_SAMPLES
    for place in range(state.tight):
        column = basis.columns[at(place)]
        point = basis.point[at(column)]
        if not _is_fractional(point, box.lower[at(column)], box.upper[at(column)]):
            continue
        floor = math.floor(point)
        fraction = point - floor
        seen = path.pseudocosts[at(column)]
        down = fraction * (seen[DOWN_LOSSES] + prior_loss) / (seen[DOWN_SAMPLES] + _PRIOR_SAMPLES)
        up = (1 - fraction) * (seen[UP_LOSSES] + prior_loss) / (seen[UP_SAMPLES] + _PRIOR_SAMPLES)
        score = (down + _LEAST_LOSS) * (up + _LEAST_LOSS)
        if score > best_score:
            chosen = column
            split = floor
            best_score = score
    state.work += 4 * state.tight + 50
    return chosen, split


@inlined
def _is_fractional(point: float, lower: int, upper: int) -> bool:
    """Whether a point is inside its bounds and not whole, so that both branches would cut it off."""
    return lower + WHOLE < point < upper - WHOLE and WHOLE < point - math.floor(point) < 1 - WHOLE


@inlined
def any_split(box: Box, basis: Basis, state: TreeState) -> tuple[int, int]:
    """With no fraction to go by: the free column that is dearest to change, split beside its value."""
    chosen = box.free[0]
    dearest = -1.0
    for column in box.free[: state.free]:
        cost = abs(basis.reduced[at(column)])
        if cost > dearest:
            chosen = column
            dearest = cost
    state.work += state.free
    return chosen, min(nearest_whole(box, basis, chosen), box.upper[at(chosen)] - 1)


@inlined
def nearest_whole(box: Box, basis: Basis, column: int) -> int:
    """A column's value at the vertex, rounded into its bounds; its lower bound if the floats have failed."""
    point: float = basis.point[at(column)]
    lower: int = box.lower[at(column)]
    upper: int = box.upper[at(column)]
    if abs(point) < _LARGEST_ROUNDED:
        return min(max(math.floor(point + 0.5), lower), upper)
    return lower
