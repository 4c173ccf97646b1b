"""The columns of numbers that got no role: those that others explain, and those that could have had one.

A rival makes a caveat, and one that cries wolf will not be read. So a column is a rival only if it measures
the same thing as the chosen one, and its name, or the lack of a telling one, gives it a like claim.
"""

from tupik.tables import looks, sizes
from tupik.tables.choice import Choice
from tupik.tables.names import FIRST, MEASURES, PARTIAL, Role, is_rate, meaning_of, role_of, says, words_of
from tupik.tables.roles import Duty, Need, Roles


def judge(choice: Choice, roles: Roles, *, seeks_quantity: bool) -> None:
    """Fill the table's `accounted` and `rivals`."""
    table = choice.table
    if table.holds_sizes or not choice.free_figures():  # beside a size, `du` and `ls` print only names
        return
    _account_for_derived(choice)

    choice.add_rivals(Role.WEIGHT, _rivals(choice, Role.WEIGHT, roles.weight, roles))
    if roles.value is not None and Role.VALUE in choice.chosen:
        choice.add_rivals(Role.VALUE, _rivals(choice, Role.VALUE, roles.value, roles))
    elif roles.value is not None:
        choice.add_rivals(Role.VALUE, filter(lambda column: _may_be_a_value(choice, column), _open(choice)))

    if not seeks_quantity:
        return
    if Role.QUANTITY in choice.chosen:
        counts = looks.named_at_all(table, choice.taken | table.accounted, [Role.QUANTITY])
        if roles.counts_pieces:  # what is in store is no count of pieces to cut
            counts = [column for column in counts if not says(table.header[column], "trade.in_store")]
        choice.add_rivals(Role.QUANTITY, counts)
    elif roles.counts_pieces:
        for column in set(sizes.rival_counts(choice)) - table.accounted:
            table.rivals[column] = Role.QUANTITY  # small whole numbers are likelier counts than sizes


def _account_for_derived(choice: Choice) -> None:
    """The totals of rows, the prices that a chosen total comes from, and the parts of a chosen sum."""
    table = choice.table
    arithmetic = choice.arithmetic
    measures = [choice.chosen[role] for role in (Role.VALUE, Role.WEIGHT) if role in choice.chosen]
    counts = looks.named_at_all(table, (), [Role.QUANTITY])
    if Role.QUANTITY in choice.chosen:
        counts = [choice.chosen[Role.QUANTITY]]

    derived = set()
    for total, count, each in arithmetic.products(counts, fewest_rows=1):
        derived.add(total)
        if total in measures:
            derived |= {count, each}
    for column in measures:
        derived.update(arithmetic.terms_of(column, choice.free_figures()))
        for other in choice.free_figures():
            if role_of(table.header[other]) is Role.BALANCE and arithmetic.is_running(other, column):
                derived.add(other)
    table.accounted |= derived - set(table.rivals)


def _open(choice: Choice) -> list[int]:
    """The measures that nothing explains yet, less those that are plainly beside the point."""
    table = choice.table
    return [
        column
        for column in choice.candidates()
        if column not in table.accounted
        and not any(
            says(table.header[column], entry) for entry in ("trade.minor", "trade.age", "trade.across")
        )
    ]


def _rivals(choice: Choice, role: Role, duty: Duty, roles: Roles) -> list[int]:
    table = choice.table
    picked = choice.chosen[role]
    name = table.header[picked]
    dimension = looks.dimension_of(table, picked)
    others = _open(choice)
    unknown = [column for column in others if _is_bare(choice, column)]

    if duty.dimension == "length":
        if dimension == "length" and not says(name, "trade.across") and not says(name, "hints.data"):
            return []  # other lengths were weighed as it was chosen
        if dimension == "mass" and meaning_of(name).rank == FIRST and len(unknown) > 1:
            unknown = []  # a list of freight, whose other figures are no lengths
        return unknown + [column for column in others if looks.dimension_of(table, column) == "length"]

    is_the_jobs_word = words_of(name) == [duty.word]
    if roles.need is Need.AMOUNTS and duty.dimension == "points":
        # Any measure can be balanced, but a rating is what teams are made by.
        named_as = (Role.VALUE,) if meaning_of(name).role is Role.VALUE else MEASURES
        named = [] if is_the_jobs_word else _named_as(choice, others, named_as)
        ratings = _named_as(choice, named, (Role.VALUE,))
        return [
            column for column in named if column in ratings or _measures_the_same(choice, column, dimension)
        ]
    if roles.need is Need.AMOUNTS:
        named = _named_as(choice, others, (Role.AMOUNT, Role.VALUE))
        if says(name, "names.whole_row"):  # it is the total that is paid
            named = [column for column in named if not says(table.header[column], "trade.before_tax")]
        return [column for column in named if not looks.is_physical(table, column)]

    if is_the_jobs_word and duty.dimension != "mass":
        return []
    named = _named_as(choice, others, (role, meaning_of(name).role or role))
    if role is Role.VALUE and meaning_of(name).rank != FIRST:  # an `Impact` is one factor of a score
        named += [column for column in others if says(table.header[column], "trade.factors")]
    if role is Role.WEIGHT or dimension is not None:
        named = [column for column in named if _measures_the_same(choice, column, dimension)]
    is_weakly_named = meaning_of(name).rank == PARTIAL and dimension is None
    return named + unknown if is_weakly_named else named


def _named_as(choice: Choice, columns: list[int], roles: tuple[Role, ...]) -> list[int]:
    return [column for column in columns if meaning_of(choice.table.header[column]).role in roles]


def _measures_the_same(choice: Choice, column: int, dimension: str | None) -> bool:
    other = looks.dimension_of(choice.table, column)
    may_be_money = {other, dimension} == {None, "money"}
    return (other == dimension or may_be_money) and not is_rate(choice.table.header[column])


def _is_bare(choice: Choice, column: int) -> bool:
    """Whether neither a name nor a unit says what a column is."""
    return looks.is_unknown(choice.table, column) and looks.dimension_of(choice.table, column) is None


def _may_be_a_value(choice: Choice, column: int) -> bool:
    return _is_bare(choice, column) or looks.dimension_of(choice.table, column) == "money"
