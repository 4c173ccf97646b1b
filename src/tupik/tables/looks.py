"""What a column seems to hold, by its name and by the cells near its top.

Nothing here chooses. Where a function takes `taken`, those columns have a role already, and are passed over.
"""

from collections.abc import Collection

from tupik.tables import dimensions
from tupik.tables.kinds import are_dates, are_serial, are_years
from tupik.tables.names import FIRST, MEASURES, RANKS, Role, meaning_of, role_of, says, words_of
from tupik.tables.spellings import Style, forms_of
from tupik.tables.table import Table
from tupik.tables.vocabulary import mentions, phrases

_NO_MEASURES = Role.QUANTITY, Role.CAPACITY, Role.BALANCE
_INCH_DENOMINATORS = "2", "4", "8", "16", "32"
_LATEST_YEAR = "2050"
_TELLING_ENTRIES = (
    *("trade.across", "trade.area", "trade.detail", "trade.left_over", "trade.marks"),
    *("trade.minor", "trade.age", "trade.paid", "names.predecessors"),
)
"""The vocabulary's words that give a column no role, and yet say what it holds."""
_PHYSICAL = "mass", "length", "volume", "data", "time"


# Columns by name


def named(table: Table, taken: Collection[int], roles: Collection[Role], rank: int) -> list[int]:
    """The columns named for one of these roles at this rank.

    A lesser name, such as `Due`, counts only over numbers.
    """
    columns = []
    for column, name in enumerate(table.header):
        meaning = meaning_of(name)
        if column in taken or meaning.role not in roles or meaning.rank != rank:
            continue
        if rank == FIRST or _has_numbers_and_no_dates(table, column):
            columns.append(column)
    return columns


def named_at_all(table: Table, taken: Collection[int], roles: Collection[Role]) -> list[int]:
    """The columns named for one of these roles, the surest first."""
    return [column for rank in RANKS for column in named(table, taken, roles, rank)]


def mentioning(table: Table, taken: Collection[int], entry: str) -> list[int]:
    """The columns of numbers whose name has a word from this entry of the vocabulary."""
    return [
        column
        for column, name in enumerate(table.header)
        if column not in taken and mentions(name, entry) and _has_numbers_and_no_dates(table, column)
    ]


def sides(table: Table, taken: Collection[int], side: Role) -> list[int]:
    """The columns of debits, or of credits. One may be empty, or hold only dashes."""
    columns = []
    for column, name in enumerate(table.header):
        if column not in taken and role_of(name) is side:
            has_letters = any(map(str.isalpha, "".join(table.sample(column))))
            if table.has_figures(column) or not has_letters:
                columns.append(column)
    return columns


def rank_of(table: Table, column: int) -> int:
    """How surely a column's name gives its role."""
    return meaning_of(table.header[column]).rank


def is_named_as_a_measure(name: str) -> bool:
    """Whether a name, or its ending, is that of a value, a weight or an amount."""
    return meaning_of(name).role in MEASURES


def may_be_named_as_a_count(name: str) -> bool:
    """Whether a name is such as `Qty ordered`, `No. of members` or `Total no.`."""
    return role_of(name) is Role.QUANTITY or says(name, "trade.quantity") or says(name, "trade.number_of")


def is_unknown(table: Table, column: int) -> bool:
    """Whether a column's name says nothing of what it holds."""
    name = table.header[column]
    return meaning_of(name).role is None and not any(says(name, entry) for entry in _TELLING_ENTRIES)


def is_mark(table: Table, column: int, entry: str) -> bool:
    """Whether a name ends in a word of this entry, but for one such as "no.": `Bar mark`, `Invoice no.`."""
    words = words_of(table.header[column])
    telling = [word for word in words if word not in phrases("anywhere.id")]
    if not any(" ".join(ending) in phrases(entry) for ending in (words, telling[-1:])):
        return False
    return not table.has_figures(column) or dimension_of(table, column) is None


# Columns by what they measure


def dimension_of(table: Table, column: int) -> str | None:
    """What a column of numbers measures: by its cells' unit, its name's unit, or its name's words."""
    for cell in table.sample(column)[:1]:
        stated = dimensions.of_cell(cell)
        if stated:
            return stated
    return dimensions.of_name(table.header[column])


def is_physical(table: Table, column: int) -> bool:
    """Whether a column measures mass, length, volume, data or time."""
    return dimension_of(table, column) in _PHYSICAL


def holds_worth(table: Table, column: int) -> bool:
    """Whether a name or a currency says that a column is what each row is worth."""
    role = meaning_of(table.header[column]).role
    if role is Role.VALUE:
        return True
    if is_physical(table, column):
        return False
    return role is Role.AMOUNT or (role is None and dimension_of(table, column) == "money")


def may_be_worth(table: Table, column: int) -> bool:
    """Whether nothing says that a column of numbers is no value."""
    return not is_physical(table, column) and role_of(table.header[column]) not in _NO_MEASURES


def is_written_as_money(table: Table, column: int) -> bool:
    """Whether some cell has cents or a currency."""
    return any(map(_is_like_money, table.sample(column)))


# Columns by their cells


def free_numbers(table: Table, taken: Collection[int]) -> list[int]:
    """The columns of numbers that are no dates, whatever their names."""
    return [column for column in _free_figures(table, taken) if not are_dates(table.sample(column))]


def candidates(table: Table, taken: Collection[int]) -> list[int]:
    """The columns of numbers that nothing shows to be something else than a measure."""
    possible = [column for column in _free_figures(table, taken) if _may_be_a_measure(table, column)]
    likely = [column for column in possible if not _is_likely_a_label(table, column)]
    if likely:
        return likely
    # Numbers that look like labels serve where there are no others, unless they just count the rows.
    counts_the_rows = possible == [0] and any(table.header) and are_serial(table.sample(0))
    return [] if counts_the_rows else possible


def last_resorts(table: Table, taken: Collection[int]) -> list[int]:
    """Counts, or the balances of several accounts, for a table that has no other numbers."""
    free = _free_figures(table, taken)
    counts = [column for column in free if role_of(table.header[column]) is Role.QUANTITY]
    if _has_dates(table):  # then a balance is a running one
        return counts
    balances = [column for column in free if role_of(table.header[column]) is Role.BALANCE]
    return counts + [column for column in balances if len(table.header[column].split()) == 1]


def unused_figures(table: Table, taken: Collection[int]) -> list[int]:
    """The columns that could be amounts or quantities, and have no part."""
    return [
        column
        for column in _free_figures(table, taken)
        if role_of(table.header[column]) is not Role.CAPACITY
        and (not _holds_ids_or_dates(table, column) or _only_sounds_like_a_label(table, column))
    ]


def _only_sounds_like_a_label(table: Table, column: int) -> bool:
    """Whether a name such as `Number of holes` or `Year 1` stands over numbers that count or measure."""
    name = table.header[column]
    cells = table.sample(column)
    if are_dates(cells) or are_years(cells):
        return False
    is_a_period = role_of(name) is Role.DATE and any(map(str.isdigit, name))
    return is_a_period or may_be_named_as_a_count(name)


def holds_flags(table: Table, column: int) -> bool:
    """Whether a column has 0 and 1, and nothing else."""
    return set(map(str.strip, table.sample(column))) == {"0", "1"}


def has_currency(table: Table, column: int) -> bool:
    """Whether some cell is written as money."""
    return any(form.currency for cell in table.sample(column) for form in forms_of(cell).values())


def _free_figures(table: Table, taken: Collection[int]) -> list[int]:
    return [column for column in table.columns if column not in taken and table.has_figures(column)]


def _has_numbers_and_no_dates(table: Table, column: int) -> bool:
    return table.has_figures(column) and not are_dates(table.sample(column))


def _has_dates(table: Table) -> bool:
    return any(are_dates(table.sample(column)) for column in table.columns)


def _may_be_a_measure(table: Table, column: int) -> bool:
    name = table.header[column]
    if role_of(name) in _NO_MEASURES or meaning_of(name) == (Role.NAME, FIRST):
        return False
    return not _holds_ids_or_dates(table, column)


def _holds_ids_or_dates(table: Table, column: int) -> bool:
    """Whether a column of digits is surely one of ids or of dates."""
    name = table.header[column]
    cells = table.sample(column)
    if role_of(name) not in (Role.ID, Role.DATE):
        return role_of(name) not in MEASURES and are_dates(cells)
    if meaning_of(name).rank == FIRST or are_dates(cells):
        return True
    # `Invoice` may also name amounts, which then have cents or a currency, or are called a total.
    is_a_total = says(name, "names.whole_row") and not may_be_named_as_a_count(name)
    return not is_a_total and not any(map(_is_like_money, cells))


def _is_like_money(cell: str) -> bool:
    has_cents = "." in cell[-3:] or "," in cell[-3:]
    return any(has_cents or form.currency for form in forms_of(cell).values())


def _is_likely_a_label(table: Table, column: int) -> bool:
    """Whether the numbers look like flags, times, days, serial numbers or years, and no name denies it."""
    if role_of(table.header[column]) in MEASURES:
        return False
    cells = table.sample(column)
    if table.header[column] and holds_flags(table, column):
        return True
    styles = {form.style for cell in cells for form in forms_of(cell).values()}
    if styles == {Style.CLOCK}:  # beside a date, 3:45 is a time of day
        return _has_dates(table)
    if styles == {Style.FRACTION} and not any(" " in cell.strip() for cell in cells):  # 3/1 may be a day
        return any(cell.strip().rpartition("/")[2] not in _INCH_DENOMINATORS for cell in cells)
    if are_serial(cells):
        return True
    return are_years(cells) and not _may_be_ratings(table, column, cells)


def _may_be_ratings(table: Table, column: int, cells: list[str]) -> bool:
    """Whether numbers that could all be years may as well be ratings, as those of chess are."""
    is_too_few_or_too_late = len(cells) < 3 or max(cells) > _LATEST_YEAR
    return is_too_few_or_too_late and column > 0 and len(table.header) > 2
