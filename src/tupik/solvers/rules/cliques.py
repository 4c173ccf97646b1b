"""The conflict graph as bitsets, and its edges covered by cliques, whose rows bound far better than pairs."""

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, bit, lowest_bit
from tupik.runtime.watch import Watch
from tupik.solvers.rules.program import Rows

MOST_VERTICES = 20_000


def adjacency(starts: Ints, members: Ints, count: int, watch: Watch) -> Ints:
    """A bitset of neighbours for each vertex, where the members of each set are all neighbours."""
    graph = watch.zeros((count, count // 64 + 1))
    watch.drive(_connect, starts, members, graph, np.zeros(count // 64 + 1, np.int64), np.zeros(1, np.int64))
    return graph


@kernel
def _connect(starts: Ints, members: Ints, graph: Ints, mask: Ints, done: Ints, budget: int) -> int:
    while done[0] < len(starts) - 1:
        if budget < 0:
            return PAUSED
        own = members[starts[done[0]] : starts[done[0] + 1]]
        for vertex in own:
            mask[at(vertex >> 6)] |= bit(vertex)
        for vertex in own:
            if len(own) > len(mask):
                for word in range(len(mask)):
                    graph[at(vertex), word] |= mask[word]
            else:
                for other in own:
                    graph[at(vertex), at(other >> 6)] |= mask[at(other >> 6)]
            graph[at(vertex), at(vertex >> 6)] &= ~bit(vertex)
        for vertex in own:
            mask[at(vertex >> 6)] = 0
        budget -= 1 + len(own) * min(len(own), len(mask))
        done[0] += 1
    return 0


def merged_into_cliques(rows: Rows, count: int, watch: Watch) -> Rows:
    """Rows of at most one that rule out the same, with the pairs among them grown into maximal cliques."""
    are_pairs = rows.lengths == 2
    vertices, members = np.unique(rows.columns, return_inverse=True)
    if are_pairs.sum() < 3 or len(vertices) > MOST_VERTICES:
        return rows
    graph = adjacency(rows.starts, members, len(vertices), watch)
    pairs = rows._replace(columns=members).only(are_pairs)
    uncovered = adjacency(pairs.starts, pairs.columns, len(vertices), watch)
    lengths, found = (
        np.zeros(len(pairs.lower), np.int64),
        np.zeros(4 * len(pairs.columns) + len(vertices), np.int64),
    )
    place = np.zeros(3, np.int64)
    watch.drive(
        _cover, graph, uncovered, np.zeros_like(graph[0]), np.zeros_like(graph[0]), lengths, found, place
    )
    cliques, used = int(place[1]), int(place[2])
    grown = Rows.of(
        lengths[:cliques], vertices[found[:used]], np.ones(used), np.zeros(cliques), np.ones(cliques)
    )
    return Rows.joined([rows.only(~are_pairs), grown])


@kernel
def _cover(
    graph: Ints,
    uncovered: Ints,
    common: Ints,
    fresh: Ints,
    lengths: Ints,
    found: Ints,
    place: Ints,
    budget: int,
) -> int:
    """From each vertex grow cliques, by uncovered edges first. Covered ones are added while there is room."""
    words = graph.shape[1]
    while place[0] < len(graph):
        if budget < 0:
            return PAUSED
        vertex, start, end = place[0], place[2], place[2]
        common[:], fresh[:] = -1, 0
        spare = len(found) - start - 2 * (len(lengths) - place[1])
        while vertex >= 0:
            found[end], end, chosen, other = vertex, end + 1, -1, -1
            for word in range(words - 1, -1, -1):
                common[word] &= graph[vertex, word]
                fresh[word] = (fresh[word] | uncovered[vertex, word]) & common[word]
                chosen = 64 * word + lowest_bit(fresh[word]) if fresh[word] else chosen
                other = 64 * word + lowest_bit(common[word]) if common[word] else other
            vertex = chosen if chosen >= 0 or end == start + 1 else other
            vertex = vertex if end - start < spare + 2 else -1
            budget -= words
        for one in found[start:end]:
            for other in found[start:end]:
                uncovered[at(one), at(other >> 6)] &= ~bit(other)
        if end == start + 1:
            place[0] += 1
        else:
            lengths[place[1]], place[1], place[2] = end - start, place[1] + 1, end
    return 0
