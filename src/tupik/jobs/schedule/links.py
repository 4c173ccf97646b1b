"""The links in a task sheet: which columns hold them, and which rows and lags a cell names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from tupik.jobs.schedule import columns
from tupik.jobs.schedule.description import PREDECESSORS
from tupik.jobs.schedule.working_time import Term, terms_in
from tupik.model.errors import refusal
from tupik.model.notes import give, setting
from tupik.tables import lookup
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role, role_of
from tupik.tables.references import Directory
from tupik.tables.table import Row, Table
from tupik.tables.vocabulary import folded, mentions, phrase, section, spellings

_NOTHING = {"", "-", "–", "—", "none", "n/a", "na"}
_SEPARATORS = re.compile(r"[;|\n]"), re.compile(","), re.compile(r"\s+")  # the surest first
_ENCLOSED = re.compile(r"""\[([^\[\]]*)\]|'([^']*)'|"([^"]*)\"""")
_WHOLE_WITH_A_POINT = re.compile(r"(?<=[0-9])\.0+$")
_LONGEST_LINK = 300

# GanttProject writes `3-SS=P2D`, and the others `3SS+2 days`.
_GANTT_PROJECT = re.compile(r"(\S+?)-(FS|SS|FF|SF)(?:[=>]P(-?)([0-9]+D))?")
_LAG = re.compile(r"(.*\S) ?([-+]) ?([0-9.][^-+;]*)")


class LinkColumn(NamedTuple):
    column: int
    lists_successors: bool


class Mention(NamedTuple):
    """One entry of a cell of links."""

    name: str
    kind: str = "FS"
    sign: int = 1
    lag: Sequence[Term] = ()
    is_share: bool = False
    """Whether the lag is a percentage of the predecessor's duration."""


def link_columns(table: Table, wanted: str | None) -> list[LinkColumn]:
    """The column that was asked for, or those that are so named."""
    if wanted == "none":
        return []
    if wanted is not None:
        column = lookup.find(table, wanted, setting(PREDECESSORS.name))
        return [LinkColumn(column, _lists_successors(table.header[column]))]

    others = [each for entry in ("earliest", "lags", "link_kinds") for each in columns.called(table, entry)]
    named = {*columns.mentioning(table, "names.predecessors"), *columns.mentioning(table, "plan.successors")}
    found = [
        LinkColumn(column, _lists_successors(table.header[column]))
        for column in sorted(named - {*others, *table.accounted})
    ]
    earlier = [column for column, lists_successors in found if not lists_successors]
    # "Before" may as well list the works that come before as those that this one comes before.
    unclear = [
        column
        for column in columns.mentioning(table, "names.other_links")
        if column not in {*named, *others, *table.accounted}
    ]
    if len({columns.plain_name(table.header[column]) for column in earlier}) > 1 and not all(
        map(_is_of_issues(table), earlier)
    ):
        unclear = earlier
    elif found:
        return found
    if unclear:
        titles = " and ".join(map(table.title, unclear))
        advice = give(PREDECESSORS.name) + ", or " + give(PREDECESSORS.name, "none")
        raise refusal(table.source, f"cannot tell the predecessors from {titles}; " + advice)
    return []


def _lists_successors(name: str) -> bool:
    name = columns.spaced(name)
    return mentions(name, "plan.successors") and not mentions(name, "plan.inward")


def _is_of_issues(table: Table) -> Callable[[int], bool]:
    return lambda column: mentions(table.header[column], "plan.issue_links")


class RowNames:
    """Finds the rows that one column of links names. `rows` has the sheet's own, and then those left out.

    The names are taken from the one column, or numbering, that knows the most of them.
    """

    def __init__(
        self, loaded: Loaded, rows: list[Row], lines: list[int], column: int, links: list[int]
    ) -> None:
        self._loaded = loaded
        self._directory = Directory(loaded, links)
        self._may_be_elsewhere = _is_of_issues(loaded.table)(column)
        self.unknown: list[str] = []
        """Issues that were named, but are not in the export."""
        own = len(loaded.rows)
        schemes = [_rows_by_name(names, own) for names in _namings(loaded, rows, lines, column, links)]
        self._schemes = schemes
        cells = list(dict.fromkeys(row[column] for row in rows[:own]))
        names = {mention.name for cell in cells for mention in self._mentions(cell)}
        self._schemes = sorted(
            schemes, key=lambda scheme: -sum(len(scheme.get(_key(name), ())) == 1 for name in names)
        )

    def listed(self, cell: str) -> Iterator[tuple[int, Mention]]:
        for mention in self._mentions(cell):
            rows = self._rows(mention.name)
            if len(rows) == 1:
                yield rows[0], mention
            elif not rows and self._may_be_elsewhere:
                self.unknown.append(mention.name)
            else:
                yield (
                    self._directory.row(mention.name),
                    mention,
                )  # which knows `row 7`, or else says what is wrong

    def _rows(self, name: str) -> list[int]:
        for scheme in self._schemes:
            rows = scheme.get(name.strip()) or scheme.get(_key(name))
            if rows:
                return rows
        return []

    def _knows(self, name: str) -> bool:
        return bool(self._rows(name)) or self._directory.knows(name)

    def _mentions(self, cell: str, depth: int = 0) -> Iterator[Mention]:
        """A cell is parted at semicolons, then commas, then spaces, until the parts are links."""
        text = cell.strip()
        mention = self._mention(text)
        enclosed = _ENCLOSED.fullmatch(text)
        if mention is not None:
            yield mention
        elif enclosed:
            yield from self._mentions(text[1:-1], 0 if text[0] == "[" else depth)
        elif text.lower() not in _NOTHING and not (text == "0" and depth == 0):
            parts = _SEPARATORS[depth].split(text)
            if depth + 1 < len(_SEPARATORS):
                for part in parts:
                    yield from self._mentions(part, depth + 1)
            elif all(mentions := list(map(self._mention, parts))):
                yield from filter(None, mentions)
            else:  # it is one name of several words, which an error should quote whole
                yield Mention(text)

    def _mention(self, text: str) -> Mention | None:
        if self._knows(text):
            return Mention(text)
        if len(text) > _LONGEST_LINK:
            return None
        if (link := _GANTT_PROJECT.fullmatch(text)) and self._knows(link[1]):
            return Mention(link[1], link[2], -1 if link[3] else 1, terms_in(link[4] or "") or ())
        mention = Mention(text)
        if lag := _LAG.fullmatch(text):
            span = lag[3].strip().removesuffix("?")
            terms = terms_in(span.removesuffix("%"))
            # In `1FS+2,3` the comma parts two links.
            if terms is None or ("," in span and terms[-1].unit is None and not span.endswith("%")):
                return None
            mention = Mention(lag[1], "FS", -1 if lag[2] == "-" else 1, terms, is_share=span.endswith("%"))
            if self._knows(mention.name):
                # `1-3` may as well be a range of rows.
                return None if lag[2] == "-" and terms[-1].unit is None and not mention.is_share else mention
        name, kind = mention.name[:-2].strip(), _kinds().get(mention.name[-2:].upper())
        return mention._replace(name=name, kind=kind) if kind and self._knows(name) else None


def _key(name: str) -> str:
    """A program may have written the id 1 as 1.0."""
    return _WHOLE_WITH_A_POINT.sub("", folded(name))


def _rows_by_name(names: Sequence[str], own: int) -> dict[str, list[int]]:
    """As they are spelled, and loosely. A row that was left out counts only where none of the others does."""
    rows: dict[str, list[int]] = defaultdict(list)
    for spell in str.strip, _key:
        found: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(map(spell, names)):
            if name and (row < own or not found[name] or found[name][0] >= own):
                found[name].append(row)
        rows = found | rows
    return {name: some for name, some in rows.items() if some}


def _namings(
    loaded: Loaded, rows: list[Row], lines: list[int], column: int, links: list[int]
) -> Iterator[list[str]]:
    """Each way to name the rows, the likeliest first."""
    table = loaded.table
    header = table.header
    ids = [each for each in table.columns if role_of(header[each]) is Role.ID]
    hinted = []
    for entry in "plan.unique_ids", "plan.codes":
        named = columns.mentioning(table, entry)
        hinted += named if column in named else []
        ids = [each for each in ids if each not in named] + named
    ids = sorted(
        dict.fromkeys([*columns.called(table, "ids"), *ids]),
        key=lambda each: each in columns.mentioning(table, "plan.codes"),
    )
    names = [each for each in table.columns if role_of(header[each]) is Role.NAME]
    is_first_free = loaded.chosen[Role.WEIGHT] != 0 and len(set(table.column(0))) == len(table.rows)
    candidates = [*hinted, *ids, *loaded.shown, *names, *([0] if is_first_free else [])]
    for each in dict.fromkeys(candidates):
        if each not in links:
            yield [row[each] for row in rows]
    if loaded.instance.labels:
        yield [*loaded.instance.labels, *[""] * (len(rows) - len(table.rows))]
    if not any(
        table.has_figures(each)
        for each in ids
        if each not in [*links, *columns.mentioning(table, "plan.codes")]
    ):
        yield _row_numbers(loaded.whole_table, lines)


def _row_numbers(table: Table, lines: list[int]) -> list[str]:
    """From 1, as a planner shows them: the rows that are empty, or were left out, count too."""
    every = sorted({*table.lines, *table.omitted})
    numbers = {every[0]: 1}
    for above, line in pairwise(every):
        numbers[line] = numbers[above] + (line - above if line in table.breaks else 1)
    return [str(numbers[line]) for line in lines]


def kind_in(cell: str) -> str | None:
    """The kind of link that a cell names, as `SS` or `Start-to-start` does."""
    words = phrase(cell).split()
    if len(words) == 3 and words[1] == "to":
        return _kinds().get((words[0][0] + words[2][0]).upper())
    return _kinds().get(cell.strip().upper())


@cache
def _kinds() -> dict[str, str]:
    return {spelling: kind for kind, entry in section("plan.kinds").items() for spelling in spellings(entry)}
