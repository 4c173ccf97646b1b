"""The cheapest cover, for people."""

from tupik.model.results import Cover
from tupik.model.status import Status
from tupik.report.blocks import Block, Sentence, verdict_sentence
from tupik.report.choices import taken
from tupik.report.pictures import Picture, one_bar
from tupik.report.rows import figure_of, row_grid
from tupik.report.rules import clash, uses
from tupik.report.words import counted, ending, gap_text
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role


def cheapest(loaded: Loaded, cover: Cover) -> list[Block]:
    """The chosen items, the rules' use, and what is proved."""
    show_cost = loaded.values.notation.show
    show_amount = loaded.weights.notation.show
    need = show_amount(loaded.instance.capacity)
    if cover.clash:
        return clash(loaded, cover, "need")
    if cover.status is Status.INFEASIBLE:
        return [Sentence(f"Infeasible: no choice of items reaches {need}.")]
    blocks: list[Block] = []
    if any(cover.counts):
        figures = figure_of(loaded, Role.VALUE, cover.cost), figure_of(loaded, Role.WEIGHT, cover.total)
        blocks.append(row_grid(loaded, taken(cover), figures))
    blocks += uses(loaded, cover)
    cost = f"{loaded.word(Role.VALUE)} {show_cost(cover.cost)}"
    amount = f"{loaded.word(Role.WEIGHT)} {show_amount(cover.total)} for a need of {need}"
    blocks.append(
        verdict_sentence(f"{ending(cover.status)}: {cost}, {amount}, {counted(sum(cover.counts), 'item')}.")
    )
    if cover.gap:
        gap = gap_text(cover.cost, cover.bound, show_cost)
        blocks.append(Sentence(f"No choice costs less than {show_cost(cover.bound)}: the gap is {gap}."))
    return blocks


def picture(loaded: Loaded, cover: Cover) -> Picture:
    """The chosen items against the need."""
    title = f"Cost {loaded.values.notation.show(cover.cost)}"
    return one_bar(loaded, taken(cover), cover.total, loaded.instance.capacity, title)
