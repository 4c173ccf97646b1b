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
    walks = [explain(example) for example in (EXAMPLE_1, EXAMPLE_2, EXAMPLE_3)]
    table = explain(EXAMPLE_3, "dead-end-dp")
    return [
        _optima(walks),
        _short_listing(1, walks[0], printed.TABLE_1),
        _short_listing(2, walks[1], printed.TABLE_2),
        _sorted_items(walks[2]),
        _listing(walks[2]),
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
    computed: Iterable[Cells], in_print: Iterable[Cells], labels: Iterable[object] = ()
) -> list[Line]:
    """Pair the rows. Without labels they are numbered from 1."""
    pairs = list(zip(computed, in_print, strict=True))
    names = list(labels) or range(1, len(pairs) + 1)
    return [Line(str(name), *pair) for name, pair in zip(names, pairs, strict=True)]


def _optima(walks: list[Working]) -> Exhibit:
    def items(walk: Working, control: str) -> str:
        taken = (one.position + 1 for one, digit in zip(walk.choices, control, strict=True) if digit == "1")
        return "{" + ",".join(map(str, sorted(taken))) + "}"

    rows = [
        (walk.packing.value, " ".join(items(walk, row.control) for row in walk.controls if row.optimal))
        for walk in walks
    ]
    title = "the optimum, and the items of each optimal dead end"
    return Exhibit("Examples 1-3", title, ("Example", "Value", "Items"), _beside(rows, printed.OPTIMA))


def _short_listing(number: int, walk: Working, in_print: Iterable[Cells]) -> Exhibit:
    lines = _beside([(row.control, row.value) for row in walk.controls], in_print)
    return Exhibit(f"Table {number}", f"the dead ends of Example {number}", ("l", "Control", "Value"), lines)


def _sorted_items(walk: Working) -> Exhibit:
    lines = _beside([(one.position + 1, one.weight, one.value) for one in walk.choices], printed.TABLE_3)
    return Exhibit(
        "Table 3", "the items of Example 3, heaviest first", ("k", "Item", "Weight", "Value"), lines
    )


def _listing(walk: Working) -> Exhibit:
    lines = _beside([(row.control, row.xi, row.weight, row.value) for row in walk.controls], printed.TABLE_4)
    return Exhibit("Table 4", "the dead ends of Example 3", ("l", "Control", "ξ", "Weight", "Value"), lines)


def _windows(table: Working) -> Exhibit:
    weights = [choice.weight for choice in table.choices]
    rows = []
    for stage, (choice, states) in enumerate(zip(table.choices, table.states, strict=True), 1):
        later = next(iter(dead_ends(weights[stage:], table.room)))
        control = "".join("1" if item - stage in later else "0" for item in range(len(weights)))
        window = f"{states[0].weight}-{states[-1].weight}"
        rows.append((choice.value, choice.weight, f"B{stage - 1}", control, window))
    columns = "k", "Value", "Divisor", "Reads", "Later fill", "Window"
    remark = (
        "The divisor is the item's weight, and the later fill is the first dead end of the items after k."
    )
    return Exhibit(
        "Table 5", "the recursion and its windows", columns, _beside(rows, printed.TABLE_5), remark
    )


def _bellman_values(table: Working) -> Exhibit:
    capacities = [state.weight for state in table.states[0]]
    states = [state for stage in table.states for state in stage]
    rows = [tuple(state.value for state in states if state.weight == s) for s in capacities]
    columns = "s", *(f"B{stage[0].stage}" for stage in table.states)
    lines = _beside(rows, printed.TABLE_6, capacities)
    remark = f"{_FROM_TEXT} The backward pass meets none of the cells that differ."
    return Exhibit("Table 6", "the Bellman values", columns, lines, remark)


def _backward_pass(table: Working) -> Exhibit:
    path = table.backward_pass
    rows = [(state.weight, state.value, int(bool(state.taken))) for state in path]
    lines = _beside(rows, printed.BACKWARD_PASS, [state.stage for state in path])
    return Exhibit("Backward pass", "from B7(10) to the optimal control", ("k", "s", "Value", "Taken"), lines)


def _work() -> Exhibit:
    work = {method: _work_of(EXAMPLE_3, method) for method in printed.TABLE_7}
    rows = [(count, f"{count / work['exhaustive']:.0%}") for count in work.values()]
    lines = _beside(rows, printed.TABLE_7.values(), work)
    return Exhibit("Table 7", "work on Example 3", ("Method", "Work", "Share"), lines)


def _graphical_work() -> Exhibit:
    rows = [(partition(EXAMPLE_1.weights, method="graphical").work,), (_work_of(EXAMPLE_2, "graphical"),)]
    remark = (
        "The paper quotes its counts from Lazarev's book without defining them. Ours is the number of break"
        " points kept, summed over the stages, so neither a match nor a difference shows an error."
    )
    lines = _beside(rows, printed.GRAPHICAL_WORK)
    return Exhibit("Graphical method", "work on Examples 1 and 2", ("Example", "Work"), lines, remark)


def _work_of(example: Instance, method: str) -> int:
    return knapsack(example.values, example.weights, example.capacity, method=method).work


def _figure() -> Exhibit:
    counts = curve()
    in_print = [(count,) for count in printed.FIGURE.values()]
    lines = _beside([(counts[capacity],) for capacity in printed.FIGURE], in_print, printed.FIGURE)
    return Exhibit(
        "Figure", "the number of dead ends of Example 3's weights", ("b", "N(b)"), lines, _FROM_TEXT
    )
