"""The paper's examples, tables and figure, recomputed by the product's own methods."""

from collections.abc import Iterable

from tupik.api.count_curve import count_curve
from tupik.api.dead_ends import dead_ends
from tupik.api.knapsack import knapsack
from tupik.api.partition import partition
from tupik.model.instance import Instance
from tupik.teaching import printed
from tupik.teaching.explain import explain
from tupik.teaching.printed import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3
from tupik.teaching.workings import Exhibit, Line, Working

Cells = tuple[object, ...]

_FROM_TEXT = "The printed values were read from the paper's extracted text."


def exhibits() -> list[Exhibit]:
    """Each of them, in the paper's order, beside what it printed."""
    walk_1 = explain(EXAMPLE_1)
    walk_2 = explain(EXAMPLE_2)
    walk_3 = explain(EXAMPLE_3)
    table = explain(EXAMPLE_3, "dead-end-dp")
    return [
        _optima([walk_1, walk_2, walk_3]),
        _short_listing(1, walk_1, printed.TABLE_1),
        _short_listing(2, walk_2, printed.TABLE_2),
        _sorted_items(walk_3),
        _listing(walk_3),
        _windows(table),
        _bellman_values(table),
        _backward_pass(table),
        _work(),
        _graphical_work(),
        _figure(),
    ]


def curve() -> list[int]:
    """N(b) for the weights of Example 3, from b = 0."""
    return count_curve(EXAMPLE_3.weights)


def _beside(
    computed: Iterable[Cells], in_print: Iterable[Cells], labels: Iterable[object] | None = None
) -> list[Line]:
    """Pair the rows. Without labels they are numbered from 1."""
    rows = list(computed)
    if labels is None:
        labels = range(1, len(rows) + 1)
    lines = zip(labels, rows, in_print, strict=True)
    return [Line(str(label), row, printed_row) for label, row, printed_row in lines]


def _optima(walks: list[Working]) -> Exhibit:
    rows = []
    for walk in walks:
        sets = [_items_of(walk, row.control) for row in walk.controls if row.optimal]
        rows.append((walk.packing.value, " ".join(sets)))
    return Exhibit(
        name="Examples 1-3",
        title="the optimum, and the items of each optimal dead end",
        columns=("Example", "Value", "Items"),
        lines=_beside(rows, printed.OPTIMA),
    )


def _items_of(walk: Working, control: str) -> str:
    """The items that a control takes, as the paper writes a set: counted from 1, in braces."""
    digits = zip(walk.choices, control, strict=True)
    taken = sorted(choice.position + 1 for choice, digit in digits if digit == "1")
    return "{" + ",".join(map(str, taken)) + "}"


def _short_listing(number: int, walk: Working, in_print: Iterable[Cells]) -> Exhibit:
    rows = [(row.control, row.value) for row in walk.controls]
    return Exhibit(
        name=f"Table {number}",
        title=f"the dead ends of Example {number}",
        columns=("l", "Control", "Value"),
        lines=_beside(rows, in_print),
    )


def _sorted_items(walk: Working) -> Exhibit:
    rows = [(choice.position + 1, choice.weight, choice.value) for choice in walk.choices]
    return Exhibit(
        name="Table 3",
        title="the items of Example 3, heaviest first",
        columns=("k", "Item", "Weight", "Value"),
        lines=_beside(rows, printed.TABLE_3),
    )


def _listing(walk: Working) -> Exhibit:
    rows = [(row.control, row.xi, row.weight, row.value) for row in walk.controls]
    return Exhibit(
        name="Table 4",
        title="the dead ends of Example 3",
        columns=("l", "Control", "ξ", "Weight", "Value"),
        lines=_beside(rows, printed.TABLE_4),
    )


def _windows(table: Working) -> Exhibit:
    weights = [choice.weight for choice in table.choices]
    rows = []
    for stage, (choice, states) in enumerate(zip(table.choices, table.states, strict=True), 1):
        first_dead_end = next(iter(dead_ends(weights[stage:], table.room)))
        later_fill = {stage + place for place in first_dead_end}
        control = "".join("1" if item in later_fill else "0" for item in range(len(weights)))
        window = f"{states[0].weight}-{states[-1].weight}"
        rows.append((choice.value, choice.weight, f"B{stage - 1}", control, window))
    return Exhibit(
        name="Table 5",
        title="the recursion and its windows",
        columns=("k", "Value", "Divisor", "Reads", "Later fill", "Window"),
        lines=_beside(rows, printed.TABLE_5),
        remark="The divisor is the item's weight,"
        " and the later fill is the first dead end of the items after k.",
    )


def _bellman_values(table: Working) -> Exhibit:
    capacities = [state.weight for state in table.states[0]]
    states = [state for stage in table.states for state in stage]
    rows = [tuple(state.value for state in states if state.weight == capacity) for capacity in capacities]
    stage_names = [f"B{stage[0].stage}" for stage in table.states]
    return Exhibit(
        name="Table 6",
        title="the Bellman values",
        columns=("s", *stage_names),
        lines=_beside(rows, printed.TABLE_6, labels=capacities),
        remark=f"{_FROM_TEXT} The backward pass meets none of the cells that differ.",
    )


def _backward_pass(table: Working) -> Exhibit:
    rows = [(state.weight, state.value, 1 if state.taken else 0) for state in table.backward_pass]
    stages = [state.stage for state in table.backward_pass]
    return Exhibit(
        name="Backward pass",
        title="from B7(10) to the optimal control",
        columns=("k", "s", "Value", "Taken"),
        lines=_beside(rows, printed.BACKWARD_PASS, labels=stages),
    )


def _work() -> Exhibit:
    work = {method: _work_of(EXAMPLE_3, method) for method in printed.TABLE_7}
    rows = [(count, f"{count / work['exhaustive']:.0%}") for count in work.values()]
    return Exhibit(
        name="Table 7",
        title="work on Example 3",
        columns=("Method", "Work", "Share"),
        lines=_beside(rows, printed.TABLE_7.values(), labels=work.keys()),
    )


def _graphical_work() -> Exhibit:
    work_1 = partition(EXAMPLE_1.weights, method="graphical").work
    work_2 = _work_of(EXAMPLE_2, "graphical")
    remark = (
        "The paper quotes its counts from Lazarev's book without defining them. Ours is the number of break"
        " points kept, summed over the stages, so neither a match nor a difference shows an error."
    )
    return Exhibit(
        name="Graphical method",
        title="work on Examples 1 and 2",
        columns=("Example", "Work"),
        lines=_beside([(work_1,), (work_2,)], printed.GRAPHICAL_WORK),
        remark=remark,
    )


def _work_of(example: Instance, method: str) -> int:
    return knapsack(example.values, example.weights, example.capacity, method=method).work


def _figure() -> Exhibit:
    counts = curve()
    capacities = list(printed.FIGURE)
    rows = [(counts[capacity],) for capacity in capacities]
    in_print = [(count,) for count in printed.FIGURE.values()]
    return Exhibit(
        name="Figure",
        title="the number of dead ends of Example 3's weights",
        columns=("b", "N(b)"),
        lines=_beside(rows, in_print, labels=capacities),
        remark=_FROM_TEXT,
    )
