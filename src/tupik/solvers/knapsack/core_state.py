"""What the expanding core keeps between calls of its kernel: a list of states, and its place."""

from tupik.model.arrays import Ints
from tupik.runtime.primitives import helper
from tupik.runtime.state import Big, State
from tupik.solvers.knapsack.spans import VALUE, WEIGHT, Fill

FLIPS = 2
"""A state list's row after VALUE, which is the true value, and WEIGHT.

Its lowest `history` bits are one for each stage since the last save, set if that stage's item is flipped.
Under a multiplier, the bits above them hold the state's cardinality. The two share a cell on purpose:
one addition updates both, and the merge has three rows to move instead of four.
"""
LIST_ROWS = 3

NO_ITEM = -1
"""In place of an item. Kernels test for it by `item < 0`, which shows the compiler that no index wraps."""


class CoreState(State):
    """Everything about a search but its lists."""

    # The caller sets these.
    capacity: Big
    history: int
    """The stages that the row FLIPS has bits for."""
    multiplier: Big
    constant: Big
    """Both as in the `Prices` that the search follows."""
    step: Big
    """Every packing's value is a multiple of this."""
    bound: Big
    """No packing is worth more."""
    target: Big
    """The least value that would beat the best packing. The kernel raises it with each that it finds."""
    work_limit: int
    """No stage starts once `work` has reached this."""

    # The search's place.
    size: int
    """The states in the list."""
    stage: int
    """The stages finished, which is the number of items in the core."""
    saved_stage: int
    """The stage at which the caller last saved and cleared the flips."""
    next_pairing: int
    """The work at which states are next paired with items beyond the core."""
    side: int
    """The side whose turn it last was to give an item."""

    # What flipping the stage's item adds to each row of a state. To take an item out adds a negative weight.
    flip_value: Big
    flip_weight: Big
    flip_bits: Big

    # The ratios next beyond the core: the most that spare room gains, and the least that shed weight loses.
    gain_value: Big
    gain_weight: Big
    loss_value: Big
    loss_weight: Big

    # The place within a merge.
    merging: int
    """Whether a stage is under way."""
    light: int
    """The next state of the list's lighter copy."""
    heavy: int
    """The next state of its heavier copy."""
    kept: int
    """The states in the new list so far."""
    top_value: Big
    """The greatest value merged so far, which a later state must beat."""

    work: int
    """The states made in all stages, before dominance and pruning."""

    # The best packing: a state, and perhaps one item beyond the core.
    found: int
    """Whether the caller has yet to collect it."""
    found_weight: Big
    found_flips: Big
    """The state's cells in the rows WEIGHT and FLIPS."""
    found_extra: int
    """The item beyond the core that is flipped as well, or NO_ITEM."""


@helper
def begin(
    search: CoreState, states: Ints, fill: Fill, capacity: int, value: int, history: int, first_pairing: int
) -> None:
    """Start a list with the break solution, whose true value is `value`."""
    search.capacity = capacity
    search.history = history
    search.next_pairing = first_pairing
    search.size = 1
    search.found_extra = NO_ITEM
    states[VALUE, 0] = value
    states[WEIGHT, 0] = capacity - fill.room
    states[FLIPS, 0] = (fill.cardinality << history) if search.multiplier else 0
