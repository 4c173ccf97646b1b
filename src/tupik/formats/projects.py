"""Benchmark formats for schedules: PSPLIB's single-mode `.sm`, and Patterson's `.rcp`."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from tupik.formats.checks import check_cells, refusal_at
from tupik.formats.document import Document
from tupik.model.errors import refusal
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Row, Table, quoted

_LINKS = "PRECEDENCE RELATIONS:"  # a line is the work, its count of modes, its count of successors, and those
_REQUESTS = "REQUESTS/DURATIONS:"  # a line is the work, its mode, its duration, and its demands
_CAPACITIES = "RESOURCEAVAILABILITIES:"
_LEADING_NUMBERS = 3  # before the successors, and before the demands

_NOT_RENEWABLE = re.compile(r"\b[ND] +1\b")  # the title of a nonrenewable or doubly constrained resource
_WHOLE = re.compile(r"[0-9]{1,18}")


class _Work(NamedTuple):
    duration: int
    demands: list[int]
    successors: list[int]
    """Counted from 1."""


def format_of(document: Document) -> str | None:
    """PSPLIB is told by its sections. Patterson's format is bare numbers, so it is told by its name."""
    if all(title in document.text for title in (_LINKS, _REQUESTS, _CAPACITIES)):
        return "psplib"
    if document.source.lower().removesuffix(".gz").endswith(".rcp"):
        return "patterson"
    return None


def parse_psplib(document: Document) -> list[Table]:
    """The task sheet in a file of three sections: links, requests and capacities."""
    source = document.source
    check_cells(document.text, " \t\n", source)
    links = _section(document, _LINKS)
    requests = _section(document, _REQUESTS)
    capacity_lines = _section(document, _CAPACITIES)

    has_other_modes = any(link[1:2] != [1] for link in links)
    _, _, resources_text = document.text.partition(_CAPACITIES)
    if has_other_modes or _NOT_RENEWABLE.search(resources_text):
        raise refusal(source, "only works with one mode, on renewable resources, are modelled")
    if len(capacity_lines) != 1 or len(links) != len(requests):
        raise refusal(source, "the psplib format needs two lines for each work, and one line of capacities")
    (capacities,) = capacity_lines

    works = []
    for number, (link, request) in enumerate(zip(links, requests, strict=True), 1):
        is_in_order = link[0] == request[0] == number
        has_its_successors = link[2:3] == [len(link) - _LEADING_NUMBERS]
        has_its_demands = len(request) == _LEADING_NUMBERS + len(capacities)
        if not (is_in_order and has_its_successors and has_its_demands):
            raise refusal(
                source, f"the lines of work {number} have too many or too few numbers, or are out of order"
            )
        _, _, duration, *demands = request
        works.append(_Work(duration, demands, successors=link[_LEADING_NUMBERS:]))
    return [_task_sheet(works, capacities, source)]


def _section(document: Document, title: str) -> list[list[int]]:
    """The lines of numbers between a title and the next stars."""
    before, found_title, after = document.text.partition(title)
    if not found_title:
        raise refusal(document.source, f"the psplib format needs the section {title}")
    section, _, _ = after.partition("*")
    rows = []
    for number, line in enumerate(section.split("\n"), before.count("\n") + 1):
        if line.strip()[:1].isdigit():
            rows.append([_whole(word, document.source, number) for word in line.split()])
    return rows


def parse_patterson(document: Document) -> list[Table]:
    """The task sheet in a run of numbers, whose lines mean nothing.

    The counts of works and resources come first, then the capacities, and then for each work its duration,
    its demands, its count of successors, and those.
    """
    source = document.source
    check_cells(document.text, " \t\n", source)
    numbers = _numbers(document)

    def take(count: int, what: str) -> list[int]:
        taken = list(islice(numbers, count))
        if len(taken) < count:
            raise refusal(source, f"the file ends before {what}")
        return taken

    promised, resources = take(2, "the numbers of works and resources")
    capacities = take(resources, "the capacities")
    works = []
    for number in range(1, promised + 1):
        duration, *demands, successor_count = take(resources + 2, f"work {number}")
        successors = take(successor_count, f"the successors of work {number}")
        works.append(_Work(duration, demands, successors))
    if next(numbers, None) is not None:
        raise refusal(source, f"promises {promised} works, but more follows them")
    return [_task_sheet(works, capacities, source)]


def _numbers(document: Document) -> Iterator[int]:
    for number, line in enumerate(document.text.split("\n"), 1):
        for word in line.split():
            yield _whole(word, document.source, number)


def _whole(word: str, source: str, line: int) -> int:
    if not _WHOLE.fullmatch(word):
        raise refusal_at(source, line, f"{quoted(word)} is not a whole number")
    return int(word)


def _task_sheet(works: list[_Work], capacities: list[int], source: str) -> Table:
    """A table with the file's capacities. Its rows are numbered as the file numbers its works."""
    predecessors = _predecessors(works, source)
    rows: list[Row] = [
        (str(number), str(work.duration), *map(str, work.demands), ";".join(earlier))
        for number, (work, earlier) in enumerate(zip(works, predecessors, strict=True), 1)
    ]
    resources = {f"R{number}": str(capacity) for number, capacity in enumerate(capacities, 1)}
    return Table(
        source=source,
        header=["id", "duration", *resources, "predecessors"],
        rows=rows,
        lines=range(1, len(rows) + 1),
        unit="work",
        roles={Role.WEIGHT: 1},
        resources=resources,
        mark=POINT,
        by_hand=False,
    )


def _predecessors(works: list[_Work], source: str) -> list[list[str]]:
    """For each work, the ids of those that name it as a successor."""
    predecessors: list[list[str]] = [[] for _ in works]
    for number, work in enumerate(works, 1):
        for successor in work.successors:
            if not 1 <= successor <= len(works):
                raise refusal(
                    source, f"work {number} has the successor {successor}, but there are {len(works)} works"
                )
            predecessors[successor - 1].append(str(number))
    return predecessors
