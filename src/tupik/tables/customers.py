"""The columns that say whose an invoice is."""

from tupik.tables import bearings, looks
from tupik.tables.kinds import are_dates
from tupik.tables.loaded import Loaded
from tupik.tables.names import MEASURES, Role, role_of, words_of
from tupik.tables.vocabulary import mentions, phrases


def customer_column(loaded: Loaded) -> int | None:
    """Of the columns that name a customer, that with the fewest entries: a firm, and not its contacts."""
    table = loaded.table
    columns = [column for column in bearings.unused(loaded) if names_customers(loaded, column)]
    with_several = [column for column in columns if len(set(table.sample(column))) > 1]
    return min(with_several or columns, key=lambda column: _rank(loaded, column), default=None)


def names_customers(loaded: Loaded, column: int) -> bool:
    table = loaded.table
    if not bearings.is_called(table, column, "bearing.customer") or bearings.is_called(
        table, column, "bearing.of_customers"
    ):
        return False
    is_a_figure = table.has_figures(column) and role_of(table.header[column]) in (*MEASURES, Role.BALANCE)
    return not is_a_figure and not are_dates(table.sample(column))


def _rank(loaded: Loaded, column: int) -> tuple[bool, int, bool]:
    """The surest name first. A name says more than a number that sorts the rows alike."""
    table = loaded.table
    words = [
        word for word in words_of(table.header[column]) if word not in phrases("bearing.perhaps_customer")
    ]
    is_sure = mentions(" ".join(words), "bearing.customer")
    return not is_sure, len(set(table.sample(column))), table.has_figures(column)


def sorts_invoices(loaded: Loaded, column: int) -> bool:
    """Whether a column could say whose the rows are. A label could, if it comes again."""
    table = loaded.whole_table
    cells = table.sample(column)
    if bearings.is_called(table, column, "bearing.beside_invoices"):
        return False
    repeats = len(set(cells)) < len(cells)
    is_a_name = words_of(table.header[column]) in (["name"], ["account"]) or (
        column in loaded.shown
        and looks.is_unknown(table, column)
        and not table.has_figures(column)
        and not are_dates(cells)
    )
    if is_a_name and repeats:
        return True
    return bearings.is_category(loaded, column) and (repeats or column not in loaded.shown)
