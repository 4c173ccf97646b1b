"""Which column plays which role: as the caller asks, as the format fixes, or by its name."""

from tupik.model.errors import InputError
from tupik.tables.names import MEASURES, Role, folded, role_of, without_unit
from tupik.tables.options import Need, ReadOptions
from tupik.tables.spellings import is_number
from tupik.tables.table import Table, listed, quoted

Chosen = dict[Role, int]


class UnclearColumnError(InputError):
    """Several columns could play a role."""


def choose(table: Table, options: ReadOptions, need: Need) -> Chosen:
    """The position of each column to use. Amounts take the role of weights."""
    chosen = _asked_for(table, options, need)
    for role, column in table.roles.items():
        if need is Need.KNAPSACK or role is Role.WEIGHT:
            chosen.setdefault(role, column)
    if need is Need.KNAPSACK:
        _choose_value_and_weight(table, chosen)
    else:
        _choose_one_measure(table, chosen, need)
        chosen.pop(Role.VALUE, None)
    if not table.roles:
        if options.quantity is None:
            _choose_by_name(table, chosen, Role.QUANTITY, [Role.QUANTITY])
        if options.capacity is None and need is not Need.AMOUNTS:
            _choose_by_name(table, chosen, Role.CAPACITY, [Role.CAPACITY])
    if Role.NAME not in chosen and (names := _name_columns(table, chosen)):
        chosen[Role.NAME] = names[0]
    return chosen


def describe(table: Table, chosen: Chosen, need: Need) -> str:
    """A note that shows the columns used."""
    uses = []
    for role in filter(chosen.__contains__, Role):
        name = table.header[chosen[role]]
        word = Role.AMOUNT if need is Need.AMOUNTS and role is Role.WEIGHT else role
        uses.append(f"{word} = {quoted(name) if name else table.title(chosen[role])}")
    note = f"columns used: {', '.join(uses)}"
    if need is Need.AMOUNTS and Role.QUANTITY in chosen:
        note += "; if each amount already covers its quantity, as on an invoice, give --quantity none"
    return note


def _asked_for(table: Table, options: ReadOptions, need: Need) -> Chosen:
    asked = {
        Role.VALUE: options.value,
        Role.WEIGHT: options.weight,
        Role.QUANTITY: None if options.quantity == "none" else options.quantity,
        Role.NAME: options.name,
    }
    chosen = {role: _find(table, role, wanted) for role, wanted in asked.items() if wanted is not None}
    if need is Need.AMOUNTS and Role.VALUE in chosen:
        column = chosen.pop(Role.VALUE)
        if chosen.setdefault(Role.WEIGHT, column) != column:
            raise InputError(
                f"{table.source}: one column of amounts is needed; give --value or --weight, not both"
            )
    return chosen


def _find(table: Table, role: Role, wanted: str) -> int:
    """The column of this name, however loosely spelled, or else of this number."""
    for spelling in (str, folded, without_unit):
        found = [at for at, name in enumerate(table.header) if name and spelling(name) == spelling(wanted)]
        if spelling is without_unit and folded(wanted) != without_unit(wanted):
            break  # "Weight (kg)" must not find "Weight (lb)"
        if len(found) > 1:
            raise _unclear(table, found, role, f"give --{role} the column's number")
        if found:
            return found[0]
    numbers = [str(at + 1) for at in range(len(table.header))]
    if wanted.strip() in numbers:
        return numbers.index(wanted.strip())
    raise InputError(f"{table.source}: there is no column {quoted(wanted)} for --{role}; {_offer(table)}")


def _choose_value_and_weight(table: Table, chosen: Chosen) -> None:
    _choose_by_name(table, chosen, Role.VALUE, [Role.VALUE])
    _choose_by_name(table, chosen, Role.WEIGHT, [Role.WEIGHT])
    missing = [role for role in (Role.VALUE, Role.WEIGHT) if role not in chosen]
    if len(missing) == 1:
        _choose_by_name(table, chosen, missing[0], [Role.AMOUNT])
    if missing := [role for role in missing if role not in chosen]:
        kind = UnclearColumnError if len(_numeric_columns(table, {})) > 1 and chosen else InputError
        options = " and ".join(f"--{role}" for role in missing)
        raise kind(
            f"{table.source}: cannot tell which column is the {' and which the '.join(missing)}; "
            f"give {options}, by name or number; {_offer(table)}"
        )


def _choose_one_measure(table: Table, chosen: Chosen, need: Need) -> None:
    advice = "give --value or --weight" if need is Need.AMOUNTS else "give --weight"
    for roles in [MEASURES] if need is Need.AMOUNTS else [[Role.WEIGHT], [Role.AMOUNT]]:
        _choose_by_name(table, chosen, Role.WEIGHT, list(roles), advice)
    if Role.WEIGHT in chosen:
        return
    found = [0] if len(table.header) == 1 else _numeric_columns(table, chosen)
    if len(found) > 1:
        raise _unclear(table, found, Role.WEIGHT if need is Need.WEIGHTS else Role.AMOUNT, advice)
    if not found:
        raise InputError(f"{table.source}: no column of numbers was found; {advice}; {_offer(table)}")
    if _may_be_a_fraction(table, found[0]):
        raise UnclearColumnError(
            f"{table.place(0, found[0])}: the comma before this cell could be a decimal mark; "
            f"give --decimal comma if it is, or else --weight {found[0] + 1}"
        )
    chosen[Role.WEIGHT] = found[0]


def _may_be_a_fraction(table: Table, column: int) -> bool:
    """Whether, as in `rent 12,50`, the column follows a digit and a comma in a table without a header."""
    if any(table.header) or table.separator != "," or not column:
        return False
    return all(cell.rpartition(" ")[2].lstrip("-").isdigit() for cell in table.sample(column - 1))


def _choose_by_name(table: Table, chosen: Chosen, role: Role, named: list[Role], advice: str = "") -> None:
    """Give `role`, if it is still open, to the free column that has the name of one of the `named`."""
    if role in chosen:
        return
    found = _named(table, chosen, named)
    if len(found) > 1:
        shown = Role.AMOUNT if len(named) > 1 else role
        raise _unclear(table, found, shown, advice or f"give --{role}")
    if found:
        chosen[role] = found[0]


def _named(table: Table, chosen: Chosen, roles: list[Role]) -> list[int]:
    return [
        at for at, name in enumerate(table.header) if role_of(name) in roles and at not in chosen.values()
    ]


def _numeric_columns(table: Table, chosen: Chosen) -> list[int]:
    """The free columns that hold numbers, and whose names do not say that they are something else."""
    return [
        at
        for at, name in enumerate(table.header)
        if at not in chosen.values() and role_of(name) in (None, *MEASURES) and table.has_numbers(at)
    ]


def _name_columns(table: Table, chosen: Chosen) -> list[int]:
    """The columns that could name the items, the likeliest first."""
    free = [at for at in range(len(table.header)) if at not in chosen.values() and table.sample(at)]
    named, ids = ([at for at in free if role_of(table.header[at]) is role] for role in (Role.NAME, Role.ID))
    named.sort(key=lambda at: all(map(is_number, table.sample(at))))
    if named or table.roles:
        return named or ids
    return [at for at in free if not table.has_numbers(at)][:1] or ids


def _unclear(table: Table, found: list[int], role: Role, advice: str) -> UnclearColumnError:
    titles = listed([table.title(at) for at in found])
    return UnclearColumnError(f"{table.source}: the {role} could be any of {titles}; {advice}")


def _offer(table: Table) -> str:
    if not any(table.header):
        return f"the table has no header, and its columns are numbered 1 to {len(table.header)}"
    names = [f"{at} {quoted(name)}" for at, name in enumerate(table.header, 1) if name]
    return f"the columns are {listed(names)}"
