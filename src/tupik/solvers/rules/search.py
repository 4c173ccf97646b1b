"""The best choices under rules, from the caller's items to checked packings."""

from dataclasses import replace

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Gap, Watch
from tupik.solvers.common.items import Items
from tupik.solvers.rules import clash, engines
from tupik.solvers.rules.leaders import Entry, Leaders
from tupik.solvers.rules.statement import Part, Sums
from tupik.solvers.rules.unlimited import limited

MOST_COPIES = 1 << 50


def capacity_of(items: Items) -> Sums:
    """The capacity as one more rule."""
    units, scale = items.weights
    weighty = np.flatnonzero(units)
    limits: tuple[list[int | None], ...] = [None], [items.capacity]
    stated = [(None, scale.restore(items.capacity))]
    return Sums(None, np.array([0, len(weighty)]), weighty, units[weighty], *limits, [None], stated, scale)  # type: ignore[arg-type,call-arg]


def with_finite_quantities(items: Items, parts: list[Part], watch: Watch, places: int = 1) -> Items:
    """The items with as many copies as the best choices can need. An unbounded problem is refused."""
    if items.unlimited is None or items.quantities is None:
        return items
    every = [capacity_of(items), *parts]
    most, endless = limited(items.values.units, items.quantities, items.unlimited, every, places - 1)
    if endless and not _is_infeasible(most, every, watch):
        raise InputError(
            f"the problem is unbounded: ever more copies of item {endless[0]} fit, and each adds value"
        )
    return items._replace(quantities=most)


def _is_infeasible(most: Ints, parts: list[Part], watch: Watch) -> bool:
    leaders = Leaders(np.zeros(len(most), np.int64), _usable(most, parts), parts)
    engines.solve(leaders, watch)
    return not leaders.entries


def _usable(quantities: Ints, parts: list[Part]) -> Ints:
    """The quantities in 64 bits. Huge ones are cut to what the rules leave room for."""
    if quantities.dtype.hasobject or int(quantities.sum()) > MOST_COPIES:
        quantities = quantities.astype(object)
        for part in (part for part in parts if isinstance(part, Sums) and (part.amounts > 0).all()):
            for group, limit in (
                (group, limit) for group, limit in enumerate(part.upper) if limit is not None
            ):
                own = slice(part.starts[group], part.starts[group + 1])
                room = max(limit, 0) // part.amounts[own].astype(object)
                quantities[part.items[own]] = np.minimum(quantities[part.items[own]], room)
        if quantities.sum() > MOST_COPIES:
            raise InputError(
                f"with rules, at most {MOST_COPIES:,} copies in all can be searched, but more could be taken"
            )
    return quantities.astype(np.int64)


class RuledSearch(Search[list[Packing]]):
    """The search for the best `places` choices. If there is none, the result is one infeasible packing."""

    def __init__(self, items: Items, parts: list[Part], places: int, watch: Watch) -> None:
        self._given, self._parts = items, [capacity_of(items), *parts]
        self._items = items = with_finite_quantities(items, parts, watch, places)
        most = np.ones(len(items.values.units), np.int64) if items.quantities is None else items.quantities
        self._leaders = Leaders(items.values.units, _usable(most, self._parts), self._parts, places)
        self._clash = self._parts

    def run(self, watch: Watch) -> None:
        engines.solve(self._leaders, watch)
        if not self._leaders.entries:
            self._clash = clash.narrowed(self._parts, self._is_infeasible, watch)

    def _is_infeasible(self, parts: list[Part], watch: Watch) -> bool:
        items, most = (
            self._given,
            self._leaders.most if self._given.quantities is None else self._given.quantities,
        )
        try:
            if items.unlimited is not None:
                most, _ = limited(np.zeros(len(most), np.int64), most, items.unlimited, parts)
            return _is_infeasible(most, parts, watch)
        except InputError:
            return False

    def standing(self) -> tuple[Number, Number] | None:
        leaders, scale = self._leaders, self._items.values.scale
        if not leaders.entries:
            return None
        top = leaders.entries[0].value
        return scale.restore_with_bound(top, max(top, leaders.bound))

    def gauge(self) -> Gap | None:
        return super().gauge() if self._leaders.places == 1 else None

    def result(self, stopped: Status | None) -> list[Packing] | None:
        leaders, items = self._leaders, self._items
        if not leaders.entries:
            if not leaders.proved:
                return None
            nothing = items.packing(
                np.zeros(len(leaders.most), np.bool_), 0, 0, Status.INFEASIBLE, "auto", leaders.work
            )
            return [replace(nothing, clash=tuple(use for part in self._clash for use in part.uses(None)))]
        proofs = leaders.proofs()[:-1]
        statuses = [Status.OPTIMAL if proved else status_of(False, stopped) for proved in proofs]
        return list(map(self._packing, leaders.entries, [*statuses, status_of(leaders.proved, stopped)]))

    def _packing(self, entry: Entry, status: Status) -> Packing:
        confirm(all(part.holds(entry.counts) for part in self._parts), "a choice under rules")
        bound = max(entry.value, self._leaders.bound)
        packing = self._items.packing(entry.counts, entry.value, bound, status, "auto", self._leaders.work)
        return replace(
            packing, uses=tuple(use for part in self._parts[1:] for use in part.uses(entry.counts))
        )
