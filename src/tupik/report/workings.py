"""A worked instance, laid out as in the paper's tables."""

from dataclasses import asdict

from tupik.model.decimals import number_text
from tupik.model.instance import Instance
from tupik.model.status import Status
from tupik.report.packings import packing_fields, packing_lines
from tupik.report.prose import paragraph
from tupik.report.tables import Cell, item_name, table
from tupik.report.text import counted
from tupik.tables.loaded import Loaded
from tupik.teaching.workings import Choice, State, Working

_STAGES_A_TABLE = 8
_LIST_HEADINGS = {
    "dp3": "After each stage, every total value that fits, with its least weight, as (weight, value):",
    "graphical": "After each stage, the points where the Bellman function steps up, as (weight, value):",
}


def working_fields(working: Working) -> dict[str, object]:
    """The fields of `--json`: the answer's, then the steps."""
    steps = {name: part for name, part in asdict(working).items() if name != "packing"}
    return packing_fields(working.packing) | steps


def working_lines(loaded: Loaded, working: Working, method: str) -> list[str]:
    """The items in the method's order, its steps, and the answer."""
    answer = packing_lines(loaded, working.packing)
    if working.packing.status is Status.INFEASIBLE:
        return answer
    if not working.choices:
        return ["There is nothing to search: all the items that fit and add value fit together.", "", *answer]
    if working.controls:
        steps = _controls(working)
    elif working.backward_pass:
        steps = [*_windows(working), *_bellman_values(working.states), *_backward_pass(working)]
    else:
        steps = _lists(working, method)
    return [
        *_preparation(loaded.instance, working),
        *_choices(loaded.instance, working, method),
        *steps,
        *answer,
    ]


def _section(heading: str, lines: list[str]) -> list[str]:
    return [*paragraph(heading), "", *lines, ""]


def _preparation(instance: Instance, working: Working) -> list[str]:
    """What was decided before the method began."""
    in_play = {choice.position for choice in working.choices}
    packed = [_copies(instance, item, count) for item, count in enumerate(working.settled) if count]
    left_out = [
        item_name(instance, item)
        for item, count in enumerate(working.settled)
        if not count and item not in in_play
    ]
    lines = []
    if packed:
        lines += paragraph(f"Packed first, as they take no room, and not counted below: {', '.join(packed)}.")
    if left_out:
        lines += paragraph(f"Left out, as too heavy, out of stock or worth nothing: {', '.join(left_out)}.")
    return [*lines, ""] if lines else []


def _copies(instance: Instance, position: int, count: int) -> str:
    return item_name(instance, position) + ("" if count == 1 else f" x{number_text(count)}")


def _choices(instance: Instance, working: Working, method: str) -> list[str]:
    def name(choice: Choice) -> str:
        return ("give back " if choice.copies < 0 else "") + _copies(
            instance, choice.position, abs(choice.copies)
        )

    order = "heaviest first" if method.startswith("dead-end") else "in input order"
    rows: list[list[Cell]] = [
        [name(one), k, one.weight, one.value] for k, one in enumerate(working.choices, 1)
    ]
    heading = f"The items, {order}. The capacity is b = {number_text(working.room)}."
    return _section(heading, table(["Item", "k", "Weight", "Value"], rows))


def _controls(working: Working) -> list[str]:
    rows: list[list[Cell]] = [
        [rank, row.control, row.xi, row.weight, row.value, "best" if row.optimal else ""]
        for rank, row in enumerate(working.controls, 1)
    ]
    heading = (
        f"{counted(len(rows), 'dead end')} among {1 << len(working.choices)} controls. Digit k is 1 if"
        " item k is taken, and ξ is the control as a binary number. The first takes each item that still"
        " fits. For the next, clear the trailing ones and the last one before them, and refill to its right."
    )
    return _section(heading, table(["l", "Control", "ξ", "Weight", "Value", ""], rows, left=(1, 5)))


def _windows(working: Working) -> list[str]:
    rows: list[list[Cell]] = [
        [
            k,
            f"{number_text(states[0].weight)}-{number_text(states[-1].weight)}",
            len(states),
            _recursion(k, one),
        ]
        for k, (one, states) in enumerate(zip(working.choices, working.states, strict=True), 1)
    ]
    heading = "Bk(s) is the best value of the first k items within weight s, and B0 is 0."
    if len(working.states[-1]) == 1:
        heading += " Stage k needs s only from b minus the weight of the later items up to b: its window."
    footer: list[Cell] = ["", "Total", sum(map(len, working.states)), ""]
    return _section(heading, table(["k", "Window", "States", "Bk(s)"], rows, footer, left=(3,)))


def _recursion(stage: int, choice: Choice) -> str:
    value, weight = number_text(choice.value), number_text(choice.weight)
    return f"max(B{stage - 1}(s), {value} + B{stage - 1}(s - {weight}))"


def _bellman_values(stages: list[list[State]]) -> list[str]:
    lines: list[str] = []
    for first in range(0, len(stages), _STAGES_A_TABLE):
        shown = stages[first : first + _STAGES_A_TABLE]
        columns = [
            [""] * (len(shown[0]) - len(states))
            + [number_text(state.value) + ("*" if state.taken else " ") for state in states]
            for states in shown
        ]
        header = ["s", *(f"B{states[0].stage} " for states in shown)]
        weights: list[Cell] = [state.weight for state in shown[0]]
        lines += ["", *table(header, zip(weights, *columns, strict=True), left=())]
    return _section("The Bellman table. A star marks a state that takes its stage's item.", lines[1:])


def _backward_pass(working: Working) -> list[str]:
    path = working.backward_pass
    rows: list[list[Cell]] = [
        [state.stage, state.weight, state.value, int(bool(state.taken))] for state in path
    ]
    control = "".join("1" if state.taken else "0" for state in reversed(path))
    heading = (
        f"The backward pass, in which each item taken lowers s by its weight, gives the control {control}."
    )
    return _section(heading, table(["k", "s", "Bk(s)", "Taken"], rows, left=()))


def _lists(working: Working, method: str) -> list[str]:
    lines = []
    for stage, states in enumerate(working.states, 1):
        pairs = " ".join(f"({number_text(state.weight)},{number_text(state.value)})" for state in states)
        lines += paragraph(f"k = {stage}, {counted(len(states), 'pair')}: {pairs}", indent="    ")
    return _section(_LIST_HEADINGS[method], lines)
