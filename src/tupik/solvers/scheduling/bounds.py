"""Bounds from the energy of works: duration times demand.

Works that must all end `tail` before the project does cannot be done sooner than their energy over the
capacity. That holds for any *measure*: weights on the works that no set running together takes beyond a
limit. The resources are measures. So is a clique of works of which no two can run together, and so is a
resource's demand rounded by a dual feasible function (Fekete and Schepers, 2001).
"""

from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.solvers.scheduling.project import Project

MEASURES = 8
"""The strongest so many are used at each node."""

_PRECISION = 1 << 12
_MOST_WORKS = 400  # for the steps that look at every pair
_CLIQUE_STARTS = 12


class Measures(NamedTuple):
    """A row of weights for each measure, and its limit."""

    weights: Ints
    limits: Ints

    def mirrored(self) -> "Measures":
        return Measures(self.weights[:, ::-1].copy(), self.limits)


def precision(project: Project) -> int:
    """No measure has a greater limit."""
    return min(max(int(project.capacities.max(initial=0)), 4), _PRECISION)


def measures_of(project: Project) -> Measures:
    rows = []
    for demands, capacity in zip(project.demands.T.astype(object), project.capacities.tolist(), strict=True):
        rows.append((demands * min(capacity, _PRECISION) // capacity, min(capacity, _PRECISION)))
        rows += [(np.maximum(((parts + 1) * demands - 1) // capacity, 0), parts) for parts in (2, 3)]
    if len(project.needs) <= _MOST_WORKS:
        rows += [(clique, 1) for clique in _cliques(project)]
    weights, limits = np.array([row for row, _ in rows], np.int64), np.array([limit for _, limit in rows])
    shares = (project.durations >> max(int(project.durations.max()).bit_length() - 50, 0)).astype(np.float64)
    strongest = np.argsort(-weights.dot(shares) / limits, kind="stable")[:MEASURES]
    return Measures(weights[strongest], limits[strongest])


def _after(project: Project) -> Flags:
    """Whether each work, by row, comes after each other."""
    after = np.zeros((len(project.needs),) * 2, np.bool_)
    for work, earlier in enumerate(project.needs):
        after[work] = after[earlier].any(axis=0)
        after[work, earlier] = True
    return after


def _cliques(project: Project) -> list[Ints]:
    """Grown greedily, longest first, from the works that clash with most."""
    after, demands, durations = _after(project), project.demands, project.durations
    clash: Any = (demands[:, None] + demands[None] > project.capacities).any(axis=2)
    np.fill_diagonal(clash, False)
    apart, cliques = (clash | after | after.T) & (durations > 0), {}
    promise = durations.astype(object) * (apart.sum(axis=1) ** 2).astype(object)
    ranked = np.argsort(-promise, kind="stable")
    words = [
        int.from_bytes(row.tobytes(), "little")
        for row in np.packbits(apart[ranked][:, ranked], axis=1, bitorder="little")
    ]
    for start in np.argsort(-clash.sum(axis=1)[ranked], kind="stable")[:_CLIQUE_STARTS].tolist():
        members, common = [start], words[start]
        while common:
            members.append((common & -common).bit_length() - 1)
            common &= words[members[-1]]
        cliques[frozenset(members)] = np.bincount(ranked[members], minlength=len(ranked))
    return list(cliques.values())


def heads(project: Project, measures: Measures) -> tuple[Ints, int]:
    """Each work's earliest start, and the project's earliest end, by the energy of what comes before."""
    found, durations = np.array(project.heads(), project.durations.dtype), project.durations
    order = np.argsort(-found, kind="stable")
    energies = (measures.weights * durations)[:, order]

    def end_of(members: Flags) -> int:
        times = -(-energies[:, members].cumsum(axis=1) // measures.limits[:, None])
        return int((times + np.minimum.accumulate(found[order[members]])).max(initial=0))

    if len(found) <= _MOST_WORKS:
        for work, members in enumerate(_after(project)[:, order]):
            found[work] = max(
                end_of(members), *(found[other] + durations[other] for other in project.needs[work]), 0
            )
    return found, max(end_of(np.ones(len(found), np.bool_)), int((found + durations).max()))
