"""A small instance worked step by step, by the same code that solves large ones."""

from itertools import islice

from tupik.api.dead_ends import dead_ends
from tupik.model.arrays import heaviest_first
from tupik.model.errors import InputError
from tupik.model.instance import Instance
from tupik.runtime.watch import Watch
from tupik.solvers.classic import bellman, dp3, graphical
from tupik.solvers.common.items import Items
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.common.reduction import Reduction, reduce
from tupik.solvers.dead_ends import windows
from tupik.solvers.knapsack.search import KnapsackSearch
from tupik.solvers.methods import registry
from tupik.teaching.workings import Choice, Control, State, Working

# A working with more than these is refused, as too long to read.
MOST_CHOICES = 40
MOST_ROWS = 1000

# The methods that fill a table over capacities, and those that keep lists of pairs.
_TABLES = {"dead-end-dp": windows.plan, "bellman": bellman.plan}
_LISTS = {"dp3": dp3.plan, "graphical": graphical.plan}
METHODS = ["dead-end", *_TABLES, *_LISTS]


def explain(instance: Instance, method: str = "dead-end") -> Working:
    """Every step of `method` on an instance, or an error if there are too many to show.

    >>> working = explain(Instance("", [3, 6, 7, 5], [7, 5, 3, 2], 9))
    >>> [(row.control, row.value) for row in working.controls]
    [('1001', 8), ('0110', 13), ('0101', 11), ('0011', 12)]
    """
    if method not in METHODS:
        raise InputError(f"cannot explain the method {method!r}: choose from {', '.join(METHODS)}")
    items = Items.of(instance.values, instance.weights, instance.capacity, instance.quantities)
    items = items.as_many_as_fit()
    reduction = reduce(items.values.units, items.weights.units, items.capacity, items.quantities)
    steps = _Steps(items, reduction, method)
    solve = registry.find(method, registry.KNAPSACK_METHODS)
    packing = KnapsackSearch(items, solve, method).answer(Watch())
    return Working(
        packing=packing,
        room=steps.room,
        settled=steps.settled,
        choices=steps.choices,
        controls=steps.controls,
        states=steps.states,
        backward_pass=steps.backward_pass,
    )


class _Steps:
    """A method's steps on the reduced problem, turned back into the caller's numbers.

    Each way of following a method records its steps, and returns the order in which it takes the items.
    """

    def __init__(self, items: Items, reduction: Reduction | None, method: str) -> None:
        self._as_weight = items.weights.scale.restore
        self._as_value = items.values.scale.restore
        self.room = self._as_weight(items.capacity)
        self.settled = [0] * len(items.weights.units)
        self.choices: list[Choice] = []
        self.controls: list[Control] = []
        self.states: list[list[State]] = []
        self.backward_pass: list[State] = []
        if reduction is None:
            return
        if reduction.base is not None:
            self.settled = (reduction.base + 0).tolist()  # adding zero turns flags into integers
        if reduction.problem is not None:
            self._follow(reduction, reduction.problem, method)

    def _follow(self, reduction: Reduction, problem: Problem, method: str) -> None:
        if len(problem.weights) > MOST_CHOICES:
            raise _too_large(f"{MOST_CHOICES} items to choose from")
        self.room = self._as_weight(problem.capacity)
        if method in _TABLES:
            order = self._follow_table(problem, method)
        elif method in _LISTS:
            order = self._follow_lists(problem, method)
        else:
            order = self._follow_dead_ends(problem)
        for bundle in order:
            position = bundle if reduction.origins is None else int(reduction.origins[bundle])
            copies = 1 if reduction.sizes is None else int(reduction.sizes[bundle])
            weight = self._as_weight(int(problem.weights[bundle]))
            value = self._as_value(int(problem.values[bundle]))
            self.choices.append(Choice(position, copies, weight, value))

    def _follow_dead_ends(self, problem: Problem) -> list[int]:
        order: list[int] = heaviest_first(problem.weights).tolist()
        listing = dead_ends(problem.weights, problem.capacity)
        ends = [list(end) for end in islice(listing, MOST_ROWS + 1)]
        if len(ends) > MOST_ROWS:
            raise _too_large(f"{MOST_ROWS:,} dead ends")
        values = [int(problem.values[end].sum()) for end in ends]
        optimum = max(values)
        for end, value in zip(ends, values, strict=True):
            digits = "".join("1" if item in end else "0" for item in order)
            control = Control(
                control=digits,
                xi=int(digits, 2),
                weight=self._as_weight(int(problem.weights[end].sum())),
                value=self._as_value(value),
                optimal=value == optimum,
            )
            self.controls.append(control)
        return order

    def _follow_table(self, problem: Problem, method: str) -> list[int]:
        if problem.capacity > MOST_ROWS:
            raise _too_large(f"{MOST_ROWS:,} capacities for the table to go through")
        order, table = _TABLES[method](problem, Watch())

        # The table keeps the values of one stage only, so each is read as soon as it is filled.
        for stage, low in enumerate(table.lows.tolist()):
            table.fill(Best(problem), stage + 1)
            window = range(low, table.top + 1)
            states = [self._state(stage, room, table.row[room], table.takes(stage, room)) for room in window]
            self.states.append(states)

        # The backward pass starts from the whole capacity, and gives up the weight of each item taken.
        taken = table.trace(table.top)
        room = table.top
        for stage in reversed(range(len(order))):
            self.backward_pass.append(self.states[stage][room - table.lows[stage]])
            if taken[stage]:
                room -= int(problem.weights[order[stage]])
        return list(map(int, order))

    def _follow_lists(self, problem: Problem, method: str) -> list[int]:
        pairs = _LISTS[method](problem, Watch())
        for stage in range(len(problem.weights)):
            pairs.advance()
            if len(pairs.keys) > MOST_ROWS:
                raise _too_large(f"{MOST_ROWS:,} pairs in a stage")
            if method == "dp3":  # whose pairs are a value and the room that it leaves
                weights, values = problem.capacity - pairs.scores, pairs.keys
            else:
                weights, values = pairs.keys, pairs.scores
            stage_pairs = zip(weights, values, strict=True)
            self.states.append([self._state(stage, weight, value) for weight, value in stage_pairs])
        return list(range(len(problem.weights)))

    def _state(self, stage: int, weight: int, value: int, taken: bool | None = None) -> State:
        return State(stage + 1, self._as_weight(int(weight)), self._as_value(int(value)), taken)


def _too_large(limit: str) -> InputError:
    return InputError(f"too large to explain: it has more than {limit}. Use tupik solve or tupik compare")
