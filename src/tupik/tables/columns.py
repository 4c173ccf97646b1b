"""Which column plays which role in a job.

A role goes to the column that the caller asks for, or else to the one that the format fixes, or else to the
one that its name or its look marks out. Where two columns fit equally well the file is refused, with the
setting that settles it. Whether a column's cells can be read never enters into it: a cell that cannot is an
error later.

Each `_choose_…` step adds to `chosen`, and leaves alone a role that an earlier step has filled. The steps
rest on `lookup` (the column that a setting names), `looks` (what a column seems to hold) and `quantities`
(whether figures are for one copy).
"""

from collections.abc import Collection

from tupik.model.errors import InputError
from tupik.model.notes import give, setting
from tupik.tables import looks, quantities
from tupik.tables.lookup import UnclearColumnError, column_list, find, find_names, unclear
from tupik.tables.names import FIRST, MEASURES, PARTIAL, RANKS, SECOND, Chosen, Role, role_of
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Duty, Need, Roles
from tupik.tables.table import Table, listed
from tupik.tables.vocabulary import mentions

_VALUE = Duty("value", "value")  # for a job that has no values, but is given a column of them
_QUANTITY = Duty("quantity", "quantity")  # the same in every job


def choose(table: Table, options: ReadOptions, roles: Roles) -> Chosen:
    """The position of each column to use. A job's only column of numbers has the role of the weight."""
    chosen = _asked_for(table, options, roles)
    value = _value_duty(table, chosen, roles)
    _choose_by_format(table, chosen, takes_values=value is not None)
    _choose_by_vocabulary(table, chosen, roles.weight)

    if value is None:
        _choose_one_measure(table, chosen, roles)
        chosen.pop(Role.VALUE, None)
    elif value.dimension == "money":
        _choose_cost(table, chosen, value)
        _choose_what_is_bought(table, chosen, roles.weight)
    else:
        _choose_value_and_weight(table, chosen, value, roles.weight)

    if table.roles:  # a format that fixes its columns has no others to find
        return chosen
    if options.quantity is None:
        _choose_quantity(table, chosen, roles.need)
    if options.capacity is None and roles.capacity is not None:
        for rank in FIRST, SECOND:
            _choose_by_name(table, chosen, Role.CAPACITY, roles.capacity, [Role.CAPACITY], rank)
    return chosen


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


def _value_duty(table: Table, chosen: Chosen, roles: Roles) -> Duty | None:
    """The duty of the values, or None if the job takes no values from this table."""
    value = roles.value
    if value is None or not value.is_optional:
        return value
    if Role.VALUE in chosen or Role.VALUE in table.roles:
        return value
    # Optional values are wanted where a column of numbers would be left over.
    for_the_weight = 0 if Role.WEIGHT in chosen else 1
    return value if len(looks.candidates(table, chosen.values())) > for_the_weight else None


def _choose_by_format(table: Table, chosen: Chosen, *, takes_values: bool) -> None:
    """Take the columns that the file's format fixes."""
    for role, column in table.roles.items():
        if takes_values or role is not Role.VALUE:
            chosen.setdefault(role, column)
    if table.holds_sizes and not takes_values:
        chosen.setdefault(Role.WEIGHT, 0)


def _choose_by_vocabulary(table: Table, chosen: Chosen, weight: Duty) -> None:
    """Take for the weight the one column that is named in the job's own words, as a cut's length is."""
    for entry in weight.vocabulary:
        named = looks.mentioning(table, chosen.values(), entry)
        if len(named) == 1:
            chosen.setdefault(Role.WEIGHT, named[0])


# Jobs with one column of numbers


def _choose_one_measure(table: Table, chosen: Chosen, roles: Roles) -> None:
    """Choose by name, and failing that take the only column of numbers."""
    duty = roles.weight
    if roles.need is Need.AMOUNTS:
        # A value, a weight and an amount would serve equally well.
        _choose_by_name(table, chosen, Role.WEIGHT, duty, MEASURES, FIRST)
        _choose_debits_and_credits(table, chosen)
        _choose_by_name(table, chosen, Role.WEIGHT, duty, MEASURES, SECOND)
    else:
        for rank in FIRST, SECOND:
            _choose_by_name(table, chosen, Role.WEIGHT, duty, [Role.WEIGHT], rank)
            _choose_by_name(table, chosen, Role.WEIGHT, duty, [Role.AMOUNT], rank)
    if Role.WEIGHT in chosen:
        return

    if len(table.header) == 1:
        fitting = [0]
    else:
        fitting = looks.candidates(table, chosen.values()) or looks.last_resorts(table, chosen.values())
    if not fitting:
        raise _no_numbers(table, duty)
    chosen[Role.WEIGHT] = _the_only(table, fitting, duty)


def _choose_debits_and_credits(table: Table, chosen: Chosen) -> None:
    """Take the two sides of a statement, unless some column holds the amounts themselves."""
    if Role.WEIGHT in chosen:
        return
    debits = looks.sides(table, Role.DEBIT)
    credits = looks.sides(table, Role.CREDIT)
    if len(debits) == len(credits) == 1 and not looks.named(table, chosen.values(), [Role.AMOUNT], SECOND):
        chosen[Role.WEIGHT] = credits[0]
        chosen[Role.DEBIT] = debits[0]


# Jobs that weigh a value against a weight


def _choose_value_and_weight(table: Table, chosen: Chosen, value: Duty, weight: Duty) -> None:
    """Choose both by name, from the surest names down. An amount stands in for the one that is missing."""
    duties = {Role.VALUE: value, Role.WEIGHT: weight}

    def open_roles() -> list[Role]:
        return [role for role in duties if role not in chosen]

    for rank in RANKS:
        # A part of a name, as in `Capital cost`, is trusted only where no column would be left over.
        if rank == PARTIAL and len(looks.candidates(table, chosen.values())) > len(open_roles()):
            break
        for role, duty in duties.items():
            _choose_by_name(table, chosen, role, duty, [role], rank)
        if len(open_roles()) == 1:
            (role,) = open_roles()
            for amount_rank in range(rank + 1):
                _choose_by_name(table, chosen, role, duties[role], [Role.AMOUNT], amount_rank)

    _choose_budgets_as_weights(table, chosen)
    if open_roles():
        # With one role filled and numbers to spare, this is a table for the job, if an unclear one.
        is_unclear = bool(chosen) and len(looks.candidates(table, ())) > 1
        raise _cannot_tell(table, [duties[role] for role in open_roles()], is_unclear=is_unclear)


def _choose_budgets_as_weights(table: Table, chosen: Chosen) -> None:
    """A `Budget` that differs from row to row is what each project costs, and no capacity."""
    budgets = looks.named_at_all(table, chosen.values(), [Role.CAPACITY])
    if Role.VALUE in chosen and len(budgets) == 1 and len(set(table.sample(budgets[0]))) > 1:
        chosen.setdefault(Role.WEIGHT, budgets[0])


# Jobs whose value is money that is paid


def _choose_cost(table: Table, chosen: Chosen, cost: Duty) -> None:
    """The cost is named in the job's own words, or else it is written as money."""
    if Role.VALUE in chosen:
        return
    free = looks.candidates(table, chosen.values())
    for entry in cost.vocabulary:
        named = [column for column in free if mentions(table.header[column], entry)]
        if named:
            chosen[Role.VALUE] = _the_only(table, named, cost)
            return
    priced = [column for column in free if looks.has_currency(table, column)]
    chosen[Role.VALUE] = _the_only(table, priced, cost)


def _choose_what_is_bought(table: Table, chosen: Chosen, amount: Duty) -> None:
    """The amount is the other column of numbers. It may be named as a count or a capacity."""
    if Role.WEIGHT in chosen:
        return
    free = looks.candidates(table, chosen.values())
    counts = looks.named_at_all(table, chosen.values(), [Role.QUANTITY, Role.CAPACITY])
    if not free:
        fitting = counts
    elif len(free) == 1 and role_of(table.header[free[0]]) not in MEASURES:
        fitting = free + counts  # a column of unknown name has no better claim than a count
    else:
        fitting = free
    chosen[Role.WEIGHT] = _the_only(table, fitting, amount)


# Copies


def _choose_quantity(table: Table, chosen: Chosen, need: Need) -> None:
    """Take the column of copies, unless the figures are already for whole rows."""
    _choose_by_name(table, chosen, Role.QUANTITY, _QUANTITY, [Role.QUANTITY], FIRST)
    is_surely_named = Role.QUANTITY in chosen
    _choose_by_name(table, chosen, Role.QUANTITY, _QUANTITY, [Role.QUANTITY], SECOND)
    if Role.QUANTITY in chosen and quantities.rows_are_whole(table, chosen, need, is_surely_named):
        quantities.note_whole_rows(table, chosen.pop(Role.QUANTITY))


# Shared steps, and refusals


def _choose_by_name(
    table: Table, chosen: Chosen, role: Role, duty: Duty, named_as: Collection[Role], rank: int
) -> None:
    """Give `role` to the free column, if there is one, whose name means one of `named_as` at this rank."""
    if role in chosen:
        return
    named = looks.named(table, chosen.values(), named_as, rank)
    if named:
        chosen[role] = _the_only(table, named, duty)


def _the_only(table: Table, fitting: list[int], duty: Duty) -> int:
    """The one column that fits a duty. Several are refused, and so is none."""
    if len(fitting) > 1:
        raise unclear(table, fitting, duty.word, give(duty.setting))
    if not fitting:
        raise _cannot_tell(table, [duty], is_unclear=False)
    return fitting[0]


def _cannot_tell(table: Table, duties: list[Duty], *, is_unclear: bool) -> InputError:
    words = " and which the ".join(duty.word for duty in duties)
    advice = give(duties[0].setting)
    for duty in duties[1:]:
        advice += " and " + setting(duty.setting)
    advice += f", by name or number; {column_list(table)}"
    error = table.file_error(f"cannot tell which column is the {words}; " + advice)
    return UnclearColumnError(error.note) if is_unclear else error


def _no_numbers(table: Table, duty: Duty) -> InputError:
    cause = "no column of numbers was found"
    passed_over = [table.title(column) for column in table.columns if table.has_figures(column)]
    if passed_over:
        cause += f" but {listed(passed_over)}, which seems to label the rows"
    return table.file_error(f"{cause}; " + give(duty.setting) + f"; {column_list(table)}")
