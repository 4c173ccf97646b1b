"""The arrays and the state of the engine that learns.

A *variable* is a work's start, or the order of two works that cannot overlap. Variable i has two *sides*:
side 2i is the variable, and side 2i + 1 is its negative, so every bound is a lower bound on some side.
A *literal* says that a side is at least some number, and is that number and the side in one word.
A *nogood* is a set of literals that no schedule within the target makes all true.
"""

from typing import NamedTuple

from tupik.model.arrays import Flags, Floats, Ints, Ints2D
from tupik.runtime.primitives import inlined
from tupik.runtime.state import State
from tupik.solvers.scheduling.packs import Packs

SIDE_BITS = 22
_SIDE_MASK = (1 << SIDE_BITS) - 1

LATEST_TIME = 1 << 38
"""A literal of an earlier time fits a word."""

NONE = -1

# The columns of `Trail.events`.
SIDE = 0
OLD = 1  # its bound before
NEW = 2
PREVIOUS = 3  # the side's event before this one, or NONE
REASON = 4  # a list in the pool, or DECIDED, or `arc_reason` of an arc
LEVEL = 5
NEEDED = 6  # in an analysis: how much of the new bound the conflict rests on
MARK = 7  # and what is known of the event
EVENT_COLUMNS = 8

DECIDED = -1

# The columns of `Trail.levels`: where each level's events and explanations begin.
FIRST_EVENT = 0
FIRST_EXPLANATION = 1
LEVEL_MARK = 2  # the last conflict whose nogood had a literal of this level
LEVEL_COLUMNS = 3

# The columns of `Graph.arcs`. An arc says that head ≥ tail + lag, if its condition is true.
TAIL = 0
HEAD = 1
LAG = 2
CONDITION = 3  # a literal, for an arc of `Graph.first_optional` or later
ARC_COLUMNS = 4

# The columns of `Slots.sides`.
FIRST_SLOT = 0
LEAST = 1  # the weakest bound that the side's first slot stands for
SHIFT = 2  # a slot stands for 2 to this power of bounds
SLOT_COLUMNS = 3

# The columns of `Analysis.stack`.
EVENT = 0
BOUND = 1  # how much of the event's new bound is needed
LITERALS_DONE = 2  # of its reason
STACK_COLUMNS = 3

# A list in the pool is its length and then its literals. A nogood has these fields before that.
NEXT_WATCH = -4  # and the next cell: for each of its first two literals, the next watch in the same slot
GLUE = -2  # how many levels its literals had when it was learnt
LAST_USE = -1  # the number of the last conflict that it took part in
HEADER = 4

ARC_LIST = 0
"""The place in the pool where an arc's reason is written when it is asked for."""
FIRST_LIST = 4


class Trail(NamedTuple):
    """The bounds, and how they came about."""

    bounds: Ints
    roots: Ints
    """Each side's bound before any decision. Literals that this makes true are left out everywhere."""
    latest: Ints
    """Each side's last event, or NONE."""
    events: Ints2D
    levels: Ints2D
    pool: Ints
    """Lists of literals: a stack of explanations, and from `LearnState.first_nogood` on the nogoods."""


class Graph(NamedTuple):
    """Each link twice: from one start to the other, and between their negatives the other way."""

    arcs: Ints2D
    first_arc: Ints
    first_optional: Ints
    """Side s is the tail of the arcs from `first_arc[s]` to `first_arc[s + 1]`, the conditional ones last."""
    switched: Ints2D
    """For each side of an order variable, the two arcs that it turns on."""


class Resources(NamedTuple):
    """The resources in their packs, for propagating; and one by one, for explaining."""

    durations: Ints
    packs: Packs
    first_user: Ints
    """Pack p has the places from `first_user[p]` to `first_user[p + 1]` in the next two."""
    by_latest_start: Ints
    by_earliest_end: Ints
    """The works that use it, in the orders that they last had."""
    limits: Ints
    """Each resource's capacity."""
    first_holder: Ints
    holders: Ints
    """From `first_holder[r]` to `first_holder[r + 1]`, the works that hold resource r, greediest first."""
    held: Ints2D
    """For each resource and work, its demand."""
    is_stale: Flags
    """Whether a bound has changed since each pack was last propagated."""
    times: Ints
    free: Ints
    """Scratch: the steps of one pack's profile, and what the compulsory parts leave free in each."""


class Slots(NamedTuple):
    """Literals that are near to each other share a slot. In a project of few days, each has its own."""

    sides: Ints2D
    watches: Ints
    """The first watch on a literal of each slot, or NONE. A watch is twice its nogood, plus 0 or 1."""
    activities: Floats
    """How much the slot's literals, or their negations, took part in recent conflicts. Even sides only."""
    bounds: Ints
    """The bound of the literal that last did."""
    peaks: Floats
    """For each variable, the greatest activity of its slots."""
    preferred: Ints
    """Each variable's value in the best schedule."""


class Analysis(NamedTuple):
    """Scratch for learning a nogood."""

    kept: Ints
    """The events of its literals."""
    strongest: Ints
    """For each side, the event of its literal in the nogood, or NONE."""
    stack: Ints2D
    """The events whose reasons are being followed."""


class LearnState(State):
    works: int
    spare: int
    """The events that one step may add without asking for room."""
    level: int
    """How many decisions stand."""
    events: int
    propagated: int
    """How many of the events the links and the nogoods have heard of."""
    explanations: int
    """The top of their stack in the pool."""
    first_nogood: int
    nogoods_end: int
    conflict: int
    """A list in the pool whose literals are all true, but must not be; or NONE."""
    last_cycle_check: int
    """The count of events at which the links last looked for a cycle."""
    conflicts: int
    kept: int
    """The length of `Analysis.kept`."""
    stamp: int
    """Marks below this are of earlier conflicts."""
    bump: float
    """What a conflict adds to an activity. It grows, which makes the old ones fade."""
    restarts: int
    next_restart: int
    next_sweep: int
    """The conflicts at which the search starts again, and at which old nogoods are forgotten."""
    lifetime: int
    """The conflicts, times its glue, for which an unused nogood is kept."""
    work: int
    work_limit: int


@inlined
def literal_of(side: int, bound: int) -> int:
    return int(bound) << SIDE_BITS | int(side)


@inlined
def side_of(literal: int) -> int:
    return literal & _SIDE_MASK


@inlined
def bound_of(literal: int) -> int:
    return literal >> SIDE_BITS


@inlined
def negation(literal: int) -> int:
    """If x ≥ b is false, then −x ≥ 1 − b."""
    return literal_of(side_of(literal) ^ 1, 1 - bound_of(literal))


@inlined
def arc_reason(arc: int) -> int:
    """The reason that stands for an arc; and from that reason, the arc again."""
    return -2 - arc
