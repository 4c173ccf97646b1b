"""An answer as rows of the user's own sheet, with further columns, for a file."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from tupik.formats.summary import Summary
from tupik.model.decimals import number_text
from tupik.model.instance import Number
from tupik.tables.cells import Typed
from tupik.tables.loaded import Loaded


class Writable(Protocol):
    """An answer for a file."""

    def write(self, path: str | os.PathLike[str], loaded: Loaded, summary: Summary = ()) -> None: ...


class Output(NamedTuple):
    """Each row is an item of the sheet, and a number or text for each of the `titles`. It is written once."""

    titles: Sequence[str]
    rows: Iterable[tuple[int, Sequence[Number | str]]]

    def write(self, path: str | os.PathLike[str], loaded: Loaded, summary: Summary = ()) -> None:
        """A workbook gets a sheet for the summary. Other files hold rows alone."""
        from tupik.formats.write import write_extended  # which most runs have no use for

        rows = ((item, list(map(_cell, added))) for item, added in self.rows)
        write_extended(path, loaded, self.titles, rows, summary)


def _cell(added: Number | str) -> str:
    return added if isinstance(added, str) else Typed(number_text(added))


def chosen_rows(loaded: Loaded, copies: Mapping[int, int]) -> Output:
    """The items of one choice, with the copies taken if the sheet has quantities."""
    if loaded.instance.quantities is None:
        return Output([], ((item, []) for item in copies))
    return Output(["taken"], ((item, [count]) for item, count in copies.items()))


def grouped_rows(loaded: Loaded, title: str, groups: Iterable[Mapping[int, int]]) -> Output:
    """The same for several groups, which are numbered in a column `title`."""
    rows = (
        (item, [number, *taken])
        for number, group in enumerate(groups, start=1)
        for item, taken in chosen_rows(loaded, group).rows
    )
    return Output([title, *chosen_rows(loaded, {}).titles], rows)
