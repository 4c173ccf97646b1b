"""From a table of text to an instance: roles first, then the rows that are items, and only then numbers."""

from dataclasses import replace
from fractions import Fraction

from tupik.model.decimals import simplest
from tupik.model.errors import InputError
from tupik.model.instance import Instance
from tupik.model.notes import Note, NoteKind, Phrase, give, setting
from tupik.tables import capacities, columns, invoices, labels, looks, lookup, quantities, signs
from tupik.tables.loaded import Loaded
from tupik.tables.measures import Measure
from tupik.tables.names import Chosen, Role
from tupik.tables.options import ReadOptions
from tupik.tables.reader import Reader
from tupik.tables.roles import Need, Roles
from tupik.tables.table import Table, listed, only_line, quoted
from tupik.tables.vocabulary import folded, mentions

_OF_COST = "of-cost"
_AS_IS = "as-is"
_MOST_UNUSED_LISTED = 8


def interpret(table: Table, path: str, name: str, options: ReadOptions, roles: Roles) -> Loaded:
    """The instance in `table`, called `name` unless it has a name of its own."""
    if not table.header:  # an empty list of items in JSON
        table.header = ["value", "weight"]
        table.roles = {Role.VALUE: 0, Role.WEIGHT: 1}
    notes_on_layout = len(table.notes)

    is_nameless = options.name == "none" and not lookup.is_column(table, "none")
    if is_nameless:
        options = replace(options, name=None)
    ignored = lookup.find_ignored(table, options.ignored)
    chosen, ledger = columns.decide(table, options, roles, ignored)
    kept_lines = options.keep_rows or ()
    invoices.leave_out_lines(table, ledger, chosen[Role.WEIGHT], kept_lines)
    reader = Reader(table, chosen, options, roles.weight.dimension, ignored)
    used = [column for role, column in chosen.items() if role is not Role.NAME]
    used += reader.unit_columns.values()
    used += ignored

    # The names help to find headings and totals. Without those, other columns may name the items better.
    measures = reader.read(labels.choose(table, used, options.name, roles.marks).names)
    if ledger.is_open:
        measures = invoices.without_settled(table, measures, chosen[Role.WEIGHT], kept_lines)
    names, shown = ([], []) if is_nameless else labels.choose(table, used, options.name, roles.marks)

    weights = measures[Role.WEIGHT]
    if roles.need is Need.AMOUNTS:
        weights = signs.signed_amounts(table, chosen, measures, used, options.sign)
    values = weights
    if Role.VALUE in measures:
        values = _worth(table, chosen, measures[Role.VALUE], weights, options.percent)
    capacity = capacities.capacity_of(table, chosen, weights, roles.capacity, options.capacity)
    copies = None
    if Role.QUANTITY in chosen:
        copies = quantities.counts_in(table, chosen[Role.QUANTITY], measures[Role.QUANTITY])
    if names:
        chosen[Role.NAME] = names[0]
    table.accounted |= {*reader.unit_columns.values(), *ignored}
    _tidy_leftovers(table, {*chosen.values(), *names})

    instance = Instance(
        name=table.name or name,
        values=values.numbers,
        weights=weights.numbers,
        capacity=0 if capacity is None else capacity,
        quantities=copies,
        labels=labels.labels_of(table, names),
        rules=tuple(rule for _, rule in table.rules),
    )
    loaded = Loaded(
        instance=instance,
        table=table,
        path=path,
        chosen=chosen,
        shown=shown,
        values=values,
        weights=weights,
        roles=roles,
        has_capacity=capacity is not None,
    )

    if not table.roles or table.separator:  # a benchmark format of bare numbers has no columns to speak of
        table.notes.insert(notes_on_layout, _columns_note(loaded, [*used, *shown], options.mentioned))
    table.notes += table.omission_notes()
    _note_hidden_rows(table)
    return loaded


def _tidy_leftovers(table: Table, with_roles: set[int]) -> None:
    """Leave each column in one state: it has a role, or is a rival, or is accounted for, or none of these."""
    table.rivals = {column: role for column, role in table.rivals.items() if column not in with_roles}
    table.accounted -= {*with_roles, *table.rivals}


def _worth(table: Table, chosen: Chosen, values: Measure, weights: Measure, percent: str | None) -> Measure:
    """The values. Percentages add up as they stand, or are shares of the cost: only the user knows."""
    if percent not in (None, _OF_COST, _AS_IS):
        raise InputError(setting("percent") + f" must be {_OF_COST} or {_AS_IS}, not {quoted(str(percent))}")
    unit = values.notation.unit
    percent_unit = unit if unit and unit.dimension == "percent" else None
    is_in_doubt = percent is None and percent_unit is not None and bool(table.rows)
    if percent != _OF_COST and not is_in_doubt:
        return values

    size = percent_unit.size if percent_unit else Fraction(1, 100)
    shares = [
        simplest(Fraction(rate) * size * Fraction(cost))
        for rate, cost in zip(values.numbers, weights.numbers, strict=True)
    ]
    if is_in_doubt:
        raise _percentages_in_doubt(table, chosen, weights.notation.figure(shares[0]))
    return replace(weights, numbers=shares)


def _percentages_in_doubt(table: Table, chosen: Chosen, first_share: str) -> InputError:
    """The refusal that puts both readings of the first row to the user."""
    rate = quoted(table.rows[0][chosen[Role.VALUE]].strip())
    cost = quoted(table.rows[0][chosen[Role.WEIGHT]].strip())
    example = f"{rate} is a share of the cost {cost}, and so worth {first_share}"
    of_cost = give("percent", _OF_COST) + f" if {example}"
    as_is = setting("percent", _AS_IS) + " to add them up as they stand"
    return table.error(0, chosen[Role.VALUE], "the values are percentages; " + of_cost + ", or " + as_is)


def _columns_note(loaded: Loaded, used: list[int], mentioned: str) -> Note:
    """A note that shows the columns used, and the columns of numbers that are not."""
    table = loaded.table
    chosen = loaded.chosen

    def called(column: int) -> str:
        return quoted(table.header[column]) if table.header[column] else table.title(column)

    words = {role: loaded.word(role) for role in (Role.VALUE, Role.WEIGHT)}
    if Role.DEBIT in chosen:
        words[Role.WEIGHT] = Role.CREDIT
    uses = [f"{words.get(role, role)} = {called(chosen[role])}" for role in Role if role in chosen]
    text = Phrase.of(f"columns used: {', '.join(uses)}")

    if not table.roles:
        unused = looks.unused_figures(table, used + _used_by_the_job(table, mentioned))
        if unused:
            text += f"; numbers not used: {listed(list(map(called, unused)), _MOST_UNUSED_LISTED)}"
    if loaded.roles.need is Need.AMOUNTS and Role.QUANTITY in chosen:
        text += "; if each amount already covers its quantity, as on an invoice, " + give("quantity", "none")
    return Note(text, NoteKind.COLUMNS)


def _used_by_the_job(table: Table, mentioned: str) -> list[int]:
    """The columns that the job's other settings name, and those of predecessors."""
    settings = folded(mentioned)
    return [
        column
        for column, name in enumerate(table.header)
        if (name and folded(name) in settings) or mentions(name, "names.predecessors")
    ]


def _note_hidden_rows(table: Table) -> None:
    if not table.hidden:
        return
    hidden = sorted(table.hidden.intersection(table.lines))
    if hidden:
        fact = f"hidden or filtered rows are read too: {table.numbered(hidden)}"
        table.remark(f"{fact}; " + setting("skip-row") + " leaves one out", line=only_line(hidden))
