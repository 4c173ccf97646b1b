"""What a payment may settle: each invoice's open amount, and each invoice once."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import compress, count
from math import isclose
from operator import and_, not_
from typing import NamedTuple

from tupik.model.notes import Text, give, setting
from tupik.tables import looks
from tupik.tables.choice import Choice
from tupik.tables.kinds import are_dates
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.measures import Measure
from tupik.tables.names import FIRST, MEASURES, SECOND, Role, role_of, says
from tupik.tables.non_items import BLANK_OR_DASH
from tupik.tables.roles import Duty
from tupik.tables.table import Row, Table

_CENT = 0.011  # with room for the error of floats


class Ledger(NamedTuple):
    """What the columns of a list of invoices have shown."""

    is_open: bool = False
    """Whether the amounts are what is still open."""
    gross: int | None = None
    """The column of totals, beside the open amounts."""
    number: int | None = None
    """The column of invoice numbers, if there is a row for each line of an invoice."""

    @property
    def covers_all_copies(self) -> bool:
        """Whether an amount is for a whole invoice, so that no quantity multiplies it."""
        return self.is_open or self.number is not None


# Columns


def choose_amount(choice: Choice, duty: Duty) -> None:
    """Take the open amounts if there are any, or else a total that is the sum of like-named columns."""
    if Role.WEIGHT in choice.chosen:
        return
    table = choice.table
    open_columns = _open_by_arithmetic(choice) or [
        column for column in choice.free_figures() if _is_open(choice, column)
    ]
    if not open_columns:
        _pass_over_parts(choice)
        _choose_the_sum(choice)
        _note_payments(choice, duty)
        return

    # Of several, one may be the sum of the others, which then part it by age.
    sums = [column for column in open_columns if choice.arithmetic.terms_of(column, choice.free_figures())]
    amount = (sums or open_columns)[0]
    choice.chosen[Role.WEIGHT] = amount
    if not sums:
        choice.add_rivals(Role.WEIGHT, open_columns[1:])
    gross = _gross(choice, amount)
    if gross is not None:
        fact = f"the amounts are what is still open, in {table.title(amount)}"
        table.remark(
            f"{fact}; to match {table.title(gross)}, " + give(duty.setting, gross + 1), column=amount
        )


def ledger_of(choice: Choice) -> Ledger:
    """What follows from the amounts, whoever chose them. The columns that they explain are accounted for."""
    table = choice.table
    amount = choice.chosen[Role.WEIGHT]
    if Role.DEBIT in choice.chosen:
        return Ledger()
    is_open = _is_open(choice, amount) or amount in _open_by_arithmetic(choice)
    ledger = Ledger(is_open, _gross(choice, amount) if is_open else None, _invoice_number(choice, is_open))

    if ledger.covers_all_copies:
        table.accounted.update(
            column
            for column in choice.free_figures()
            if column not in table.rivals and _is_superseded(table.header[column], is_open)
        )
    if ledger.gross is not None:
        table.accounted.add(ledger.gross)
    if not is_open:
        choice.add_rivals(Role.WEIGHT, _paid_and_open(choice, amount))
    return ledger


def _note_payments(choice: Choice, duty: Duty) -> None:
    """Say so if the sheet has what is paid beside the amounts, but not what is open."""
    table = choice.table
    if not looks.named_at_all(table, choice.taken, [Role.AMOUNT]):
        return
    for column in choice.candidates():
        name = table.header[column]
        is_payment = says(name, "trade.paid") and role_of(name) is None
        if is_payment and any(choice.arithmetic.numbers(column)):
            fact = f"{table.title(column)} is not taken off the amounts"
            advice = "to match what is open, add a column of that and " + give(duty.setting)
            table.remark(f"{fact}; " + advice, column=column)


def _is_superseded(name: str, is_open: bool) -> bool:
    """Whether a column adds nothing to an invoice's amount. Payments do, unless they are taken off it."""
    if says(name, "trade.paid"):
        return is_open
    return looks.is_named_as_a_measure(name) or role_of(name) is Role.QUANTITY or says(name, "trade.minor")


def _amounts(choice: Choice) -> list[int]:
    """The columns that may be sums of money, chosen or not."""
    table = choice.table
    return [
        column
        for column in looks.unused_figures(table, choice.ignored)
        if column in choice.arithmetic.columns
        and looks.dimension_of(table, column) in (None, "money")
        and not says(table.header[column], "trade.age")
        and not looks.may_be_named_as_a_count(table.header[column])
    ]


def _is_open(choice: Choice, column: int) -> bool:
    """Whether a column is named as what is open, or is a balance that lies within each row's amount."""
    table = choice.table
    name = table.header[column]
    is_so_named = says(name, "trade.open")
    if not is_so_named and role_of(name) is not Role.BALANCE:
        return False
    amounts = _amounts(choice)
    if column not in amounts or any(
        says(name, f"trade.{entry}") for entry in ("running", "minor", "instalment")
    ):
        return False
    others = [other for other in amounts if other != column]
    gross = _gross(choice, column)
    if gross is None:
        # Beside amounts that it exceeds, it is a running balance, or the customer's whole debt.
        return is_so_named and not any(role_of(table.header[other]) in MEASURES for other in others)
    if choice.arithmetic.is_running(column, gross):
        return False
    # A bare `Due` may count days. Invoices that nothing is paid of show that it counts money.
    says_money = is_so_named and (says(name, "anywhere.balance") or says(name, "first.amount"))
    pairs = choice.arithmetic.pairs(column, gross)
    is_often_whole = 3 * sum(part == whole for part, whole in pairs) >= len(pairs)
    return says_money or is_often_whole or looks.is_written_as_money(table, column)


def _meet(choice: Choice, column: int, gross: int) -> bool:
    """Whether a column is all of the amount in some row."""
    return any(part == whole for part, whole in choice.arithmetic.pairs(column, gross))


def _gross(choice: Choice, open_column: int) -> int | None:
    """The column of totals: named as amounts, and never less than what is open. The largest, of several."""
    header = choice.table.header
    fitting = []
    for column in _amounts(choice):
        name = header[column]
        if column == open_column or says(name, "trade.open") or says(name, "trade.paid"):
            continue
        pairs = choice.arithmetic.pairs(open_column, column)
        is_within = bool(pairs) and all(abs(part) <= abs(whole) for part, whole in pairs)
        is_alike = looks.is_named_as_a_measure(name) or _meet(choice, open_column, column)
        if is_within and is_alike and role_of(name) is not Role.BALANCE:
            fitting.append(column)
    return max(fitting, key=choice.arithmetic.typical, default=None)


def _open_by_arithmetic(choice: Choice) -> list[int]:
    """The column that is some amount less what is paid, whatever its own name."""
    header = choice.table.header
    amounts = _amounts(choice)
    paid = [column for column in amounts if says(header[column], "trade.paid")]
    paid = [
        column
        for column in paid
        if not says(header[column], "trade.open") and not says(header[column], "trade.minor")
    ]
    others = [column for column in amounts if column not in paid]
    for payment in paid:
        if not any(choice.arithmetic.numbers(payment)):
            continue  # then any two equal columns would pass
        for rest in others:
            if says(header[rest], "trade.minor"):
                continue  # a fee or a discount also parts an amount from what was paid
            if any(choice.arithmetic.is_sum(gross, (payment, rest)) for gross in others if gross != rest):
                return [rest]
    return []


def _paid_and_open(choice: Choice, amount: int) -> tuple[int, ...]:
    """Two columns of unknown names that may be what is paid and what is open.

    They add up to the amount, and in some row one of them is all of it, which a tax never is.
    """
    unknown = [column for column in choice.free_figures() if looks.is_unknown(choice.table, column)]
    terms = choice.arithmetic.terms_of(amount, unknown)
    if len(terms) == 2 and any(_meet(choice, term, amount) for term in terms):
        return terms
    return ()


def _pass_over_parts(choice: Choice) -> None:
    """Where `Net` and `Gross` are named equally well, the one that includes the tax is what is paid."""
    table = choice.table
    named = looks.named_at_all(table, choice.taken, MEASURES)
    ranks = {column: looks.rank_of(table, column) for column in named}
    surest = [column for column in named if ranks[column] == min(ranks.values())]
    if len(surest) < 2:
        return
    for column in surest:
        terms = choice.arithmetic.terms_of(column, _amounts(choice))
        if set(surest) <= {column, *terms}:
            choice.explain(terms)
            return


def _choose_the_sum(choice: Choice) -> None:
    """Where no name says which column is the amount, it is the one that is a net amount and its tax."""
    table = choice.table
    if any(looks.named(table, choice.taken, MEASURES, rank) for rank in (FIRST, SECOND)):
        return
    amounts = [column for column in _amounts(choice) if column not in choice.taken]
    terms = {column: choice.arithmetic.terms_of(column, amounts) for column in amounts}
    sums = [column for column in amounts if terms[column]]
    if len(sums) == 1 and any(says(table.header[term], "trade.minor") for term in terms[sums[0]]):
        choice.chosen[Role.WEIGHT] = sums[0]
        choice.explain(terms[sums[0]])


def _invoice_number(choice: Choice, is_open: bool) -> int | None:
    """The column that names each row's invoice, if the rows are lines that repeat their invoice's amount."""
    table = choice.table
    amount = choice.chosen[Role.WEIGHT]
    figures = [column for column in _amounts(choice) if column != amount]
    has_copies = any(role_of(name) is Role.QUANTITY for name in table.header)
    if not figures and not has_copies:
        return None

    for column in table.columns:
        if column in choice.taken or column in figures or are_dates(table.sample(column)):
            continue
        is_so_named = looks.is_mark(table, column, "trade.invoice")
        invoices = _repeats(table, column)
        if not invoices:
            if is_so_named and is_open and has_copies:  # its lines may repeat further down
                return column
        elif _repeat_one_amount(table, invoices, amount):
            differ = any(_differs(lines, other) for lines in invoices for other in figures)
            if is_so_named and (differ or has_copies) and (is_open or not _is_for_a_line(choice, amount)):
                return column
            if differ and any(_lines_add_up(choice, column, amount, other) for other in figures):
                return column
    return None


def _repeats(table: Table, column: int) -> list[list[Row]]:
    """The first rows, in groups of several that have the same cell in this column."""
    groups = defaultdict(list)
    for row in table.rows[:SAMPLE_ROWS]:
        if row[column].strip():
            groups[row[column]].append(row)
    return [rows for rows in groups.values() if len(rows) > 1]


def _differs(rows: list[Row], column: int) -> bool:
    return len({row[column] for row in rows}) > 1


def _repeat_one_amount(table: Table, invoices: list[list[Row]], amount: int) -> bool:
    """Whether each group has one amount and one date. Equal instalments fall due on different days."""
    dates = [column for column in table.columns if are_dates(table.sample(column))]
    return not any(_differs(lines, column) for lines in invoices for column in (amount, *dates))


def _is_for_a_line(choice: Choice, amount: int) -> bool:
    """Whether the amounts are prices or the totals of lines, which two lines may share by chance."""
    table = choice.table
    if says(table.header[amount], "names.one_copy"):
        return True
    counts = looks.named_at_all(table, (), [Role.QUANTITY])
    return not says(table.header[amount], "names.whole_row") or any(
        amount in product for product in choice.arithmetic.products(counts, fewest_rows=1)
    )


def _lines_add_up(choice: Choice, number: int, amount: int, line_amount: int) -> bool:
    """Whether every invoice's amount is the sum of its lines, which shows lines in any language."""
    lines = defaultdict(list)
    for row, pair in choice.arithmetic.pairs_by_row(amount, line_amount).items():
        lines[choice.table.rows[row][number]].append(pair)
    invoices = list(lines.values())
    if len(choice.table.rows) > sum(map(len, invoices)):
        del invoices[-1:]  # its last lines may not have been seen
    return any(len(pairs) > 1 for pairs in invoices) and all(
        isclose(pairs[0][0], sum(line for _, line in pairs), abs_tol=_CENT) for pairs in invoices
    )


# Rows


def leave_out_lines(table: Table, ledger: Ledger, amount: int, kept_lines: Collection[int]) -> None:
    """Before any number is read, leave out an invoice's later lines, and the rows with no open amount."""
    if ledger.number is not None:
        numbers = list(map(str.strip, table.column(ledger.number)))
        invoices = list(zip(numbers, table.column(amount), strict=True))
        rows = range(len(invoices))
        first_rows = dict(zip(reversed(invoices), reversed(rows), strict=True))
        later = set(compress(rows, numbers)).difference(first_rows.values())
        reason = f"a further line of an invoice, which counts once, by {table.title(ledger.number)}"
        _leave_out(table, later, f"{reason}; " + setting("keep-row") + " keeps one", kept_lines)

    if ledger.gross is not None:
        is_blank = map(set(BLANK_OR_DASH).__contains__, map(str.strip, table.column(amount)))
        has_total = map(bool, map(str.strip, table.column(ledger.gross)))
        _leave_out(
            table, compress(count(), map(and_, is_blank, has_total)), _settled(table, amount), kept_lines
        )


def without_settled(
    table: Table, measures: dict[Role, Measure], amount: int, kept_lines: Collection[int]
) -> dict[Role, Measure]:
    """Leave out the rows whose open amount is 0, and return the numbers of the others."""
    settled = compress(count(), map(not_, measures[Role.WEIGHT].numbers))
    stays = _leave_out(table, settled, _settled(table, amount), kept_lines)
    if stays is None:
        return measures
    return {
        role: replace(measure, numbers=list(compress(measure.numbers, stays)))
        for role, measure in measures.items()
    }


def _settled(table: Table, amount: int) -> Text:
    return f"nothing is open in {table.title(amount)}"


def _leave_out(
    table: Table, rows: Iterable[int], reason: Text, kept_lines: Collection[int]
) -> list[bool] | None:
    if kept_lines:
        rows = [row for row in rows if table.lines[row] not in kept_lines]
    reasons = dict.fromkeys(rows, reason)
    table.benched.update(table.lines[row] for row in reasons)
    return table.leave_out(reasons)
