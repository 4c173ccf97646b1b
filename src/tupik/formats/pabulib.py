"""Pabulib's participatory-budget elections: the sections META, PROJECTS and VOTES."""

import re
from collections import Counter
from typing import Any

from tupik.formats.benchmarks import exact
from tupik.formats.checks import check_count
from tupik.formats.document import Document
from tupik.formats.quoting import split_rows
from tupik.model.decimals import number_text
from tupik.model.errors import refusal
from tupik.model.rules import Total
from tupik.tables import layout
from tupik.tables.figures import Figures
from tupik.tables.measures import read_column
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Row, Table, quoted

_START = re.compile(r"\s*+META[; \t]*+\n\s*+[^;\n]+;", re.I)
_NUMBER = re.compile(r"-?[0-9]{1,100}(?:\.[0-9]{1,100})?")
_SECTIONS = ("META", "PROJECTS", "VOTES")

_GROUPINGS = {"category": "categories", "neighborhood": "neighborhoods"}
"""The columns whose groups may have budgets, each with the key under which META lists the groups."""


def detect(document: Document) -> bool:
    """Whether the text starts with the section META."""
    return bool(_START.match(document.text))


def parse(document: Document) -> list[Table]:
    """The projects, weighed by `cost` and valued by `score`, by the ballots' points, or by their votes."""
    sections = _sections(document)
    meta = _facts(_required(sections, "META"))
    projects = _required(sections, "PROJECTS")
    layout.square(projects, exact=False)
    _check_promise(meta, "num_projects", projects, "projects")

    has_points = "points" in sections["VOTES"].header and bool(sections["VOTES"].rows)
    if "score" not in projects.header and (has_points or "votes" not in projects.header):
        ballots = _required(sections, "VOTES")
        _check_promise(meta, "num_votes", ballots, "ballots")
        _add_tally(projects, ballots, has_points)

    value_name = "score" if "score" in projects.header else "votes"
    projects.roles = {Role.VALUE: _column(projects, value_name), Role.WEIGHT: _column(projects, "cost")}
    if "budget" in meta:
        projects.stated.append(("", meta["budget"]))
    for grouping, key_of_groups in _GROUPINGS.items():
        budgets = meta.get(f"budget_per_{grouping}")
        if budgets:
            _add_budgets(projects, grouping, _list_in(meta.get(key_of_groups, "")), _list_in(budgets))
    return [projects]


def _sections(document: Document) -> dict[str, Table]:
    """A table for each section. That of a missing section has no header."""
    tables = {name: Table(document.source, [], [], [], separator=";") for name in _SECTIONS}
    lines: dict[str, list[int]] = {name: [] for name in _SECTIONS}
    section = "META"
    for row, line in zip(*split_rows(document.text, ";", document.source), strict=True):
        content = "".join(row).strip()
        if content.upper() in tables:
            section = content.upper()
        elif content:
            tables[section].rows.append(row)
            lines[section].append(line)
    for name, table in tables.items():
        if table.rows:
            table.header = [cell.strip() for cell in table.rows.pop(0)]
            table.lines = lines[name][1:]
    return tables


def _required(sections: dict[str, Table], name: str) -> Table:
    section = sections[name]
    if not section.header:
        raise refusal(section.source, f"the section {name} is missing")
    return section


def _facts(meta: Table) -> dict[str, str]:
    """META's values by their keys. Its first line may be `key;value`, or already a fact."""
    rows: list[Row] = [meta.header, *meta.rows]
    return {row[0].strip().lower(): row[1].strip() for row in rows if len(row) > 1}


def _check_promise(meta: dict[str, str], key: str, section: Table, what: str) -> None:
    if key in meta:
        check_count(meta[key], len(section.rows), section.source, key=key, what=what)


def _column(section: Table, name: str) -> int:
    if name not in section.header:
        raise refusal(section.source, f"the column {name!r} is missing")
    return section.header.index(name)


def _list_in(cell: str) -> list[str]:
    return list(map(str.strip, cell.split(",")))


def _add_tally(projects: Table, ballots: Table, has_points: bool) -> None:
    """Add a column `votes` that counts the ballots, or a column `score` that adds up their points."""
    layout.square(ballots, exact=False)
    ids = [cell.strip() for cell in projects.column(_column(projects, "project_id"))]
    known_ids = set(ids)
    vote_column = _column(ballots, "vote")

    tally: Counter[str] = Counter()
    for ballot, vote in enumerate(ballots.column(vote_column)):
        chosen = set(map(str.strip, vote.split(","))) - {""}
        unknown = chosen - known_ids
        if unknown:
            raise ballots.error(ballot, vote_column, f"there is no project {quoted(min(unknown))}")
        tally.update(_points(ballots, ballot, vote_column) if has_points else chosen)

    projects.rows = [(*row, number_text(tally[id])) for row, id in zip(projects.rows, ids, strict=True)]
    if has_points:
        projects.header = [*projects.header, "score"]
        projects.remark("points are added up from the section VOTES")
    else:
        projects.header = [*projects.header, "votes"]
        projects.remark("votes are counted from the section VOTES")


def _points(ballots: Table, ballot: int, vote_column: int) -> dict[str, Any]:
    """The points that a ballot gives to each of its projects."""
    points_column = _column(ballots, "points")
    row = ballots.rows[ballot]
    ids = list(filter(None, _list_in(row[vote_column])))
    points = list(filter(None, _list_in(row[points_column])))
    repeats_a_project = len(set(ids)) < len(ids)
    if len(ids) != len(points) or repeats_a_project or not all(map(_NUMBER.fullmatch, points)):
        raise ballots.error(ballot, points_column, "there must be one number for each project of the ballot")
    return dict(zip(ids, map(exact, points), strict=True))


def _add_budgets(projects: Table, grouping: str, groups: list[str], budgets: list[str]) -> None:
    """Add rules that cap the cost in each group. A project of several groups counts in each of them."""
    if len(groups) != len(budgets) or not all(map(_NUMBER.fullmatch, budgets)):
        raise refusal(
            projects.source, f"budget_per_{grouping} must have one number for each {grouping} that META lists"
        )
    caps = dict(zip(groups, map(exact, budgets), strict=True))
    cost_column = _column(projects, "cost")
    group_column = _column(projects, grouping)
    costs = read_column(projects, cost_column, Figures(projects.column(cost_column)), POINT, None).numbers
    memberships = [caps.keys() & _list_in(cell) for cell in projects.column(group_column)]

    if any(len(membership) > 1 for membership in memberships):
        # The groups overlap, so each needs a rule to itself.
        for group, cap in caps.items():
            pairs = zip(costs, memberships, strict=True)
            costs_in_group = [cost if group in membership else 0 for cost, membership in pairs]
            projects.rules.append((f"cost in {grouping} {group}", Total(costs_in_group, at_most=cap)))
    elif memberships:
        labels = [min(membership, default="") for membership in memberships]
        caps_in_use = {group: cap for group, cap in caps.items() if group in labels}
        projects.rules.append((f"cost per {grouping}", Total(costs, by=labels, at_most=caps_in_use)))
    projects.remark(f"the budget of each {grouping} is applied")
