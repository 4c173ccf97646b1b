"""The checks of an answer against the columns that were not used, which several jobs share.

Each looks at cells and at the answer, and so works in any language. Names only silence a check, or add one.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial

from tupik.jobs.rule_settings import RULE
from tupik.jobs.shared_settings import BY, WHERE
from tupik.model.errors import InputError
from tupik.model.notes import Phrase, Text, give
from tupik.report.caveats import Caveat
from tupik.tables import bearings, dimensions, looks
from tupik.tables.headings import headings_of, labels_above
from tupik.tables.kinds import are_dates
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import HEADING, reference_to
from tupik.tables.measures import stated_by
from tupik.tables.names import Role, words_of
from tupik.tables.references import Directory
from tupik.tables.roles import Standing
from tupik.tables.rule_text import as_entry
from tupik.tables.standing import (
    answer_in,
    has_few_states,
    is_known_to_count,
    is_plainly_ruled_out_by,
    is_ruled_out_by,
)
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import folded, mentions, phrases

LEFT_OUT = -1
"""In a link, it stands for a row that was left out."""

_NOT_ZERO = re.compile("[1-9]")
_MOST_UNREAD_SHARE = 0.34  # of the rows, in a column of links
_MOST_LINKED_ROWS = 20_000  # beyond that, a column of links is not looked for


def called(loaded: Loaded, column: int) -> str:
    """A column within a sentence."""
    name = loaded.table.header[column].strip()
    return quoted(name) if name else loaded.table.title(column)


def caveat(loaded: Loaded, column: int, condition: str, otherwise: Text) -> Caveat:
    return Caveat(loaded.table.header[column], reference_to(loaded.table, column), condition, otherwise)


def of_any_job(loaded: Loaded, items: Collection[int]) -> Iterator[Caveat]:
    """For an answer that uses these items."""
    yield from rivals(loaded, items)
    yield from rows_that_say_no(loaded, items)


def mixing(loaded: Loaded, column: int, grouped_by: Sequence[int], condition: str) -> Caveat:
    """The caveat for an answer that puts together rows which differ in a column."""
    columns = ",".join(reference_to(loaded.table, each) for each in [*grouped_by, column])
    return caveat(loaded, column, condition, "If they may not, " + give(BY.name, columns) + ".")


def two_entries(loaded: Loaded, column: int, sets: Iterable[Collection[int]]) -> str:
    """An example of what the answer puts together, for a question: "'oak' and 'pine'"."""
    for items in sets:
        entries = {
            folded(cell): cell for item in sorted(items) if (cell := loaded.rows[item][column].strip())
        }
        if len(entries) > 1:
            return " and ".join(map(quoted, list(entries.values())[:2]))
    return f"different {called(loaded, column)}"


def mixed_headings(
    loaded: Loaded, sets: Iterable[Collection[int]], grouped_by: Sequence[int], condition: str
) -> Iterator[Caveat]:
    """For an answer that puts the items of each set together."""
    headings = headings_of(loaded) if loaded.table.heeds_headings else []
    if headings and any(len({headings[item] for item in items}) > 1 for items in sets):
        columns = ",".join([*(reference_to(loaded.table, column) for column in grouped_by), HEADING])
        yield Caveat(HEADING, HEADING, condition, "If they may not, " + give(BY.name, columns) + ".")


def mixed_blanks(
    loaded: Loaded, sets: Sequence[Collection[int]], grouped_by: Sequence[int]
) -> Iterator[Caveat]:
    """Empty cells make a group, but each may stand for the entry above it."""
    for column in grouped_by:
        blanks = [[item for item in items if not loaded.rows[item][column].strip()] for items in sets]
        if any(len(items) > 1 for items in blanks):
            above = labels_above(loaded, column)
            if any(len({above[item] for item in items}) > 1 for items in blanks):
                condition = f"the rows with nothing under {called(loaded, column)} belong together"
                yield caveat(loaded, column, condition, "If they do not, fill those cells in.")._replace(
                    settled_by=None
                )


def second_limits(loaded: Loaded, can_be_a_rule: bool = False) -> Iterator[Caveat]:
    """For rows that go into a container: a volume beside their weight, or a weight beside their volume."""
    for column in bearings.unused(loaded):
        dimension = _dimension(loaded, column)
        is_second = dimension in ("mass", "volume", "length") and dimension != loaded.dimension
        takes_room = not bearings.is_called(loaded.table, column, "bearing.distance")
        if is_second and takes_room and loaded.table.has_figures(column):
            yield unlimited(loaded, column, can_be_a_rule)


def unlimited(loaded: Loaded, column: int, can_be_a_rule: bool) -> Caveat:
    """The caveat for a column of numbers on which no limit was set."""
    otherwise: Text = "It was not used, since a second limit cannot be given."
    if can_be_a_rule:
        otherwise = "If it does, " + give(RULE.name) + " for it."
    return caveat(loaded, column, f"{called(loaded, column)} needs no limit", otherwise)


def counted_in_full(loaded: Loaded, items: Collection[int]) -> Iterator[Caveat]:
    """A column of what has been paid, or when, that has not been taken off the amounts."""
    table = loaded.table
    for column in bearings.unused(loaded):
        if not bearings.is_called(table, column, "trade.paid") or bearings.is_called(
            table, column, "bearing.not_yet_paid", "trade.minor"
        ):
            continue
        if not table.has_figures(column) and not are_dates(table.sample(column)):
            continue
        if any(_NOT_ZERO.search(entry) for entry in bearings.entries_of(table, column, items)):
            condition = f"rows count in full, whatever {called(loaded, column)} says"
            otherwise = (
                "If not, add a column of what is still open, and " + give(loaded.roles.weight.setting) + "."
            )
            yield caveat(loaded, column, condition, otherwise)


def links_in(loaded: Loaded, column: int) -> list[tuple[int, int]]:
    """Each row with each other row that it names in this column; nothing if it is no column of such names."""
    table = loaded.table
    if column in loaded.shown or len(table.rows) > _MOST_LINKED_ROWS:
        return []
    directory = Directory(loaded, [column])
    pairs = []
    unread = 0
    for row, cell in enumerate(table.column(column)):
        try:
            pairs += [(row, other) for other in directory.listed(cell)]
        except InputError:  # such as a link with a lag
            if directory.was_left_out(cell.strip()):
                pairs.append((row, LEFT_OUT))
                continue
            unread += 1
            if unread > _MOST_UNREAD_SHARE * len(table.rows):
                return []
    if unread > len(pairs):
        return []
    # Small numbers name numbered rows by chance, unless some row names none. No true link is a row's own.
    may_be_chance = table.has_figures(column) and len({row for row, _ in pairs}) == len(table.rows)
    return pairs if not may_be_chance and all(row != other for row, other in pairs) else []


def _dimension(loaded: Loaded, column: int) -> str | None:
    name = loaded.table.header[column]
    if bearings.is_called(loaded.table, column, "bearing.width"):
        return "length"
    unit = stated_by(name).unit
    return dimensions.named_by(name) or (unit.dimension if unit else None)


def rivals(loaded: Loaded, items: Collection[int]) -> Iterator[Caveat]:
    """A column that could as well have played a role matters where its cells differ from the chosen one's."""
    table = loaded.table
    for column in bearings.unused(loaded):
        role = table.rivals.get(column)
        if role is None:
            continue
        chosen = loaded.chosen.get(role)
        rows = [table.rows[item] for item in items]
        if all(row[column].strip() == ("1" if chosen is None else row[chosen].strip()) for row in rows):
            continue
        duty = {Role.VALUE: loaded.roles.value, Role.WEIGHT: loaded.roles.weight}.get(role)
        word = duty.word if duty else str(role)
        advice = give(duty.setting if duty else str(role), reference_to(table, column))
        yield caveat(
            loaded, column, f"{called(loaded, column)} is not the {word}", "If it is, " + advice + "."
        )


def rows_that_say_no(loaded: Loaded, items: Collection[int], *beside: str) -> Iterator[Caveat]:
    """Several columns of ticks, or of 0 and 1, are features, but a lone one may say which rows count.

    `beside` are the vocabulary's entries for names that have no bearing on the job.
    """
    table = loaded.whole_table
    columns = [
        column
        for column in bearings.unused(loaded)
        if not bearings.is_called(table, column, "bearing.features", "bearing.required", *beside)
    ]
    flags = [
        column for column in columns if looks.holds_flags(table, column) and looks.is_unknown(table, column)
    ]
    ticked = [column for column in columns if bearings.has_only_ticks(table, column)]
    for column in columns:
        if flags == [column]:
            noes = bearings.entries_of(loaded.table, column, items) & {"0"}
        elif ticked == [column]:
            noes = {""} if any(not loaded.rows[item][column].strip() for item in items) else set()
        elif bearings.says_yes_and_no(table, column) and any(map(answer_in, set(table.sample(column)))):
            noes = {
                entry
                for entry in bearings.entries_of(loaded.table, column, items)
                if answer_in(entry) is False
            }
        else:
            continue
        if noes:  # an unknown name may mean "absent" as well as "present"
            doubt = _may_be_used(loaded, column, sorted(noes))
            reverse = " If it is the other rows that do not count, leave out their entry instead."
            yield doubt._replace(otherwise=Phrase.of(doubt.otherwise) + reverse)


def unknown_states(loaded: Loaded, items: Collection[int]) -> Iterator[Caveat]:
    """A status may rule rows out in unknown words, and known words may stand under another name."""
    table = loaded.whole_table
    standing = loaded.roles.standing
    for column in bearings.unused(loaded):
        is_doubted = _test_of_states(table, column, standing) if not table.has_figures(column) else None
        if is_doubted is None:
            continue
        doubted = list(filter(is_doubted, bearings.entries_of(loaded.table, column, items)))
        if doubted:  # one at a time, the likeliest first
            counts = Counter(map(folded, table.sample(column)))
            likeliest = min(
                sorted(doubted), key=lambda entry: (not is_ruled_out_by(entry, standing), counts[entry])
            )
            yield _may_be_used(loaded, column, [likeliest])


def _test_of_states(table: Table, column: int, standing: Standing) -> Callable[[str], bool] | None:
    """What shows that an entry of this column may rule its row out; None if nothing can."""
    name = " ".join(words_of(table.header[column]))
    if any(
        name in phrases(f"standing.{section}.unwanted") for section in standing.sections
    ):  # `Injured`: "knee"
        return None if are_dates(table.sample(column)) else lambda entry: answer_in(entry) is not False
    if bearings.is_called(table, column, "bearing.notes"):
        states = [f"standing.{section}.states" for section in standing.sections if section != "people"]
        return lambda entry: (
            any(mentions(entry, path) for path in states) and not mentions(entry, "bearing.counting")
        )
    if "people" in standing.sections and bearings.marks_a_few_rows(table, column):
        return lambda entry: not is_known_to_count(entry)
    if len(set(table.sample(column))) < 2:
        return None
    if bearings.is_called(table, column, "bearing.asked_status", "standing.any.wanted"):
        return lambda entry: not is_known_to_count(entry)
    return partial(is_plainly_ruled_out_by, standing=standing) if has_few_states(table, column) else None


def _may_be_used(loaded: Loaded, column: int, entries: list[str]) -> Caveat:
    saying = quoted(entries[0]) if entries[0] else "nothing"
    condition = f"rows that say {saying} under {called(loaded, column)} may be used"
    doubt = caveat(
        loaded, column, condition, "If they may not, " + leaving_out(loaded, column, entries) + "."
    )
    return doubt._replace(question=f"May rows that say {saying} under {called(loaded, column)} be used?")


def leaving_out(loaded: Loaded, column: int, entries: Sequence[str]) -> Phrase:
    """The advice that leaves out the rows with these entries."""
    unwanted = " or ".join(as_entry(entry) or "empty" for entry in entries)
    return give(WHERE.name, f"{as_entry(reference_to(loaded.table, column))} is not {unwanted}")
