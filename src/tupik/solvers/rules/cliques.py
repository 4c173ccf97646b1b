"""The conflict graph as bitsets, and its edges covered by cliques, whose rows bound far better than pairs.

In a bitset, vertex v is bit `v & 63` of word `v >> 6`.
"""

import numpy as np

from tupik.model.arrays import Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at, bit, lowest_bit
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.rules.program import Rows

MOST_VERTICES = 20_000
"""The largest graph that is held as bitsets, whose memory grows with the square: 50 MB at this size."""

_FEWEST_PAIRS = 3
"""Fewer pairs than make a triangle are left as they are."""

_ROOM_FACTOR = 4
"""The cliques may have about so many times the entries of the pairs: tighter rows, but slower pivots."""


class _ConnectState(State):
    next_set: int
    """The first set whose members are not yet neighbours."""


class _CoverState(State):
    vertex: int
    """The first vertex that may still have an uncovered edge."""
    cliques: int
    """The cliques so far."""
    entries: int
    """Their members in all."""


def adjacency(starts: Ints, members: Ints, count: int, watch: Watch) -> Ints:
    """A bitset of neighbours for each vertex, where the members of each set are all neighbours."""
    words = count // 64 + 1
    graph = watch.zeros((count, words))
    mask = np.zeros(words, np.int64)
    watch.drive(_connect, starts, members, graph, mask, _ConnectState.of())
    return graph


@kernel
def _connect(
    starts: Ints, members: Ints, graph: Ints2D, mask: Ints, state: _ConnectState, budget: int
) -> int:
    """Add each set's edges to the graph. `mask` is an empty bitset to work in. Returns DONE or PAUSED."""
    words = len(mask)
    while state.next_set < len(starts) - 1:
        if budget < 0:
            return PAUSED
        clique = members[starts[state.next_set] : starts[state.next_set + 1]]
        for vertex in clique:
            mask[at(vertex >> 6)] |= bit(vertex)

        # A large set is copied word by word, and a small one only where it has a member.
        for vertex in clique:
            if len(clique) > words:
                for word in range(words):
                    graph[at(vertex), word] |= mask[word]
            else:
                for other in clique:
                    graph[at(vertex), at(other >> 6)] |= mask[at(other >> 6)]
            graph[at(vertex), at(vertex >> 6)] &= ~bit(vertex)

        for vertex in clique:
            mask[at(vertex >> 6)] = 0
        budget -= 1 + len(clique) * min(len(clique), words)
        state.next_set += 1
    return DONE


def merged_into_cliques(rows: Rows, watch: Watch) -> Rows:
    """Rows of at most one that rule out the same, with the pairs among them grown into maximal cliques."""
    are_pairs = rows.lengths == 2
    columns, vertices = np.unique(rows.columns, return_inverse=True)
    vertex_count = len(columns)
    if are_pairs.sum() < _FEWEST_PAIRS or vertex_count > MOST_VERTICES:
        return rows

    # A clique may use the edges of any set, but only those of the pairs have to be covered.
    graph = adjacency(rows.starts, vertices, vertex_count, watch)
    pairs = rows._replace(columns=vertices).only(are_pairs)
    uncovered = adjacency(pairs.starts, pairs.columns, vertex_count, watch)

    common = np.zeros_like(graph[0])
    fresh = np.zeros_like(graph[0])
    lengths = np.zeros(len(pairs.lower), np.int64)
    members = np.zeros(_ROOM_FACTOR * len(pairs.columns) + vertex_count, np.int64)
    state = _CoverState.of()
    watch.drive(_cover, graph, uncovered, common, fresh, lengths, members, state)

    cliques = Rows.of(
        lengths=lengths[: state.cliques],
        columns=columns[members[: state.entries]],
        coefficients=np.ones(state.entries),
        lower=np.zeros(state.cliques),
        upper=np.ones(state.cliques),
    )
    return Rows.joined([rows.only(~are_pairs), cliques])


@kernel
def _cover(
    graph: Ints2D,
    uncovered: Ints2D,
    common: Ints,
    fresh: Ints,
    lengths: Ints,
    members: Ints,
    state: _CoverState,
    budget: int,
) -> int:
    """From each vertex grow cliques, until none of its edges is uncovered. Returns DONE or PAUSED.

    The cliques go to `lengths` and `members`. While one grows, `common` holds the vertices that could join
    it, and `fresh` those of them that would cover an edge.
    """
    words = graph.shape[1]
    while state.vertex < len(graph):
        if budget < 0:
            return PAUSED
        # Each clique covers a pair, so room for two members must be kept for each that may still come.
        start = end = state.entries
        later_cliques = len(lengths) - state.cliques - 1
        most_members = len(members) - start - 2 * later_cliques
        common[:] = -1
        fresh[:] = 0

        vertex = state.vertex
        while vertex >= 0:
            members[end] = vertex
            end += 1
            first_fresh = first_common = -1
            for word in range(words - 1, -1, -1):
                common[word] &= graph[vertex, word]
                fresh[word] = (fresh[word] | uncovered[vertex, word]) & common[word]
                if fresh[word]:
                    first_fresh = 64 * word + lowest_bit(fresh[word])
                if common[word]:
                    first_common = 64 * word + lowest_bit(common[word])
            budget -= words

            # Uncovered edges come first. Covered ones tighten the row too, but cannot start a clique.
            if end - start >= most_members:
                break
            vertex = first_fresh
            if first_fresh < 0 and end - start > 1:
                vertex = first_common

        for member in members[start:end]:
            for other in members[start:end]:
                uncovered[at(member), at(other >> 6)] &= ~bit(other)
        if end - start == 1:
            state.vertex += 1
        else:
            lengths[state.cliques] = end - start
            state.cliques += 1
            state.entries = end
    return DONE
