"""Pabulib's participatory-budget elections: the sections META, PROJECTS and VOTES."""

import re
from collections import Counter
from decimal import Decimal
from typing import Any

from tupik.formats.quoting import split_rows
from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.model.rules import Total
from tupik.tables import layout
from tupik.tables.figures import Figures
from tupik.tables.measures import read_column
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Row, Table, check_count, quoted

_START = re.compile(r"\s*+META[; \t]*+\n\s*+[^;\n]+;", re.I)
_POINTS = re.compile(r"-?[0-9]{1,100}(?:\.[0-9]{1,100})?")
_SECTIONS = ("META", "PROJECTS", "VOTES")


def detect(text: str) -> bool:
    """Whether `text` starts with the section META."""
    return bool(_START.match(text))


def parse(text: str, file: str) -> list[Table]:
    """The projects, weighed by `cost` and valued by `score`, by the ballots' points, or by their votes."""
    sections = _sections(text, file)
    facts = _section(sections, "META")  # whose first line may be `key;value`, or a fact
    meta = {row[0].strip().lower(): row[1].strip() for row in (facts.header, *facts.rows) if row[1:]}
    projects = _section(sections, "PROJECTS")
    layout.square(projects, exact=False)
    if "num_projects" in meta:
        check_count(meta["num_projects"], len(projects.rows), f"{file}, num_projects", "projects")
    scored = "points" in sections["VOTES"].header and bool(sections["VOTES"].rows)
    if "score" not in projects.header and (scored or "votes" not in projects.header):
        ballots = _section(sections, "VOTES")
        if "num_votes" in meta:
            check_count(meta["num_votes"], len(ballots.rows), f"{file}, num_votes", "ballots")
        _add_votes(projects, ballots, scored)
    value = _column(projects, "score" if "score" in projects.header else "votes")
    projects.roles = {Role.VALUE: value, Role.WEIGHT: _column(projects, "cost")}
    projects.stated += [("", meta["budget"])] if "budget" in meta else []
    for plural, name in ("categories", "category"), ("neighborhoods", "neighborhood"):
        if meta.get(f"budget_per_{name}"):
            _add_budgets(
                projects, name, meta.get(plural, "").split(","), meta[f"budget_per_{name}"].split(",")
            )
    return [projects]


def _add_budgets(projects: Table, name: str, groups: list[str], budgets: list[str]) -> None:
    """A rule that caps the cost in each group. A project of several groups counts in each of them."""
    if len(groups) != len(budgets) or not all(_POINTS.fullmatch(budget.strip()) for budget in budgets):
        raise InputError(
            f"{projects.source}: budget_per_{name} must have one number for each {name} that META lists"
        )
    caps = {group.strip(): _exact(budget.strip()) for group, budget in zip(groups, budgets, strict=True)}
    cost, column = _column(projects, "cost"), _column(projects, name)
    costs = read_column(projects, cost, Figures(projects.column(cost)), POINT, None).numbers
    own = [set(map(str.strip, cell.split(","))) & caps.keys() for cell in projects.column(column)]
    if max(map(len, own), default=0) > 1:
        for group, cap in caps.items():
            amounts = [amount if group in some else 0 for amount, some in zip(costs, own, strict=True)]
            projects.rules.append((f"cost in {name} {group}", Total(amounts, at_most=cap)))
    elif labels := [min(some, default="") for some in own]:
        present = {group: cap for group, cap in caps.items() if group in labels}
        projects.rules.append((f"cost per {name}", Total(costs, by=labels, at_most=present)))
    projects.remark(f"the budget of each {name} is applied")


def _exact(number: str) -> int | Decimal:
    return Decimal(number) if "." in number else int(number)


def _sections(text: str, file: str) -> dict[str, Table]:
    found: dict[str, tuple[list[Row], list[int]]] = {name: ([], []) for name in _SECTIONS}
    rows, lines = found["META"]
    for row, line in zip(*split_rows(text, ";", file), strict=True):
        content = "".join(row).strip()
        if content.upper() in found:
            rows, lines = found[content.upper()]
        elif content:
            rows.append(row)
            lines.append(line)
    return {
        name: Table(
            file, [cell.strip() for cell in rows[0]] if rows else [], rows[1:], lines[1:], separator=";"
        )
        for name, (rows, lines) in found.items()
    }


def _section(sections: dict[str, Table], name: str) -> Table:
    if not sections[name].header:
        raise InputError(f"{sections[name].source}: the section {name} is missing")
    return sections[name]


def _column(section: Table, name: str) -> int:
    if name not in section.header:
        raise InputError(f"{section.source}: the column {name!r} is missing")
    return section.header.index(name)


def _add_votes(projects: Table, ballots: Table, scored: bool) -> None:
    """Add a column `votes` that counts the ballots, or if they are `scored` one that adds up their points."""
    layout.square(ballots, exact=False)
    ids = [cell.strip() for cell in projects.column(_column(projects, "project_id"))]
    column, known = _column(ballots, "vote"), set(ids)
    votes: Counter[str] = Counter()
    for at, ballot in enumerate(ballots.column(column)):
        chosen = set(map(str.strip, ballot.split(","))) - {""}
        if unknown := chosen - known:
            raise InputError(f"{ballots.place(at, column)}: there is no project {quoted(min(unknown))}")
        votes.update(_points(ballots, at, column) if scored else chosen)
    projects.header = [*projects.header, "score" if scored else "votes"]
    projects.rows = [(*row, number_text(votes[id])) for row, id in zip(projects.rows, ids, strict=True)]
    projects.remark(f"{'points are added up' if scored else 'votes are counted'} from the section VOTES")


def _points(ballots: Table, at: int, votes: int) -> dict[str, Any]:
    column = _column(ballots, "points")
    ids, points = (
        list(filter(None, map(str.strip, ballots.rows[at][one].split(",")))) for one in (votes, column)
    )
    if len(ids) != len(points) or len(set(ids)) < len(ids) or not all(map(_POINTS.fullmatch, points)):
        raise ballots.error(at, column, "there must be one number for each project of the ballot")
    return {id: _exact(number) for id, number in zip(ids, points, strict=True)}
