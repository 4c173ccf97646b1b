"""From exact rules to a programme in 64 bits.

Numbers that are too wide are rounded outward, so that every true solution stays one and is worth no
less. The search then offers a few that are not, and the exact rules turn those away.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, common_divisor, integer_array, running_totals, times
from tupik.runtime.watch import Watch
from tupik.solvers.rules.cliques import merged_into_cliques
from tupik.solvers.rules.program import Program, Rows
from tupik.solvers.rules.statement import Links, Part, Sums

BITS = 60
"""The size that a row, or the objective, is rounded to."""


class Objective(NamedTuple):
    """The true values are at most `unit` times the programme's."""

    values: Ints
    unit: int
    is_exact: bool


def objective_of(values: Ints, most: Ints) -> Objective:
    values = np.where(most > 0, values, 0)
    unit = common_divisor(values) or 1
    values = values // unit
    shift = max(int(times(np.abs(values), most).sum()).bit_length() - BITS, 0)
    return Objective((-(-values >> shift)).astype(np.int64), unit << shift, shift == 0)


def program_of(values: Ints, most: Ints, parts: list[Part], watch: Watch) -> Program:
    """The items come first. After them, each linked item with several copies has a variable for "any is
    taken".
    """
    links = [part for part in parts if isinstance(part, Links)]
    linked = np.zeros(len(most), np.bool_)
    for part in links:
        linked[part.items] = True
    several = np.flatnonzero(linked & (most > 1))
    switches = np.arange(len(most))
    switches[several] = len(most) + np.arange(len(several))
    blocks = [_rows_of(part, most) for part in parts if isinstance(part, Sums)]
    ones = np.ones(len(several), np.int64)
    blocks.append(_pairs(several, switches[several], most[several], ones))
    blocks.append(_pairs(switches[several], several, ones, most[several]))
    for part in links:
        if part.are_needs:
            pairs = np.unique(switches[part.items[::2]] * (2 * len(most)) + switches[part.items[1::2]])
            first, second = np.divmod(pairs, max(2 * len(most), 1))
            first, second = first[first != second], second[first != second]
            blocks.append(_pairs(first, second, np.ones_like(first), np.ones_like(first)))
    if conflicts := [at_most_one(part, switches) for part in links if not part.are_needs]:
        blocks.append(merged_into_cliques(Rows.joined(conflicts), len(most) + len(several), watch))
    return Program(np.concatenate((values, 0 * ones)), np.concatenate((most, ones)), Rows.joined(blocks))


def _pairs(first: Ints, second: Ints, factor: Ints, most: Ints) -> Rows:
    """Rows first ≤ factor·second, where the second is at most `most`."""
    entries = (
        np.column_stack((first, second)).ravel(),
        np.column_stack((np.ones_like(factor), -factor)).ravel(),
    )
    return Rows.of(np.full(len(first), 2), *entries, -factor * most, np.zeros_like(first))


def at_most_one(links: Links, switches: Ints) -> Rows:
    sets = len(links.starts) - 1
    return Rows.of(
        np.diff(links.starts), switches[links.items], np.ones_like(links.items), np.zeros(sets), np.ones(sets)
    )


def _rows_of(sums: Sums, most: Ints) -> Rows:
    """A row for each group, over its common divisor. A limit beyond what the row can reach is drawn in."""
    copies, lengths = most[sums.items], np.diff(sums.starts)
    amounts = np.where(copies > 0, sums.amounts, 0)
    divisor = common_divisor(amounts) or 1
    amounts = integer_array(amounts // divisor)
    size = int(times(np.abs(amounts), copies).sum())
    shift = max(size.bit_length() - BITS, 0)
    # Rounding each amount down loses less than one for each copy.
    slack = np.diff(running_totals(copies)[sums.starts]).tolist() if shift else [0] * len(lengths)
    reach = (size >> shift) + sum(slack) + 1
    lower = [
        -reach if low is None else (-(-low // divisor) >> shift) - lost
        for low, lost in zip(sums.lower, slack, strict=True)
    ]
    upper = [reach if high is None else high // divisor >> shift for high in sums.upper]
    limits = (np.clip(integer_array(side), -reach, reach) for side in (lower, upper))
    return Rows.of(lengths, sums.items, amounts >> shift, *limits)
