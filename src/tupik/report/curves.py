"""N(b), the number of dead ends at each capacity, as a plot."""

import math
from collections.abc import Sequence
from decimal import Decimal

from tupik.model.decimals import number_text
from tupik.model.instance import Instance, Number
from tupik.report.plots import figure
from tupik.report.words import safe

_MOST_MARKED = 60
_LARGEST_PLAIN = 10**7


def plot_curve(
    path: str, instance: Instance, capacities: Sequence[Number], counts: Sequence[int], count: int | None
) -> None:
    """Draw the curve. `count` is the one at the instance's own capacity, which is marked if it is given."""
    peak = max(counts)
    power = int(math.log10(peak)) if peak >= _LARGEST_PLAIN else 0
    unit = 10**power  # counts may be beyond any float
    with figure(path) as drawing:
        axes = drawing.subplots()
        are_few = len(counts) <= _MOST_MARKED
        heights = [number / unit for number in counts]
        axes.step(
            list(map(float, capacities)), heights, where="post", marker="o" if are_few else "", markersize=4
        )
        if count and instance.capacity <= capacities[-1]:
            amount = f"= {count:,}" if count < _LARGEST_PLAIN else f"≈ {Decimal(count):.3e}"
            label = f"N({number_text(instance.capacity)}) {amount}"
            axes.plot(float(instance.capacity), count / unit, "o", color="C3", markersize=8)
            axes.set_title(label, loc="right", color="C3")
        axes.set_title(f"Dead ends of {safe(instance.name)}", loc="left")
        axes.set_xlabel("Capacity b")
        axes.set_ylabel(f"Dead ends N(b), in units of 1e{power}" if power else "Dead ends N(b)")
        axes.set_ylim(0, 1.08 * (peak / unit))
        axes.yaxis.get_major_locator().set_params(integer=not power)
        axes.ticklabel_format(axis="y", style="plain")
        axes.grid()
