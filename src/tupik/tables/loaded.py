"""An instance together with the table that it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import localcontext
from typing import Any

from tupik.model.decimals import EXACT
from tupik.model.errors import InputError
from tupik.model.instance import Instance
from tupik.model.notes import Note, setting
from tupik.tables import dimensions, marks
from tupik.tables.figures import Exact, Figures
from tupik.tables.measures import Measure, read_column
from tupik.tables.names import Chosen, Role
from tupik.tables.notation import Notation
from tupik.tables.roles import Roles
from tupik.tables.table import Row, Table


@dataclass(frozen=True, repr=False)
class Loaded:
    """What a job needs to explain an answer in the sheet's own terms, and to write its rows back."""

    instance: Instance
    table: Table
    """It has a row of original cells for each item."""
    path: str
    chosen: Chosen
    shown: list[int]
    """The columns that identify a row."""
    values: Measure
    """The same as the weights, where no column holds values."""
    weights: Measure
    roles: Roles
    has_capacity: bool
    """Whether the instance's capacity was given or stated. If not, it is 0."""
    notations: dict[int, Notation] = field(default_factory=dict)
    """How the numbers of rules are written, by position, where that is not as the weights are."""
    taken_from: Table | None = None
    """The table with all the rows, if this has only some."""

    @property
    def whole_table(self) -> Table:
        """What a column is like is judged from this, since a few rows may not show it."""
        return self.taken_from or self.table

    @property
    def notes(self) -> list[Note]:
        """What the user should be told of how the file was read."""
        return self.table.notes

    @property
    def rows(self) -> Sequence[Row]:
        return self.table.rows

    def only(self, items: Sequence[int]) -> "Loaded":
        """The same sheet with just these items, and no rules. It adds to the same notes."""

        def kept(entries: Sequence[Any]) -> list[Any]:
            return list(map(entries.__getitem__, items))

        weights = replace(self.weights, numbers=kept(self.weights.numbers))
        values = weights
        if self.values is not self.weights:
            values = replace(self.values, numbers=kept(self.values.numbers))
        instance = self.instance
        instance = replace(
            instance,
            values=values.numbers,
            weights=weights.numbers,
            quantities=None if instance.quantities is None else kept(instance.quantities),
            labels=None if instance.labels is None else kept(instance.labels),
            rules=(),
        )
        table = replace(self.table, rows=kept(self.table.rows), lines=kept(self.table.lines), rules=[])
        return replace(
            self, instance=instance, table=table, values=values, weights=weights, taken_from=self.whole_table
        )

    def number(self, text: str, setting_name: str) -> Exact:
        """The number in a setting such as the target, read as the weights were."""
        with localcontext(EXACT):
            return self.weights.read(text, setting(setting_name))

    def tolerance(self, text: str, setting_name: str) -> Exact:
        """Such a number, which may not be negative."""
        number = self.number(text, setting_name)
        if number < 0:
            raise InputError(setting(setting_name) + f" must be zero or more, not {text}")
        return number

    def word(self, role: Role) -> str:
        """What reports call the values or the weights.

        That is the job's own word, unless the column plainly measures something else: kilograms are no cost.
        """
        if role is Role.VALUE and self.roles.value is not None:
            name = self.table.header[self.chosen[role]] if role in self.chosen else ""
            return dimensions.word_for(self.roles.value, name, self.values.notation.affixes.dimension)
        name = self.table.header[self.chosen[Role.WEIGHT]]
        named = "data" if self.table.holds_sizes else dimensions.named_by(name)
        return dimensions.word_for(self.roles.weight, name, self.weights.notation.affixes.dimension, named)

    @property
    def dimension(self) -> str | None:
        """What the weights measure, if their unit, currency or name says."""
        if self.table.holds_sizes:
            return "data"
        return self.weights.notation.affixes.dimension or dimensions.named_by(
            self.table.header[self.chosen[Role.WEIGHT]]
        )

    def title(self, role: Role) -> str:
        """The same word at the head of a column."""
        word = self.word(role)
        return word[:1].upper() + word[1:]

    def refuse_negative(self, column: int, measure: Measure) -> None:
        """Raise an error at the first negative number of a column."""
        if min(measure.numbers, default=0) < 0:
            row = next(row for row, number in enumerate(measure.numbers) if number < 0)
            raise self.table.error(row, column, "the number must be zero or more")

    def measure(self, column: int, blank: str | None = None) -> Measure:
        """Any column as numbers. An empty cell is an error, unless `blank` stands in for it."""
        if column == self.chosen.get(Role.WEIGHT):
            return self.weights
        if column == self.chosen.get(Role.VALUE):
            return self.values

        cells = self.table.column(column)
        if blank is not None:
            cells = [cell if cell.strip() else blank for cell in cells]
        figures = Figures(cells)
        with localcontext(EXACT):
            mark = self.weights.mark or marks.decide(self.table, {column: figures})
            return read_column(self.table, column, figures, mark, None)
