"""The paper's tables and figure, recomputed and as printed."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

from tupik.report.blocks import Block, Grid, Sentence
from tupik.report.plots import figure
from tupik.report.words import counted
from tupik.teaching.workings import Exhibit

_SOURCE = (
    'V. P. Korneenko, "Efficient algorithm of dead-end controls for solving combinatorial optimization'
    ' problems", Avtomatika i Telemekhanika, 2021, no. 10, pp. 76-92. In each table the recomputed'
    " values come first, and then the row as printed, with brackets round any cell that differs."
)


def exhibit_fields(exhibit: Exhibit) -> dict[str, object]:
    """The fields of the JSON output."""
    return asdict(exhibit) | {"lines": [asdict(line) | {"differs": line.differs} for line in exhibit.lines]}


def paper_report(exhibits: Sequence[Exhibit]) -> list[Block]:
    """Every exhibit, and a count of the rows that differ."""
    blocks: list[Block] = [Sentence(_SOURCE)]
    for exhibit in exhibits:
        blocks.append(Sentence(f"{exhibit.name}: {exhibit.title}", starts_section=True))
        blocks.append(_grid(exhibit))
        if exhibit.remark:
            blocks.append(Sentence(exhibit.remark))
    differing = [exhibit.name for exhibit in exhibits for line in exhibit.lines if line.differs]
    rows = counted(sum(len(exhibit.lines) for exhibit in exhibits), "row")
    summary = f"Of {rows}, {len(differing)} differ from the print, in: {', '.join(dict.fromkeys(differing))}."
    return [*blocks, Sentence(summary, starts_section=True)]


def _grid(exhibit: Exhibit) -> Grid:
    cells = len(exhibit.columns) - 1
    rows = []
    for line in exhibit.lines:
        computed = list(map(str, line.computed)) + [""] * (cells - len(line.computed))
        pairs = zip(line.computed, line.printed, strict=True)
        in_print = " ".join(str(theirs) if theirs == ours else f"[{theirs}]" for ours, theirs in pairs)
        rows.append([line.label, *computed, in_print, "differs" if line.differs else "same"])
    return Grid([*exhibit.columns, "Printed", "Check"], rows, left=(0, cells + 1, cells + 2))


def plot_figure(path: str, counts: Sequence[int], in_print: Mapping[int, int]) -> None:
    """N(b) at every capacity, with the paper's points."""
    with figure(path) as canvas:
        axes = canvas.subplots()
        axes.plot(counts, marker="o", markersize=4, label="recomputed")
        axes.plot(
            list(in_print), list(in_print.values()), "s", markersize=9, fillstyle="none", label="printed"
        )
        for capacity, count in in_print.items():
            if count != counts[capacity]:
                text = f"printed as {count}"
                axes.annotate(text, (capacity, count), (0, -18), textcoords="offset points", ha="center")
        axes.set(title="Dead ends of Example 3", xlabel="capacity b", ylabel="N(b)")
        axes.set(xticks=range(len(counts)), yticks=range(0, max(counts) + 2, 2))
        axes.legend()
