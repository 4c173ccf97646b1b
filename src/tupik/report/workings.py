"""A worked instance, laid out as in the paper's tables."""

from dataclasses import asdict

from tupik.model.decimals import number_text
from tupik.model.instance import Instance
from tupik.model.status import Status
from tupik.report.blocks import Block, Cell, Grid, Sentence
from tupik.report.choices import packing_fields
from tupik.report.rows import item_name
from tupik.report.words import counted
from tupik.teaching.workings import Choice, State, Working

_STAGES_A_TABLE = 8
_LIST_HEADINGS = {
    "dp3": "After each stage, every total value that fits, with its least weight, as (weight, value):",
    "graphical": "After each stage, the points where the Bellman function steps up, as (weight, value):",
}


def working_fields(working: Working) -> dict[str, object]:
    """The fields of the JSON output: the answer's, then the steps."""
    steps = {name: part for name, part in asdict(working).items() if name != "packing"}
    return packing_fields(working.packing) | steps


def steps_of(instance: Instance, working: Working, method: str) -> list[Block]:
    """The items in the method's order, and its steps up to the answer."""
    if working.packing.status is Status.INFEASIBLE:
        return []
    if not working.choices:
        return [Sentence("There is nothing to search: all the items that fit and add value fit together.")]
    blocks = [*_preparation(instance, working), *_choices(instance, working, method)]
    if working.controls:
        return blocks + _controls(working)
    if working.backward_pass:
        return blocks + _windows(working) + _bellman_values(working.states) + _backward_pass(working)
    return blocks + _lists(working, method)


def _section(heading: str, *blocks: Block) -> list[Block]:
    return [Sentence(heading, starts_section=True), *blocks]


def _preparation(instance: Instance, working: Working) -> list[Block]:
    """What was decided before the method began."""
    in_play = {choice.position for choice in working.choices}
    packed = []
    left_out = []
    for item, count in enumerate(working.settled):
        if count:
            packed.append(_copies(instance, item, count))
        elif item not in in_play:
            left_out.append(item_name(instance, item))
    sentences = []
    if packed:
        sentences.append(f"Packed first, as they take no room, and not counted below: {', '.join(packed)}.")
    if left_out:
        sentences.append(f"Left out, as too heavy, out of stock or worth nothing: {', '.join(left_out)}.")
    return list(map(Sentence, sentences))


def _copies(instance: Instance, item: int, count: int) -> str:
    name = item_name(instance, item)
    return name if count == 1 else f"{name} x{number_text(count)}"


def _choices(instance: Instance, working: Working, method: str) -> list[Block]:
    rows: list[list[Cell]] = []
    for stage, choice in enumerate(working.choices, start=1):
        name = _copies(instance, choice.position, abs(choice.copies))
        rows.append([f"give back {name}" if choice.copies < 0 else name, stage, choice.weight, choice.value])
    order = "heaviest first" if method.startswith("dead-end") else "in input order"
    heading = f"The items, {order}. The capacity is b = {number_text(working.room)}."
    return _section(heading, Grid(["Item", "k", "Weight", "Value"], rows))


def _controls(working: Working) -> list[Block]:
    rows: list[list[Cell]] = [
        [rank, row.control, row.xi, row.weight, row.value, "best" if row.optimal else ""]
        for rank, row in enumerate(working.controls, start=1)
    ]
    heading = (
        f"{counted(len(rows), 'dead end')} among {1 << len(working.choices)} controls. Digit k is 1 if"
        " item k is taken, and ξ is the control as a binary number. The first takes each item that still"
        " fits. For the next, clear the trailing ones and the last one before them, and refill to its right."
    )
    return _section(heading, Grid(["l", "Control", "ξ", "Weight", "Value", ""], rows, left=(1, 5)))


def _windows(working: Working) -> list[Block]:
    rows: list[list[Cell]] = []
    for stage, (choice, states) in enumerate(zip(working.choices, working.states, strict=True), start=1):
        window = f"{number_text(states[0].weight)}-{number_text(states[-1].weight)}"
        rows.append([stage, window, len(states), _recursion(stage, choice)])
    heading = "Bk(s) is the best value of the first k items within weight s, and B0 is 0."
    if len(working.states[-1]) == 1:
        heading += " Stage k needs s only from b minus the weight of the later items up to b: its window."
    footer: list[Cell] = ["", "Total", sum(map(len, working.states)), ""]
    return _section(heading, Grid(["k", "Window", "States", "Bk(s)"], rows, footer, left=(3,)))


def _recursion(stage: int, choice: Choice) -> str:
    before = f"B{stage - 1}"
    return f"max({before}(s), {number_text(choice.value)} + {before}(s - {number_text(choice.weight)}))"


def _bellman_values(stages: list[list[State]]) -> list[Block]:
    firsts = range(0, len(stages), _STAGES_A_TABLE)
    grids = (_bellman_grid(stages[first : first + _STAGES_A_TABLE]) for first in firsts)
    return _section("The Bellman table. A star marks a state that takes its stage's item.", *grids)


def _bellman_grid(stages: list[list[State]]) -> Grid:
    """A column for each stage. The windows share their upper end, and the first is the widest."""
    weights: list[Cell] = [state.weight for state in stages[0]]
    columns = []
    for states in stages:
        values = [number_text(state.value) + ("*" if state.taken else " ") for state in states]
        columns.append([""] * (len(weights) - len(states)) + values)
    header = ["s", *(f"B{states[0].stage} " for states in stages)]
    return Grid(header, list(zip(weights, *columns, strict=True)), left=())


def _backward_pass(working: Working) -> list[Block]:
    path = working.backward_pass
    rows: list[list[Cell]] = [
        [state.stage, state.weight, state.value, 1 if state.taken else 0] for state in path
    ]
    control = "".join("1" if state.taken else "0" for state in reversed(path))
    heading = (
        f"The backward pass, in which each item taken lowers s by its weight, gives the control {control}."
    )
    return _section(heading, Grid(["k", "s", "Bk(s)", "Taken"], rows, left=()))


def _lists(working: Working, method: str) -> list[Block]:
    lists = []
    for stage, states in enumerate(working.states, start=1):
        pairs = " ".join(f"({number_text(state.weight)},{number_text(state.value)})" for state in states)
        lists.append(Sentence(f"k = {stage}, {counted(len(states), 'pair')}: {pairs}", is_item=True))
    return _section(_LIST_HEADINGS[method], *lists)
