"""The best choices under rules, from the caller's items to checked packings."""

from dataclasses import replace

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.numbers import Scale
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Gap, Watch
from tupik.solvers.common.items import Items
from tupik.solvers.rules import clash, engines
from tupik.solvers.rules.leaders import Choice, Leaders
from tupik.solvers.rules.parts import Links, Part, Sums
from tupik.solvers.rules.unlimited import finite_quantities

MOST_COPIES = 1 << 50
"""The most copies in all that can be searched. Floats hold every count up to this exactly."""


class RuledSearch(Search[list[Packing]]):
    """The search for the best `places` choices. If there is none, the result is one infeasible packing."""

    has_rounds = True

    def __init__(self, items: Items, parts: list[Part], places: int, watch: Watch) -> None:
        self._given_items = items
        self._items = with_finite_quantities(items, parts, watch, places)
        self._rules = parts
        self._parts = [capacity_of(items), *parts]
        self._clash = self._parts
        """If no choice is feasible: limits that cannot hold together. All do, until fewer are found."""

        values = self._items.values.units
        quantities = self._items.quantities
        if quantities is None:
            quantities = np.ones(len(values), np.int64)
        self._leaders = Leaders(values, _searchable(quantities, self._parts), self._parts, places)

    def run(self, watch: Watch) -> None:
        engines.solve(self._leaders, watch)
        if not self._leaders.entries:
            self._clash = clash.narrowed(self._parts, self._is_clash, watch)

    def standing(self) -> tuple[Number, Number] | None:
        leaders = self._leaders
        if not leaders.entries:
            return None
        best_value = leaders.entries[0].value
        return self._items.values.scale.restore_with_bound(best_value, max(best_value, leaders.bound))

    def gauge(self) -> Gap | None:
        return super().gauge() if self._leaders.places == 1 else None

    def result(self, stopped: Status | None) -> list[Packing] | None:
        leaders = self._leaders
        if not leaders.entries:
            return [self._infeasible_packing()] if leaders.proved else None
        # Ctrl-C always shows, but on the last entry only: a place before it that is proved stays so.
        *earlier, last = leaders.proofs()
        statuses = [Status.OPTIMAL if proved else status_of(False, stopped) for proved in earlier]
        statuses.append(status_of(last, stopped))
        return list(map(self._packing, leaders.entries, statuses))

    def _is_clash(self, parts: list[Part], watch: Watch) -> bool:
        """Whether these parts alone allow no choice. Too many copies to search are an `InputError`."""
        given = self._given_items
        quantities = self._leaders.most if given.quantities is None else given.quantities
        # The counts that stood for unlimited copies may have rested on a limit that is now left out.
        if given.unlimited is not None:
            no_values = np.zeros(len(quantities), np.int64)
            quantities, _ = finite_quantities(no_values, quantities, given.unlimited, parts)
        return _is_infeasible(quantities, parts, watch)

    def _packing(self, choice: Choice, status: Status) -> Packing:
        leaders = self._leaders
        confirm(all(part.holds(choice.counts) for part in self._parts), "a choice under rules")
        bound = max(choice.value, leaders.bound)
        packing = self._items.packing(choice.counts, choice.value, bound, status, "auto", leaders.work)
        uses = tuple(use for part in self._rules for use in part.uses(choice.counts))
        return replace(packing, uses=uses)

    def _infeasible_packing(self) -> Packing:
        nothing = np.zeros(len(self._leaders.most), np.bool_)
        packing = self._items.packing(nothing, 0, 0, Status.INFEASIBLE, "auto", self._leaders.work)
        limits = tuple(use for part in self._clash for use in part.uses(None))
        return replace(packing, clash=limits)


def capacity_of(items: Items) -> Sums:
    """The capacity as one more rule."""
    weights, scale = items.weights
    weighty = np.flatnonzero(weights)
    return Sums(
        rule=None,
        starts=np.array([0, len(weighty)]),
        items=weighty,
        amounts=weights[weighty],
        lower=[None],
        upper=[items.capacity],
        labels=[None],
        stated=[(None, scale.restore(items.capacity))],
        scale=scale,
    )


def with_finite_quantities(items: Items, parts: list[Part], watch: Watch, places: int = 1) -> Items:
    """The items with as many copies as the best choices can need. An unbounded problem is refused."""
    if items.unlimited is None or items.quantities is None:
        return items
    all_parts = [capacity_of(items), *parts]
    given = items.quantities.copy()
    unlimited = items.unlimited.copy()
    while True:
        quantities, endless = finite_quantities(
            items.values.units, given, unlimited, all_parts, spare=places - 1
        )
        if not endless or _is_infeasible(quantities, all_parts, watch):
            return items._replace(quantities=quantities)
        barred = _barred(endless[0], quantities, all_parts, watch)
        given[barred] = 0
        unlimited[barred] = False


def _barred(endless: tuple[int, ...], quantities: Ints, parts: list[Part], watch: Watch) -> int:
    """An item of an endless set that no feasible choice holds. If there is none, the problem is refused."""
    linked = {item for part in parts if isinstance(part, Links) for item in part.items.tolist()}
    held = [item for item in endless if item in linked]  # the others can be added to any choice
    if not held or not _is_infeasible(quantities, [*parts, *map(_holding, held)], watch):
        raise InputError(
            f"the problem is unbounded: ever more copies of item {endless[0]} fit, and each adds value"
        )
    for item in held:
        if len(held) == 1 or _is_infeasible(quantities, [*parts, _holding(item)], watch):
            return item
    raise InputError(
        f"the rules set no limit to the copies of item {endless[0]} that can be worked out, since item"
        f" {endless[1]} makes room for it, but cannot be taken with it: give one a quantity"
    )


def _holding(item: int) -> Sums:
    """The rule that a copy of this item is taken."""
    return Sums(
        rule=None,
        starts=np.array([0, 1]),
        items=np.array([item]),
        amounts=np.array([1]),
        lower=[1],
        upper=[None],
        labels=[None],
        stated=[(1, None)],
        scale=Scale(),
    )


def _is_infeasible(quantities: Ints, parts: list[Part], watch: Watch) -> bool:
    """Whether no choice obeys the parts. With no values, the search ends at the first that does."""
    no_values = np.zeros(len(quantities), np.int64)
    leaders = Leaders(no_values, _searchable(quantities, parts), parts)
    engines.solve(leaders, watch)
    return not leaders.entries


def _searchable(quantities: Ints, parts: list[Part]) -> Ints:
    """The quantities in 64 bits. Huge ones are cut to what the rules leave room for."""
    if not quantities.dtype.hasobject and int(quantities.sum()) <= MOST_COPIES:
        return quantities.astype(np.int64)

    quantities = quantities.astype(object)
    for part in parts:
        if isinstance(part, Sums) and (part.amounts > 0).all():
            _cut_to_fit(quantities, part)
    if quantities.sum() > MOST_COPIES:
        raise InputError(
            f"with rules, at most {MOST_COPIES:,} copies in all can be searched, but more could be taken"
        )
    return quantities.astype(np.int64)


def _cut_to_fit(quantities: Ints, sums: Sums) -> None:
    """Lower each quantity to the copies that fit its group's upper limit. All amounts are positive."""
    for group, limit in enumerate(sums.upper):
        if limit is None:
            continue
        members = slice(sums.starts[group], sums.starts[group + 1])
        items = sums.items[members]
        fitting = max(limit, 0) // sums.amounts[members].astype(object)
        quantities[items] = np.minimum(quantities[items], fitting)
