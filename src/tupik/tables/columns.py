"""Which column plays which role: as the caller asks, as the format fixes, or by its name and its look.

Whether a column's cells can be read never enters into it. A cell that cannot is an error later.
"""

from collections.abc import Sequence
from difflib import get_close_matches

from tupik.model.errors import InputError
from tupik.model.notes import Text
from tupik.tables.kinds import are_dates, are_serial, are_years
from tupik.tables.names import (
    FIRST,
    MEASURES,
    PARTIAL,
    RANKS,
    SECOND,
    Role,
    meaning_of,
    role_of,
    without_unit,
)
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Need, Roles
from tupik.tables.spellings import Style, forms_of, is_number
from tupik.tables.table import Table, listed, quoted
from tupik.tables.vocabulary import folded, mentions

Chosen = dict[Role, int]


class UnclearColumnError(InputError):
    """Several columns could play a role."""


def choose(table: Table, options: ReadOptions, roles: Roles) -> Chosen:
    """The position of each column of numbers to use. Amounts take the role of weights."""
    need = roles.need
    chosen = _asked_for(table, options, need)
    may_have_values = roles.value is not None and roles.value.is_optional
    if may_have_values and Role.VALUE not in chosen | table.roles:
        need = Need.KNAPSACK if len(_candidates(table, chosen)) + (Role.WEIGHT in chosen) > 1 else need
    elif may_have_values:
        need = Need.KNAPSACK
    for role, column in table.roles.items():
        if need is Need.KNAPSACK or role is not Role.VALUE:
            chosen.setdefault(role, column)
    if table.holds_sizes and need is not Need.KNAPSACK:
        chosen.setdefault(Role.WEIGHT, 0)
    for words in roles.weight.vocabulary:
        _prefer(table, chosen, words)
    if roles.value is not None and roles.value.dimension == "money":
        _choose_cost_and_amount(table, chosen)
    elif need is Need.KNAPSACK:
        _choose_value_and_weight(table, chosen)
    else:
        _choose_one_measure(table, chosen, need)
        chosen.pop(Role.VALUE, None)
    if not table.roles:
        if options.quantity is None:
            _choose_quantity(table, chosen, need)
        if options.capacity is None and roles.capacity is not None:
            for rank in FIRST, SECOND:
                _choose_by_name(table, chosen, Role.CAPACITY, [Role.CAPACITY], rank)
    return chosen


def find(table: Table, wanted: str, option: Text) -> int:
    """The column of this name, however loosely spelled, or else of this number."""
    for spelling in (str, folded, without_unit):
        found = [at for at, name in enumerate(table.header) if name and spelling(name) == spelling(wanted)]
        if spelling is without_unit and folded(wanted) != without_unit(wanted):
            break  # "Weight (kg)" must not find "Weight (lb)"
        if len(found) > 1:
            raise _unclear(table, found, str(option).lstrip("-"), f"give {option} the column's number")
        if found:
            return found[0]
    numbers = [str(at + 1) for at in range(len(table.header))]
    if wanted.strip() in numbers:
        return numbers.index(wanted.strip())
    missing = f"there is no column {quoted(wanted)} for {option}{nearest(wanted, table.header)}"
    raise InputError(f"{table.source}: {missing}; {_offer(table)}")


def nearest(wanted: str, names: Sequence[str]) -> str:
    """A remark that names the most alike of the names, if there is any."""
    known = {folded(name): name for name in names[:10_000] if name.strip()}
    close = get_close_matches(folded(wanted[:200]), known, n=1, cutoff=0)
    return f" (the nearest is {quoted(known[close[0]])})" if close else ""


def unused_figures(table: Table, used: Sequence[int]) -> list[int]:
    """The columns that could be amounts or quantities, and have no part."""
    free = [at for at in range(len(table.header)) if at not in used and table.has_figures(at)]
    return [
        at for at in free if not _labels_rows(table, at) and role_of(table.header[at]) is not Role.CAPACITY
    ]


def _asked_for(table: Table, options: ReadOptions, need: Need) -> Chosen:
    asked = {
        Role.VALUE: options.value,
        Role.WEIGHT: options.weight,
        Role.QUANTITY: None if options.quantity == "none" else options.quantity,
    }
    chosen = {role: find(table, wanted, f"--{role}") for role, wanted in asked.items() if wanted is not None}
    if options.name is not None:
        chosen[Role.NAME] = asked_names(table, options.name)[0]
    if need is Need.AMOUNTS and Role.VALUE in chosen:
        column = chosen.pop(Role.VALUE)
        if chosen.setdefault(Role.WEIGHT, column) != column:
            raise InputError(
                f"{table.source}: one column of amounts is needed; give --value or --weight, not both"
            )
    return chosen


def asked_names(table: Table, wanted: str) -> list[int]:
    """The columns of `--name`: one, or several with commas between them."""
    try:
        return [find(table, wanted, "--name")]
    except InputError:
        if "," not in wanted:
            raise
        return [find(table, one.strip(), "--name") for one in wanted.split(",")]


def _choose_value_and_weight(table: Table, chosen: Chosen) -> None:
    both = Role.VALUE, Role.WEIGHT
    for rank in RANKS:
        if rank == PARTIAL and len(_candidates(table, chosen)) > sum(role not in chosen for role in both):
            break
        for role in both:
            _choose_by_name(table, chosen, role, [role], rank)
        if len(missing := [role for role in both if role not in chosen]) == 1:
            for lower in range(rank + 1):
                _choose_by_name(table, chosen, missing[0], [Role.AMOUNT], lower)
    budgets = [at for rank in RANKS for at in _named(table, chosen, [Role.CAPACITY], rank)]
    if Role.VALUE in chosen and len(budgets) == 1 and len(set(table.sample(budgets[0]))) > 1:
        chosen.setdefault(Role.WEIGHT, budgets[0])  # each project's own budget
    if missing := [role for role in both if role not in chosen]:
        kind = UnclearColumnError if len(_candidates(table, {})) > 1 and chosen else InputError
        options = " and ".join(f"--{role}" for role in missing)
        raise kind(
            f"{table.source}: cannot tell which column is the {' and which the '.join(missing)}; "
            f"give {options}, by name or number; {_offer(table)}"
        )


def _prefer(table: Table, chosen: Chosen, words: str) -> None:
    """The weight is the one column of numbers that is named by such a word, if there is one."""
    named = [at for at, name in enumerate(table.header) if mentions(name, words) and table.has_figures(at)]
    if (
        len(named := [at for at in named if at not in chosen.values() and not are_dates(table.sample(at))])
        == 1
    ):
        chosen.setdefault(Role.WEIGHT, named[0])


def _choose_cost_and_amount(table: Table, chosen: Chosen) -> None:
    """The cost is what is named or written as money. The amount may be named as a count or a capacity."""

    def settle(role: Role, called: str, *choices: list[int]) -> None:
        found = next(filter(None, choices), [])
        if role not in chosen and len(found) > 1:
            raise _unclear(table, found, called, f"give --{called}")
        if role not in chosen and not found:
            raise InputError(
                f"{table.source}: cannot tell which column is the {called};"
                f" give --{called}, by name or number; {_offer(table)}"
            )
        chosen.setdefault(role, next(iter(found), 0))

    free = _candidates(table, chosen)
    priced = [
        at
        for at in free
        if any(form.currency for cell in table.sample(at) for form in forms_of(cell).values())
    ]
    settle(Role.VALUE, "cost", [at for at in free if mentions(table.header[at], "names.cost")], priced)
    counts = [at for rank in RANKS for at in _named(table, chosen, [Role.QUANTITY, Role.CAPACITY], rank)]
    free = _candidates(table, chosen)
    settle(
        Role.WEIGHT,
        "amount",
        free if not counts or len(free) != 1 or role_of(table.header[free[0]]) in MEASURES else free + counts,
        counts,
    )


def _choose_one_measure(table: Table, chosen: Chosen, need: Need) -> None:
    advice = "give --value or --weight" if need is Need.AMOUNTS else "give --weight"
    for rank in FIRST, SECOND:
        if rank == SECOND and need is Need.AMOUNTS and Role.WEIGHT not in chosen:
            debits, credits = (_sides(table, role) for role in (Role.DEBIT, Role.CREDIT))
            if len(debits) == len(credits) == 1 and not _named(table, chosen, [Role.AMOUNT], SECOND):
                chosen |= {Role.WEIGHT: credits[0], Role.DEBIT: debits[0]}
        for roles in [MEASURES] if need is Need.AMOUNTS else [[Role.WEIGHT], [Role.AMOUNT]]:
            _choose_by_name(table, chosen, Role.WEIGHT, list(roles), rank, advice)
    if Role.WEIGHT in chosen:
        return
    found = [0] if len(table.header) == 1 else _candidates(table, chosen) or _last_resorts(table, chosen)
    if len(found) > 1:
        raise _unclear(table, found, "weight" if need is Need.WEIGHTS else "amount", advice)
    if not found:
        others = [table.title(at) for at in range(len(table.header)) if table.has_figures(at)]
        why = f" but {listed(others)}, which seems to label the rows" if others else ""
        raise InputError(f"{table.source}: no column of numbers was found{why}; {advice}; {_offer(table)}")
    chosen[Role.WEIGHT] = found[0]


def _sides(table: Table, role: Role) -> list[int]:
    """The columns of debits, or of credits. One may be empty."""
    named = (at for at, name in enumerate(table.header) if role_of(name) is role)
    return [
        at for at in named if table.has_figures(at) or not any(map(str.isalpha, "".join(table.sample(at))))
    ]


def _choose_quantity(table: Table, chosen: Chosen, need: Need) -> None:
    """Take the column of copies, unless the figures are already for whole rows."""
    _choose_by_name(table, chosen, Role.QUANTITY, [Role.QUANTITY], FIRST)
    sure = Role.QUANTITY in chosen
    _choose_by_name(table, chosen, Role.QUANTITY, [Role.QUANTITY], SECOND)
    if Role.QUANTITY not in chosen:
        return
    copies, measures = (
        chosen[Role.QUANTITY],
        [chosen[role] for role in (Role.VALUE, Role.WEIGHT) if role in chosen],
    )
    whole = [
        at
        for at in measures
        if mentions(table.header[at], "names.whole_row") or _is_product(table, at, copies)
    ]
    name = table.header[measures[0]]
    if (
        need is Need.AMOUNTS
        and not sure
        and role_of(name) is Role.AMOUNT
        and not mentions(name, "names.one_copy")
    ):
        whole = measures
    if whole and whole != measures:
        raise InputError(
            f"{table.source}: {table.title(whole[0])} seems to be for"
            " all the copies of a row, but the other figures"
            " for one; give --quantity none to take rows whole,"
            f" or --quantity {copies + 1} if all are for one copy"
        )
    if whole:
        del chosen[Role.QUANTITY]
        table.remark(
            f"each row is taken whole, as its figures seem to cover {table.title(copies)} already;"
            f" if they are for one copy, give --quantity {copies + 1}"
        )


def _is_product(table: Table, column: int, copies: int) -> bool:
    """Whether a column is the quantity times another, as a line's total is."""

    def figures(at: int) -> list[float]:
        cells = [(row[at], forms_of(row[at])) for row in table.rows[:20] if is_number(row[copies])]
        bodies = [cell[next(iter(forms.values())).body] if forms else "" for cell, forms in cells]
        return [
            float(digits[:30]) if (digits := "".join(filter(str.isdecimal, body)).strip("0")) else 0
            for body in bodies
        ]

    def digits(number: float) -> str:
        return f"{number:.0f}".rstrip("0")

    counts, totals = figures(copies), figures(column)
    others = (figures(at) for at in range(min(len(table.header), 50)) if at not in (column, copies))
    return sum(count > 1 for count in counts) > 1 and any(
        all(
            price and digits(price * count) == digits(total)
            for price, count, total in zip(prices, counts, totals, strict=True)
        )
        for prices in others
    )


def _choose_by_name(
    table: Table, chosen: Chosen, role: Role, named: list[Role], rank: int, advice: str = ""
) -> None:
    """Give `role`, if it is still open, to the free column that has the name of one of the `named`."""
    if role in chosen:
        return
    found = _named(table, chosen, named, rank)
    if len(found) > 1:
        raise _unclear(table, found, Role.AMOUNT if len(named) > 1 else role, advice or f"give --{role}")
    if found:
        chosen[role] = found[0]


def _named(table: Table, chosen: Chosen, roles: list[Role], rank: int) -> list[int]:
    """The free columns so named. A lesser name, such as `Due`, counts only over numbers."""
    meanings = {at: meaning_of(name) for at, name in enumerate(table.header) if at not in chosen.values()}
    named = [at for at, (role, own) in meanings.items() if role in roles and own == rank]
    return [
        at for at in named if rank == FIRST or (table.has_figures(at) and not are_dates(table.sample(at)))
    ]


def _candidates(table: Table, chosen: Chosen) -> list[int]:
    """The free columns of numbers that nothing shows to be something else."""
    free = [at for at in range(len(table.header)) if at not in chosen.values() and table.has_figures(at)]
    others = Role.QUANTITY, Role.CAPACITY, Role.BALANCE
    found = [at for at in free if role_of(table.header[at]) not in others and not _labels_rows(table, at)]
    found = [at for at in found if meaning_of(table.header[at]) != (Role.NAME, FIRST)]
    unlikely = [
        at for at in found if role_of(table.header[at]) not in MEASURES and _looks_like_labels(table, at)
    ]
    if len(unlikely) < len(found):
        return [at for at in found if at not in unlikely]
    numbers_rows = found == [0] and any(table.header) and are_serial(table.sample(0))
    return [] if numbers_rows else found


def _last_resorts(table: Table, chosen: Chosen) -> list[int]:
    """Counts, or the balances of several accounts, where the table has no other numbers."""
    dated = any(are_dates(table.sample(at)) for at in range(len(table.header)))
    free = [at for at in range(len(table.header)) if at not in chosen.values() and table.has_figures(at)]
    balances = [at for at in free if role_of(table.header[at]) is Role.BALANCE and not dated]
    balances = [at for at in balances if len(table.header[at].split()) == 1]
    return [at for at in free if role_of(table.header[at]) is Role.QUANTITY] + balances


def _labels_rows(table: Table, column: int) -> bool:
    """Whether a column of digits is one of ids or of dates."""
    role, cells = role_of(table.header[column]), table.sample(column)
    if role in (Role.ID, Role.DATE) and meaning_of(table.header[column]).rank == FIRST:
        return True
    if role in (Role.ID, Role.DATE):  # `Invoice` may also name amounts, which then have cents or a currency
        return not any(
            form.currency or "." in cell[-3:] or "," in cell[-3:]
            for cell in cells
            for form in forms_of(cell).values()
        ) or are_dates(cells)
    return role not in MEASURES and are_dates(cells)


def _looks_like_labels(table: Table, column: int) -> bool:
    cells = table.sample(column)
    styles = {form.style for cell in cells for form in forms_of(cell).values()}
    if styles == {Style.CLOCK}:
        return any(are_dates(table.sample(at)) for at in range(len(table.header)))
    if styles == {Style.FRACTION} and not any(" " in cell.strip() for cell in cells):  # 3/1 may be a day
        return any(cell.strip().rpartition("/")[2] not in ("2", "4", "8", "16", "32") for cell in cells)
    is_rating = (
        are_years(cells) and (len(cells) < 3 or max(cells) > "2050") and column > 0 and len(table.header) > 2
    )
    return are_serial(cells) or (are_years(cells) and not is_rating)


def _unclear(table: Table, found: list[int], role: str, advice: str) -> UnclearColumnError:
    titles = listed([table.title(at) for at in found])
    return UnclearColumnError(f"{table.source}: the {role} could be any of {titles}; {advice}")


def _offer(table: Table) -> str:
    if not any(table.header):
        return f"the table has no header, and its columns are numbered 1 to {len(table.header)}"
    names = [f"{at} {quoted(name)}" for at, name in enumerate(table.header, 1) if name]
    return f"the columns are {listed(names)}"
