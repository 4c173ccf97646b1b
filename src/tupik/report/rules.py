"""How much of each rule an answer uses, or which rules clash."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction

from tupik.model.instance import Number
from tupik.model.results import Cover, Packing
from tupik.model.rules import Conflicts, Count, Needs, Use
from tupik.report.prose import paragraph
from tupik.report.rows import names
from tupik.report.tables import Cell, table
from tupik.report.text import counted
from tupik.tables.loaded import Loaded
from tupik.tables.notation import Notation

MOST_GROUPS = 12
"""Of each rule, in text. Those nearest to their limits are shown."""


def rule_fields(loaded: Loaded, choice: Packing | Cover) -> dict[str, object]:
    """The fields that rules add to `--json`."""

    def fields(use: Use) -> dict[str, object]:
        return {"name": None if use.rule is None else loaded.table.rules[use.rule][0], **use._asdict()}

    return (
        {"uses": list(map(fields, choice.uses)), "clash": list(map(fields, choice.clash))}
        if loaded.table.rules
        else {}
    )


def use_lines(loaded: Loaded, choice: Packing | Cover) -> list[str]:
    """A table of the rules, with an empty line after it."""
    uses = defaultdict(list)
    for use in choice.uses:
        uses[use.rule].append(use)
    rows = [row for place in range(len(loaded.table.rules)) for row in _rows(loaded, place, uses[place])]
    return [*table(["Rule", "Used", "Limit"], rows, left=(0, 2)), ""] if rows else []


def _rows(loaded: Loaded, place: int, uses: list[Use]) -> Iterator[list[Cell]]:
    (name, rule), show = loaded.table.rules[place], _show(loaded, place)
    if isinstance(rule, Needs | Conflicts):
        links = len(rule.pairs if isinstance(rule, Needs) else rule.sets)  # type: ignore[arg-type]
        yield [name, "", f"{counted(links, 'need' if isinstance(rule, Needs) else 'conflict')}, none broken"]
    shown = uses if len(uses) <= MOST_GROUPS else sorted(uses, key=_slack)[:MOST_GROUPS]
    for use in shown:
        yield [name if use.group is None else f"{name}: {use.group}", show(use.used or 0), _limit(use, show)]
    if len(shown) < len(uses):
        yield [f"{name}: {len(uses) - len(shown):,} more", "", "all kept"]


def clash_lines(loaded: Loaded, choice: Packing | Cover, own: str) -> list[str]:
    """The rules that cannot hold together. `own` is what the problem calls its own limit."""
    if not choice.clash:
        return []
    lines = paragraph(
        f"Infeasible: {'these rules cannot all hold' if len(choice.clash) > 1 else 'this rule cannot hold'}."
    )
    for use in choice.clash[: 2 * MOST_GROUPS]:
        lines += [f"  {line}" for line in paragraph(_sentence(loaded, use, own), "  ")]
    return lines + [f"  and {len(choice.clash) - 2 * MOST_GROUPS:,} more"] * (
        len(choice.clash) > 2 * MOST_GROUPS
    )


def _sentence(loaded: Loaded, use: Use, own: str) -> str:
    if use.rule is None:
        return f"the {own}: {_limit(use, loaded.weights.notation.show)}"
    name, rule = loaded.table.rules[use.rule]
    if isinstance(rule, Needs):
        return f"{names(loaded, use.group[:1])} needs {names(loaded, use.group[1:])}"
    if isinstance(rule, Conflicts):
        return f"at most one of {names(loaded, use.group)}"
    return (
        f"{name}{'' if use.group is None else f', for {use.group}'}: {_limit(use, _show(loaded, use.rule))}"
    )


def _show(loaded: Loaded, place: int) -> Callable[[Number], str]:
    is_count = isinstance(loaded.table.rules[place][1], Count)
    return loaded.notations.get(place, Notation() if is_count else loaded.weights.notation).show


def _limit(use: Use, show: Callable[[Number], str]) -> str:
    if use.at_least is not None and use.at_least == use.at_most:
        return f"exactly {show(use.at_least)}"
    sides = ("at least", use.at_least), ("at most", use.at_most)
    return " and ".join(f"{words} {show(limit)}" for words, limit in sides if limit is not None)


def _slack(use: Use) -> Fraction:
    return min(
        abs(Fraction(limit) - Fraction(use.used or 0))
        for limit in (use.at_least, use.at_most)
        if limit is not None
    )
