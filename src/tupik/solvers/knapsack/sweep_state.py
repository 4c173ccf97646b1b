"""What one pass of refine works on: its table of stages, its place, and the counters that threads share."""

from typing import NamedTuple

from tupik.model.arrays import Bigs2D, Bigs3D, Ints
from tupik.runtime.state import Big, State
from tupik.solvers.knapsack.layers import ROWS

# The columns of `stages`, which has a row for each item of the pass. The first are the item, as a `Node`.
GOAL = ROWS
"""The first column of the stage's goal, also a `Node`: what a node and its partner must come to."""
RANK = 2 * ROWS
"""The item's column in the linear table."""
GUIDE_FIRST = RANK + 1
"""Where the guide's layer for the remaining items starts in its pool."""
GUIDE_END = RANK + 2
"""Where that layer ends. It is empty unless the stage ends a block."""
CHOICES = RANK + 3
"""The set of LEFT_OUT and TAKEN, which the pass writes."""
COLUMNS = RANK + 4

LEFT_OUT = 1
"""The bit of a stage's choices which says that some node survived without its item."""
TAKEN = 2
"""The bit which says that some node survived with it."""

# The cells of `shared`. All threads write them, so they lie a cache line apart.
THREADS = 0
"""The threads at work. At 1, the assistants go home."""
UNCLAIMED = 8
"""The stage's batches that no thread has begun. Threads that race for the last may take this below zero."""
APPENDED = 16
"""The stage's batches that are in the new layer."""
SHARED_CELLS = 24

BATCH = 32
"""The most pieces that a thread claims at once. Neighbours keep its nodes in its own cache."""


class PassState(State):
    """A pass's settings and its place. Only the leading thread writes them."""

    capacity: Big
    """The room for the free items."""
    target: Big
    """The value that they must reach."""
    unit: Big
    """About one unit of value, as a reduced cost."""
    most_units: Big
    """So many units of value can be held as a reduced cost."""
    width: int
    """The nodes that a layer should have. It may have up to twice as many."""
    piece: int
    """The nodes that are grown at a time."""
    restricted: int
    """Whether nodes within a grain compete, instead of being merged."""
    grain: Big
    """Nodes nearer in weight than this are merged, or in a restricted pass compete."""
    finest: Big
    """The least that the grain may be."""
    coarsest: Big
    """The most that it has been."""
    stage: int
    """The row of `stages` that is being decided."""
    block_start: int
    """The first stage of its block."""
    pieces: int
    """The pieces that the stage is cut into."""
    batches: int
    """The batches that those are claimed in; 0 until the first stage is opened."""
    inexact: int
    """Whether the grain has ever been above 1."""
    work: int
    """The nodes made in all stages, before pruning and merging."""
    waited: int
    """The turns that the leader has spent idle, waiting for the others' batches."""


class Scratch(NamedTuple):
    """One thread's room to work."""

    survivors: Bigs2D
    """What pruning leaves of a piece: the nodes without the item, a gap of one, and those with it."""
    grown: Bigs3D
    """Merged pieces that wait their turn to be appended."""
    sizes: Ints
    """The nodes in each of those."""


class Sweep(NamedTuple):
    """A pass, as all its threads see it."""

    stages: Bigs2D
    linear: Bigs2D
    """The linear table of `layers`."""
    guide: Bigs2D
    """The pool of the last relaxed pass."""
    pool: Bigs2D
    starts: Ints
    """Stage s reads the layer `pool[:, starts[s]:starts[s + 1]]`. Stage 0's is the empty packing."""
    state: PassState
    shared: Ints
