"""Bounds from the energy of works: duration times demand.

Works that must all end `tail` before the project does cannot be done sooner than their energy over the
capacity. That holds for any *measure*: weights on the works that no set running together takes beyond a
limit. The resources are measures. So is a clique of works of which no two can run together, and so is a
resource's demand rounded by a dual feasible function (Fekete and Schepers, 2001).
"""

from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints
from tupik.solvers.scheduling.project import Project
from tupik.solvers.scheduling.timing import Timing, longest_paths

MEASURES = 8
"""The strongest so many are used at each node. More would prune more, and make every node dearer."""

_PRECISION = 1 << 12
"""A larger capacity is scaled down to this. That weakens its measure a little, and keeps energies small."""

_ROUNDED_LIMITS = 2, 3
"""Each resource also gives a measure with each of these limits, by the dual feasible function."""

_MOST_WORKS = 400
"""A larger project does without the steps that look at every pair of works, and has weaker bounds."""

_CLIQUE_STARTS = 12
"""A clique is grown from each of so many works. More may find a stronger one, and delay the search."""

_MOST_TAILS = 40
"""The tails that are tried for a resource. More may give a higher bound, at a pass over its works each."""

_FLOAT_BITS = 50
"""Measures are ranked in floats, by so many leading bits of the durations."""


class Measures(NamedTuple):
    """A row of weights for each measure, and its limit."""

    weights: Ints
    limits: Ints

    def mirrored(self) -> "Measures":
        """The same measures for the mirrored project."""
        return Measures(self.weights[:, ::-1].copy(), self.limits)


def precision(capacities: Ints) -> int:
    """No measure has a greater limit."""
    largest_capacity = int(capacities.max(initial=0))
    return min(max(largest_capacity, 4), _PRECISION)


def measures_of(project: Project) -> Measures:
    """The measures under which the works have most energy for the limit."""
    rows = []
    limits = []
    for demands, capacity in zip(project.demands.T.astype(object), project.capacities.tolist(), strict=True):
        scaled_capacity = min(capacity, _PRECISION)
        rows.append(demands * scaled_capacity // capacity)
        limits.append(scaled_capacity)
        for limit in _ROUNDED_LIMITS:
            rows.append(np.maximum(((limit + 1) * demands - 1) // capacity, 0))
            limits.append(limit)
    if len(project.needs) <= _MOST_WORKS:
        for clique in _cliques(project):
            rows.append(clique)
            limits.append(1)
    measures = Measures(np.array(rows, np.int64), np.array(limits))

    # Floats only choose among the measures, and each of those is valid.
    dropped_bits = max(int(project.durations.max()).bit_length() - _FLOAT_BITS, 0)
    rough_durations = (project.durations >> dropped_bits).astype(np.float64)
    strengths = measures.weights.dot(rough_durations) / measures.limits
    strongest = np.argsort(-strengths, kind="stable")[:MEASURES]
    return Measures(measures.weights[strongest], measures.limits[strongest])


def _comes_after(project: Project) -> Flags:
    """Whether the work of each row must follow the work of each column, by any chain of needs."""
    count = len(project.needs)
    ancestors = [0] * count  # each a set of works, as bits
    for work, predecessors in enumerate(project.needs):
        for predecessor in predecessors:
            ancestors[work] |= ancestors[predecessor] | 1 << predecessor
    row_bytes = count // 8 + 1
    rows = np.frombuffer(b"".join(bits.to_bytes(row_bytes, "little") for bits in ancestors), np.uint8)
    return np.unpackbits(rows.reshape(count, row_bytes), axis=1, count=count, bitorder="little").view(
        np.bool_
    )


def _cliques(project: Project) -> list[Ints]:
    """Sets of works of which no two can run together, each as a row of ones and zeros.

    They are grown greedily from the works that clash with most. Long works that exclude many join first.
    """
    demands = project.demands
    clashes: Any = (demands[:, None] + demands[None] > project.capacities).any(axis=2)
    np.fill_diagonal(clashes, False)
    comes_after = _comes_after(project)
    excludes = (clashes | comes_after | comes_after.T) & (project.durations > 0)

    # From here on a work goes by its rank, so the lowest bit of a set is its most promising work.
    promise = project.durations.astype(object) * (excludes.sum(axis=1) ** 2).astype(object)
    ranked = np.argsort(-promise, kind="stable")
    bit_rows = np.packbits(excludes[ranked][:, ranked], axis=1, bitorder="little")
    excluded_by = [int.from_bytes(row.tobytes(), "little") for row in bit_rows]
    by_clashes = np.argsort(-clashes.sum(axis=1)[ranked], kind="stable")

    cliques = {}  # by their members, since two starts can grow into one clique
    for start in by_clashes[:_CLIQUE_STARTS].tolist():
        members = [start]
        candidates = excluded_by[start]
        while candidates:
            joiner = (candidates & -candidates).bit_length() - 1
            members.append(joiner)
            candidates &= excluded_by[joiner]
        cliques[frozenset(members)] = np.bincount(ranked[members], minlength=len(ranked))
    return list(cliques.values())


def heads(project: Project, measures: Measures) -> tuple[Ints, int]:
    """Each work's earliest start, and the project's earliest end, by the energy of what comes before."""
    durations = project.durations
    starts = np.array(project.heads(), durations.dtype)
    latest_first = np.argsort(-starts, kind="stable")
    energies = (measures.weights * durations)[:, latest_first]

    def end_of(members: Flags) -> int:
        """A bound on when all of these works have ended. `members` is in the order `latest_first`.

        The first few members, however many, need the time for their energy after the earliest of them starts.
        """
        spans = -(-energies[:, members].cumsum(axis=1) // measures.limits[:, None])
        openings = np.minimum.accumulate(starts[latest_first[members]])
        return int((spans + openings).max(initial=0))

    if len(starts) <= _MOST_WORKS:
        # In the project's order, so that each work gains from the starts that were raised before it.
        for work, ancestors in enumerate(_comes_after(project)[:, latest_first]):
            ends = [starts[predecessor] + durations[predecessor] for predecessor in project.needs[work]]
            if len(ends) > 1:  # a lone predecessor's start already has the energy of all the other ancestors
                ends.append(end_of(ancestors))
            starts[work] = max(ends, default=0)
    end_by_energy = end_of(np.ones(len(starts), np.bool_))
    end_by_needs = int((starts + durations).max())
    return starts, max(end_by_energy, end_by_needs)


def by_windows(timing: Timing) -> int:
    """A bound for any project, from each resource by itself.

    The works that cannot start before some head, and must be followed by some tail, need the time for their
    energy between the two.
    """
    durations = timing.durations
    heads = longest_paths(timing.arcs, timing.earliest).starts
    tails = longest_paths(timing.arcs.reversed(), durations).starts - durations
    bound = 0
    for demands, capacity in zip(timing.demands.T, timing.capacities.tolist(), strict=True):
        works = np.flatnonzero((demands > 0) & timing.is_counted)
        works = works[(-heads[works]).argsort(kind="stable")]
        energies = demands[works].astype(object) * durations[works]
        if energies.sum() < NARROW:
            energies = energies.astype(np.int64)
        least_tails = np.unique(tails[works])
        for tail in least_tails[:: len(least_tails) // _MOST_TAILS + 1].tolist():
            is_member = tails[works] >= tail
            spans = -(-energies[is_member].cumsum() // capacity)
            bound = max(bound, int((heads[works[is_member]] + spans).max()) + tail)
    return bound
