"""A partition's answer, for people. In it `parts` holds items of the instance."""

from collections import Counter

from tupik.model.results import Split
from tupik.report.pictures import Bar, Picture, pieces_of
from tupik.report.prose import paragraph
from tupik.report.rows import row_table
from tupik.report.text import counted, verdict
from tupik.tables.loaded import Loaded
from tupik.tables.table import listed

_BOUNDS = {
    "spread": "no difference is below",
    "largest": "the largest sum is at least",
    "smallest": "the smallest sum is at most",
}


def split_lines(loaded: Loaded, split: Split) -> list[str]:
    """The parts, and below them the difference and what is proved."""
    lines, show = [], loaded.weights.notation.show
    for number, (part, total) in enumerate(zip(split.parts, split.sums, strict=True), start=1):
        lines += [
            f"Part {number}",
            *row_table(loaded, Counter(part), [("Amount", loaded.weights, total)]),
            "",
        ]
    sums, sizes = _in_words(list(map(show, split.sums))), _in_words([str(len(part)) for part in split.parts])
    lines += paragraph(
        f"{verdict(split.status)}: difference {show(split.difference)}, sums {sums}, sizes {sizes}."
    )
    if not split.optimal:
        lines.append(f"A fairer split is not found yet; {_BOUNDS[split.objective]} {show(split.bound)}.")
    return lines


def _in_words(figures: list[str]) -> str:
    return (
        listed(figures, 12)
        if len(figures) > 12
        else " and ".join(filter(None, [", ".join(figures[:-1]), figures[-1]]))
    )


def clash_lines(apart: dict[str, list[int]], parts: int) -> list[str]:
    """Why there is no split."""
    for name, rows in apart.items():
        if len(rows) > parts:
            advice = "To keep only some apart, write --apart 'COLUMN is TEXT'."
            return paragraph(
                f"Infeasible: {len(rows)} rows where {name} cannot be kept"
                f" apart in {counted(parts, 'part')}. {advice}"
            )
    return ["Infeasible: no split keeps to all of what must be together, apart and of equal size."]


def split_picture(loaded: Loaded, split: Split) -> Picture:
    show, each = loaded.weights.notation.show, enumerate(zip(split.parts, split.sums, strict=True), 1)
    bars = (
        Bar(f"Part {number}", 0, pieces_of(loaded, Counter(part).items()), show(total))
        for number, (part, total) in each
    )
    return Picture.of(f"The sums differ by {show(split.difference)}", bars, len(split.parts))
