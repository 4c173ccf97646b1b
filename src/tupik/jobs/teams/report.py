"""Teams, for people. Here a split's `parts` hold items of the sheet."""

from collections import Counter

from tupik.jobs.teams.description import APART
from tupik.model.notes import setting
from tupik.model.results import Split
from tupik.report.blocks import Block, Heading, Sentence, verdict_sentence
from tupik.report.pictures import Bar, Picture, pieces_of
from tupik.report.rows import figure_of, row_grid
from tupik.report.words import counted, ending
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.table import listed

_MOST_LISTED = 12
_BOUNDS = {
    "spread": "no difference is below",
    "largest": "the largest sum is at least",
    "smallest": "the smallest sum is at most",
}


def teams(loaded: Loaded, split: Split) -> list[Block]:
    """The teams, and below them the difference and what is proved."""
    show = loaded.weights.notation.show
    is_rated = Role.WEIGHT in loaded.chosen
    blocks: list[Block] = []
    for number, (team, total) in enumerate(zip(split.parts, split.sums, strict=True), start=1):
        blocks.append(Heading(f"Team {number}"))
        figures = [figure_of(loaded, Role.WEIGHT, total)] if is_rated else []
        blocks.append(row_grid(loaded, Counter(team), figures))
    sums = _in_words(list(map(show, split.sums)))
    sizes = _in_words([str(len(team)) for team in split.parts])
    totals = (
        f"difference {show(split.difference)}, sums {sums}, sizes {sizes}" if is_rated else f"sizes {sizes}"
    )
    blocks.append(verdict_sentence(f"{ending(split.status)}: {totals}."))
    if not split.optimal:
        bound = f"{_BOUNDS[split.objective]} {show(split.bound)}"
        blocks.append(Sentence(f"A fairer split is not found yet; {bound}."))
    return blocks


def clash(apart: dict[str, list[int]], count: int) -> list[Block]:
    """Why there is no split into `count` teams."""
    for name, items in apart.items():
        if len(items) > count:
            cause = f"{len(items)} rows where {name} cannot be kept apart in {counted(count, 'team')}"
            advice = "Say which entry is to be kept apart, as in " + setting(APART.name, "role is GK")
            return [Sentence(f"Infeasible: {cause}. " + advice + ".")]
    return [
        Sentence(
            "Infeasible: no split keeps to all of what must be together, apart, mixed and of equal size."
        )
    ]


def picture(loaded: Loaded, split: Split) -> Picture:
    """A bar for each team."""
    show = loaded.weights.notation.show
    bars = (
        Bar(f"Team {number}", 0, pieces_of(loaded, Counter(team).items()), show(total))
        for number, (team, total) in enumerate(zip(split.parts, split.sums, strict=True), start=1)
    )
    return Picture.of(f"The sums differ by {show(split.difference)}", bars, len(split.parts))


def _in_words(figures: list[str]) -> str:
    if len(figures) == 1 or len(figures) > _MOST_LISTED:
        return listed(figures, _MOST_LISTED)
    return f"{', '.join(figures[:-1])} and {figures[-1]}"
