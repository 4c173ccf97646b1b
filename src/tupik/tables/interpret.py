"""From a table of text to an instance: roles first, then the rows that are items, and only then numbers."""

from dataclasses import replace
from fractions import Fraction
from operator import mul, sub

from tupik.model.decimals import simplest
from tupik.model.errors import InputError
from tupik.model.instance import Instance, Number
from tupik.model.notes import Note, NoteKind, Phrase, remark, setting
from tupik.tables import columns, labels, marks, non_items, signs, units
from tupik.tables.columns import Chosen
from tupik.tables.figures import Figures, Parsed
from tupik.tables.loaded import Loaded
from tupik.tables.measures import Measure, read_column, remarks, stated_by
from tupik.tables.names import Role
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Need, Roles
from tupik.tables.spellings import COMMA, BadCellError, is_number
from tupik.tables.table import Table, listed, quoted
from tupik.tables.totals import Totals
from tupik.tables.vocabulary import folded, mentions

_FIGURES = Role.VALUE, Role.WEIGHT, Role.DEBIT, Role.QUANTITY
_PERCENT = "of-cost", "as-is"


def interpret(table: Table, path: str, name: str, options: ReadOptions, roles: Roles) -> Loaded:
    """The instance in `table`, called `name` unless it has a name of its own."""
    if not table.header:  # an empty list of items in JSON
        table.header, table.roles = ["value", "weight"], {Role.VALUE: 0, Role.WEIGHT: 1}
    need = roles.need
    first_note = len(table.notes)
    chosen = columns.choose(table, options, roles)
    reader = _Reader(table, chosen, options)
    used = [*(column for role, column in chosen.items() if role is not Role.NAME), *reader.units.values()]
    found = reader.read(labels.choose(table, used, options.name)[0])
    names, shown = labels.choose(table, used, options.name)  # headings and totals no longer count
    weights = _signed(table, chosen, found, options, used) if need is Need.AMOUNTS else found[Role.WEIGHT]
    values = _worth(table, chosen, found[Role.VALUE], weights, options) if Role.VALUE in found else weights
    capacity = None
    if roles.capacity is not None:
        try:
            capacity = _capacity(table, chosen, options, weights, roles.capacity.setting)
        except InputError:
            if not roles.capacity.is_optional or options.capacity is not None:
                raise
    quantities = _quantities(table, chosen, found)
    chosen |= {Role.NAME: names[0]} if names else {}
    if not table.roles or table.separator:
        table.notes.insert(
            first_note,
            Note(Phrase.of(_description(table, chosen, roles, [*used, *shown], options)), NoteKind.COLUMNS),
        )
    table.notes += table.omission_notes()
    if hidden := sorted(table.hidden.intersection(table.lines) if table.hidden else ()):
        table.remark(
            f"hidden or filtered rows are read too: {table.numbered(hidden)}; --skip-row leaves one out"
        )
    instance = Instance(
        table.name or name,
        values.numbers,
        weights.numbers,
        0 if capacity is None else capacity,
        quantities,
        labels.labels_of(table, names),
        tuple(rule for _, rule in table.rules),
    )
    return Loaded(instance, table, path, chosen, shown, values, weights, roles, capacity is not None)


class _Reader:
    """Reads the chosen columns, and removes from the table the rows that are no items."""

    def __init__(self, table: Table, chosen: Chosen, options: ReadOptions) -> None:
        self._table, self._chosen, self._options = table, chosen, options
        self._columns = {role: chosen[role] for role in _FIGURES if role in chosen}
        self._measures = [column for role, column in self._columns.items() if role is not Role.QUANTITY]
        self.units: dict[int, int] = {}
        """For a column of numbers, the column of their units."""
        for role, column in self._columns.items() if not table.roles else ():
            found = signs.unit_column(
                table, column, [*chosen.values(), *self.units.values()], role is Role.WEIGHT
            )
            if found is not None and role is not Role.QUANTITY:
                self.units[column] = found

    def read(self, names: list[int]) -> dict[Role, Measure]:
        table, options = self._table, self._options
        non_items.check_preamble(table, self._measures)
        suspects = {}
        if not table.roles:
            suspects = non_items.find_labels(table, self._measures, names)
            netted = Role.DEBIT in self._columns
            required = self._measures if netted else list(self._columns.values())
            if table.leave_out(non_items.evident(table, required, suspects, options, netted)):
                suspects = non_items.find_labels(table, self._measures, names)
        unstated = {
            (row, column)
            for row in suspects
            for column in self._columns.values()
            if not is_number(table.rows[row][column])
        }
        figures, found = self._numbers(unstated, first=True)
        if not table.roles:
            copies = found[Role.QUANTITY].numbers if Role.QUANTITY in found else None
            measured = {
                column: found[role].numbers
                for role, column in self._columns.items()
                if role is not Role.QUANTITY
            }
            totals = Totals(table, measured, copies, unstated).find(suspects, options.keep_rows or ())
            if table.leave_out(totals) or unstated:
                figures, found = self._numbers(set(), first=False)
        for role, column in self._columns.items():
            table.notes += map(remark, remarks(table, column, figures[column], found[role]))
        return found

    def _numbers(
        self, unstated: set[tuple[int, int]], first: bool
    ) -> tuple[dict[int, Figures], dict[Role, Measure]]:
        """The numbers of the rows as they stand, with 0 for the `unstated`. The first reading settles
        the mark.
        """
        table, options = self._table, self._options
        cells = {column: table.column(column) for column in self._columns.values()}
        for row, column in unstated:
            cells[column][row] = "0"
        for column in self._measures if Role.DEBIT in self._columns else ():
            other = table.column(sum(self._measures) - column)
            cells[column] = [
                "0" if cell.strip() in ("", "-", "–") and beside.strip() else cell
                for cell, beside in zip(cells[column], other, strict=True)
            ]
        figures = {column: Figures(own) for column, own in cells.items()}
        if first:
            evidence = dict(figures)
            if Role.CAPACITY in self._chosen:
                column = self._chosen[Role.CAPACITY]
                evidence[column] = Figures([cell if cell.strip() else "0" for cell in table.column(column)])
            goal = options.target or (options.capacity if isinstance(options.capacity, str) else None)
            self._mark = marks.given(options.decimal) or table.mark or marks.decide(table, evidence, goal)
        for column, beside in self.units.items():
            if not any(
                form.currency or form.word
                for both in figures[column].forms.values()
                for form in both.values()
            ):
                if self._mark == COMMA and figures[column].has_typed:
                    cells[column] = figures[column].respelled()
                stated = stated_by(table.header[column])
                if not (stated.currency or stated.unit):
                    figures[column] = Figures(signs.with_units(table, cells[column], beside))
        places = {role: None if role is Role.QUANTITY else options.round for role in self._columns}
        return figures, {
            role: read_column(table, column, figures[column], self._mark, places[role])
            for role, column in self._columns.items()
        }


def _signed(
    table: Table, chosen: Chosen, found: dict[Role, Measure], options: ReadOptions, used: list[int]
) -> Measure:
    """The amounts, with debits negative wherever the table has credits too."""
    amounts = found[Role.WEIGHT]
    numbers: Parsed = amounts.numbers
    if Role.DEBIT in found:
        debits = found[Role.DEBIT]
        money, other = amounts.notation.currency, debits.notation.currency
        if money and other and not units.same_currency(money, other):
            raise InputError(f"{table.source}: the debits are in {other}, but the credits in {money}")
        owed = (
            debits.numbers if max(debits.numbers, default=0) > 0 else [-number for number in debits.numbers]
        )
        numbers = list(map(sub, numbers, owed))
        amounts = replace(
            amounts, notation=max(amounts.notation, debits.notation, key=lambda one: one.places)
        )
    elif not amounts.notation.debit_sign and not table.roles and min(numbers, default=0) >= 0:
        if (column_and_entry := signs.sign_column(table, used, options.sign)) is None:
            return amounts
        chosen[Role.SIGN], entry = column_and_entry
        numbers = list(map(mul, numbers, signs.signs_of(table, *column_and_entry)))
        if entry != "bank":
            table.remark(
                f"credits and payments are negative, by {table.title(chosen[Role.SIGN])};"
                " if not, give --sign none"
            )
            return replace(amounts, numbers=numbers, notation=replace(amounts.notation, debit_sign=1))
    elif amounts.notation.debit_sign >= 0:
        return amounts
    table.remark("credits are positive and debits negative; a target may be written as in '800 DR'")
    return replace(amounts, numbers=numbers, notation=replace(amounts.notation, debit_sign=-1))


def _worth(table: Table, chosen: Chosen, values: Measure, weights: Measure, options: ReadOptions) -> Measure:
    """The values. Percentages add up as they stand, or are shares of the cost: only the user knows."""
    unit = values.notation.unit
    if options.percent not in (None, *_PERCENT):
        raise InputError(f"--percent must be {' or '.join(_PERCENT)}, not {quoted(str(options.percent))}")
    if options.percent == "as-is" or not (
        options.percent or (unit and unit.dimension == "percent" and table.rows)
    ):
        return values
    size = unit.size if unit and unit.dimension == "percent" else Fraction(1, 100)
    shares = [
        simplest(Fraction(rate) * size * Fraction(cost))
        for rate, cost in zip(values.numbers, weights.numbers, strict=True)
    ]
    if options.percent is None:
        rate, cost = table.rows[0][chosen[Role.VALUE]].strip(), table.rows[0][chosen[Role.WEIGHT]].strip()
        raise table.error(
            0,
            chosen[Role.VALUE],
            "the values are percentages; give --percent of-cost if"
            f" {quoted(rate)} is a share of the cost {quoted(cost)},"
            f" and so worth {weights.notation.show(shares[0])},"
            " or --percent as-is to add them up as they stand",
        )
    return replace(weights, numbers=list(shares))


def _quantities(table: Table, chosen: Chosen, found: dict[Role, Measure]) -> list[int] | None:
    if Role.QUANTITY not in chosen:
        return None
    stated, unit = found[Role.QUANTITY].numbers, found[Role.QUANTITY].notation.unit
    if unit and unit.dimension != "count" and stated:
        raise table.refusal(
            chosen[Role.QUANTITY], BadCellError(0, "is no count of copies; give --quantity none")
        )
    whole = list(map(int, stated))
    if whole != stated or min(whole, default=0) < 0:
        row = next(row for row, number in enumerate(stated) if number != whole[row] or number < 0)
        raise table.refusal(chosen[Role.QUANTITY], BadCellError(row, "must be a whole number, zero or more"))
    return whole


def _capacity(table: Table, chosen: Chosen, options: ReadOptions, weights: Measure, name: str) -> Number:
    if isinstance(given := options.capacity, str):
        return weights.read(given, f"{table.source}: " + setting(name))
    if given is not None:
        return given
    places = [(f"{table.source}: the capacity", label, cell) for label, cell in table.stated]
    if (column := chosen.get(Role.CAPACITY)) is not None:
        cells = table.column(column)
        distinct = list(filter(str.strip, dict.fromkeys(cells)))[:100]
        places += [
            (f"{table.place(cells.index(cell), column)}:", table.header[column], cell) for cell in distinct
        ]
    stated: dict[Number, str] = {}
    for place, label, cell in places:
        stated.setdefault(replace(weights, separator=None).read(cell, place, stated_by(label)), cell)
        if len(stated) > 1:
            both = " and ".join(map(quoted, stated.values()))
            raise InputError(
                f"{place.removesuffix(': the capacity').rstrip(':')}: the capacities"
                f" {both} disagree; correct one, or give --capacity"
            )
        own, unit = stated_by(label).unit, weights.notation.unit
        if own and unit and own != unit:
            table.remark(f"converted the capacity from {own.symbol} to {unit.symbol}")
    if not stated:
        raise InputError(f"{table.source}: the file states no capacity; give --capacity")
    if table.by_hand and table.stated and not table.roles:
        table.remark(
            f"the capacity is {quoted(table.stated[0][1].strip())},"
            f" from the cell {quoted(table.stated[0][0])}"
        )
    return next(iter(stated))


def _description(table: Table, chosen: Chosen, roles: Roles, used: list[int], options: ReadOptions) -> str:
    """A note that shows the columns used, and the columns of numbers that are not."""

    def called(column: int) -> str:
        return quoted(table.header[column]) if table.header[column] else table.title(column)

    titles = {Role.WEIGHT: Role.CREDIT if Role.DEBIT in chosen else roles.weight.word}
    if roles.value is not None:
        titles[Role.VALUE] = roles.value.word
    uses = [f"{titles.get(role, role)} = {called(chosen[role])}" for role in Role if role in chosen]
    note = f"columns used: {', '.join(uses)}"
    used = used + [
        at
        for at, name in enumerate(table.header)
        if (name and folded(name) in folded(options.mentioned)) or mentions(name, "names.predecessors")
    ]
    if unused := [] if table.roles else columns.unused_figures(table, used):
        note += f"; numbers not used: {listed(list(map(called, unused)), 8)}"
    if roles.need is Need.AMOUNTS and Role.QUANTITY in chosen:
        note += "; if each amount already covers its quantity, as on an invoice, give --quantity none"
    return note
