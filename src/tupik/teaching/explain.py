"""A small instance worked step by step, by the same code that solves large ones."""

from itertools import islice

from tupik.api.dead_ends import dead_ends
from tupik.model.arrays import Ints, heaviest_first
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

MOST_CHOICES = 40
MOST_ROWS = 1000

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
    items = Items.of(
        instance.values, instance.weights, instance.capacity, instance.quantities
    ).as_many_as_fit()
    reduction = reduce(items.values.units, items.weights.units, items.capacity, items.quantities)
    steps = _Steps(items, reduction, method)
    packing = KnapsackSearch(items, registry.find(method, registry.KNAPSACK_METHODS), method).answer(Watch())
    return Working(
        packing, steps.room, steps.settled, steps.choices, steps.controls, steps.states, steps.path
    )


class _Steps:
    """A method's steps on the reduced problem, turned back into the caller's numbers."""

    def __init__(self, items: Items, reduction: Reduction | None, method: str) -> None:
        self._weight, self._value = items.weights.scale.restore, items.values.scale.restore
        self.room = self._weight(items.capacity)
        self.settled = [0] * len(items.weights.units)
        self.choices: list[Choice] = []
        self.controls: list[Control] = []
        self.states: list[list[State]] = []
        self.path: list[State] = []
        if reduction is not None and reduction.base is not None:
            self.settled = (reduction.base + 0).tolist()
        if reduction is not None and reduction.problem is not None:
            self._follow(reduction, reduction.problem, method)

    def _follow(self, reduction: Reduction, problem: Problem, method: str) -> None:
        if len(problem.weights) > MOST_CHOICES:
            raise _too_large(f"{MOST_CHOICES} items to choose from")
        self.room = self._weight(problem.capacity)
        follow = self._table if method in _TABLES else self._lists if method in _LISTS else self._walk
        for bundle in follow(problem, method):
            position = bundle if reduction.origins is None else int(reduction.origins[bundle])
            copies = 1 if reduction.sizes is None else int(reduction.sizes[bundle])
            weight, value = int(problem.weights[bundle]), int(problem.values[bundle])
            self.choices.append(Choice(position, copies, self._weight(weight), self._value(value)))

    def _walk(self, problem: Problem, method: str) -> list[int]:
        """List the dead ends. Like its two fellows, returns the order in which the method takes items."""
        order: list[int] = heaviest_first(problem.weights).tolist()
        ends = [list(end) for end in islice(dead_ends(problem.weights, problem.capacity), MOST_ROWS + 1)]
        if len(ends) > MOST_ROWS:
            raise _too_large(f"{MOST_ROWS:,} dead ends")
        values = [int(problem.values[end].sum()) for end in ends]
        optimum = max(values)
        for end, value in zip(ends, values, strict=True):
            digits = "".join("1" if item in end else "0" for item in order)
            weight = self._weight(int(problem.weights[end].sum()))
            self.controls.append(
                Control(digits, int(digits, 2), weight, self._value(value), value == optimum)
            )
        return order

    def _table(self, problem: Problem, method: str) -> list[int]:
        if problem.capacity > MOST_ROWS:
            raise _too_large(f"{MOST_ROWS:,} capacities for the table to go through")
        order, table = _TABLES[method](problem, Watch())
        for stage, low in enumerate(table.lows.tolist()):
            table.fill(Best(problem), stage + 1)
            window = range(low, table.top + 1)
            self.states.append([self._state(stage, s, table.row[s], table.takes(stage, s)) for s in window])
        taken, state = table.trace(table.top), table.top
        for stage in reversed(range(len(order))):
            self.path.append(self.states[stage][state - table.lows[stage]])
            state -= int(problem.weights[order[stage]]) * bool(taken[stage])
        return list(map(int, order))

    def _lists(self, problem: Problem, method: str) -> list[int]:
        pairs = _LISTS[method](problem, Watch())
        for stage in range(len(problem.weights)):
            pairs.advance()
            if len(pairs.keys) > MOST_ROWS:
                raise _too_large(f"{MOST_ROWS:,} pairs in a stage")
            columns: tuple[Ints, Ints] = pairs.keys, pairs.scores
            if method == "dp3":
                columns = problem.capacity - pairs.scores, pairs.keys
            self.states.append([self._state(stage, *pair) for pair in zip(*columns, strict=True)])
        return list(range(len(problem.weights)))

    def _state(self, stage: int, weight: int, value: int, taken: bool | None = None) -> State:
        return State(stage + 1, self._weight(int(weight)), self._value(int(value)), taken)


def _too_large(limit: str) -> InputError:
    return InputError(f"too large to explain: it has more than {limit}. Use tupik solve or tupik compare")
