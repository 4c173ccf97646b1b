"""The inner loop of the general search: depth-first branch and bound on the linear relaxation.

At each node: propagate, solve, prove a bound, fix by reduced cost, and branch. Nothing is ruled out but
by `propagation` or `proof`, which are exact. So if the floats fail, the search goes on by splitting until
every variable is fixed.
"""

from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import CHECKPOINT, DONE, FOUND, FULL, PAUSED, SPENT
from tupik.runtime.primitives import at, inlined
from tupik.solvers.rules import branching, levels, proof, propagation, ratio_test, simplex
from tupik.solvers.rules.levels import Path
from tupik.solvers.rules.tableau import Basis, Box, Matrix, Scratch, TreeState

ENTER, SOLVE, PROVE, BRANCH, BACKTRACK, DESCEND = range(6)
"""The phases, in their order at a node. One that is ruled out goes straight to BACKTRACK."""

_WORK_PER_STEP = 8
"""The units of work that count as one step of the budget."""

_NODE_CHANGES_EACH = 4
"""The room on the trail that a node must start with, for each variable: two changes by its first propagation,
one by its proof, and one to spare. Later propagation keeps within what is left.
"""

_ABSOLUTE_MARGIN = 0.1
_RELATIVE_MARGIN = 1e-11
"""How far the float objective must fall below the target before pivoting stops. Narrower margins save
pivots, but leave duals that may not prove the node hopeless.
"""


@kernel
def explore(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, path: Path, state: TreeState, budget: int
) -> int:
    """Search until there is something to report.

    FOUND: `path.solution` reaches the target. DONE: no node is left. SPENT: the work has reached
    `state.work_limit`. FULL: the trail, the levels or the inverse must be enlarged. CHECKPOINT: the root
    is bounded, and `state.stops_at_root` is set. PAUSED: the budget ran out.
    """
    pause_at = state.work + _WORK_PER_STEP * budget
    # It pauses neither between a claim of infeasibility and its proof, nor within a step to the next node.
    while state.work < pause_at or state.has_ray or state.phase == DESCEND:
        if state.phase == ENTER:
            # A turn ends only between nodes. Room is asked for now, since propagation cannot stop for it.
            if state.work >= state.work_limit:
                return SPENT
            most_changes = _NODE_CHANGES_EACH * len(box.lower) + 8
            if state.changes + most_changes > len(box.trail) or state.depth == len(path.levels):
                return FULL

            # Propagation is cheaper than a pivot, and may settle the node alone.
            state.node_pivots = 0
            if propagation.propagate(matrix, box, state):
                if state.must_refactorise or state.pivots > state.refactorise_after:
                    simplex.refactorise(basis, state)
                simplex.align(matrix, box, basis, scratch, state)
                state.phase = SOLVE
            else:
                state.phase = BACKTRACK

        elif state.phase == SOLVE:
            # One pivot at a time, so that a long solve can pause. Each may make another row tight.
            if state.tight + 1 >= len(basis.inverse):
                return FULL
            if not _try_pivot(matrix, box, basis, scratch, state):
                state.phase = PROVE

        elif state.phase == PROVE:
            # So far the floats have only made a claim. The proof checks it, and fixes variables by
            # their reduced costs, which gives propagation more to work on.
            branching.update_pseudocost(path, state)
            is_ruled_out = proof.rules_out(matrix, box, basis, scratch, state)
            if is_ruled_out or not propagation.propagate(matrix, box, state):
                state.phase = BACKTRACK
            else:
                if state.has_ray:  # a claim of infeasibility that did not hold: the inverse is suspect
                    state.must_refactorise = True
                state.phase = BRANCH
            state.has_ray = False

        elif state.phase == BRANCH:
            if state.stops_at_root:
                return CHECKPOINT
            variable, split = branching.fractional_split(box, basis, path, state)
            if variable < 0:
                # The vertex is whole. A solution does not close the node, since others in it may be
                # wanted too: the node is proved again, against whatever the target has become.
                if _take_new_solution(matrix, box, basis, scratch, path, state):
                    state.phase = PROVE
                    return FOUND
                if state.free == 0:
                    state.phase = BACKTRACK
                    continue
                variable, split = branching.any_split(box, basis, state)
            levels.open_level(basis, path, state, variable, split)
            state.phase = DESCEND

        elif state.phase == BACKTRACK:
            # Go back to the deepest branching whose second branch can still reach the target.
            levels.drop_finished(path, state)
            if state.depth == 0:
                return DONE
            propagation.undo(matrix, box, state, path.levels[state.depth - 1, levels.CHANGES])
            levels.turn_to_second_branch(basis, path, state)
            state.phase = DESCEND

        else:
            # DESCEND: the deepest level names a branch, whose bound makes the next node.
            variable, lower, upper = levels.branch_bounds(box, path, state)
            propagation.tighten(matrix, box, state, variable, lower, upper)
            state.nodes += 1
            state.phase = ENTER
    return PAUSED


@inlined
def _try_pivot(matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, state: TreeState) -> bool:
    """Make one pivot of the dual simplex method; False if it is time for the proof instead.

    That is when the node looks hopeless, solved or infeasible, or the method has stalled.
    """
    # The objective only falls from pivot to pivot, so below the target there is no need to finish.
    cutoff = state.target - _ABSOLUTE_MARGIN - _RELATIVE_MARGIN * abs(state.target)
    looks_hopeless = state.objective * state.value_unit < cutoff
    leaving = -1
    step = 0.0
    if not looks_hopeless:
        leaving, step = simplex.choose_leaving(matrix, box, basis, state)

    if state.node_pivots > state.stall_after:
        state.must_refactorise = True
        return False
    if leaving < 0:
        return False

    simplex.price(matrix, basis, scratch, state, leaving)
    entering, flips = ratio_test.choose_entering(matrix, box, basis, scratch, state, step)
    if entering < 0:
        # Nothing can bring the variable within its bounds, so its row should prove the node infeasible.
        state.has_ray = True
        state.ray_variable = leaving
        state.ray_sign = 1.0 if step > 0 else -1.0
        return False

    simplex.pivot(matrix, box, basis, scratch, state, leaving, step, entering, flips)
    return True


@inlined
def _take_new_solution(
    matrix: Matrix, box: Box, basis: Basis, scratch: Scratch, path: Path, state: TreeState
) -> bool:
    """Round the vertex. If it is a new solution, copy it to `path.solution` and return True.

    It must reach the target and obey every row, in exact integers, and not be the one last reported.
    """
    column_count = len(basis.costs)
    rounded = scratch.candidates  # idle between pivots
    value = 0
    is_new = False
    for column in range(column_count):
        rounded[column] = branching.nearest_whole(box, basis, column)
        value += matrix.values[column] * rounded[column]
        is_new |= rounded[column] != path.solution[column]
    state.work += column_count
    if value < state.target or not is_new:
        return False

    state.work += len(matrix.row_columns)
    for row in range(len(box.base)):
        total = 0
        for entry in range(matrix.row_starts[row], matrix.row_starts[row + 1]):
            total += matrix.row_coefficients[at(entry)] * rounded[at(matrix.row_columns[at(entry)])]
        if not box.lower[column_count + row] <= total <= box.upper[column_count + row]:
            return False

    for column in range(column_count):
        path.solution[column] = rounded[column]
    return True
