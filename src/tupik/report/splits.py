"""A partition's answer, for people. In it `parts` holds items of the instance."""

from collections import Counter

from tupik.model.results import Split
from tupik.report.rows import row_table
from tupik.report.text import verdict
from tupik.tables.loaded import Loaded


def split_lines(loaded: Loaded, split: Split) -> list[str]:
    """The parts, and below them the difference and what is proved."""
    lines, show = [], loaded.weights.notation.show
    for number, (part, total) in enumerate(zip(split.parts, split.sums, strict=True), start=1):
        lines += [
            f"Part {number}",
            *row_table(loaded, Counter(part), [("Amount", loaded.weights, total)]),
            "",
        ]
    sums, sizes = " and ".join(map(show, split.sums)), " and ".join(str(len(part)) for part in split.parts)
    lines.append(f"{verdict(split.status)}: difference {show(split.difference)}, sums {sums}, sizes {sizes}.")
    if not split.optimal:
        lines.append(f"A fairer split is not found yet; no difference is below {show(split.bound)}.")
    return lines
