"""From exact rules to a programme in 64 bits.

Numbers that are too wide are rounded outward, so that every true solution stays one and is worth no
less. The search then offers a few that are not, and the exact rules turn those away.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, common_divisor, integer_array, running_totals, times
from tupik.runtime.watch import Watch
from tupik.solvers.rules.cliques import merged_into_cliques
from tupik.solvers.rules.parts import Links, Part, Sums
from tupik.solvers.rules.program import Program, Rows

BITS = 60
"""The size that a row, or the objective, is rounded to."""


class Objective(NamedTuple):
    """The values as the programme has them. The true ones are at most `unit` times these."""

    values: Ints
    unit: int
    is_exact: bool
    """Whether they are just `unit` times these, with nothing rounded."""


def objective_of(values: Ints, most: Ints) -> Objective:
    """The values over their common divisor, and rounded up if they would still add up to too much."""
    values = np.where(most > 0, values, 0)
    divisor = common_divisor(values) or 1
    values = values // divisor
    size = int(times(np.abs(values), most).sum())
    shift = max(size.bit_length() - BITS, 0)
    rounded_up = -(-values >> shift)
    return Objective(rounded_up.astype(np.int64), unit=divisor << shift, is_exact=shift == 0)


def program_of(values: Ints, most: Ints, parts: list[Part], watch: Watch) -> Program:
    """The programme of these parts. The items are its first variables.

    A link is about whether any copy of an item is taken, which the item's *switch* says. An item with one
    copy is its own switch. A linked item with several gets a further variable for it.
    """
    count = len(most)
    links = [part for part in parts if isinstance(part, Links)]
    is_linked = np.zeros(count, np.bool_)
    for part in links:
        is_linked[part.items] = True
    switched = np.flatnonzero(is_linked & (most > 1))
    added = count + np.arange(len(switched))
    switches = np.arange(count)
    switches[switched] = added
    ones = np.ones(len(added), np.int64)

    blocks = [_rows_of_sums(part, most) for part in parts if isinstance(part, Sums)]
    # No copy is taken unless the switch is on, and it is not on unless a copy is taken.
    blocks.append(_at_most_times(switched, added, factors=most[switched], most_second=ones))
    blocks.append(_at_most_times(added, switched, factors=ones, most_second=most[switched]))
    blocks += [_rows_of_needs(part, switches) for part in links if part.are_needs]
    conflicts = [at_most_one(part, switches) for part in links if not part.are_needs]
    if conflicts:
        blocks.append(merged_into_cliques(Rows.joined(conflicts), watch))

    return Program(
        values=np.concatenate((values, np.zeros_like(ones))),
        most=np.concatenate((most, ones)),
        rows=Rows.joined(blocks),
    )


def at_most_one(conflicts: Links, switches: Ints) -> Rows:
    """A row for each set, which lets one of its items' switches be on."""
    set_count = len(conflicts.starts) - 1
    return Rows.of(
        lengths=np.diff(conflicts.starts),
        columns=switches[conflicts.items],
        coefficients=np.ones_like(conflicts.items),
        lower=np.zeros(set_count),
        upper=np.ones(set_count),
    )


def _rows_of_needs(needs: Links, switches: Ints) -> Rows:
    """A row for each distinct pair of items, which lets the first's switch be on only with the second's."""
    radix = max(2 * len(switches), 1)  # above any switch, so that a pair is one number
    codes = np.unique(switches[needs.items[::2]] * radix + switches[needs.items[1::2]])
    needing, needed = np.divmod(codes, radix)
    differ = needing != needed
    needing, needed = needing[differ], needed[differ]
    ones = np.ones_like(needing)
    return _at_most_times(needing, needed, factors=ones, most_second=ones)


def _at_most_times(first: Ints, second: Ints, factors: Ints, most_second: Ints) -> Rows:
    """Rows first ≤ factor·second, for pairs of variables. Their lower limits rule nothing out."""
    return Rows.of(
        lengths=np.full(len(first), 2),
        columns=np.column_stack((first, second)).ravel(),
        coefficients=np.column_stack((np.ones_like(factors), -factors)).ravel(),
        lower=-factors * most_second,
        upper=np.zeros_like(first),
    )


def _rows_of_sums(sums: Sums, most: Ints) -> Rows:
    """A row for each group, over the common divisor. A limit beyond what the row can reach is drawn in."""
    copies = most[sums.items]
    lengths = np.diff(sums.starts)
    amounts = np.where(copies > 0, sums.amounts, 0)
    divisor = common_divisor(amounts) or 1
    amounts = integer_array(amounts // divisor)
    size = int(times(np.abs(amounts), copies).sum())
    shift = max(size.bit_length() - BITS, 0)

    # Rounding each amount down loses less than one for each copy, which a lower limit must allow for.
    rounding_losses = [0] * len(lengths)
    if shift:
        rounding_losses = np.diff(running_totals(copies)[sums.starts]).tolist()
    reach = (size >> shift) + sum(rounding_losses) + 1
    # Totals are multiples of the divisor, so the division may round a lower limit up and an upper one down.
    lower = [
        -reach if low is None else (-(-low // divisor) >> shift) - loss
        for low, loss in zip(sums.lower, rounding_losses, strict=True)
    ]
    upper = [reach if high is None else (high // divisor) >> shift for high in sums.upper]
    return Rows.of(
        lengths=lengths,
        columns=sums.items,
        coefficients=amounts >> shift,
        lower=np.clip(integer_array(lower), -reach, reach),
        upper=np.clip(integer_array(upper), -reach, reach),
    )
