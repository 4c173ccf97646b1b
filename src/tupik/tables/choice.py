"""The state of a choice of columns, and the steps and refusals that every job shares."""

from collections.abc import Collection, Iterable

from tupik.model.errors import InputError
from tupik.model.notes import give, setting
from tupik.tables import looks
from tupik.tables.arithmetic import Arithmetic
from tupik.tables.lookup import UnclearColumnError, column_list, unclear
from tupik.tables.names import Chosen, Role
from tupik.tables.roles import Duty
from tupik.tables.table import Table


class Choice:
    """The columns that have a role so far, and those that may have none."""

    def __init__(self, table: Table, asked: Chosen, ignored: Collection[int]) -> None:
        self.table = table
        self.arithmetic = Arithmetic(table)
        self.chosen = dict(asked)
        self.settled = {*asked, *table.roles}
        """The roles that the caller or the format fills, which so have no rivals."""
        self.ignored = ignored
        self.passed_over = set(ignored)
        """The columns that are out of the running for every role of numbers."""
        self.is_size_of_one = False
        """Whether arithmetic has shown that the weights are for one copy, whatever their name."""

    @property
    def taken(self) -> set[int]:
        """The columns that are not to be chosen."""
        return {*self.chosen.values(), *self.passed_over}

    def candidates(self) -> list[int]:
        """The free columns that may be measures."""
        return looks.candidates(self.table, self.taken)

    def free_figures(self) -> list[int]:
        """The free columns of numbers, whatever their names."""
        taken = self.taken
        return [column for column in self.arithmetic.columns if column not in taken]

    def explain(self, columns: Iterable[int]) -> None:
        """These columns get no role, and have no further bearing."""
        explained = set(columns)
        self.passed_over |= explained
        self.table.accounted |= explained

    def add_rivals(self, role: Role, columns: Iterable[int]) -> None:
        """These columns could as well have had the role, unless the caller has said which has it."""
        if role in self.settled:
            return
        for column in columns:
            if role in self.chosen and self.arithmetic.are_equal(column, self.chosen[role]):
                self.table.accounted.add(column)
            else:
                self.table.rivals.setdefault(column, role)

    def by_name(self, role: Role, duty: Duty, named_as: Collection[Role], rank: int) -> None:
        """Give `role` to the free column, if any, whose name means one of `named_as` at this rank."""
        if role in self.chosen:
            return
        named = looks.named(self.table, self.taken, named_as, rank)
        if role is Role.VALUE and Role.AMOUNT in named_as:  # hours are no value, though they be `due`
            named = [column for column in named if not looks.is_physical(self.table, column)]
        if len(named) > 1:  # the refusal offers those of lesser names too
            named = sorted({*named, *looks.named_at_all(self.table, self.taken, named_as)})
        if named:
            self.chosen[role] = self.the_only(named, duty)

    def the_only(self, fitting: list[int], duty: Duty) -> int:
        """The one column that fits a duty. Several are refused, and so is none."""
        if len(fitting) > 1:
            raise unclear(self.table, fitting, duty.word, give(duty.setting))
        if not fitting:
            raise self.cannot_tell([duty], is_unclear=False)
        return fitting[0]

    def cannot_tell(self, duties: list[Duty], *, is_unclear: bool) -> InputError:
        """The refusal for duties that no column is named for."""
        words = " and which the ".join(duty.word for duty in duties)
        advice = give(duties[0].setting)
        for duty in duties[1:]:
            advice += " and " + setting(duty.setting)
        advice += f", by name or number; {column_list(self.table)}"
        error = self.table.file_error(f"cannot tell which column is the {words}; " + advice)
        return UnclearColumnError(error.note) if is_unclear else error
