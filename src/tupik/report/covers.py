"""The cheapest cover, for people."""

from tupik.model.results import Cover
from tupik.model.status import Status
from tupik.report.progress import gap_text
from tupik.report.prose import paragraph
from tupik.report.rows import row_table
from tupik.report.rules import clash_lines, use_lines
from tupik.report.text import counted, taken, verdict
from tupik.tables.loaded import Loaded


def cover_lines(loaded: Loaded, cover: Cover) -> list[str]:
    """The chosen items, the rules' use, and what is proved."""
    cost, amount = loaded.values.notation.show, loaded.weights.notation.show
    need = amount(loaded.instance.capacity)
    if cover.status is Status.INFEASIBLE:
        return clash_lines(loaded, cover, "need") or paragraph(
            f"Infeasible: no choice of items reaches {need}."
        )
    figures = [("Cost", loaded.values, cover.cost), ("Amount", loaded.weights, cover.total)]
    lines = [*row_table(loaded, taken(cover), figures), ""] if any(cover.counts) else []
    totals = f"cost {cost(cover.cost)}, amount {amount(cover.total)} for a need of {need}"
    lines += use_lines(loaded, cover) + paragraph(
        f"{verdict(cover.status)}: {totals}, {counted(sum(cover.counts), 'item')}."
    )
    if cover.gap:
        lines += paragraph(
            f"No choice costs less than {cost(cover.bound)}: the gap is {gap_text(cover.cost, cover.bound)}."
        )
    return lines
