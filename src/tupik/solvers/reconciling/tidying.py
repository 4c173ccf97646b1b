"""Of explanations that are equally good, one in which the earlier payments settle the earlier invoices.

Two rows of one amount can change places without changing the objective, if the evidence allows both matches.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from tupik.model.reconciliations import Sides
from tupik.solvers.reconciling.books import Candidate, Kinds
from tupik.solvers.reconciling.finding import Finder

_MOST_EQUAL_ROWS = 1000  # that are put in order
_MOST_TRIES = 4  # for each of them

_PAYMENTS, _INVOICES = range(2)


def in_order(matches: Sequence[tuple[Candidate, Sides]], finders: list[Finder], kinds: Kinds) -> list[Sides]:
    """The rows of each match, after the exchanges."""
    rows = [sides for _, sides in matches]

    def exchanged(match: int, side: int, old: int, new: int) -> Sides | None:
        changed = tuple(sorted(new if row == old else row for row in rows[match][side]))
        sides = (changed, rows[match][1]) if side == _PAYMENTS else (rows[match][0], changed)
        payments, invoices = (tuple(sorted(kinds.of_row[list(each)].tolist())) for each in sides)
        candidate = matches[match][0]._replace(payments=payments, invoices=invoices)
        return sides if finders[candidate.grade].is_admitted(candidate) else None

    for side, seats in _seats(matches, finders):
        holders = [match for _, match, _ in seats]
        held = [row for _, _, row in seats]
        for place, match in enumerate(holders):
            for other in sorted(range(place, len(held)), key=held.__getitem__)[:_MOST_TRIES]:
                if other == place:
                    break
                if holders[other] != match:
                    first = exchanged(match, side, held[place], held[other])
                    second = exchanged(holders[other], side, held[other], held[place])
                    if first is None or second is None:
                        continue
                    rows[match], rows[holders[other]] = first, second
                held[place], held[other] = held[other], held[place]
                break
    return rows


def _seats(
    matches: Sequence[tuple[Candidate, Sides]], finders: list[Finder]
) -> list[tuple[int, list[tuple[int, int, int]]]]:
    """Each set of equal rows on the matches' longer sides: the row opposite, the match, and the row."""
    seats: dict[tuple[int, Hashable], list[tuple[int, int, int]]] = defaultdict(list)
    for match, (candidate, sides) in enumerate(matches):
        finder = finders[candidate.grade]
        side = _PAYMENTS if len(sides[_PAYMENTS]) > 1 else _INVOICES
        for row in sides[side]:
            likeness = finder.books.units[row], finder.lot_of_row.item(row)
            seats[side, likeness].append((sides[1 - side][0], match, row))
    return [(side, sorted(some)) for (side, _), some in seats.items() if 1 < len(some) <= _MOST_EQUAL_ROWS]
