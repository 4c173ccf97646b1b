"""A column of copies: whether the figures beside it are for one copy, and the counts themselves."""

from tupik.model.notes import give, setting
from tupik.tables.measures import Measure
from tupik.tables.names import Chosen, Role, role_of
from tupik.tables.roles import Need
from tupik.tables.spellings import BadCellError, forms_of, is_number
from tupik.tables.table import Table
from tupik.tables.vocabulary import mentions

# How much of a table is searched for a column that is the quantity times another.
_PRODUCT_ROWS = 20
_PRODUCT_COLUMNS = 50
_PRODUCT_DIGITS = 30


def rows_are_whole(table: Table, chosen: Chosen, need: Need, is_surely_named: bool) -> bool:
    """Whether the figures already cover all the copies of their row. A table of both kinds is refused.

    `is_surely_named` says that the column of copies has one of the first names, such as `Quantity`.
    """
    copies = chosen[Role.QUANTITY]
    measures = [chosen[role] for role in (Role.VALUE, Role.WEIGHT) if role in chosen]
    if need is Need.AMOUNTS and not is_surely_named and _is_named_as_a_sum(table.header[measures[0]]):
        return True

    whole = [column for column in measures if _covers_all_copies(table, column, copies)]
    if whole and whole != measures:
        title = table.title(whole[0])
        cause = f"{title} seems to be for all the copies of a row, but the other figures for one; "
        if_whole = give("quantity", "none") + " to take rows whole"
        if_single = setting("quantity", copies + 1) + " if all are for one copy"
        raise table.file_error(cause + if_whole + ", or " + if_single, column=whole[0])
    return bool(whole)


def note_whole_rows(table: Table, copies: int) -> None:
    """Say why a column of copies is not used."""
    reason = f"each row is taken whole, as its figures seem to cover {table.title(copies)} already"
    table.remark(f"{reason}; if they are for one copy, " + give("quantity", copies + 1), column=copies)


def counts_in(table: Table, column: int, measure: Measure) -> list[int]:
    """The numbers of a column of copies, which must be whole, not negative, and of no unit but a count."""
    numbers = measure.numbers
    unit = measure.notation.unit
    if numbers and unit and unit.dimension != "count":
        raise table.refusal(column, BadCellError(0, "is no count of copies; " + give("quantity", "none")))

    counts = list(map(int, numbers))
    if counts != numbers or min(counts, default=0) < 0:
        row = next(row for row, number in enumerate(numbers) if number != counts[row] or number < 0)
        raise table.refusal(column, BadCellError(row, "must be a whole number, zero or more"))
    return counts


def _is_named_as_a_sum(name: str) -> bool:
    """Whether a name is such as `Amount`, and not such as `Price`, which is for one copy."""
    return role_of(name) is Role.AMOUNT and not mentions(name, "names.one_copy")


def _covers_all_copies(table: Table, column: int, copies: int) -> bool:
    return mentions(table.header[column], "names.whole_row") or _is_product(table, column, copies)


def _is_product(table: Table, column: int, copies: int) -> bool:
    """Whether a column is the quantity times another, as a line's total is.

    The decimal mark is not yet known, so only the significant digits are compared: 3 × 2.50 gives 7.50
    because 3 × 25 gives 75.
    """
    rows = [row for row in table.rows[:_PRODUCT_ROWS] if is_number(row[copies])]
    counts = [_significant_digits(row[copies]) for row in rows]
    if sum(count > 1 for count in counts) < 2:  # with single copies, any equal columns would pass
        return False

    totals = [_significant_digits(row[column]) for row in rows]
    for other in table.columns[:_PRODUCT_COLUMNS]:
        if other in (column, copies):
            continue
        prices = [_significant_digits(row[other]) for row in rows]
        if all(map(_multiplies_to, prices, counts, totals)):
            return True
    return False


def _significant_digits(cell: str) -> float:
    """A number's digits without marks and outer zeros, so 25 for `$2.50`. It is 0 for any other cell."""
    forms = forms_of(cell)
    if not forms:
        return 0
    body = cell[next(iter(forms.values())).body]
    digits = "".join(filter(str.isdecimal, body)).strip("0")
    return float(digits[:_PRODUCT_DIGITS]) if digits else 0


def _multiplies_to(price: float, count: float, total: float) -> bool:
    return price != 0 and f"{price * count:.0f}".rstrip("0") == f"{total:.0f}".rstrip("0")
