"""Benchmark formats for schedules: PSPLIB's single-mode `.sm`, and Patterson's `.rcp`."""

import re
from collections.abc import Iterator
from itertools import islice

from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Table, quoted

FORMATS = "psplib", "patterson"

Work = tuple[list[int], list[int]]
"""A duration with the demands after it, and the successors, counted from 1."""

_SECTIONS = "PRECEDENCE RELATIONS:", "REQUESTS/DURATIONS:", "RESOURCEAVAILABILITIES:"
_WHOLE = re.compile(r"[0-9]{1,18}")


def detect(text: str, file: str) -> str | None:
    if all(section in text for section in _SECTIONS):
        return "psplib"
    return "patterson" if file.lower().removesuffix(".gz").endswith(".rcp") else None


def parse(text: str, file: str, format: str) -> list[Table]:
    """A task sheet with the file's capacities. Its rows are numbered as the file numbers its works."""
    limits.check(text.count(" ") + text.count("\t") + text.count("\n"), limits.MAX_CELLS, "cells", file)
    works, capacities = (_psplib if format == "psplib" else _patterson)(text, file)
    earlier: list[list[str]] = [[] for _ in works]
    for number, (_, successors) in enumerate(works, 1):
        for successor in successors:
            if not 1 <= successor <= len(works):
                raise InputError(
                    f"{file}: work {number} has the successor {successor}, but there are {len(works)} works"
                )
            earlier[successor - 1].append(str(number))
    resources = {f"R{place}": str(capacity) for place, capacity in enumerate(capacities, 1)}
    rows = [
        (str(number), *map(str, figures), ";".join(own))
        for number, ((figures, _), own) in enumerate(zip(works, earlier, strict=True), 1)
    ]
    table = Table(
        file,
        ["id", "duration", *resources, "predecessors"],
        list(rows),
        range(1, len(rows) + 1),
        "work",
        mark=POINT,
        by_hand=False,
    )
    table.roles, table.resources = {Role.WEIGHT: 1}, resources
    return [table]


def _psplib(text: str, file: str) -> tuple[list[Work], list[int]]:
    links, requests, available = (list(_section(text, title, file)) for title in _SECTIONS)
    if any(row[1:2] != [1] for row in links) or re.search(r"\b[ND] +1\b", text.partition(_SECTIONS[2])[2]):
        raise InputError(f"{file}: only works with one mode, on renewable resources, are modelled")
    if len(available) != 1 or len(links) != len(requests):
        raise InputError(
            f"{file}: the psplib format needs two lines for each work, and one line of capacities"
        )
    for number, (link, request) in enumerate(zip(links, requests, strict=True), 1):
        if (
            {link[0], request[0]} != {number}
            or link[2:3] != [len(link) - 3]
            or len(request) != len(available[0]) + 3
        ):
            raise InputError(
                f"{file}: the lines of work {number} have too many or too few numbers, or are out of order"
            )
    return [(request[2:], link[3:]) for link, request in zip(links, requests, strict=True)], available[0]


def _section(text: str, title: str, file: str) -> Iterator[list[int]]:
    before, found, after = text.partition(title)
    if not found:
        raise InputError(f"{file}: the psplib format needs the section {title}")
    for line, own in enumerate(after.partition("*")[0].split("\n"), before.count("\n") + 1):
        if own.strip()[:1].isdigit():
            yield [_whole(word, file, line) for word in own.split()]


def _patterson(text: str, file: str) -> tuple[list[Work], list[int]]:
    numbers = (
        _whole(word, file, line) for line, own in enumerate(text.split("\n"), 1) for word in own.split()
    )

    def take(count: int, what: str) -> list[int]:
        if len(found := list(islice(numbers, count))) < count:
            raise InputError(f"{file}: the file ends before {what}")
        return found

    count, resources = take(2, "the numbers of works and resources")
    capacities, works = take(resources, "the capacities"), []
    for number in range(1, count + 1):
        *figures, successors = take(resources + 2, f"work {number}")
        works.append((figures, take(successors, f"the successors of work {number}")))
    if next(numbers, None) is not None:
        raise InputError(f"{file}: promises {count} works, but more follows them")
    return works, capacities


def _whole(word: str, file: str, line: int) -> int:
    if not _WHOLE.fullmatch(word):
        raise InputError(f"{file}, line {line}: {quoted(word)} is not a whole number")
    return int(word)
