"""Which column plays which role in a job.

A role goes to the column that the caller asks for, or else to the one that the format fixes, or else to the
one that arithmetic, its dimension, its name or its look marks out, in that order. Where two columns fit
equally well the file is refused, with the setting that settles it. Whether a column's cells can be read never
enters into it: a cell that cannot is an error later.

Each `_choose_…` step adds to a `Choice`, and leaves alone a role that an earlier step has filled. The steps
rest on `lookup` (the column that a setting names), `looks` (what a column seems to hold) and `quantities`
(whether figures are for one copy). `sizes` and `invoices` know two trades, and `leftovers` judges the rest.
"""

from collections.abc import Collection
from dataclasses import replace

from tupik.model.errors import InputError
from tupik.model.notes import give, setting
from tupik.tables import invoices, leftovers, looks, quantities, sizes
from tupik.tables.choice import Choice
from tupik.tables.invoices import Ledger
from tupik.tables.lookup import column_list, find, find_ignored, find_names, is_column, unclear
from tupik.tables.names import FIRST, MEASURES, PARTIAL, RANKS, SECOND, Chosen, Role, role_of, says
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Duty, Need, Roles
from tupik.tables.table import Table, listed
from tupik.tables.vocabulary import mentions

_VALUE = Duty("value", "value")  # for a job that has no values, but is given a column of them
_QUANTITY = Duty("quantity", "quantity")  # the same in every job


def choose(table: Table, options: ReadOptions, roles: Roles) -> Chosen:
    """The columns that would be used, to see whether a sheet suits a job. The table is left as it is."""
    trial = replace(table, notes=[], accounted=set(), rivals={})
    present = [name for name in options.ignored if is_column(table, name)]
    chosen, _ = decide(trial, options, roles, find_ignored(table, present))
    return chosen


def decide(
    table: Table, options: ReadOptions, roles: Roles, ignored: Collection[int]
) -> tuple[Chosen, Ledger]:
    """The position of each column to use. A job's only column of numbers has the role of the weight."""
    choice = Choice(table, _asked_for(table, options, roles), ignored)
    for column in choice.chosen.values():
        if column in ignored:
            cause = f"{table.title(column)} is asked for, but " + setting("ignore") + " names it too"
            raise table.file_error(cause, column=column)
    table.settled = choice.settled
    _choose_measures(choice, options, roles)
    if table.roles:  # a format that fixes its columns has no others to find
        return choice.chosen, Ledger()

    ledger = invoices.ledger_of(choice) if roles.settles_invoices else Ledger()
    seeks_quantity = options.quantity is None and not ledger.covers_all_copies
    if seeks_quantity:
        _choose_quantity(choice, roles)
    if options.capacity is None and roles.capacity is not None:
        for rank in FIRST, SECOND:
            choice.by_name(Role.CAPACITY, roles.capacity, [Role.CAPACITY], rank)
    leftovers.judge(choice, roles, seeks_quantity=seeks_quantity)
    return choice.chosen, ledger


def _choose_measures(choice: Choice, options: ReadOptions, roles: Roles) -> None:
    """Choose the weights, and the values if the job has any."""
    table = choice.table
    if not table.roles and not table.holds_sizes:
        if roles.counts_pieces:
            sizes.choose(choice, options, roles)
        if roles.settles_invoices:
            invoices.choose_amount(choice, roles.weight)

    value = _value_duty(choice, roles)
    _choose_by_format(choice, takes_values=value is not None)
    _choose_by_vocabulary(choice, roles.weight)
    if value is None:
        _choose_one_measure(choice, roles)
        choice.chosen.pop(Role.VALUE, None)
    elif value.dimension == "money":
        _choose_cost(choice, value)
        _choose_what_is_bought(choice, roles.weight)
    else:
        _choose_value_and_weight(choice, value, roles.weight)


# What is settled before any column is weighed against another


def _asked_for(table: Table, options: ReadOptions, roles: Roles) -> Chosen:
    """The columns that the caller names."""
    value = roles.value or _VALUE
    asked = [(Role.VALUE, value, options.value), (Role.WEIGHT, roles.weight, options.weight)]
    if options.quantity != "none":
        asked.append((Role.QUANTITY, _QUANTITY, options.quantity))

    chosen: Chosen = {}
    for role, duty, wanted in asked:
        if wanted is not None:
            chosen[role] = find(table, wanted, setting(duty.setting), duty.word)
    if options.name is not None:
        chosen[Role.NAME] = find_names(table, options.name)[0]

    # A job with one column of amounts takes it under either setting.
    if roles.need is Need.AMOUNTS and Role.VALUE in chosen:
        column = chosen.pop(Role.VALUE)
        if chosen.setdefault(Role.WEIGHT, column) != column:
            either = give(value.setting) + " or " + setting(roles.weight.setting)
            raise table.file_error("one column of amounts is needed; " + either + ", not both")
    return chosen


def _value_duty(choice: Choice, roles: Roles) -> Duty | None:
    """The duty of the values, or None if the job takes no values from this choice.table."""
    value = roles.value
    if value is None or not value.is_optional:
        return value
    if Role.VALUE in choice.chosen or Role.VALUE in choice.table.roles:
        return value
    # Optional values are wanted where a column is to spare, and a name or a currency says that it has them.
    free = choice.candidates()
    for_the_weight = 0 if Role.WEIGHT in choice.chosen else 1
    has_values = any(looks.holds_worth(choice.table, column) for column in free)
    return value if has_values and len(free) > for_the_weight else None


def _choose_by_format(choice: Choice, *, takes_values: bool) -> None:
    """Take the columns that the file's format fixes."""
    for role, column in choice.table.roles.items():
        if takes_values or role is not Role.VALUE:
            choice.chosen.setdefault(role, column)
    if choice.table.holds_sizes and not takes_values:
        choice.chosen.setdefault(Role.WEIGHT, 0)


def _choose_by_vocabulary(choice: Choice, weight: Duty) -> None:
    """Take for the weight the one column that is named in the job's own words, as a cut's length is."""
    for entry in weight.vocabulary:
        named = looks.mentioning(choice.table, choice.taken, entry)
        if len(named) == 1:
            choice.chosen.setdefault(Role.WEIGHT, named[0])


# Jobs with one column of numbers


def _choose_one_measure(choice: Choice, roles: Roles) -> None:
    """Choose by name, and failing that take the only column of numbers."""
    duty = roles.weight
    if roles.need is Need.AMOUNTS:
        # A value, a weight and an amount would serve equally well.
        choice.by_name(Role.WEIGHT, duty, MEASURES, FIRST)
        _choose_debits_and_credits(choice)
        choice.by_name(Role.WEIGHT, duty, MEASURES, SECOND)
    else:
        for rank in FIRST, SECOND:
            choice.by_name(Role.WEIGHT, duty, [Role.WEIGHT], rank)
            choice.by_name(Role.WEIGHT, duty, [Role.AMOUNT], rank)
    if Role.WEIGHT in choice.chosen:
        return

    if len(choice.table.header) == 1 and not choice.ignored:
        fitting = [0]
    else:
        fitting = choice.candidates() or looks.last_resorts(choice.table, choice.taken)
    if not fitting:
        raise _no_numbers(choice.table, duty)
    choice.chosen[Role.WEIGHT] = choice.the_only(fitting, duty)


def _choose_debits_and_credits(choice: Choice) -> None:
    """Take the two sides of a statement, unless some column holds the amounts themselves."""
    if Role.WEIGHT in choice.chosen:
        return
    debits = looks.sides(choice.table, choice.taken, Role.DEBIT)
    credits = looks.sides(choice.table, choice.taken, Role.CREDIT)
    if len(debits) == len(credits) == 1 and not looks.named(
        choice.table, choice.taken, [Role.AMOUNT], SECOND
    ):
        choice.chosen[Role.WEIGHT] = credits[0]
        choice.chosen[Role.DEBIT] = debits[0]


# Jobs that weigh a value against a weight


def _choose_value_and_weight(choice: Choice, value: Duty, weight: Duty) -> None:
    """Choose both by name, from the surest names down. An amount stands in for the one that is missing."""
    duties = {Role.VALUE: value, Role.WEIGHT: weight}

    def open_roles() -> list[Role]:
        return [role for role in duties if role not in choice.chosen]

    for rank in RANKS:
        # A part of a name, as in `Capital cost`, is trusted only where no column would be left over.
        if rank == PARTIAL and len(choice.candidates()) > len(open_roles()):
            break
        for role, duty in duties.items():
            choice.by_name(role, duty, [role], rank)
        if len(open_roles()) == 1:
            (role,) = open_roles()
            for amount_rank in range(rank + 1):
                choice.by_name(role, duties[role], [Role.AMOUNT], amount_rank)

    _choose_budgets_as_weights(choice)
    if open_roles() == [Role.VALUE]:
        _choose_last_value(choice, value)
    if open_roles():
        # With one role filled and numbers to spare, this is a table for the job, if an unclear one.
        is_unclear = bool(choice.chosen) and len(looks.candidates(choice.table, ())) > 1
        raise choice.cannot_tell([duties[role] for role in open_roles()], is_unclear=is_unclear)


def _choose_last_value(choice: Choice, value: Duty) -> None:
    """Take the one column that has a word for a value anywhere in its name, as `AvgPointsPerGame` has."""
    table = choice.table
    free = [column for column in choice.candidates() if not looks.is_physical(table, column)]
    worded = [
        column
        for column in free
        if says(table.header[column], "first.value") or says(table.header[column], "second.value")
    ]
    if not worded and value.is_optional:
        worded = [column for column in free if looks.holds_worth(table, column)]
    if len(worded) == 1:
        choice.chosen[Role.VALUE] = worded[0]
        return

    fitting = worded or [
        column for column in looks.unused_figures(table, choice.taken) if looks.may_be_worth(table, column)
    ]
    if len(fitting) > 1:
        advice = "it must be one column, so " + give(value.setting) + ", or add a column that combines them"
        raise unclear(table, fitting, value.word, advice)


def _choose_budgets_as_weights(choice: Choice) -> None:
    """A `Budget` that differs from row to row is what each project costs, and no capacity."""
    budgets = looks.named_at_all(choice.table, choice.taken, [Role.CAPACITY])
    if Role.VALUE in choice.chosen and len(budgets) == 1 and len(set(choice.table.sample(budgets[0]))) > 1:
        choice.chosen.setdefault(Role.WEIGHT, budgets[0])


# Jobs whose value is money that is paid


def _choose_cost(choice: Choice, cost: Duty) -> None:
    """The cost is named in the job's own words, or else it is written as money."""
    if Role.VALUE in choice.chosen:
        return
    free = choice.candidates()
    for entry in cost.vocabulary:
        named = [column for column in free if mentions(choice.table.header[column], entry)]
        if named:
            choice.chosen[Role.VALUE] = choice.the_only(named, cost)
            return
    priced = [column for column in free if looks.has_currency(choice.table, column)]
    choice.chosen[Role.VALUE] = choice.the_only(priced, cost)


def _choose_what_is_bought(choice: Choice, amount: Duty) -> None:
    """The amount is the other column of numbers. It may be named as a count or a capacity."""
    if Role.WEIGHT in choice.chosen:
        return
    free = choice.candidates()
    counts = looks.named_at_all(choice.table, choice.taken, [Role.QUANTITY, Role.CAPACITY])
    if not free:
        fitting = counts
    elif len(free) == 1 and role_of(choice.table.header[free[0]]) not in MEASURES:
        fitting = free + counts  # a column of unknown name has no better claim than a count
    else:
        fitting = free
    choice.chosen[Role.WEIGHT] = choice.the_only(fitting, amount)


# Copies


def _choose_quantity(choice: Choice, roles: Roles) -> None:
    """Take the column of copies, unless the figures are already for whole rows."""
    table = choice.table
    chosen = choice.chosen
    choice.by_name(Role.QUANTITY, _QUANTITY, [Role.QUANTITY], FIRST)
    is_surely_named = Role.QUANTITY in chosen
    choice.by_name(Role.QUANTITY, _QUANTITY, [Role.QUANTITY], SECOND)
    if Role.QUANTITY not in chosen and roles.counts_pieces:
        sizes.choose_count(choice)
    if Role.QUANTITY not in chosen:
        return

    # A `Total length` that is the sum of a bar's legs is still the length of one bar.
    if choice.is_size_of_one:
        return
    if quantities.rows_are_whole(table, chosen, roles.need, is_surely_named):
        copies = chosen.pop(Role.QUANTITY)
        quantities.note_whole_rows(table, copies)
        if roles.weight.dimension == "length" and looks.dimension_of(table, chosen[Role.WEIGHT]) == "length":
            table.rivals[copies] = Role.QUANTITY  # nobody cuts a row's total in one piece
        else:
            choice.explain([copies])


# Refusals


def _no_numbers(table: Table, duty: Duty) -> InputError:
    cause = "no column of numbers was found"
    passed_over = [table.title(column) for column in table.columns if table.has_figures(column)]
    if passed_over:
        cause += f" but {listed(passed_over)}, which seems to label the rows"
    return table.file_error(f"{cause}; " + give(duty.setting) + f"; {column_list(table)}")
