"""Draw docs/growth.png: the work of the paper's methods against the number of items.

Run `python -m benchmarks.growth`. Work is a count of controls or states, so it is the same on any machine.
"""

import random
from pathlib import Path
from statistics import median_low

import tupik
from tupik.cli.layout import lines_of
from tupik.report.blocks import Grid
from tupik.report.plots import figure

PICTURE = Path(__file__).parents[1] / "docs" / "growth.png"
SIZES = range(5, 61, 5)
SEEDS = range(5)
LARGEST = 1000
MOST_ITEMS_LISTED = 25
METHODS = ["exhaustive", "dead-end", "bellman", "dead-end-dp", "dp3", "graphical"]


def work(method: str, items: int, seed: int) -> int:
    """On uniform weights and values, at half the total weight. Long enumerations are counted, not run."""
    rng = random.Random(f"{items} {seed}")
    values = [rng.randint(1, LARGEST) for _ in range(items)]
    weights = [rng.randint(1, LARGEST) for _ in range(items)]
    capacity = sum(weights) // 2
    if items > MOST_ITEMS_LISTED and method == "exhaustive":
        return 1 << items
    if items > MOST_ITEMS_LISTED and method == "dead-end":
        return tupik.dead_ends(weights, capacity).count()
    return tupik.knapsack(values, weights, capacity, method=method).work


def median_work(method: str, items: int) -> int:
    return median_low(work(method, items, seed) for seed in SEEDS)


def main() -> None:
    medians = {method: [median_work(method, items) for items in SIZES] for method in METHODS}
    rows = list(zip(SIZES, *medians.values(), strict=True))
    print(*lines_of([Grid(["n", *METHODS], rows, left=())]), sep="\n")
    title = f"Weights and values up to {LARGEST:,}, half capacity, median of {len(SEEDS)} instances"
    with figure(str(PICTURE), (7.5, 4.2)) as canvas:
        axes = canvas.subplots()
        for method, counts in medians.items():
            axes.plot(SIZES, list(map(float, counts)), marker="o", markersize=3, label=method)
        axes.plot(SIZES, SIZES, "k--", label="n")
        axes.set(yscale="log", xlabel="items, n", ylabel="work: subsets, controls or states")
        axes.set_title(title)
        axes.yaxis.set_major_formatter("{x:.0e}")
        axes.legend()


if __name__ == "__main__":
    main()
